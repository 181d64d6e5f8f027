import { InputError } from "../../common/input-error.js";
import type { Size } from "../../common/overlap.js";
import { createKernel, MAX_KERNEL_BYTES, placeRegions } from "../../common/web-assembly.js";
import type { InflationCurve } from "./inflation-curve.js";
import * as builds from "./kernel.generated.js";
import * as layout from "./layout.js";

/** What `assembly/` exports, where each is described. */
export interface MasterKernel {
  setSizes(
    width: number,
    height: number,
    reach: number,
    blankRows: number,
    dirtyWordsPerRow: number,
    usesBands: boolean,
  ): void;
  setUnknownYields(toInflation: number, toZone: number): void;
  useBaseCosts(): void;
  setBits(strip: number, row: number, changed: number, sources: number, unknowns: number): void;
  addSpan(row: number, first: number, last: number): void;
  begin(listRoom: number): void;
  combineSpan(row: number, first: number, last: number): void;
  combineDirty(): number;
  recomputedCells(): number;
  listOpenRuns(column: number, row: number, lines: number, lowest: number, highest: number): number;
  costWith(column: number, row: number, base: number, isUnknown: boolean): number;
}

/** Changes are listed up to this many cells, or this share of the grid if that is more. */
const LISTED_CELLS = 131_072;
const LISTED_SHARE = 1 / 8;
/** The kernel reads and writes up to this far past a cell. */
const OVERRUN_BYTES = 64;

/** A kernel for one grid, and views of what it works on. Pages that were never written take no memory. */
export class MasterMemory {
  readonly kernel: MasterKernel;
  readonly costs: Uint8Array;
  readonly baseCosts: Uint8Array;
  readonly sources: Int32Array;
  readonly unknowns: Int32Array;
  readonly runs: Int32Array;
  readonly previousCosts: Uint8Array;
  readonly chords: Int32Array;
  readonly openRuns: Int32Array;
  /** How many changed cells there is room to list. */
  readonly listRoom: number;
  /** Leaves out the base costs and the lists, which are mostly never written. */
  readonly usedBytes: number;
  readonly #height: number;
  readonly #blankRows: number;

  constructor({ width, height }: Size, curve: InflationCurve) {
    const { reachCells } = curve;
    const cellCount = width * height;
    const usesBands = reachCells <= layout.MAX_BAND_REACH && width <= layout.MAX_BAND_WIDTH;
    const blankRows = usesBands ? reachCells + layout.BAND_ROWS : Math.min(reachCells, height - 1);
    const strips = Math.ceil(width / 32);
    const wordCount = strips * (height + blankRows) + blankRows;
    const dirtyWordsPerRow = Math.ceil(width / (32 * layout.BLOCK));
    const bandBlocks = usesBands ? Math.ceil(width / layout.BLOCK) + 2 * layout.BAND_MARGIN_BLOCKS : 0;
    const pieceColumns = Math.min(width, layout.PIECE_COLUMNS + 2 * reachCells) + 2 * 32;
    this.listRoom = Math.min(cellCount, Math.max(LISTED_CELLS, Math.floor(cellCount * LISTED_SHARE)));
    const mostRuns = Math.min(this.listRoom + 1, strips * height);
    const openRunWords = 3 * layout.CHORD_ROWS * Math.ceil(Math.min(width, layout.MAX_CHORD_CELLS) / 2) + 1;
    const { starts, end } = placeRegions(layout.REGIONS_ADDRESS, [
      [layout.COST_BY_SQUARE, curve.costs.length],
      [layout.HALF_CHORDS, 4 * (reachCells + 1)],
      [layout.ROW_COSTS, pieceColumns],
      [layout.ENVELOPE, layout.SITE_BYTES * pieceColumns],
      [layout.BAND_STAMPS, 4 * bandBlocks],
      [layout.ROWS_AWAY, layout.BAND_ROWS * layout.BLOCK * bandBlocks],
      [layout.DIRTY_ROWS, 4 * Math.ceil(height / 32)],
      [layout.DIRTY_BLOCKS, 4 * dirtyWordsPerRow * height],
      [layout.SOURCES, 4 * wordCount],
      [layout.UNKNOWNS, 4 * wordCount],
      [layout.COSTS, cellCount + OVERRUN_BYTES],
      [layout.BASE_COSTS, cellCount + OVERRUN_BYTES],
      [layout.RUNS, 16 * mostRuns],
      [layout.PREVIOUS_COSTS, this.listRoom + OVERRUN_BYTES],
      [layout.CHORDS, 8 * layout.CHORD_ROWS],
      [layout.OPEN_RUNS, 4 * openRunWords],
    ]);
    if (end > MAX_KERNEL_BYTES) {
      throw new InputError(
        `A grid of ${width} × ${height} cells is too long for its width. Crop it or use larger cells.`,
      );
    }
    const { kernel, buffer } = createKernel<MasterKernel>(builds, end);
    // A blank page that is read before it is written faults twice, and the second time stalls every thread.
    new Uint8Array(buffer).fill(0, 0, starts[layout.BASE_COSTS]);
    new Int32Array(buffer).set(starts);
    this.kernel = kernel;
    this.costs = new Uint8Array(buffer, starts[layout.COSTS], cellCount);
    this.baseCosts = new Uint8Array(buffer, starts[layout.BASE_COSTS], cellCount);
    this.sources = new Int32Array(buffer, starts[layout.SOURCES], wordCount);
    this.unknowns = new Int32Array(buffer, starts[layout.UNKNOWNS], wordCount);
    this.runs = new Int32Array(buffer, starts[layout.RUNS], 4 * mostRuns);
    this.previousCosts = new Uint8Array(buffer, starts[layout.PREVIOUS_COSTS], this.listRoom + OVERRUN_BYTES);
    this.chords = new Int32Array(buffer, starts[layout.CHORDS], 2 * layout.CHORD_ROWS);
    this.openRuns = new Int32Array(buffer, starts[layout.OPEN_RUNS], openRunWords);
    this.usedBytes = starts[layout.BASE_COSTS];
    this.#height = height;
    this.#blankRows = blankRows;
    kernel.setSizes(width, height, reachCells, blankRows, dirtyWordsPerRow, usesBands);
    writeTables(curve, buffer, starts);
  }

  /** In `sources` and `unknowns`. */
  wordIndexOf(strip: number, row: number): number {
    return strip * (this.#height + this.#blankRows) + this.#blankRows + row;
  }

  /** Of one of those two, the bits of 32 cells of a row from any column on. Those off the grid are 0. */
  bitsFrom(words: Int32Array, column: number, row: number): number {
    const strip = column >> 5;
    const low = strip < 0 ? 0 : (words[this.wordIndexOf(strip, row)] ?? 0);
    if ((column & 31) === 0) return low;
    const high = strip < -1 ? 0 : (words[this.wordIndexOf(strip + 1, row)] ?? 0);
    return (low >>> column) | (high << -column);
  }
}

function writeTables({ reachCells, costs }: InflationCurve, buffer: ArrayBuffer, starts: readonly number[]): void {
  const bytes = new Uint8Array(buffer);
  const halfChords = new Int32Array(buffer, starts[layout.HALF_CHORDS]);
  bytes.set(costs, starts[layout.COST_BY_SQUARE]);
  for (let rows = 0; rows <= reachCells; rows++) halfChords[rows] = Math.sqrt(reachCells ** 2 - rows ** 2);
  if (reachCells > layout.MAX_BAND_REACH) return;
  for (let columns = 0; columns <= reachCells; columns++) {
    for (let rows = 0; rows <= halfChords[columns]; rows++) {
      bytes[layout.COST_TABLE_ADDRESS + layout.TABLE_SIDE * columns + rows] = costs[columns ** 2 + rows ** 2];
    }
  }
}
