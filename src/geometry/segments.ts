import type { Point } from "./types.js";

export const distanceBetween = (a: Point, b: Point): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

export function along(from: Point, to: Point, fraction: number): Point {
  return { x: from.x + (to.x - from.x) * fraction, y: from.y + (to.y - from.y) * fraction };
}

/** The point of a segment that is nearest to `target`. */
export function nearestOnSegment(from: Point, to: Point, target: Point): Point {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const fraction = ((target.x - from.x) * dx + (target.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  return along(from, to, Math.min(1, Math.max(0, fraction)));
}

export function lengthOf(path: readonly Point[]): number {
  return path.reduce((metres, point, index) => (index === 0 ? 0 : metres + distanceBetween(path[index - 1], point)), 0);
}

/** Points as parallel arrays, which is how hot loops keep them. */
export interface Coordinates {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
}

export function coordinatesOf(points: readonly Point[]): Coordinates {
  return { xs: points.map(({ x }) => x), ys: points.map(({ y }) => y) };
}

/** The first of the points that are nearest to a target. */
export function nearestIndex({ xs, ys }: Coordinates, { x, y }: Point): number {
  let nearest = 0;
  let leastSquared = Infinity;
  for (let i = 0; i < xs.length; i++) {
    const squared = (xs[i] - x) * (xs[i] - x) + (ys[i] - y) * (ys[i] - y);
    if (squared < leastSquared) {
      leastSquared = squared;
      nearest = i;
    }
  }
  return nearest;
}
