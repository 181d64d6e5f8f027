import { encode } from "../../messages/codec.js";
import type { MessageHeader } from "../../messages/types.js";
import { STRING } from "../../messages/types.js";
import { writePath } from "../../messages/write.js";
import { yawToleranceOf } from "../../parameters/drive.js";
import type { Parameters } from "../../parameters/schema.js";
import type { Bus, Publisher } from "../bus.js";
import type { EngineOutput, NodeStatus } from "../engine/protocol.js";
import { OUTPUTS } from "../names.js";
import type { PathFollower } from "./path-follower.js";

/** Once there, the robot may jitter out to this many times its tolerances and still have arrived. */
const ARRIVAL_HYSTERESIS = 2;

type Plan = EngineOutput & { kind: "plan" };

/** The path that stands, and the status that goes with it. */
export class PlanTopics {
  status: NodeStatus = "waiting";
  /** Why there is no path, or no arrival at its end. */
  reason = "";
  follower: PathFollower | undefined;
  readonly #paths: Publisher;
  readonly #status: Publisher;
  #goalId = 0;
  /** The engine's last, unless it has been withdrawn here. */
  #plan: Plan | undefined;
  /** How long the path was when the controller succeeded. */
  #succeededAtMetres: number | undefined;
  /** The nav_msgs/Path that stands, and how many subscribers it has reached. */
  #standing: { path: Uint8Array; subscriberCount: number } | undefined;

  /** The publishers outlive the node, so that its last withdrawal can still be delivered. */
  constructor(bus: Bus) {
    this.#paths = bus.advertise(OUTPUTS.plan);
    this.#status = bus.advertise(OUTPUTS.status);
    this.#status.publish(encode(STRING, { data: this.status }));
  }

  get hasPath(): boolean {
    return this.#standing !== undefined;
  }

  /** Returns whether the status is news: it differs from the last, or is the first for a new goal. */
  publish(plan: Plan, parameters: Parameters): boolean {
    const { summary, path, goalId } = plan;
    const isFound = summary.status === "found";
    // The path that this would keep was withdrawn while the answer was on its way.
    if (isFound && !path && !this.hasPath) return false;
    if (path) this.#publishPath(path, isFound ? summary.length : undefined);
    const isNewGoal = goalId !== this.#goalId;
    this.#goalId = goalId;
    this.#plan = plan;
    if (isNewGoal) {
      this.follower?.startNewGoal();
      this.#succeededAtMetres = undefined;
    }
    return this.review(parameters, isNewGoal);
  }

  /** The controller has its own tolerances, and its success is arrival. Returns the goal's id if this is its last. */
  noteSuccess(): number | undefined {
    if (this.#plan?.goalsLeft !== 1) return undefined;
    this.#succeededAtMetres = this.#plan.summary.length;
    return this.#goalId;
  }

  /** Works out the status from the last plan and the controller. Returns whether it is news. */
  review(parameters: Parameters, isNewGoal = false): boolean {
    if (!this.#plan) return false;
    const { xy_goal_tolerance } = parameters;
    const { summary, turnLeft } = this.#plan;
    const set = (status: NodeStatus, reason = "") => this.#setStatus(status, reason, isNewGoal);
    if (summary.status !== "found") return set(summary.status, summary.reason);
    const slack = this.status === "arrived" && !isNewGoal ? ARRIVAL_HYSTERESIS : 1;
    const isThere = summary.length <= xy_goal_tolerance * slack;
    const hasSucceeded = summary.length <= (this.#succeededAtMetres ?? -Infinity) + xy_goal_tolerance;
    if (hasSucceeded || (isThere && turnLeft <= yawToleranceOf(parameters) * slack)) return set("arrived");
    if (this.follower?.problem) return set("not-followed", this.follower.problem);
    return set("found", isThere ? "At the goal, and waiting for the robot to turn to its heading." : "");
  }

  /** For when the planner cannot speak for itself. */
  withdraw(header: MessageHeader, status: NodeStatus, reason: string): void {
    if (this.hasPath) this.#publishPath(writePath(header, []), undefined);
    this.#plan = undefined;
    this.#setStatus(status, reason, false);
  }

  /** A volatile subscriber, as RViz is by default, is not handed the latched path. */
  repeatForNewSubscribers(): void {
    const standing = this.#standing;
    if (!standing) return;
    const subscriberCount = this.#paths.subscriberCount();
    if (subscriberCount > standing.subscriberCount) this.#paths.publish(standing.path);
    standing.subscriberCount = subscriberCount;
  }

  #publishPath(path: Uint8Array, lengthMetres: number | undefined): void {
    const hasPoses = lengthMetres !== undefined;
    this.#standing = hasPoses ? { path, subscriberCount: this.#paths.subscriberCount() } : undefined;
    this.#paths.publish(path);
    this.follower?.setPath(hasPoses ? { cdr: path, lengthMetres } : undefined);
  }

  #setStatus(status: NodeStatus, reason: string, isNewGoal: boolean): boolean {
    const isNews = status !== this.status || isNewGoal;
    this.status = status;
    this.reason = reason;
    if (isNews) this.#status.publish(encode(STRING, { data: status }));
    return isNews;
  }
}
