import type { MissionStatus, Progress } from "../../mission/executor.js";
import type { Mission } from "../../mission/mission.js";
import { describeStep, nameStep } from "../../mission/mission.js";
import type { Goal } from "../../replanner/types.js";

/** What the planner's thread tells the node of a mission. */
export interface MissionReport {
  /** "waiting" is for a map or a pose. */
  readonly status: MissionStatus | "waiting";
  /** Why there is no plan, or what is missing. */
  readonly reason: string;
  /** Where to drive, in the global frame. */
  readonly goal: Goal | undefined;
  /** The remaining steps, in words. */
  readonly steps: string[];
  /** What the robot is to do now. Empty unless acting. */
  readonly action: string;
  /** The JSON for `~/mission/plan`. */
  readonly plan: string;
  /** Events that were ignored, and why. */
  readonly warnings: readonly string[];
  /** A new session can carry on from this. */
  readonly progress: Progress;
}

const toCentimetres = (metres: number): number => Math.round(metres * 100) / 100;

export function reportOn(
  mission: Mission,
  progress: Progress,
  missing: string | undefined,
  warnings: readonly string[],
): MissionReport {
  const isWaiting = missing !== undefined && progress.status !== "acting" && progress.status !== "done";
  const status = isWaiting ? "waiting" : progress.status;
  const reason = isWaiting ? `Waiting for ${missing}.` : progress.reason;
  const steps = progress.steps.map((step) => ({
    ...nameStep(mission, step),
    cost: toCentimetres(step.travelCost + mission.actions[step.action].cost),
  }));
  const hasPlan = status !== "no-plan" && status !== "timeout" && (steps.length > 0 || status === "done");
  const cost = hasPlan ? toCentimetres(steps.reduce((sum, step) => sum + step.cost, 0)) : null;
  const facts = Object.fromEntries([...progress.facts].map(([fact, value]) => [fact, Math.round(value * 10) / 10]));
  // The goal stays while its action is done, so that a controller can finish the approach and the turn.
  const isUnderWay = progress.status === "driving" || progress.status === "acting";
  const place = isUnderWay ? mission.places[progress.steps[0].place ?? -1] : undefined;
  return {
    status,
    reason,
    goal: place && { x: place.x, y: place.y, yaw: place.yaw },
    steps: progress.steps.map((step) => describeStep(mission, step)),
    action: status === "acting" ? steps[0].action : "",
    plan: JSON.stringify({ status, reason, cost, steps, facts }),
    warnings,
    progress,
  };
}
