import type { Costmap } from "../costmap/costmap.js";
import { INSCRIBED_COST, UNKNOWN_COST } from "../costmap/costs.js";
import type { Point } from "../geometry/types.js";
import { PriorityQueue } from "../search/priority-queue.js";
import type { Terrain } from "./terrain.js";

/** A way from the robot's point to free floor, in grid coordinates. */
export interface Exit {
  /** Where the free floor begins. */
  readonly at: Point;
  /** In cells. */
  readonly length: number;
  /** The points before `at`, from the robot's own. */
  way(): Point[];
}

/**
 * The ways out for a robot that stands in inflation or a keepout zone, shortest first. None crosses an obstacle or
 * enters an obstacle's inscribed ring from outside it. Later ones serve when the first opens on a dead end; they go
 * at most `slackCells` further through the ring, so that none squeezes the robot through a gap too narrow for it.
 */
export function* exitsFrom(costmap: Costmap, terrain: Terrain, start: Point, slackCells: number): Generator<Exit> {
  const { width } = terrain;
  const isInRing = (cell: number): boolean => costmap.costUnderKeepout(cell) === INSCRIBED_COST;
  const isPassable = (column: number, row: number): boolean => {
    if (!terrain.geometry.contains(column, row)) return false;
    const cell = row * width + column;
    const isForbiddenUnknown =
      costmap.costUnderKeepout(cell) === UNKNOWN_COST && terrain.weights[UNKNOWN_COST] === Infinity;
    return !costmap.isObstacle(cell) && (!terrain.blocks(column, row) || !isForbiddenUnknown);
  };

  // Dijkstra's search, over cells numbered as they are met: a way out is short, and the grid may be huge.
  const cells = [Math.floor(start.y) * width + Math.floor(start.x)];
  const numberOf = new Map([[cells[0], 0]]);
  const lengths = [0];
  const parents = [-1];
  const pointOf = (node: number): Point =>
    node === 0 ? start : { x: (cells[node] % width) + 0.5, y: Math.floor(cells[node] / width) + 0.5 };
  const wayTo = (node: number): Point[] => {
    const way: Point[] = [];
    for (let before = parents[node]; before >= 0; before = parents[before]) way.push(pointOf(before));
    return way.reverse();
  };
  const queue = new PriorityQueue();
  queue.set(0, 0);
  let ringLimit = Infinity;
  for (let node = queue.pop(); node >= 0; node = queue.pop()) {
    const here = pointOf(node);
    const [column, row] = [Math.floor(here.x), Math.floor(here.y)];
    const fromRing = isInRing(cells[node]);
    if (!terrain.blocks(column, row) || !fromRing) ringLimit = Math.min(ringLimit, lengths[node] + slackCells);
    if (!terrain.blocks(column, row)) {
      yield { at: here, length: lengths[node], way: wayTo.bind(undefined, node) };
      continue;
    }
    if (fromRing && lengths[node] > ringLimit) continue;
    for (let dy = -1; dy <= 1; dy++) {
      for (let dx = -1; dx <= 1; dx++) {
        if (!isPassable(column + dx, row + dy) || !isPassable(column + dx, row) || !isPassable(column, row + dy))
          continue;
        const cell = cells[node] + dy * width + dx;
        if (!fromRing && isInRing(cell)) continue;
        const length = lengths[node] + Math.hypot(column + dx + 0.5 - here.x, row + dy + 0.5 - here.y);
        const next = numberOf.get(cell) ?? cells.push(cell) - 1;
        if (length >= (lengths[next] ?? Infinity)) continue;
        numberOf.set(cell, next);
        lengths[next] = length;
        parents[next] = node;
        queue.set(next, length, cell);
      }
    }
  }
}
