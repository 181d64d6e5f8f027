import type { Disc, GridSearch, MetaGrid, Sampling, Square, ValueSquare, Vector } from "../../common/grid-search.js";
import { upwindSlope } from "../../common/grid-search.js";
import { TouchedSquares } from "../../common/touched-squares.js";
import { MAY_BE_CHEAPER, MAY_BE_DEARER } from "../../common/trends.js";
import type { Work } from "../../common/work.js";
import { ChangedRun } from "./changed-run.js";
import { Focus } from "./focus.js";
import { BORDER, MAX_BAND_COLUMNS, SIDE, SIDE_BITS, STRIDE } from "./layout.js";
import { plainKernel } from "./plain-kernel.js";
import { sampleTile } from "./sample.js";
import { sampleBands } from "./sample-disc.js";
import { simdKernel } from "./simd-kernel.js";
import { slotOf, type Tile } from "./tile.js";
import type { TileKernel } from "./tile-kernel.js";
import { TileQueue } from "./tile-queue.js";
import { TileSolver } from "./tile-solver.js";
import { SIDE_COLUMNS, SIDE_ROWS, TileStore, UNREAD_TILES } from "./tile-store.js";

/** A repair raises each tile once or twice. Far more means that a wave is feeding on raises that were set aside. */
const MOST_RAISES_PER_TILE = 4;

/**
 * E* with the LSM kernel on a 4-connected grid, queueing tiles where the general algorithm queues cells.
 *
 * A tile waits to be *raised* from a key when its values from that key up may be too low, and to be *solved* from a
 * key when they may be too high. A value is computed only from lower ones, so all below both queues' keys are right,
 * but for tiles set aside because no best route from the start comes near them.
 */
export class TiledEStar implements GridSearch {
  readonly #kernel: TileKernel;
  readonly #tiles: TileStore;
  readonly #toRaise = new TileQueue();
  readonly #toSolve = new TileQueue();
  readonly #focus = new Focus();
  readonly #run = new ChangedRun();
  #grid: MetaGrid;
  #solver: TileSolver;
  #touched: TouchedSquares;
  /** Since a search last ended. */
  #raiseCount = 0;

  constructor(grid: MetaGrid, kernel: TileKernel = simdKernel ?? plainKernel, keepsMany = false) {
    this.#grid = grid;
    this.#kernel = kernel;
    this.#tiles = new TileStore(grid, keepsMany ? UNREAD_TILES.many : UNREAD_TILES.few);
    this.#solver = new TileSolver(grid, kernel);
    this.#touched = new TouchedSquares(grid, SIDE_BITS);
  }

  get memoryBytes(): number {
    return this.#tiles.memoryBytes + this.#toRaise.memoryBytes + this.#toSolve.memoryBytes;
  }

  reset(goalColumn: number, goalRow: number): void {
    const tiles = this.#tiles;
    this.#focus.reset();
    tiles.clear();
    this.#toRaise.clear();
    this.#toSolve.clear();
    const tile = tiles.create(tiles.firstColumnOf(goalColumn), tiles.firstRowOf(goalRow));
    tile.goalSlot = slotOf(goalColumn - tile.column, goalRow - tile.row);
    this.#toSolve.offer(tile.id, 0);
  }

  setMeta(column: number, row: number, count: number, previous: Uint8Array, first: number, trend: number): void {
    const tiles = this.#tiles;
    const run = this.#run;
    run.row = row;
    run.previous = previous;
    for (run.column = column; run.column < column + count; run.column += run.count) {
      run.count = Math.min(column + count, tiles.firstColumnOf(run.column) + SIDE) - run.column;
      run.first = first + run.column - column;
      const tile = tiles.holding(run.column, row);
      if (tile === undefined) continue;
      tile.hasMetas = false;
      if (trend & MAY_BE_CHEAPER && (tile.cheaperRows !== 0 || run.hasCell("cheaper", this.#grid))) {
        this.#expectFall(tile, run.columnsIn(tile), 1 << (row - tile.row));
      }
      if ((trend & MAY_BE_DEARER) === 0) continue;
      // A raise that is set aside does not cover this one: the tile may have come into focus since.
      const raisedFrom = Math.min(tile.validBelow, this.#toRaise.readyKeyOf(tile.id));
      const key = run.lowestDearer(this.#grid, tile, raisedFrom);
      if (key < raisedFrom) this.#toRaise.offer(tile.id, key);
    }
  }

  moveTo(grid: MetaGrid, columns: number, rows: number): void {
    const tiles = this.#tiles;
    const before = this.#grid;
    const rimTiles: { tile: Tile; loses: boolean; gains: boolean }[] = [];
    for (const tile of tiles.all) {
      const { column, row } = tile;
      const had = [...spanOf(column, 0, before.width), ...spanOf(row, 0, before.height)];
      const has = [...spanOf(column, -columns, grid.width), ...spanOf(row, -rows, grid.height)];
      const loses = has.some((cells, i) => cells < had[i]);
      const gains = has.some((cells, i) => cells > had[i]);
      if (has[0] + has[1] <= SIDE || has[2] + has[3] <= SIDE) {
        this.#raise(tile, 0);
        tile.validBelow = -1;
      } else if (loses || gains) rimTiles.push({ tile, loses, gains });
    }
    for (const { id, validBelow } of tiles.all) {
      if (validBelow < 0) for (const queue of [this.#toRaise, this.#toSolve]) queue.delete(id);
    }
    tiles.move(grid, columns, rows);
    this.#focus.shift(columns, rows);
    this.#grid = grid;
    this.#solver = new TileSolver(grid, this.#kernel);
    this.#touched = new TouchedSquares(grid, SIDE_BITS);
    for (const { tile, loses, gains } of rimTiles) {
      if (loses) this.#toRaise.offer(tile.id, tile.lowest);
      if (gains) this.#expectFall(tile, -1, -1);
    }
    // The wave had stopped at the old rim.
    for (const tile of tiles.all.slice()) {
      for (let side = 0; side < 4; side++) {
        if (tile.neighbours[side] === undefined) this.#passOn(tile, side, tile.edges[BORDER + side]);
      }
    }
  }

  updateStart(column: number, row: number): void {
    this.#focus.moveStart(column, row);
  }

  settle(column: number, row: number, work: Work): void {
    for (;;) {
      const value = this.valueAt(column, row);
      if (this.#isSettled(value, column, row)) break;
      if (work.mustStop()) return;
      if (value < Infinity) this.#focusOn(this.#focus.neededFor(value, column, row));
      else if (this.#lowestKey() === Infinity) {
        this.#focus.widenFrom(this.#cheapestAside());
        this.#recall();
      }
      this.#computeOne(work, true);
    }
    this.#raiseCount = 0;
  }

  settleAround(column: number, row: number, radiusCells: number, limit: number, work: Work): void {
    const needed = this.#focus.neededFor(limit + radiusCells, column, row);
    for (this.#focusOn(needed); this.#lowestKey() <= limit && !work.mustStop(); ) this.#computeOne(work, true);
  }

  settleAll(work: Work): void {
    this.#focus.bound = Infinity;
    this.#recall();
    // The whole field is about to be read, so no tile gives up its values.
    while (this.#lowestKey() < Infinity && !work.mustStop()) this.#computeOne(work, false);
  }

  settledValueAt(column: number, row: number): number {
    const value = this.valueAt(column, row);
    return this.#isSettled(value, column, row) ? value : NaN;
  }

  valueAt(column: number, row: number): number {
    const tile = this.#tiles.holding(column, row);
    if (tile === undefined || tile.validBelow === 0) return Infinity;
    const value = this.#valuesOf(tile)[slotOf(column - tile.column, row - tile.row)];
    return value < tile.validBelow ? value : Infinity;
  }

  gradientAt(column: number, row: number, gradient: Vector): void {
    const tile = this.#tiles.holding(column, row) as Tile;
    const values = this.#valuesOf(tile);
    const slot = slotOf(column - tile.column, row - tile.row);
    gradient.x = upwindSlope(values[slot - 1], values[slot], values[slot + 1]);
    gradient.y = upwindSlope(values[slot - STRIDE], values[slot], values[slot + STRIDE]);
  }

  valuesAround(column: number, row: number): ValueSquare {
    const tile = this.#tiles.holding(column, row) as Tile;
    return { column: tile.column, row: tile.row, side: SIDE, values: this.#valuesOf(tile) };
  }

  stepDown(cell: Vector): void {
    const tile = this.#tiles.holding(cell.x, cell.y) as Tile;
    const slot = slotOf(cell.x - tile.column, cell.y - tile.row);
    const step = lowestNeighbour(this.#valuesOf(tile), slot) - slot;
    if (Math.abs(step) === 1) cell.x += step;
    else cell.y += step > 0 ? 1 : -1;
  }

  sample(sampling: Sampling): void {
    const tiles = this.#tiles;
    const lastColumn = sampling.column + (sampling.columns - 1) * sampling.strideCells;
    const lastRow = sampling.row + (sampling.rows - 1) * sampling.strideCells;
    const isSettled = (value: number, column: number, row: number): boolean => this.#isSettled(value, column, row);
    for (let row = tiles.firstRowOf(sampling.row); row <= lastRow; row += SIDE) {
      for (let column = tiles.firstColumnOf(sampling.column); column <= lastColumn; column += SIDE) {
        const tile = tiles.overlapsGrid(column, row) ? tiles.holding(column, row) : undefined;
        const validBelow = tile?.validBelow ?? 0;
        const values = tile && validBelow > 0 ? this.#valuesOf(tile) : undefined;
        const inFocusBelow = this.#cheapestAside() - this.#focus.neededFor(Math.SQRT2 * SIDE, column, row);
        const settledBelow = Math.min(validBelow, this.#lowestKey(), inFocusBelow);
        sampleTile(sampling, this.#grid, { column, row, values, validBelow, settledBelow, isSettled });
      }
    }
  }

  sampleDisc(sampling: Sampling, disc: Disc): boolean {
    const { band, values } = this.#kernel;
    if (band === undefined || sampling.columns > MAX_BAND_COLUMNS) return false;
    const tiles = this.#tiles;
    const inFocusBelow = this.#cheapestAside() - this.#focus.neededFor(disc.radiusCells, disc.column, disc.row);
    const settledBelow = Math.min(this.#lowestKey(), inFocusBelow);
    sampleBands(sampling, disc, tiles, band, (column, row) => {
      const tile = tiles.overlapsGrid(column, row) ? tiles.holding(column, row) : undefined;
      if (tile === undefined || !(tile.lowest < settledBelow)) return 0;
      values.set(this.#valuesOf(tile));
      return Math.min(tile.validBelow, settledBelow);
    });
    return true;
  }

  takeTouched(): Square[] {
    return this.#touched.take();
  }

  #isSettled(value: number, column: number, row: number): boolean {
    const lowestKey = this.#lowestKey();
    const cheapestAside = this.#cheapestAside();
    if (lowestKey === Infinity && cheapestAside === Infinity) return true;
    return value < lowestKey && this.#focus.neededFor(value, column, row) < cheapestAside;
  }

  #valuesOf(tile: Tile): Float64Array {
    tile.wasRead = true;
    return tile.values ?? this.#restoreValues(tile);
  }

  #restoreValues(tile: Tile): Float64Array {
    this.#solver.relax(tile, 0);
    const values = this.#tiles.giveValues(tile, false);
    values.set(this.#kernel.values);
    tile.hasMetas = true;
    tile.agreesWithEdges = !this.#toSolve.has(tile.id) && !this.#toRaise.has(tile.id);
    return values;
  }

  #lowestKey(): number {
    return Math.min(this.#toRaise.topKey, this.#toSolve.topKey);
  }

  #cheapestAside(): number {
    return Math.min(this.#toRaise.cheapestAside, this.#toSolve.cheapestAside);
  }

  #focusOn(needed: number): void {
    this.#focus.narrowTo(needed);
    if (this.#cheapestAside() <= needed) this.#recall();
  }

  #recall(): void {
    this.#toRaise.recall(this.#focus.bound);
    this.#toSolve.recall(this.#focus.bound);
  }

  #expectFall(tile: Tile, columns: number, rows: number): void {
    tile.unblockEdges(columns, rows);
    if (tile.cheaperRows === 0) this.#toSolve.offer(tile.id, Math.min(tile.lowest, tile.lowestInHalo));
    tile.cheaperColumns |= columns;
    tile.cheaperRows |= rows;
  }

  #computeOne(work: Work, mayTakeValues: boolean): void {
    if (this.#raiseCount > MOST_RAISES_PER_TILE * this.#tiles.all.length) {
      this.#raiseAll(work);
      return;
    }
    // Raises go first. A wave that built on values about to be raised could circle a cut-off pocket for ever.
    const isRaise = this.#toRaise.topKey < Infinity;
    const queue = isRaise ? this.#toRaise : this.#toSolve;
    const tile = this.#tiles.byId(queue.top);
    const key = queue.topKey;
    const arrival = !isRaise && tile.validBelow === 0 ? tile.lowestInHalo : key;
    if (arrival > key) {
      // The wave now arrives later than the values that were forgotten, if at all.
      queue.delete(tile.id);
      queue.offer(tile.id, arrival);
      return;
    }
    const routeCost = this.#focus.routeCostOfWork(tile, key, isRaise);
    if (routeCost > this.#focus.bound) queue.setTopAside(routeCost);
    else {
      queue.delete(tile.id);
      work.expansions += isRaise ? this.#raise(tile, key) : this.#solve(tile, mayTakeValues);
    }
  }

  /** Leaves no value that is too low. Solving only lowers values towards the truth, so the search must then end. */
  #raiseAll(work: Work): void {
    const queue = this.#toRaise;
    for (queue.recall(Infinity); queue.topKey < Infinity; ) {
      const { top, topKey } = queue;
      queue.delete(top);
      work.expansions += this.#raise(this.#tiles.byId(top), topKey);
    }
    this.#raiseCount = 0;
  }

  /**
   * Forgets every value from a key up. That is more than a change's true shadow, which is safe, and far cheaper than
   * following each cell's dependants. Returns the work that it counts as.
   */
  #raise(tile: Tile, key: number): number {
    for (let side = 0; side < 4; side++) {
      const theirKey = tile.raiseSide(side, key);
      const neighbour = tile.neighbours[side];
      if (neighbour !== undefined) this.#toRaise.offer(neighbour.id, theirKey);
    }
    tile.validBelow = tile.lowest === Infinity ? 0 : Math.min(tile.validBelow, key);
    this.#toSolve.offer(tile.id, key);
    this.#touched.addSquare(tile.column, tile.row);
    this.#raiseCount++;
    return BORDER;
  }

  /** Returns how many times a value was lowered. */
  #solve(tile: Tile, mayTakeValues: boolean): number {
    const kernel = this.#kernel;
    const lowered = this.#solver.relax(tile, tile.agreesWithEdges && tile.values ? tile.validBelow : 0);
    (tile.values ?? this.#tiles.giveValues(tile, mayTakeValues)).set(kernel.values);
    kernel.edges.set(tile.edges);
    kernel.lowerEdges();
    tile.edges.set(kernel.edges);
    tile.validBelow = Infinity;
    tile.agreesWithEdges = tile.hasMetas = true;
    tile.cheaperColumns = tile.cheaperRows = 0;
    for (let side = 0; side < 4; side++) this.#passOn(tile, side, kernel.falls[side]);
    this.#touched.addSquare(tile.column, tile.row);
    return lowered;
  }

  /** Queues the tile beyond one side, for a wave that enters it from a key up. */
  #passOn(tile: Tile, side: number, key: number): void {
    if (key === Infinity) return;
    const column = tile.column + SIDE_COLUMNS[side];
    const row = tile.row + SIDE_ROWS[side];
    if (!this.#tiles.overlapsGrid(column, row)) return;
    this.#toSolve.offer((tile.neighbours[side] ?? this.#tiles.create(column, row)).id, key);
  }
}

/** Along one axis of a tile: how many of its cells are not before a grid's first, and how many are not past its last. */
function spanOf(tileFirst: number, gridFirst: number, gridCells: number): number[] {
  const clamped = (cells: number): number => Math.min(SIDE, Math.max(0, cells));
  return [clamped(tileFirst + SIDE - gridFirst), clamped(gridFirst + gridCells - tileFirst)];
}

function lowestNeighbour(values: Float64Array, slot: number): number {
  const across = values[slot - 1] <= values[slot + 1] ? slot - 1 : slot + 1;
  const along = values[slot - STRIDE] <= values[slot + STRIDE] ? slot - STRIDE : slot + STRIDE;
  return values[across] <= values[along] ? across : along;
}
