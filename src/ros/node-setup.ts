import type { ObserverModule } from "../node/observer.js";
import type { GatherOptions } from "../parameters/gather.js";
import type { RosArguments } from "../parameters/ros-arguments.js";

/** What `wayfront node` hands to either of its modes. */
export interface NodeSetup {
  readonly rosArguments: RosArguments;
  readonly readFile: GatherOptions["readFile"];
  /** The browser view's, if there is one. */
  readonly observer?: ObserverModule;
}
