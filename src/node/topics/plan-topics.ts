import { encode } from "../../messages/codec.js";
import type { MessageHeader } from "../../messages/types.js";
import { STRING } from "../../messages/types.js";
import { writePath } from "../../messages/write.js";
import type { Parameters } from "../../parameters/schema.js";
import type { Bus, Publisher } from "../bus.js";
import type { EngineOutput, NodeStatus } from "../engine/protocol.js";
import { OUTPUTS } from "../names.js";
import type { PathFollower } from "./path-follower.js";

/** Once there, the robot may jitter out to this many times its tolerances and still have arrived. */
const ARRIVAL_HYSTERESIS = 2;

/** The path that stands, and the status that goes with it. */
export class PlanTopics {
  status: NodeStatus = "waiting";
  /** Why there is no path, or no arrival at its end. */
  reason = "";
  follower: PathFollower | undefined;
  readonly #plan: Publisher;
  readonly #status: Publisher;
  #goalId = 0;
  /** The nav_msgs/Path that stands, and how many subscribers it has reached. */
  #standing: { path: Uint8Array; subscriberCount: number } | undefined;

  /** The publishers outlive the node, so that its last withdrawal can still be delivered. */
  constructor(bus: Bus) {
    this.#plan = bus.advertise(OUTPUTS.plan);
    this.#status = bus.advertise(OUTPUTS.status);
    this.#status.publish(encode(STRING, { data: this.status }));
  }

  get hasPath(): boolean {
    return this.#standing !== undefined;
  }

  /** Returns whether the status is news: it differs from the last, or is the first for a new goal. */
  publish({ summary, path, goalId, turnLeft }: EngineOutput & { kind: "plan" }, parameters: Parameters): boolean {
    const { status, reason, length } = summary;
    const isFound = status === "found";
    // The path that this would keep was withdrawn while the answer was on its way.
    if (isFound && !path && !this.hasPath) return false;
    if (path) this.#publishPath(path, isFound);
    const isNewGoal = goalId !== this.#goalId;
    this.#goalId = goalId;
    if (isNewGoal) this.follower?.startNewGoal();
    const slack = this.status === "arrived" && !isNewGoal ? ARRIVAL_HYSTERESIS : 1;
    const { xy_goal_tolerance, yaw_goal_tolerance = Infinity } = parameters;
    const isThere = isFound && length <= xy_goal_tolerance * slack;
    if (!isThere) return this.#setStatus(status, reason, isNewGoal);
    if (turnLeft <= yaw_goal_tolerance * slack) return this.#setStatus("arrived", "", isNewGoal);
    return this.#setStatus(status, "At the goal, and waiting for the robot to turn to its heading.", isNewGoal);
  }

  /** For when the planner cannot speak for itself. */
  withdraw(header: MessageHeader, status: NodeStatus, reason: string): void {
    if (this.hasPath) this.#publishPath(writePath(header, []), false);
    this.#setStatus(status, reason, false);
  }

  /** A volatile subscriber, as RViz is by default, is not handed the latched path. */
  repeatForNewSubscribers(): void {
    const standing = this.#standing;
    if (!standing) return;
    const subscriberCount = this.#plan.subscriberCount();
    if (subscriberCount > standing.subscriberCount) this.#plan.publish(standing.path);
    standing.subscriberCount = subscriberCount;
  }

  #publishPath(path: Uint8Array, hasPoses: boolean): void {
    this.#standing = hasPoses ? { path, subscriberCount: this.#plan.subscriberCount() } : undefined;
    this.#plan.publish(path);
    this.follower?.setPath(this.#standing?.path);
  }

  #setStatus(status: NodeStatus, reason: string, isNewGoal: boolean): boolean {
    const isNews = status !== this.status || isNewGoal;
    this.status = status;
    this.reason = reason;
    if (isNews) this.#status.publish(encode(STRING, { data: status }));
    return isNews;
  }
}
