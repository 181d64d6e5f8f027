/** A position, or a cell's indices. */
export interface XY {
  readonly x: number;
  readonly y: number;
}

/** Times the least cost of a move, it is a safe heuristic where moves follow the axes. */
export function manhattanDistance(a: XY, b: XY): number {
  return Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
}

/** Times the least cost per unit of length, it is a safe heuristic for moves in any direction. */
export function euclideanDistance(a: XY, b: XY): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
