import type { Costmap } from "../costmap/costmap.js";
import { LETHAL_COST } from "../costmap/costs.js";
import type { GridGeometry } from "../geometry/grid.js";
import { distanceBetween, nearestOnSegment } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";

/** Where a path comes nearest to an obstacle. */
export interface Clearance {
  /** To the centre of the obstacle's cell, which is how `robot_radius` is measured too. */
  readonly metres: number;
  readonly place: Point;
  readonly obstacle: Point;
}

interface Obstacles {
  readonly geometry: GridGeometry;
  readonly costs: Uint8Array;
  /** Tells an obstacle from a keepout zone, which is lethal too. */
  isObstacle(cell: number): boolean;
}

/** In grid coordinates, as is all below `measureClearance`. */
interface Approach {
  readonly cells: number;
  readonly place: Point;
  readonly obstacle: Point;
}

/** The path is taken in pieces of this length, each with one look at the cells around it. */
const STRETCH_CELLS = 12;
const ROUNDING_CELLS = 1e-9;

/**
 * The least clearance of a path, or nothing on a map with no obstacle. The start is left out for as long as it moves
 * away from obstacles, since the recording, not the planner, put the robot there.
 */
export function measureClearance(obstacles: Obstacles, path: readonly Point[]): Clearance | undefined {
  const { geometry } = obstacles;
  const line = path.map((point) => geometry.toGrid(point));
  let best = nearestTo(obstacles, line[0]);
  if (!best) return undefined;
  let isLeaving = true;
  for (const { points, lengthCells } of stretchesOf(line)) {
    const around = obstaclesAround(obstacles, points, best.cells + (isLeaving ? lengthCells : 0));
    for (let index = 1; index < points.length; index++) {
      const nearer = approach(around, points[index - 1], points[index], best.cells - ROUNDING_CELLS);
      isLeaving &&= !nearer;
      best = nearer ?? (isLeaving ? approach(around, points[index], points[index], Infinity) : undefined) ?? best;
    }
  }
  const { cells, place, obstacle } = best;
  return {
    metres: cells * geometry.metresPerCell,
    place: geometry.toWorld(place.x, place.y),
    obstacle: geometry.toWorld(obstacle.x, obstacle.y),
  };
}

export function clearanceOn(costmap: Costmap, path: readonly Point[]): Clearance | undefined {
  costmap.update();
  const { geometry, costs } = costmap;
  return geometry && measureClearance({ geometry, costs, isObstacle: (cell) => costmap.isObstacle(cell) }, path);
}

/** Looks twice as far each time, so the work follows the answer and not the size of the map. */
function nearestTo(obstacles: Obstacles, point: Point): Approach | undefined {
  const { width, height } = obstacles.geometry;
  for (let reach = STRETCH_CELLS; ; reach *= 2) {
    const nearest = approach(obstaclesAround(obstacles, [point], reach), point, point, reach);
    if (nearest || reach > width + height) return nearest;
  }
}

/** The nearest that a segment comes to any of some obstacles, if that is under `reachCells`. */
function approach(obstacles: readonly Point[], from: Point, to: Point, reachCells: number): Approach | undefined {
  const lengthCells = distanceBetween(from, to);
  let best: Approach | undefined;
  for (const obstacle of obstacles) {
    const reach = best?.cells ?? reachCells;
    if (distanceBetween(from, obstacle) - lengthCells >= reach) continue;
    const place = nearestOnSegment(from, to, obstacle);
    const cells = distanceBetween(place, obstacle);
    if (cells < reach) best = { cells, place, obstacle };
  }
  return best;
}

/** The centres of the obstacle cells in the box round some points. */
function obstaclesAround(obstacles: Obstacles, points: readonly Point[], marginCells: number): Point[] {
  const { costs, geometry } = obstacles;
  const { width, height } = geometry;
  const span = (values: number[], count: number): number[] => [
    Math.max(0, Math.floor(Math.min(...values) - marginCells)),
    Math.min(count - 1, Math.floor(Math.max(...values) + marginCells)),
  ];
  const [firstColumn, lastColumn] = span(
    points.map(({ x }) => x),
    width,
  );
  const [firstRow, lastRow] = span(
    points.map(({ y }) => y),
    height,
  );
  const found: Point[] = [];
  for (let row = firstRow; row <= lastRow; row++) {
    for (let column = firstColumn, cell = row * width + column; column <= lastColumn; column++, cell++) {
      if (costs[cell] === LETHAL_COST && obstacles.isObstacle(cell)) found.push({ x: column + 0.5, y: row + 0.5 });
    }
  }
  return found;
}

/** Cuts a line into pieces that share their ends. */
function* stretchesOf(line: readonly Point[]): Generator<{ points: readonly Point[]; lengthCells: number }> {
  let first = 0;
  let lengthCells = 0;
  for (let last = 1; last < line.length; last++) {
    lengthCells += distanceBetween(line[last - 1], line[last]);
    if (lengthCells < STRETCH_CELLS && last + 1 < line.length) continue;
    yield { points: line.slice(first, last + 1), lengthCells };
    first = last;
    lengthCells = 0;
  }
}
