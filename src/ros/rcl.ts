import type { Addon, Handle } from "./addon.js";
import type { Executor } from "./executor.js";

/** What it takes to make a subscription, service or action on a node. */
export interface Rcl {
  readonly addon: Addon;
  readonly node: Handle;
  readonly executor: Executor;
}
