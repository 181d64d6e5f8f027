import type { GridGeometry } from "../costmap/geometry.js";
import type { Point } from "../costmap/types.js";
import { distanceBetween, nearestOnSegment } from "./segments.js";

/** Where a path comes nearest to an obstacle. */
export interface Clearance {
  /** To the centre of the obstacle's cell, which is how `robot_radius` is measured too. */
  readonly metres: number;
  readonly place: Point;
  readonly obstacle: Point;
}

interface Obstacles {
  readonly geometry: GridGeometry;
  isObstacle(cell: number): boolean;
}

/** In grid coordinates. */
interface Approach {
  readonly cells: number;
  readonly place: Point;
  readonly obstacle: Point;
}

const FIRST_REACH_CELLS = 8;
const ROUNDING_CELLS = 1e-9;

/**
 * The least clearance of a path, or nothing on a map with no obstacle. The start is left out for as long as it moves
 * away from obstacles, since the recording, not the planner, put the robot there.
 */
export function measureClearance(obstacles: Obstacles, path: readonly Point[]): Clearance | undefined {
  const { geometry } = obstacles;
  const line = path.map((point) => geometry.toGrid(point));
  let start = 0;
  let atStart = nearestApproach(obstacles, [line[0]]);
  if (!atStart) return undefined;
  for (; start + 1 < line.length; start++) {
    const step = line.slice(start, start + 2);
    if (approachWithin(obstacles, step, atStart.cells - ROUNDING_CELLS)) break;
    const reach: number = atStart.cells + distanceBetween(step[0], step[1]) + 1;
    atStart = approachWithin(obstacles, [step[1]], reach) ?? atStart;
  }
  const { cells, place, obstacle } = nearestApproach(obstacles, line.slice(start)) ?? atStart;
  return {
    metres: cells * geometry.metresPerCell,
    place: geometry.toWorld(place.x, place.y),
    obstacle: geometry.toWorld(obstacle.x, obstacle.y),
  };
}

/** Looks twice as far each time, so the work follows the answer and not the size of the map. */
function nearestApproach(obstacles: Obstacles, line: readonly Point[]): Approach | undefined {
  const { width, height } = obstacles.geometry;
  for (let reach = FIRST_REACH_CELLS; ; reach *= 2) {
    const approach = approachWithin(obstacles, line, reach);
    if (approach || reach > width + height) return approach;
  }
}

function approachWithin(obstacles: Obstacles, line: readonly Point[], reachCells: number): Approach | undefined {
  const { width, height } = obstacles.geometry;
  let best: Approach | undefined;
  let reach = reachCells;
  for (const stretch of stretchesOf(line, reachCells)) {
    const xs = stretch.map(({ x }) => x);
    const ys = stretch.map(({ y }) => y);
    const firstColumn = Math.max(0, Math.floor(Math.min(...xs) - reach));
    const lastColumn = Math.min(width - 1, Math.floor(Math.max(...xs) + reach));
    const lastRow = Math.min(height - 1, Math.floor(Math.max(...ys) + reach));
    for (let row = Math.max(0, Math.floor(Math.min(...ys) - reach)); row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        if (!obstacles.isObstacle(row * width + column)) continue;
        const obstacle = { x: column + 0.5, y: row + 0.5 };
        for (let index = 0; index < stretch.length; index++) {
          const place = nearestOnSegment(stretch[Math.max(0, index - 1)], stretch[index], obstacle);
          const cells = distanceBetween(place, obstacle);
          if (cells >= reach) continue;
          best = { cells, place, obstacle };
          reach = cells;
        }
      }
    }
  }
  return best;
}

/** Cuts a line into pieces of about `lengthCells` that share their ends. */
function* stretchesOf(line: readonly Point[], lengthCells: number): Generator<readonly Point[]> {
  let first = 0;
  let length = 0;
  for (let last = 1; last < line.length - 1; last++) {
    length += distanceBetween(line[last - 1], line[last]);
    if (length < lengthCells) continue;
    yield line.slice(first, last + 1);
    first = last;
    length = 0;
  }
  yield line.slice(first);
}
