import { wrapAngle } from "../geometry/headings.js";
import { along, distanceBetween, nearestOnSegment } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";

export const METRES_PER_SECOND = 1.1;
export const RADIANS_PER_SECOND = 2.5;
const LOOK_AHEAD_METRES = 0.35;
/** Over ROS 2 a path starts where the robot was a moment ago, at most about this far back. */
export const MAX_LAG_METRES = 1.5;

/** Keeps to the latest path. With no path it stands still. */
export interface Driver {
  follow(path: readonly Pose[], robot: Pose): void;
  /** Where the robot is after driving this long. */
  advance(pose: Pose, seconds: number): Pose;
}

/** For a round robot: it faces the way that the path goes, and slows down to turn. */
export class PointDriver implements Driver {
  #ahead: readonly Point[] = [];

  follow(path: readonly Point[], robot: Point): void {
    let [next, least] = [0, Infinity];
    for (let i = 1, metres = 0; i < path.length && metres < MAX_LAG_METRES; i++) {
      const gap = distanceBetween(robot, nearestOnSegment(path[i - 1], path[i], robot));
      if (gap < least) [next, least] = [i, gap];
      metres += distanceBetween(path[i - 1], path[i]);
    }
    this.#ahead = path.slice(next);
  }

  advance(pose: Pose, seconds: number): Pose {
    if (this.#ahead.length === 0) return pose;
    const target = this.#walk(pose, LOOK_AHEAD_METRES).point;
    const bearing = Math.atan2(target.y - pose.y, target.x - pose.x) - pose.yaw;
    const error = distanceBetween(target, pose) === 0 ? 0 : wrapAngle(bearing);
    const turn = Math.sign(error) * Math.min(Math.abs(error), RADIANS_PER_SECOND * seconds);
    const { point, passed } = this.#walk(pose, METRES_PER_SECOND * seconds * Math.max(0, Math.cos(error - turn)));
    this.#ahead = this.#ahead.slice(passed);
    return { x: point.x, y: point.y, yaw: pose.yaw + turn };
  }

  #walk(from: Point, metres: number): { point: Point; passed: number } {
    let [point, left] = [from, metres];
    for (const [passed, next] of this.#ahead.entries()) {
      const step = distanceBetween(point, next);
      if (step > left) return { point: along(point, next, left / step), passed };
      [point, left] = [next, left - step];
    }
    return { point, passed: this.#ahead.length };
  }
}
