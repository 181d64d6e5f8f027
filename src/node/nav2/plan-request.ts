// Nav2's two planning actions: their goals, and their ways to fail.

import { InputError } from "../../common/input-error.js";
import { LIMITS } from "../../common/limits.js";
import { quote } from "../../common/words.js";
import { LETHAL_COST } from "../../costmap/costs.js";
import type { Pose } from "../../geometry/types.js";
import type { MessageHeader, PoseStamped } from "../../messages/types.js";
import { FAILURES } from "../../replanner/failure.js";
import type { Action } from "../bus.js";
import type { EngineOutput, NodeStatus, PlanRequest } from "../engine/protocol.js";
import type { ServerContext } from "./context.js";

/** In the order of Nav2's error codes, which count up from each action's first. */
export const PLAN_ERRORS = [
  "UNKNOWN",
  "INVALID_PLANNER",
  "TF_ERROR",
  "START_OUTSIDE_MAP",
  "GOAL_OUTSIDE_MAP",
  "START_OCCUPIED",
  "GOAL_OCCUPIED",
  "TIMEOUT",
  "NO_VALID_PATH",
  "NO_VIAPOINTS_GIVEN",
] as const;

const ERRORS: Partial<Record<NodeStatus, PlanFailure["error"]>> = {
  "start-outside-map": "START_OUTSIDE_MAP",
  "goal-outside-map": "GOAL_OUTSIDE_MAP",
  waiting: "TIMEOUT",
  timeout: "TIMEOUT",
  "gave-up": "TIMEOUT",
  "planner-failed": "UNKNOWN",
};

export interface PlanFailure {
  readonly error: (typeof PLAN_ERRORS)[number];
  readonly reason: string;
  /** A failure that may pass counts only once the goal has waited this long. */
  readonly patienceSeconds?: number;
}

/** The goal of either action, in any distro's layout. */
export interface GoalMessage {
  readonly goal?: PoseStamped;
  readonly viapoints?: readonly PoseStamped[];
  readonly goals?: readonly PoseStamped[] | { readonly header: MessageHeader; readonly goals: readonly PoseStamped[] };
  readonly start: PoseStamped;
  readonly planner_id: string;
  readonly use_start: boolean;
}

export interface PlanActionType extends Action {
  readonly firstErrorCode: number;
}

export const TO_POSE: PlanActionType = {
  name: "compute_path_to_pose",
  type: "nav2_msgs/action/ComputePathToPose",
  firstErrorCode: 200,
};

export const THROUGH_POSES: PlanActionType = {
  name: "compute_path_through_poses",
  type: "nav2_msgs/action/ComputePathThroughPoses",
  firstErrorCode: 300,
};

/** The poses to reach, in order. */
export function goalsOf({ goal, viapoints = [], goals = [] }: GoalMessage): readonly PoseStamped[] {
  if (goal) return [...viapoints, goal];
  if (!("header" in goals)) return goals;
  // The list's header stands in for what a pose's own leaves out.
  return goals.goals.map(({ header: { frame_id, stamp }, pose }) => ({
    header: {
      frame_id: frame_id || goals.header.frame_id,
      stamp: stamp.sec || stamp.nanosec ? stamp : goals.header.stamp,
    },
    pose,
  }));
}

/** Checks a goal, in the order that Nav2 does, and puts its poses in the global frame. */
export function prepareRequest(
  context: ServerContext,
  message: GoalMessage,
): Omit<PlanRequest, "user" | "id"> | PlanFailure {
  const { planners, costmapTimeoutSeconds, parameters, allowsPartialPlans } = context.settings;
  const refuse = (error: PlanFailure["error"], reason: string, patienceSeconds = 0) => ({
    error,
    reason,
    patienceSeconds,
  });
  const stale = context.whyNotCurrent;
  if (stale && context.settings.skipsCostmapCheck && context.costs.geometry) {
    context.handle.warn(`Planning on a costmap that is not current, as costmap_update_timeout 0 asks: ${stale}.`);
  } else if (stale) return refuse("TIMEOUT", `The costmap is not current: ${stale}.`, costmapTimeoutSeconds);
  const stamped = goalsOf(message);
  if (stamped.length === 0) return refuse("NO_VIAPOINTS_GIVEN", "The goal has no poses. Give at least one.");
  if (stamped.length > LIMITS.waypoints) {
    return refuse(
      "UNKNOWN",
      `The goal has ${stamped.length} poses, past the limit of ${LIMITS.waypoints}. Send it in parts.`,
    );
  }
  let placed: (Pose | string)[];
  try {
    const start = message.use_start ? context.frames.locate(message.start) : context.core.inputs.locateRobot();
    placed = [start, ...stamped.map((pose) => context.frames.locate(pose))];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse("UNKNOWN", `A pose of the goal is not usable. ${error.message}`);
  }
  const problem = placed.find((pose) => typeof pose === "string");
  if (problem) return refuse("TF_ERROR", `A pose cannot be placed: ${problem}.`, parameters.transform_tolerance);
  const planner = planners.find(
    ({ id }) => id === message.planner_id || (message.planner_id === "" && planners.length === 1),
  );
  if (!planner) {
    const ids = planners.map(({ id }) => id).join(", ");
    return refuse("INVALID_PLANNER", `There is no planner ${quote(message.planner_id)}. Use one of: ${ids}.`);
  }
  const [start, ...goals] = placed as Pose[];
  return {
    family: planner.id,
    parameters: planner.route,
    start,
    goals: planner.usesApproachHeading ? goals.map(({ x, y }) => ({ x, y })) : goals,
    mayBePartial: allowsPartialPlans && message.goal === undefined,
    isFollowed: true,
  };
}

/** The two "occupied" codes end navigation with no recovery, so they are given only where the plugin would give them. */
export function errorOf(
  { summary: { status, reason }, reachedCount }: EngineOutput & { kind: "answer" },
  { goals, parameters, family }: PlanRequest,
  { costs, settings }: Pick<ServerContext, "costs" | "settings">,
): PlanFailure["error"] {
  const planner = settings.planners.find(({ id }) => id === family);
  if (planner?.reportsOccupiedStart && reason.endsWith(FAILURES.startOnObstacle.reason)) return "START_OCCUPIED";
  const isGoalLethal = status === "goal-occupied" && costs.costAt(goals[reachedCount]) === LETHAL_COST;
  return isGoalLethal && parameters.tolerance === 0 ? "GOAL_OCCUPIED" : (ERRORS[status] ?? "NO_VALID_PATH");
}
