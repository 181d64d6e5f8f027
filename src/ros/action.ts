// What the two ends of an action share.
import type { Bus } from "../node/bus.js";
import type { Rcl } from "./executor.js";

/** What either end needs of its node. */
export interface ActionNode extends Pick<Bus, "resolve" | "advertise" | "every" | "nowNs" | "log"> {
  readonly rcl: Rcl;
  /** Has the node call `stop` when it closes, unless the returned function did so already. */
  own(stop: () => void): () => void;
}

/** The values of action_msgs/GoalStatus. */
export const GOAL_STATUS = { unknown: 0, executing: 2, canceling: 3, succeeded: 4, canceled: 5, aborted: 6 } as const;

export const CANCEL_GOAL = "action_msgs/srv/CancelGoal";
export const GOAL_STATUS_ARRAY = "action_msgs/msg/GoalStatusArray";

/** A goal's id opens each request. As a multiple of 8 it leaves the alignment of the goal behind it as it is. */
export const GOAL_ID_BYTES = 16;
