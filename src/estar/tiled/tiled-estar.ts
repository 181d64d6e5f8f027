import type { GridSearch, MetaGrid, Square, Vector } from "../../common/grid-search.js";
import { TouchedSquares } from "../../common/touched-squares.js";
import type { Work } from "../../common/work.js";
import { Focus } from "./focus.js";
import { BLOCKED_EDGE, SIDE, SIDE_BITS, STRIDE } from "./layout.js";
import { plainKernel } from "./plain-kernel.js";
import { simdKernel } from "./simd-kernel.js";
import { slotOf, type Tile } from "./tile.js";
import type { TileKernel } from "./tile-kernel.js";
import { TileQueue } from "./tile-queue.js";
import { TileStore } from "./tile-store.js";

/** Raises run this far ahead of the wave, in free cells, so that it seldom builds on a value about to be raised. */
const RAISE_LEAD = 3 * SIDE;
/** A fall smaller than this share of a value stays inside its tile. Errors add up once a tile along a route. */
const NEGLIGIBLE_FALL = 1e-12;

/**
 * E* with the LSM kernel on a 4-connected grid, queueing tiles where the general algorithm queues cells.
 *
 * A tile waits to be *raised* from a key when its values from that key up may be too low, and to be *solved* from a
 * key when they may be too high. A value is computed only from lower ones, so all below both queues' keys are right,
 * but for tiles set aside because no best route from the start comes near them.
 */
export class TiledEStar implements GridSearch {
  readonly isContinuous = true;
  readonly #grid: MetaGrid;
  readonly #kernel: TileKernel;
  readonly #tiles: TileStore;
  readonly #toRaise: TileQueue;
  readonly #toSolve: TileQueue;
  readonly #touched: TouchedSquares;
  readonly #focus = new Focus();

  constructor(grid: MetaGrid, kernel: TileKernel = simdKernel ?? plainKernel) {
    this.#grid = grid;
    this.#kernel = kernel;
    this.#tiles = new TileStore(grid);
    this.#toRaise = new TileQueue(this.#tiles.columns * this.#tiles.rows);
    this.#toSolve = new TileQueue(this.#tiles.columns * this.#tiles.rows);
    this.#touched = new TouchedSquares(grid, SIDE_BITS);
  }

  get memoryBytes(): number {
    return this.#tiles.memoryBytes + this.#toRaise.memoryBytes + this.#toSolve.memoryBytes;
  }

  reset(goalColumn: number, goalRow: number): void {
    this.#focus.reset();
    this.#tiles.clear();
    this.#toRaise.clear();
    this.#toSolve.clear();
    const tile = this.#tiles.create(goalColumn >> SIDE_BITS, goalRow >> SIDE_BITS);
    tile.setGoal(slotOf(goalColumn, goalRow));
    this.#toSolve.offer(tile.index, 0);
  }

  setMeta(column: number, row: number, meta: number): void {
    const tile = this.#tiles.holding(column, row);
    if (tile === undefined) return;
    const slot = slotOf(column, row);
    const before = this.#grid.weights[tile.metas[slot]];
    const after = this.#grid.weights[meta];
    tile.metas[slot] = meta;
    if (after < before) {
      if (before === Infinity) tile.unblock(column, row);
      this.#toSolve.offer(tile.index, tile.earliest);
    } else if (after > before && tile.valueAt(slot) > 0) this.#toRaise.offer(tile.index, tile.valueAt(slot));
  }

  updateStart(column: number, row: number): void {
    this.#focus.moveStart(column, row);
  }

  settle(column: number, row: number, work: Work): void {
    while (!this.isSettled(column, row) && !work.mustStop()) {
      const value = this.valueAt(column, row);
      if (value < Infinity) {
        const needed = this.#focus.neededFor(value, column, row);
        this.#focus.narrowTo(needed);
        if (this.#cheapestAside() <= needed) this.#recall();
      } else if (this.#lowestKey() === Infinity) {
        this.#focus.widenFrom(this.#cheapestAside());
        this.#recall();
      }
      this.#computeOne(work);
    }
  }

  settleAll(work: Work): void {
    this.#focus.bound = Infinity;
    this.#recall();
    while (this.#lowestKey() < Infinity && !work.mustStop()) this.#computeOne(work);
  }

  isSettled(column: number, row: number): boolean {
    const lowestKey = this.#lowestKey();
    const cheapestAside = this.#cheapestAside();
    if (lowestKey === Infinity && cheapestAside === Infinity) return true;
    const value = this.valueAt(column, row);
    return value < lowestKey && this.#focus.neededFor(value, column, row) < cheapestAside;
  }

  valueAt(column: number, row: number): number {
    const tile = this.#tiles.holding(column, row);
    return tile === undefined ? Infinity : tile.valueAt(slotOf(column, row));
  }

  /** Uses only the lower neighbour on each axis: where two fronts meet, a central difference would cancel. */
  gradientAt(column: number, row: number, gradient: Vector): void {
    const { values } = this.#tiles.holding(column, row) as Tile;
    const slot = slotOf(column, row);
    gradient.x = upwindSlope(values[slot - 1], values[slot], values[slot + 1]);
    gradient.y = upwindSlope(values[slot - STRIDE], values[slot], values[slot + STRIDE]);
  }

  stepDown(cell: Vector): void {
    const slot = slotOf(cell.x, cell.y);
    const step = lowestNeighbour((this.#tiles.holding(cell.x, cell.y) as Tile).values, slot) - slot;
    if (Math.abs(step) === 1) cell.x += step;
    else cell.y += Math.sign(step);
  }

  takeTouched(): Square[] {
    return this.#touched.take();
  }

  #lowestKey(): number {
    return Math.min(this.#toRaise.topKey, this.#toSolve.topKey);
  }

  #cheapestAside(): number {
    return Math.min(this.#toRaise.cheapestAside, this.#toSolve.cheapestAside);
  }

  #recall(): void {
    this.#toRaise.recall(this.#focus.bound);
    this.#toSolve.recall(this.#focus.bound);
  }

  #computeOne(work: Work): void {
    const isRaise = this.#toRaise.topKey <= this.#toSolve.topKey + RAISE_LEAD;
    const queue = isRaise ? this.#toRaise : this.#toSolve;
    const tile = this.#tiles.byIndex(queue.top) as Tile;
    const key = queue.topKey;
    const routeCost = this.#focus.routeCost(key, tile.column * SIDE, tile.row * SIDE, SIDE);
    if (routeCost > this.#focus.bound) {
      queue.setTopAside(routeCost);
      return;
    }
    queue.removeTop();
    if (isRaise) {
      work.expansions += tile.raise(key);
      this.#toSolve.offer(tile.index, key);
    } else {
      const arrival = tile.validBelow === 0 && key > tile.earliest ? tile.lowestInHalo() : key;
      if (arrival > key) {
        // The wave now arrives later than the values that were forgotten, if at all.
        this.#toSolve.offer(tile.index, arrival);
        return;
      }
      this.#kernel.weights.set(this.#grid.weights);
      work.expansions += tile.solve(this.#kernel);
    }
    const { column, row } = tile;
    this.#touched.add(column * SIDE, row * SIDE);
    if (column > 0) this.#shareEdge(tile, 0, column - 1, row);
    if (column < this.#tiles.columns - 1) this.#shareEdge(tile, 1, column + 1, row);
    if (row > 0) this.#shareEdge(tile, 2, column, row - 1);
    if (row < this.#tiles.rows - 1) this.#shareEdge(tile, 3, column, row + 1);
  }

  /** Copies one side of a tile into the halo of the tile beyond it, and queues that one if this can affect it. */
  #shareEdge({ edges }: Tile, side: number, column: number, row: number): void {
    const first = side * SIDE;
    const end = first + SIDE;
    let neighbour = this.#tiles.byIndex(row * this.#tiles.columns + column);
    for (let entry = first; neighbour === undefined; entry++) {
      if (entry === end) return;
      if (edges[entry] !== BLOCKED_EDGE && edges[entry] !== Infinity) neighbour = this.#tiles.create(column, row);
    }
    const { halo, edges: theirEdges } = neighbour;
    let { earliest } = neighbour;
    let raiseKey = Infinity;
    let solveKey = Infinity;
    for (let entry = first, facing = (side ^ 1) * SIDE; entry < end; entry++, facing++) {
      const value = edges[entry] === BLOCKED_EDGE ? Infinity : edges[entry];
      const shared = halo[facing];
      const theirs = theirEdges[facing];
      if (value > shared) {
        halo[facing] = value;
        if (theirs > shared && theirs < raiseKey) raiseKey = theirs;
      } else if (value < shared * (1 - NEGLIGIBLE_FALL)) {
        halo[facing] = value;
        if (value < earliest) earliest = value;
        if (value < theirs && value < solveKey) solveKey = value;
      }
    }
    neighbour.earliest = earliest;
    this.#toRaise.offer(neighbour.index, raiseKey);
    this.#toSolve.offer(neighbour.index, solveKey);
  }
}

function lowestNeighbour(values: Float64Array, slot: number): number {
  const across = values[slot - 1] <= values[slot + 1] ? slot - 1 : slot + 1;
  const along = values[slot - STRIDE] <= values[slot + STRIDE] ? slot - STRIDE : slot + STRIDE;
  return values[across] <= values[along] ? across : along;
}

function upwindSlope(before: number, here: number, after: number): number {
  if (before <= after) return before < here ? here - before : 0;
  return after < here ? after - here : 0;
}
