import type { GridSearch, MetaGrid, Square, Vector } from "../../common/grid-search.js";
import { TouchedSquares } from "../../common/touched-squares.js";
import type { Work } from "../../common/work.js";
import { PriorityQueue } from "../../search/priority-queue.js";
import { SIDE, SIDE_BITS, STRIDE } from "./layout.js";
import { plainKernel } from "./plain-kernel.js";
import { simdKernel } from "./simd-kernel.js";
import { BLOCKED_EDGE, slotOf, type Tile } from "./tile.js";
import type { TileKernel } from "./tile-kernel.js";
import { TileStore } from "./tile-store.js";

/** Raises run this far ahead of the wave, in free cells, so that it seldom builds on a value about to be raised. */
const RAISE_LEAD = 3 * SIDE;
/** A fall smaller than this share of a value stays inside its tile. Errors add up once a tile along a route. */
const NEGLIGIBLE_FALL = 1e-12;

/**
 * E* with the LSM kernel on a 4-connected grid, queueing tiles where the general algorithm queues cells.
 *
 * A tile waits to be *raised* from a key when its values from that key up may be too low, and to be *solved* from a
 * key when they may be too high. A value is computed only from lower ones, so all below both queues' keys are right.
 */
export class TiledEStar implements GridSearch {
  readonly isContinuous = true;
  readonly #grid: MetaGrid;
  readonly #kernel: TileKernel;
  readonly #tiles: TileStore;
  readonly #toRaise: PriorityQueue;
  readonly #toSolve: PriorityQueue;
  readonly #touched: TouchedSquares;

  constructor(grid: MetaGrid, kernel: TileKernel = simdKernel ?? plainKernel) {
    this.#grid = grid;
    this.#kernel = kernel;
    this.#tiles = new TileStore(grid);
    this.#toRaise = new PriorityQueue(this.#tiles.columns * this.#tiles.rows);
    this.#toSolve = new PriorityQueue(this.#tiles.columns * this.#tiles.rows);
    this.#touched = new TouchedSquares(grid, SIDE_BITS);
  }

  get memoryBytes(): number {
    return this.#tiles.memoryBytes + this.#toRaise.memoryBytes + this.#toSolve.memoryBytes;
  }

  reset(goalColumn: number, goalRow: number): void {
    this.#tiles.clear();
    this.#toRaise.clear();
    this.#toSolve.clear();
    const tile = this.#tiles.create(goalColumn >> SIDE_BITS, goalRow >> SIDE_BITS);
    tile.setGoal(slotOf(goalColumn, goalRow));
    this.#solveFrom(tile, 0);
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
      this.#solveFrom(tile, tile.earliest);
    } else if (after > before && tile.valueAt(slot) > 0) this.#raiseFrom(tile, tile.valueAt(slot));
  }

  /** E* has no heuristic, so the robot's place does not matter to it. */
  updateStart(): void {}

  settle(column: number, row: number, work: Work): void {
    while (!this.isSettled(column, row) && !work.mustStop()) this.#computeOne(work);
  }

  settleAll(work: Work): void {
    while (this.#lowestKey() < Infinity && !work.mustStop()) this.#computeOne(work);
  }

  isSettled(column: number, row: number): boolean {
    const lowestKey = this.#lowestKey();
    return this.valueAt(column, row) < lowestKey || lowestKey === Infinity;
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

  #raiseFrom(tile: Tile, key: number): void {
    if (key >= tile.raiseKey) return;
    tile.raiseKey = key;
    this.#toRaise.set(tile.index, key, tile.index);
  }

  #solveFrom(tile: Tile, key: number): void {
    if (key >= tile.solveKey) return;
    tile.solveKey = key;
    this.#toSolve.set(tile.index, key, tile.index);
  }

  #computeOne(work: Work): void {
    const isRaise = this.#toRaise.topKey <= this.#toSolve.topKey + RAISE_LEAD;
    const tile = this.#tiles.byIndex((isRaise ? this.#toRaise : this.#toSolve).pop()) as Tile;
    const key = isRaise ? tile.raiseKey : tile.solveKey;
    if (isRaise) {
      tile.raiseKey = Infinity;
      work.expansions += tile.raise(key);
      this.#solveFrom(tile, key);
    } else {
      tile.solveKey = Infinity;
      const entry = tile.lowestEntry();
      if (tile.validBelow === 0 && tile.halo[entry] > key) {
        // The wave now arrives later than the values that were forgotten, if at all.
        this.#solveFrom(tile, tile.halo[entry]);
        return;
      }
      this.#kernel.weights.set(this.#grid.weights);
      work.expansions += tile.solve(this.#kernel, entry);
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
    let { earliest, raiseKey, solveKey } = neighbour;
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
    this.#raiseFrom(neighbour, raiseKey);
    this.#solveFrom(neighbour, solveKey);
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
