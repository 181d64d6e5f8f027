import { distanceBetween, nearestOnSegment } from "./segments.js";
import type { Point, Pose } from "./types.js";

/** An outline in the robot's frame, as it lies when the robot is at `pose`. */
export function placeFootprint(footprint: readonly Point[], pose: Pose): Point[] {
  const cos = Math.cos(pose.yaw);
  const sin = Math.sin(pose.yaw);
  return footprint.map(({ x, y }) => ({ x: pose.x + cos * x - sin * y, y: pose.y + sin * x + cos * y }));
}

/** Whether a ray from the point crosses the outline an odd number of times. */
export function isInside({ x, y }: Point, outline: readonly Point[]): boolean {
  let isOdd = false;
  let from = outline[outline.length - 1];
  for (const to of outline) {
    if (from.y > y !== to.y > y && x < from.x + ((y - from.y) / (to.y - from.y)) * (to.x - from.x)) isOdd = !isOdd;
    from = to;
  }
  return isOdd;
}

/** From a point to the nearest edge. */
export function distanceToOutline(point: Point, outline: readonly Point[]): number {
  const toEdge = (from: Point, index: number): number =>
    distanceBetween(nearestOnSegment(from, outline[(index + 1) % outline.length], point), point);
  return Math.min(...outline.map(toEdge));
}
