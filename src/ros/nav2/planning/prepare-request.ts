import { InputError } from "../../../common/input-error.js";
import type { Pose } from "../../../geometry/types.js";
import { quote } from "../../../node/quote.js";
import type { Context } from "../context.js";
import { type GoalMessage, goalsOf } from "./actions.js";
import type { PlanFailure, PlanRequest } from "./protocol.js";

const MAX_GOALS = 10_000;

export type PreparedRequest = Omit<PlanRequest, "action" | "id">;

/** A failure that may pass, so that it counts only once the goal has waited this long. */
export interface Obstruction extends PlanFailure {
  readonly patienceSeconds: number;
}

/** Checks a goal, in the order that Nav2 does, and puts its poses in the global frame. */
export function prepareRequest(context: Context, message: GoalMessage): PreparedRequest | Obstruction {
  const { planners, costmapTimeoutSeconds, transformToleranceSeconds, allowsPartialPlans } = context.settings;
  const refuse = (error: PlanFailure["error"], reason: string, patienceSeconds = 0) => ({
    error,
    reason,
    patienceSeconds,
  });
  const stale = context.whyNotCurrent;
  if (stale) return refuse("TIMEOUT", `The costmap is not current: ${stale}.`, costmapTimeoutSeconds);
  const stamped = goalsOf(message);
  if (stamped.length === 0) return refuse("NO_VIAPOINTS_GIVEN", "The goal has no poses. Give at least one.");
  if (stamped.length > MAX_GOALS) {
    return refuse("UNKNOWN", `The goal has ${stamped.length} poses, past the limit of ${MAX_GOALS}. Send it in parts.`);
  }
  const robot = context.locateRobot();
  let placed: (Pose | string)[];
  try {
    placed = [message.use_start ? context.place(message.start) : robot, ...stamped.map((pose) => context.place(pose))];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse("UNKNOWN", `A pose of the goal is not usable. ${error.message}`);
  }
  const problem = placed.find((pose) => typeof pose === "string");
  if (problem) return refuse("TF_ERROR", `A pose cannot be placed: ${problem}.`, transformToleranceSeconds);
  const ids = planners.map(({ id }) => id);
  const plannerId = message.planner_id === "" && ids.length === 1 ? ids[0] : message.planner_id;
  if (!ids.includes(plannerId)) {
    return refuse("INVALID_PLANNER", `There is no planner ${quote(plannerId)}. Use one of: ${ids.join(", ")}.`);
  }
  const [start, ...goals] = placed as Pose[];
  return {
    plannerId,
    start,
    goals,
    robot: typeof robot === "string" ? undefined : robot,
    mayBePartial: allowsPartialPlans && message.goal === undefined,
    timeNs: context.node.nowNs(),
  };
}
