import { rounded } from "../common/words.js";
import { encode } from "../messages/codec.js";
import { DIAGNOSTICS } from "../messages/types.js";
import { plansHeadings } from "../parameters/drive.js";
import { waitingFor } from "../replanner/failure.js";
import type { Publisher } from "./bus.js";
import type { NodeStatus, PlanSummary } from "./engine/protocol.js";
import type { NodeInputs } from "./inputs/node-inputs.js";
import { OUTPUTS } from "./names.js";

const [OK, WARN, ERROR] = [0, 1, 2];
/** Every other status is an error. */
const LEVELS: Partial<Record<NodeStatus, number>> = {
  found: OK,
  arrived: OK,
  "not-followed": WARN,
  waiting: WARN,
  timeout: WARN,
};
const NO_CLOCK = "Nothing has come on /clock, so no transform can expire. Publish it, or set use_sim_time to false.";

/** How things stand, as a front end sees it. */
export interface Outlook {
  readonly status: NodeStatus;
  /** Why there is no path. */
  readonly reason: string;
  /** What there is no path without, each in words that follow "waiting for". */
  readonly missing: readonly string[];
  readonly problem?: string;
  readonly mission?: string;
}

interface Verdict {
  readonly message: string;
  /** Whether there is a path or an arrival that is less than it seems. */
  readonly isWarning?: boolean;
}

/** Says how the node is doing, on `/diagnostics`. */
export class Diagnostics {
  readonly #inputs: NodeInputs;
  readonly #publisher: Publisher;
  #last: (PlanSummary & { latencyMs: number }) | undefined;
  #replanCount = 0;
  #failureCount = 0;
  #lastFailure: string | undefined;

  constructor(inputs: NodeInputs) {
    this.#inputs = inputs;
    this.#publisher = inputs.handle.advertise(OUTPUTS.diagnostics);
  }

  countPlan(summary: PlanSummary): void {
    if (summary.status === "waiting" || summary.status === "timeout") return;
    this.#last = { ...summary, latencyMs: performance.now() - summary.sentMs };
    this.#replanCount++;
  }

  countFailure(cause: string): void {
    this.#failureCount++;
    this.#lastFailure = cause;
  }

  /** Once a second, and whenever the status changes. Returns how it is summed up. */
  publish(outlook: Outlook): Verdict {
    const { handle, frames } = this.#inputs;
    const { fullName } = handle.bus;
    const verdict = this.#describe(outlook);
    const { message } = verdict;
    if (!this.#publisher.hasSubscribers()) return verdict;
    const hasNoClock = frames.parameters.use_sim_time && handle.bus.nowNs() === 0n;
    const warning = hasNoClock
      ? NO_CLOCK
      : (outlook.problem ?? this.#inputs.problems.at(0) ?? (handle.lastWarning || undefined));
    const isIdle = message === "Waiting for a goal.";
    const level = Math.max(isIdle ? OK : (LEVELS[outlook.status] ?? ERROR), warning || verdict.isWarning ? WARN : OK);
    const values = Object.entries<string | number | undefined>({ ...this.#values(outlook), warning })
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ key, value: typeof value === "number" ? rounded(value, 3) : value }));
    const status = { level, name: `${fullName.slice(1)}: planner`, message, hardware_id: fullName, values };
    this.#publisher.publish(encode(DIAGNOSTICS, { header: frames.header(), status: [status] }));
    return verdict;
  }

  #describe({ status, reason, missing }: Outlook): Verdict {
    if (status === "waiting") return { message: missing.length > 0 ? waitingFor(missing).reason : "Planning." };
    if (reason !== "" || (status !== "found" && status !== "arrived")) return { message: reason };
    const { map, settings, handle } = this.#inputs;
    // A robot with a turning radius is left to end within its tolerance, sooner than be sent round a loop.
    const nearEnoughMetres = plansHeadings(settings.parameters) ? settings.parameters.xy_goal_tolerance : 0;
    const { goalOffset = 0 } = this.#last ?? {};
    const offsetMetres = goalOffset > nearEnoughMetres ? goalOffset : 0;
    if (status === "arrived") {
      if (offsetMetres === 0) return { message: "Arrived at the goal." };
      const message = `Arrived ${rounded(offsetMetres)} m from the goal, at the nearest point that can be reached.`;
      return { message, isWarning: true };
    }
    const path = `There is a path to ${offsetMetres > 0 ? "the nearest reachable point to the goal" : "the goal"}`;
    if (map.newest || settings.extent.kind !== "map") return { message: `${path}.` };
    const alone = `${path}, planned from the sensors alone`;
    if (settings.parameters.require_map === false) return { message: `${alone}.` };
    const advice = "Set require_map to true to wait for one, or to false if there is none.";
    return {
      message: `${alone}: no map has come on ${handle.bus.resolve(settings.extent.topic)}. ${advice}`,
      isWarning: true,
    };
  }

  #values({ status, missing, mission }: Outlook): Record<string, string | number | undefined> {
    const inputs = this.#inputs;
    const last = this.#last;
    const path = ["found", "arrived", "not-followed"].includes(status) ? last : undefined;
    const sensors = inputs.sensors.flatMap(({ source: { name }, health }) => [
      [`${name}.readings`, health.count],
      [`${name}.age`, health.ageSeconds(inputs.frames.listener.nowSeconds())],
    ]);
    return {
      status,
      missing: missing.join("; "),
      pose_source: inputs.poseSource ?? "none",
      planner: inputs.frames.parameters.planner,
      mission,
      cost: path?.cost,
      length: path?.length,
      unknown_length: path?.unknownLength,
      goal_offset: path?.goalOffset,
      latency_ms: last?.latencyMs,
      plan_ms: last?.planMs,
      expansions: last?.expansions,
      replans: this.#replanCount,
      ignored_messages: inputs.handle.ignoredCount,
      dropped_scans: inputs.sensors.reduce((sum, { droppedCount }) => sum + droppedCount, 0),
      ...Object.fromEntries(sensors),
      planner_failures: this.#failureCount,
      last_planner_failure: this.#lastFailure,
    };
  }
}
