import { encode } from "../messages/codec.js";
import { headerOf } from "../messages/convert.js";
import { DIAGNOSTICS } from "../messages/types.js";
import type { Bus, LogLevel, Publisher } from "./bus.js";
import type { NodeInputs } from "./inputs/node-inputs.js";
import type { Intake } from "./intake.js";
import type { MissionLink } from "./mission-link.js";
import type { NodeStatus, PlanTopics } from "./plan-topics.js";
import type { PlanSummary } from "./planning/protocol.js";
import { OUTPUTS } from "./topics.js";

const [OK, WARN, ERROR] = [0, 1, 2];
/** Every other status is an error. */
const LEVELS: Partial<Record<NodeStatus, number>> = { found: OK, arrived: OK, waiting: WARN, timeout: WARN };
/** Every other status is a warning. */
const LOG_LEVELS: Partial<Record<NodeStatus, LogLevel>> = {
  found: "info",
  arrived: "info",
  waiting: "info",
  "planner-failed": "error",
};
const NO_CLOCK = "Nothing has come on /clock, so no transform can expire. Publish it, or set use_sim_time to false.";

interface Parts {
  readonly plan: PlanTopics;
  readonly inputs: NodeInputs;
  readonly intake: Intake;
  readonly mission: MissionLink | undefined;
}

/** Says how the node is doing, on `/diagnostics` and in the log. */
export class Diagnostics {
  readonly #bus: Bus;
  readonly #fullName: string;
  readonly #parts: Parts;
  readonly #publisher: Publisher;
  #last: (PlanSummary & { latencyMs: number }) | undefined;
  #replanCount = 0;
  #failureCount = 0;
  #lastFailure: string | undefined;
  #logged = "";

  constructor(bus: Bus, fullName: string, parts: Parts) {
    this.#bus = bus;
    this.#fullName = fullName;
    this.#parts = parts;
    this.#publisher = bus.advertise(OUTPUTS.diagnostics);
  }

  countPlan(summary: PlanSummary, latencyMs: number): void {
    if (summary.status === "waiting" || summary.status === "timeout") return;
    this.#last = { ...summary, latencyMs };
    this.#replanCount++;
  }

  countFailure(cause: string): void {
    this.#failureCount++;
    this.#lastFailure = cause;
  }

  /** Once a second, and whenever the status changes. What is new goes to the log as well. */
  publish(): void {
    const { plan, inputs, intake, mission } = this.#parts;
    const { status } = plan;
    const message = this.#describe();
    const isIdle = status === "waiting" && message === "Waiting for a goal.";
    if (message !== this.#logged) this.#bus.log(LOG_LEVELS[status] ?? "warn", message);
    this.#logged = message;
    if (!this.#publisher.hasSubscribers()) return;
    const hasNoClock = inputs.frames.parameters.use_sim_time && this.#bus.nowNs() === 0n;
    const warning = hasNoClock
      ? NO_CLOCK
      : (plan.follower?.problem ?? mission?.problem ?? (intake.lastWarning || undefined));
    const level = Math.max(isIdle ? OK : (LEVELS[status] ?? ERROR), warning ? WARN : OK);
    const values = Object.entries<string | number | undefined>({ ...this.#values(), warning })
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ key, value: String(typeof value === "number" ? Number(value.toFixed(3)) : value) }));
    const name = `${this.#fullName.slice(1)}: planner`;
    const header = headerOf(inputs.frames.global, this.#bus.nowNs());
    this.#publisher.publish(
      encode(DIAGNOSTICS, { header, status: [{ level, name, message, hardware_id: this.#fullName, values }] }),
    );
  }

  #describe(): string {
    const { plan, inputs } = this.#parts;
    if (plan.status === "waiting") {
      const missing = inputs.missing();
      return missing.length > 0 ? `Waiting for ${missing.join(" and ")}.` : "Planning.";
    }
    if (plan.status !== "found" && plan.status !== "arrived") return plan.reason;
    const end = this.#last?.goalOffset ? "the nearest reachable point to the goal" : "the goal";
    return plan.status === "arrived" ? `Arrived at ${end}.` : `There is a path to ${end}.`;
  }

  #values(): Record<string, string | number | undefined> {
    const { plan, inputs, intake, mission } = this.#parts;
    const last = this.#last;
    const path = plan.hasPath ? last : undefined;
    return {
      status: plan.status,
      missing: inputs.missing().join("; "),
      pose_source: inputs.poseSource ?? "none",
      planner: inputs.frames.parameters.planner,
      mission: mission?.report?.status,
      cost: path?.cost,
      length: path?.length,
      goal_offset: path?.goalOffset,
      latency_ms: last?.latencyMs,
      plan_ms: last?.planMs,
      expansions: last?.expansions,
      replans: this.#replanCount,
      ignored_messages: intake.ignoredCount,
      dropped_scans: inputs.scans.droppedCount,
      planner_failures: this.#failureCount,
      last_planner_failure: this.#lastFailure,
    };
  }
}
