import type { Settings } from "../../parameters/settings.js";
import type { Change } from "../engine/protocol.js";
import type { NodeHandle } from "../node-handle.js";
import type { Frames } from "./frames.js";

/** One thing that the node hears, kept so that it can be placed when TF allows, and told to a new engine. */
export interface Input {
  /** Why there can be no path for want of this, in words that follow "waiting for". */
  readonly holdUp?: string;
  /** Once a second: what is wrong with it that does not stop planning, in a sentence. */
  check?(): string | undefined;
  /** TF or time has moved on. */
  retry?(): void;
  resend?(): void;
  /** The global frame has changed. */
  forgetPlacement?(oldFrame: string): void;
}

/** What every input works with. */
export interface InputContext {
  readonly handle: NodeHandle;
  readonly frames: Frames;
  readonly settings: Settings;
  send(change: Change): void;
}
