import { FULL_TURN } from "../geometry/headings.js";
import type { Point, Pose } from "../geometry/types.js";
import type { Floor } from "./floor.js";

/** A goal in grid coordinates. */
export interface Target extends Point {
  /** Those that the robot may end with. Undefined allows any. */
  readonly headings: readonly number[] | undefined;
  /** How far the end may be from the point, in cells. */
  readonly tolerance: number;
}

export interface GoalPose extends Pose {
  /** From the target, in cells. */
  readonly offset: number;
}

/** However wide the tolerance, positions are sampled on no more rings than this. */
const MAX_RINGS = 24;

/** The poses within the tolerance where the footprint fits, nearest first. */
export function* goalPoses(floor: Floor, target: Target, robot: Pose): Generator<GoalPose> {
  const { vehicle, costmap } = floor;
  const headings = target.headings ?? [
    Math.atan2(target.y - robot.y, target.x - robot.x),
    robot.yaw,
    ...Array.from({ length: vehicle.headings }, (_, i) => (FULL_TURN * i) / vehicle.headings),
  ];
  const tolerance = Math.min(target.tolerance, Math.hypot(costmap.width, costmap.height));
  const rings = Math.min(MAX_RINGS, Math.ceil(tolerance));
  // Rings lie a cell apart near the target, and wider apart further out.
  const stretch = rings > 1 ? Math.max(0, tolerance - rings) / (rings * (rings - 1)) : 0;
  for (let ring = 0; ring <= rings; ring++) {
    const offset = Math.min(tolerance, ring + stretch * ring * (ring - 1));
    const count = Math.max(1, 8 * Math.min(ring, 8));
    for (let i = 0; i < count; i++) {
      const bearing = (target.headings?.[0] ?? 0) + (FULL_TURN * i) / count;
      const x = target.x + offset * Math.cos(bearing);
      const y = target.y + offset * Math.sin(bearing);
      for (const yaw of headings) if (floor.isOpenAt({ x, y, yaw })) yield { x, y, yaw, offset };
    }
  }
}

/** Those of them that are no more than `slack` further off than the nearest. */
export function nearestOf(poses: Iterable<GoalPose>, slack: number): GoalPose[] {
  const nearest: GoalPose[] = [];
  for (const pose of poses) {
    if (nearest.length > 0 && pose.offset > nearest[0].offset + slack) break;
    nearest.push(pose);
  }
  return nearest;
}
