// The search works in grid coordinates. Goals come, and paths go, in the map's frame.

import type { GridGeometry } from "../geometry/grid.js";
import { wrapAngle } from "../geometry/headings.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import type { Floor } from "./floor.js";
import type { Target } from "./goal-poses.js";
import { advance } from "./moves.js";
import type { Drive } from "./search.js";
import { difference, distanceAlong, pointsOf, type Step, totalCost } from "./steps.js";

export type GoalPoint = Point & { readonly yaw?: number };

export interface GoalOptions {
  /** Which headings will do at the goal: its own, that or the opposite, or any. */
  readonly goalHeadings: "exact" | "either-way" | "any";
  readonly toleranceMetres: number;
}

export interface KinematicPath {
  /** In the map's frame. Each pose has the robot's heading, also in reverse. */
  readonly path: Pose[];
  readonly costMetres: number;
  readonly lengthMetres: number;
  readonly goalOffsetMetres: number;
  /** The way that this call replaced, and what replaced it, in grid coordinates. Both are empty after a mere rejoin. */
  readonly replaced: readonly Point[];
  readonly replacement: readonly Point[];
}

/** Controllers and validity checks look only at poses, so those lie close together. */
const POSE_SPACING_CELLS = 1.5;
const POSE_SPACING_RADIANS = 0.1;

export function poseToGrid(geometry: GridGeometry, pose: Pose): Pose {
  const { x, y } = geometry.toGrid(pose);
  return { x, y, yaw: pose.yaw - geometry.origin.yaw };
}

function poseToWorld(geometry: GridGeometry, pose: Pose): Pose {
  const { x, y } = geometry.toWorld(pose.x, pose.y);
  return { x, y, yaw: wrapAngle(pose.yaw + geometry.origin.yaw) };
}

export function targetOf(geometry: GridGeometry, goal: GoalPoint, options: GoalOptions): Target {
  const { goalHeadings, toleranceMetres } = options;
  const { x, y, yaw } = poseToGrid(geometry, { x: goal.x, y: goal.y, yaw: goal.yaw ?? 0 });
  const isFree = goal.yaw === undefined || goalHeadings === "any";
  const headings = isFree ? undefined : goalHeadings === "exact" ? [yaw] : [yaw, yaw + Math.PI];
  return { x, y, headings, tolerance: toleranceMetres / geometry.metresPerCell };
}

/** The same drive on another grid, with its old prices. Undefined if the cells are of another size. */
export function carryOver({ steps, end }: Drive, from: GridGeometry, to: GridGeometry): Drive | undefined {
  if (Math.abs(from.metresPerCell / to.metresPerCell - 1) > 1e-9) return undefined;
  const carry = (pose: Pose): Pose => poseToGrid(to, poseToWorld(from, pose));
  return {
    steps: steps.map((step) => ({ ...step, from: carry(step.from), to: carry(step.to), leaving: undefined })),
    end: { ...carry(end), offset: end.offset },
  };
}

/** `given` is the way that the steps take the place of. */
export function pathOf(
  { costmap: { geometry }, vehicle }: Floor,
  steps: readonly Step[],
  { robot, goal, given }: { robot: Pose; goal: GoalPoint; given: readonly Step[] },
): KinematicPath {
  const path = posesAlong(geometry, steps);
  const last = steps.length === 0 ? robot : poseToWorld(geometry, steps[steps.length - 1].to);
  // Rounding apart, these are the caller's own numbers, so they are given back as they came.
  const isAtGoal = distanceBetween(last, goal) < 1e-5;
  const yaw = goal.yaw !== undefined && Math.abs(wrapAngle(last.yaw - goal.yaw)) < 1e-5 ? goal.yaw : last.yaw;
  path.push(isAtGoal ? { x: goal.x, y: goal.y, yaw } : last);
  path[0] = { x: robot.x, y: robot.y, yaw: robot.yaw };
  const { removed, added } = difference(given, steps);
  return {
    path,
    costMetres: totalCost(vehicle, steps) * geometry.metresPerCell,
    lengthMetres: distanceAlong(steps) * geometry.metresPerCell,
    goalOffsetMetres: isAtGoal ? 0 : distanceBetween(last, goal),
    replaced: pointsOf(removed),
    replacement: pointsOf(added),
  };
}

/** In the map's frame, without the last. Each has the robot's heading, and every change of gear has one. */
function posesAlong(geometry: GridGeometry, steps: readonly Step[]): Pose[] {
  const path: Pose[] = [];
  for (const step of steps) {
    if (step.poses === undefined) {
      const spans = Math.max(Math.abs(step.distance) / POSE_SPACING_CELLS, Math.abs(step.turn) / POSE_SPACING_RADIANS);
      // The direction between two poses that all but coincide would be noise.
      const count = spans < 1e-3 ? 0 : Math.ceil(spans);
      step.poses = [];
      for (let i = 0; i < count; i++) step.poses.push(poseToWorld(geometry, advance(step.from, step, i / count)));
    }
    for (const pose of step.poses) path.push(pose);
  }
  return path;
}
