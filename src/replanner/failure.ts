import type { PlanResult, PlanStatus } from "./types.js";

export interface Failure {
  readonly status: Exclude<PlanStatus, "found">;
  readonly reason: string;
}

export const FAILURES = {
  startOutside: { status: "start-outside-map", reason: "The robot is outside the map. Check its pose and frame." },
  goalOutside: {
    status: "goal-outside-map",
    reason:
      "The goal is outside the map. Check its coordinates and frame. With plan_beyond_map (in a Nav2 file, rolling_window), it may lie up to some hundreds of metres beyond.",
  },
  startOnObstacle: { status: "start-occupied", reason: "The robot's centre is on an obstacle. Check its pose." },
  startOnUnknown: { status: "start-occupied", reason: "The robot is on unknown space, and allow_unknown is false." },
  startWalledIn: {
    status: "start-occupied",
    reason:
      "The robot is too near an obstacle, and every way out leads nearer to one or into a keepout zone. Move the robot, or check robot_radius.",
  },
  startShutInZone: {
    status: "start-occupied",
    reason: "The robot is in a keepout zone, and every way out is blocked. Move the robot, or check the keepout mask.",
  },
  goalBlocked: {
    status: "goal-occupied",
    reason: "The goal is in or too near an obstacle or keepout zone, with no free point within tolerance.",
  },
  goalOnUnknown: {
    status: "goal-occupied",
    reason: "The goal is on unknown space, with no free point within tolerance, and allow_unknown is false.",
  },
  cutOff: { status: "no-path", reason: "Every way from the robot to the goal is blocked." },
  cutOffInZone: {
    status: "no-path",
    reason:
      "The robot is in a keepout zone, which it may leave but not cross. From the nearest way out, every way to the goal is blocked.",
  },
  cutOffNearObstacle: {
    status: "no-path",
    reason:
      "The robot is too near an obstacle. From the nearest way out, every way to the goal is blocked or too narrow for it.",
  },
  footprintOnObstacle: {
    status: "start-occupied",
    reason:
      "The robot's footprint is on an obstacle or forbidden unknown space, or cannot be driven out of a keepout zone. Check its pose and footprint.",
  },
  footprintMissesGoal: {
    status: "goal-occupied",
    reason: "The robot's footprint does not fit at the goal, or anywhere within tolerance. Move or turn the goal.",
  },
  cannotDriveOut: {
    status: "no-path",
    reason:
      "The robot has no room to drive to the goal from where it stands. Move it, or check minimum_turning_radius and allow_reverse.",
  },
  cannotDriveIn: {
    status: "no-path",
    reason:
      "The robot fits at the goal, but has no room to drive into the goal with that heading. Move or turn the goal, or check allow_reverse.",
  },
  gaveUp: {
    status: "gave-up",
    reason:
      "No way that the robot can drive was found within max_planning_time. Raise it, or add a waypoint on a wider route.",
  },
  interrupted: { status: "timeout", reason: "The budget ran out. The next call carries on from here." },
} as const satisfies Record<string, Failure>;

export function waitingFor(missing: readonly string[]): Failure {
  return { status: "waiting", reason: `Waiting for ${missing.join(" and ")}.` };
}

/** Written out, because a spread gives each copy a shape of its own, and V8 then recompiles all that reads one. */
export function withExpansions(result: PlanResult, expansions: number): PlanResult {
  const { status, reason, path, cost, length, unknownLength, goalOffset, switched } = result;
  return { status, reason, path, cost, length, unknownLength, expansions, goalOffset, switched };
}

export function failedResult({ status, reason }: Failure, expansions: number): PlanResult {
  return {
    status,
    reason,
    path: [],
    cost: Infinity,
    length: 0,
    unknownLength: 0,
    expansions,
    goalOffset: 0,
    switched: false,
  };
}
