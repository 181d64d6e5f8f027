import type { GridSearch, MetaGrid, Square, Vector } from "../../common/grid-search.js";
import { TouchedSquares } from "../../common/touched-squares.js";
import type { Work } from "../../common/work.js";
import { PriorityQueue } from "../../search/priority-queue.js";
import { FIRST_SLOT, SIDE, SIDE_BITS, STRIDE } from "./layout.js";
import { plainKernel, type TileKernel } from "./plain-kernel.js";
import { slotOf, type Tile, TileStore } from "./tile-store.js";

/** Raises run this far ahead of the wave, in free cells, so that it seldom builds on a value about to be raised. */
const RAISE_LEAD = 3 * SIDE;
/** A fall smaller than this share of a value stays inside its tile. Errors add up once a tile along a route. */
const NEGLIGIBLE_FALL = 1e-12;

/** For each side: the tile beyond it, its first cell's slot, and the steps along it and out across it. */
const SIDES = [
  { dx: -1, dy: 0, first: FIRST_SLOT, along: STRIDE, outward: -1 },
  { dx: 1, dy: 0, first: FIRST_SLOT + SIDE - 1, along: STRIDE, outward: 1 },
  { dx: 0, dy: -1, first: FIRST_SLOT, along: 1, outward: -STRIDE },
  { dx: 0, dy: 1, first: FIRST_SLOT + (SIDE - 1) * STRIDE, along: 1, outward: STRIDE },
] as const;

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

  constructor(grid: MetaGrid, kernel: TileKernel = plainKernel) {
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
    tile.values[slotOf(goalColumn, goalRow)] = 0;
    enqueue(this.#toSolve, tile, 0);
    this.#shareEdges(tile);
  }

  setMeta(column: number, row: number, meta: number): void {
    const tile = this.#tiles.holding(column, row);
    if (tile === undefined) return;
    const { values, metas } = tile;
    const slot = slotOf(column, row);
    const before = this.#grid.weights[metas[slot]];
    const after = this.#grid.weights[meta];
    metas[slot] = meta;
    if (values[slot] === 0) return;
    if (after > before) enqueue(this.#toRaise, tile, values[slot]);
    else if (after < before) enqueue(this.#toSolve, tile, values[lowestNeighbour(values, slot)]);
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
    return tile === undefined ? Infinity : tile.values[slotOf(column, row)];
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

  #computeOne(work: Work): void {
    const raiseKey = this.#toRaise.topKey;
    const queue = raiseKey <= this.#toSolve.topKey + RAISE_LEAD ? this.#toRaise : this.#toSolve;
    const tile = this.#tiles.byIndex(queue.top) as Tile;
    queue.delete(tile.index);
    if (queue === this.#toRaise) {
      forgetFrom(tile.values, raiseKey);
      enqueue(this.#toSolve, tile, raiseKey);
    } else {
      const lowered = this.#kernel(tile.values, tile.metas, this.#grid.weights);
      work.expansions += lowered;
      if (lowered === 0) return;
    }
    this.#touched.add(tile.column * SIDE, tile.row * SIDE);
    this.#shareEdges(tile);
  }

  /** Copies a tile's edges into its neighbours' halos, and queues the neighbours that this can affect. */
  #shareEdges({ column, row, values }: Tile): void {
    const tiles = this.#tiles;
    const { weights } = this.#grid;
    for (const { dx, dy, first, along, outward } of SIDES) {
      if (column + dx < 0 || row + dy < 0 || column + dx >= tiles.columns || row + dy >= tiles.rows) continue;
      let neighbour = tiles.byIndex((row + dy) * tiles.columns + column + dx);
      let raiseKey = Infinity;
      let solveKey = Infinity;
      for (let slot = first, end = first + SIDE * along; slot < end; slot += along) {
        const value = values[slot];
        if (neighbour === undefined && value === Infinity) continue;
        neighbour ??= tiles.create(column + dx, row + dy);
        const theirs = neighbour.values;
        const halo = slot - SIDE * outward;
        const shared = theirs[halo];
        const beside = theirs[halo + outward];
        if (value > shared) {
          theirs[halo] = value;
          if (beside > shared && beside < raiseKey) raiseKey = beside;
        } else if (value < shared * (1 - NEGLIGIBLE_FALL)) {
          theirs[halo] = value;
          if (value < beside && value < solveKey && weights[neighbour.metas[halo + outward]] < Infinity)
            solveKey = value;
        }
      }
      if (neighbour === undefined) continue;
      enqueue(this.#toRaise, neighbour, raiseKey);
      enqueue(this.#toSolve, neighbour, solveKey);
    }
  }
}

function enqueue(queue: PriorityQueue, tile: Tile, key: number): void {
  if (key < Infinity && key < (queue.keyOf(tile.index) ?? Infinity)) queue.set(tile.index, key, tile.index);
}

/** Forgets more than the change's true shadow, which is safe, and far cheaper than following dependencies. */
function forgetFrom(values: Float64Array, key: number): void {
  for (let start = FIRST_SLOT; start < FIRST_SLOT + SIDE * STRIDE; start += STRIDE) {
    for (let slot = start; slot < start + SIDE; slot++) if (values[slot] >= key) values[slot] = Infinity;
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
