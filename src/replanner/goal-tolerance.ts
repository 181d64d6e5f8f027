import type { Point } from "../geometry/types.js";
import type { Terrain } from "./terrain.js";

export type CellTest = (column: number, row: number) => boolean;

/** The goal itself if its cell is acceptable, or else the nearest acceptable cell centre within reach of it. */
export function nearestAcceptable(
  terrain: Terrain,
  goal: Point,
  reachCells: number,
  accepts: CellTest,
): Point | undefined {
  const goalColumn = Math.floor(goal.x);
  const goalRow = Math.floor(goal.y);
  if (accepts(goalColumn, goalRow)) return goal;
  let nearest: Point | undefined;
  // The slack keeps a cell at exactly the tolerance inside it, whatever float32 made of the resolution.
  let limit = reachCells * (1 + 1e-6);
  const consider = (column: number, row: number): void => {
    if (!terrain.geometry.contains(column, row) || !accepts(column, row)) return;
    const distance = Math.hypot(column + 0.5 - goal.x, row + 0.5 - goal.y);
    if (distance >= limit) return;
    limit = distance;
    nearest = { x: column + 0.5, y: row + 0.5 };
  };
  const lastRing = Math.max(terrain.width, terrain.height);
  for (let ring = 1; ring - 0.5 < limit && ring < lastRing; ring++) {
    for (let along = -ring; along < ring; along++) {
      consider(goalColumn + along, goalRow - ring);
      consider(goalColumn + ring, goalRow + along);
      consider(goalColumn - along, goalRow + ring);
      consider(goalColumn - ring, goalRow - along);
    }
  }
  return nearest;
}

/** Which cells connect to any of the starts. Neither planner cuts corners, so for both that is through shared sides. */
export function reachableFrom(terrain: Terrain, starts: readonly Point[]): CellTest {
  const { width, height, metas, weights } = terrain;
  const reached = new Uint8Array(width * height);
  const isOpen = (cell: number): boolean => reached[cell] === 0 && weights[metas[cell]] < Infinity;
  const seeds = starts.map(({ x, y }) => Math.floor(y) * width + Math.floor(x));
  const seedRuns = (first: number, last: number): void => {
    for (let cell = first, inRun = false; cell <= last; cell++) {
      const open = isOpen(cell);
      if (open && !inRun) seeds.push(cell);
      inRun = open;
    }
  };
  for (let seed = seeds.pop(); seed !== undefined; seed = seeds.pop()) {
    if (!isOpen(seed)) continue;
    const rowStart = seed - (seed % width);
    let [first, last] = [seed, seed];
    while (first > rowStart && isOpen(first - 1)) first--;
    while (last < rowStart + width - 1 && isOpen(last + 1)) last++;
    reached.fill(1, first, last + 1);
    if (rowStart > 0) seedRuns(first - width, last - width);
    if (rowStart + width < reached.length) seedRuns(first + width, last + width);
  }
  return (column, row) => reached[row * width + column] === 1;
}
