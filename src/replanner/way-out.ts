// How a robot that stands in a keepout zone, or too near an obstacle, gets back to free floor.

import type { Costmap } from "../costmap/costmap.js";
import { INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../costmap/costs.js";
import type { GridGeometry } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";
import { PriorityQueue } from "../search/priority-queue.js";
import type { Steps } from "./resumable.js";

export type CostLayers = Pick<Costmap, "costs" | "geometry" | "isObstacle" | "costUnderKeepout">;

/** Enough to pass a pocket of free cells that noise has left, and too little to pass through anything. */
const DETOUR_METRES = 0.2;
/** Between cell centres, so about a cell from the robot's own point. */
const CLEARANCE_LEEWAY_CELLS = 0.5;
/** A costmap from elsewhere can have inscribed cells with no obstacle near them. */
const FURTHEST_OBSTACLE_CELLS = 64;

// A cell's state is the sum of the reasons why it blocks.
const FREE = 0;
const IN_ZONE = 1;
const INSCRIBED = 2;
const IMPASSABLE = 4;
const TOO_NEAR = 8;
/** In the inflation of a zone. */
const BESIDE_ZONE = 16;

/** Nothing that blocks is entered from outside it, but for a zone's inflation, which may surround it. */
const mayTouch = (from: number, to: number): boolean =>
  (to & ~(TOO_NEAR | BESIDE_ZONE | (from & (IN_ZONE | INSCRIBED)))) === 0;
const mayStep = (from: number, to: number): boolean => mayTouch(from, to) && (to & TOO_NEAR) === 0;

/** The free cells that a way out may end in, nearest first. Points are cell centres, in grid coordinates. */
export interface WaysOut {
  readonly exits: readonly Point[];
  /** Every way is shorter than this, in cells. */
  readonly limit: number;
  readonly memoryBytes: number;
  /** From the first step to the exit. */
  wayTo(exit: number): Point[];
}

/** The rules for leaving one blocked cell, on the costmap as it is now, and the search that keeps to them. */
export class WayOut {
  readonly #costmap: CostLayers;
  readonly #geometry: GridGeometry;
  readonly #allowUnknown: boolean;
  readonly #start: number;
  readonly #startState: number;
  #leastClearanceCells = 0;

  constructor(costmap: CostLayers, startCell: number, allowUnknown: boolean) {
    this.#costmap = costmap;
    this.#geometry = costmap.geometry as GridGeometry;
    this.#allowUnknown = allowUnknown;
    this.#start = startCell;
    this.#startState = this.#stateOf(startCell);
    if ((this.#startState & INSCRIBED) === 0) return;
    for (let reach = 4; reach <= FURTHEST_OBSTACLE_CELLS && this.#leastClearanceCells === 0; reach *= 2) {
      const clearance = this.#clearanceOf(startCell, reach);
      if (clearance <= reach) this.#leastClearanceCells = clearance - CLEARANCE_LEEWAY_CELLS;
    }
  }

  mayTouch(cell: number): boolean {
    return cell === this.#start || mayTouch(this.#startState, this.#stateOf(cell));
  }

  mayStep(from: number, to: number): boolean {
    return from === to || mayStep(this.#stateOf(from), this.#stateOf(to));
  }

  /** Searches only if a straight line to free floor, which is quick to find, does not settle it. */
  allowsLength(cells: number): boolean {
    const isFree = (cell: number): boolean => !this.#blocks(cell);
    const straight = this.#nearest(this.#start, Math.ceil(cells), isFree, octileDistance);
    if (straight < Infinity && cells < this.#limitFor(straight)) return true;
    const steps = this.search();
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value.exits.length > 0 && cells < step.value.limit;
    }
  }

  /** Dijkstra's search, over cells numbered as they are met: a way out is short, and the grid may be huge. */
  *search(): Steps<WaysOut> {
    const geometry = this.#geometry;
    const { width } = geometry;
    const numberOf = new Map([[this.#start, 0]]);
    const [cells, states, lengths, parents] = [[this.#start], [this.#startState], [0], [-1]];
    const nodeAt = (cell: number): number => {
      const known = numberOf.get(cell);
      if (known !== undefined) return known;
      numberOf.set(cell, cells.length);
      states.push(this.#stateOf(cell));
      lengths.push(Infinity);
      parents.push(-1);
      return cells.push(cell) - 1;
    };
    const mayPass = (state: number, side: number): boolean => mayTouch(state, states[nodeAt(side)]);
    const exits: number[] = [];
    const queue = new PriorityQueue();
    queue.set(0, 0);
    let limit = Infinity;
    while (queue.topKey < limit) {
      const node = queue.pop();
      const [cell, state] = [cells[node], states[node]];
      if (state === FREE) {
        if (exits.push(node) === 1) limit = this.#limitFor(lengths[node]);
        continue;
      }
      const [column, row] = [cell % width, Math.floor(cell / width)];
      for (let dy = -1; dy <= 1; dy++) {
        for (let dx = -1; dx <= 1; dx++) {
          if (!geometry.contains(column + dx, row + dy)) continue;
          const next = nodeAt(cell + dy * width + dx);
          const length = lengths[node] + octileDistance(dx, dy);
          if (length >= lengths[next] || !mayStep(state, states[next])) continue;
          if (dx !== 0 && dy !== 0 && !(mayPass(state, cell + dx) && mayPass(state, cell + dy * width))) continue;
          lengths[next] = length;
          parents[next] = node;
          queue.set(next, length, cells[next]);
        }
      }
      yield 1;
    }
    return waysOutOf({ cells: Int32Array.from(cells), parents: Int32Array.from(parents), width }, exits, limit);
  }

  #limitFor(shortestCells: number): number {
    const detour = Math.max(1, DETOUR_METRES / this.#geometry.metresPerCell);
    // A zone can be a line thinner than the detour. The last term settles ties, whatever the rounding.
    return shortestCells + (this.#startState & IN_ZONE ? Math.min(detour, shortestCells) : detour) - 1e-4;
  }

  #blocks(cell: number): boolean {
    const cost = this.#costmap.costs[cell];
    return cost >= INSCRIBED_COST && !(cost === UNKNOWN_COST && this.#allowUnknown);
  }

  #stateOf(cell: number): number {
    if (!this.#blocks(cell)) return FREE;
    const cost = this.#costmap.costUnderKeepout(cell);
    if (cost === LETHAL_COST) return IMPASSABLE;
    const zone = this.#costmap.costs[cell] === LETHAL_COST ? IN_ZONE : 0;
    if (cost === UNKNOWN_COST && !this.#allowUnknown) return zone | IMPASSABLE;
    if (cost !== INSCRIBED_COST) return zone || BESIDE_ZONE;
    const least = this.#leastClearanceCells;
    return zone | INSCRIBED | (this.#clearanceOf(cell, Math.floor(least)) < least ? TOO_NEAR : 0);
  }

  #clearanceOf(cell: number, reach: number): number {
    const costmap = this.#costmap;
    const { costs } = costmap;
    return this.#nearest(cell, reach, (other) => costs[other] === LETHAL_COST && costmap.isObstacle(other), Math.hypot);
  }

  /** The distance to the nearest cell that counts, among those within `reach` columns and rows. */
  #nearest(
    cell: number,
    reach: number,
    counts: (cell: number) => boolean,
    distanceOf: (dx: number, dy: number) => number,
  ): number {
    const { width, height } = this.#geometry;
    const [column, row] = [cell % width, Math.floor(cell / width)];
    let nearest = Infinity;
    for (let y = Math.max(0, row - reach); y <= Math.min(height - 1, row + reach); y++) {
      for (let x = Math.max(0, column - reach); x <= Math.min(width - 1, column + reach); x++) {
        if (counts(y * width + x)) nearest = Math.min(nearest, distanceOf(x - column, y - row));
      }
    }
    return nearest;
  }
}

function octileDistance(dx: number, dy: number): number {
  return Math.max(Math.abs(dx), Math.abs(dy)) + (Math.SQRT2 - 1) * Math.min(Math.abs(dx), Math.abs(dy));
}

/** Apart from the search, so that its closures keep only the tree alive. */
function waysOutOf(
  { cells, parents, width }: { cells: Int32Array; parents: Int32Array; width: number },
  exitNodes: readonly number[],
  limit: number,
): WaysOut {
  const centreOf = (node: number): Point => ({
    x: (cells[node] % width) + 0.5,
    y: Math.floor(cells[node] / width) + 0.5,
  });
  return {
    exits: exitNodes.map(centreOf),
    limit,
    memoryBytes: cells.byteLength + parents.byteLength,
    wayTo(exit: number): Point[] {
      const way: Point[] = [];
      for (let node = exitNodes[exit]; node > 0; node = parents[node]) way.push(centreOf(node));
      return way.reverse();
    },
  };
}
