type Point = Readonly<{ x: number; y: number }>;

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
