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

/** From the origin to the farthest corner. */
export function reachOf(outline: readonly Point[]): number {
  return Math.max(...outline.map(({ x, y }) => Math.hypot(x, y)));
}

/** Whether an outline encloses some area, and no two of its edges cross. */
export function isSimple(outline: readonly Point[]): boolean {
  const edges = outline.map((from, i) => [from, outline[(i + 1) % outline.length]]);
  const straddles = ([a, b]: Point[], [c, d]: Point[]): boolean => bendAt(a, b, c) * bendAt(a, b, d) < -1e-18;
  const twiceArea = edges.reduce((sum, [from, to]) => sum + bendAt(outline[0], from, to), 0);
  return (
    Math.abs(twiceArea) > 1e-9 &&
    !edges.some((one) => edges.some((other) => straddles(one, other) && straddles(other, one)))
  );
}

/** Positive for a left turn. */
function bendAt(from: Point, corner: Point, to: Point): number {
  return (corner.x - from.x) * (to.y - from.y) - (corner.y - from.y) * (to.x - from.x);
}

/**
 * A disc inside the footprint. Wherever the robot fits, the disc fits, so a field for the disc's centre never rules
 * out a way that the robot could take. It is about the origin, unless that is near the edge or outside.
 */
export function hubOf(footprint: readonly Point[]): { centre: Point; radiusMetres: number } {
  const roomAt = (point: Point): number => (isInside(point, footprint) ? distanceToOutline(point, footprint) : 0);
  const origin = { centre: { x: 0, y: 0 }, radiusMetres: roomAt({ x: 0, y: 0 }) };
  let widest = origin;
  for (const piece of convexPieces(footprint)) {
    const mean = (axis: "x" | "y"): number => piece.reduce((sum, corner) => sum + corner[axis], 0) / piece.length;
    const centre = { x: mean("x"), y: mean("y") };
    if (roomAt(centre) > widest.radiusMetres) widest = { centre, radiusMetres: roomAt(centre) };
  }
  return origin.radiusMetres >= widest.radiusMetres / 2 ? origin : widest;
}

/** A convex outline as it is. Any other is cut across at each corner, into trapezoids. */
export function convexPieces(outline: readonly Point[]): (readonly Point[])[] {
  const edges = outline.map((from, i) => ({ from, to: outline[(i + 1) % outline.length] }));
  const bends = edges.map(({ from, to }, i) => bendAt(from, to, outline[(i + 2) % outline.length]));
  const repeatsCorner = edges.some(({ from, to }) => from.x === to.x && from.y === to.y);
  if (!repeatsCorner && (bends.every((bend) => bend >= 0) || bends.every((bend) => bend <= 0))) return [outline];

  const cuts = [...new Set(outline.map(({ x }) => x))].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((right, i) => {
    const left = cuts[i];
    const sides = edges
      .filter(({ from, to }) => Math.min(from.x, to.x) <= left && Math.max(from.x, to.x) >= right)
      .map(({ from, to }) =>
        [left, right].map((x) => ({ x, y: from.y + ((to.y - from.y) * (x - from.x)) / (to.x - from.x) })),
      )
      .sort((a, b) => a[0].y + a[1].y - b[0].y - b[1].y);
    return sides.flatMap((lower, j) => (j % 2 === 0 ? [[...lower, sides[j + 1][1], sides[j + 1][0]]] : []));
  });
}
