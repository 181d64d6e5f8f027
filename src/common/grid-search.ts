import type { Work } from "./work.js";

/** A grid whose cells each hold a byte, the meta, that a table turns into the cost of crossing the cell. */
export interface MetaGrid {
  readonly width: number;
  readonly height: number;
  /** Row-major. Whoever changes one tells the search through `setMeta`, before asking it anything. */
  readonly metas: Uint8Array;
  /** 256 entries, each at least 1. Infinity blocks, and `BLOCKED_META` must. */
  readonly weights: Float64Array;
}

/** What the searches put beyond the edge of the grid. */
export const BLOCKED_META = 254;

export interface Vector {
  x: number;
  y: number;
}

/** A square of cells. */
export interface Square {
  readonly column: number;
  readonly row: number;
  readonly side: number;
}

/** A square of a field's values, with a border of one cell that lacks only its corners. */
export interface ValueSquare extends Square {
  /** Row-major, from the border's first corner. */
  readonly values: Float64Array;
}

/** Which cells to sample, and where to put the samples, row-major. */
export interface Sampling {
  /** The first cell. Cells that lie off the grid count as blocked. */
  readonly column: number;
  readonly row: number;
  readonly columns: number;
  readonly rows: number;
  readonly strideCells: number;
  /** What each value is multiplied by. */
  readonly scale: number;
  /** Infinite where blocked or unreachable, and NaN where not settled. */
  readonly values: Float32Array;
  /** Written only where the value is finite. */
  readonly gradientX: Float32Array | undefined;
  readonly gradientY: Float32Array | undefined;
}

/** The part of a sampling that lies within a distance of a cell. */
export interface Disc {
  readonly column: number;
  readonly row: number;
  readonly radiusCells: number;
  /** For each row of the sampling, the first sample in the disc and the one after the last. */
  readonly chords: Int32Array;
}

/** One goal's persistent search over a grid. Values are costs to the goal, in free cells. */
export interface GridSearch {
  readonly memoryBytes: number;
  /** Forgets every value, without visiting every cell of the grid. */
  reset(goalColumn: number, goalRow: number): void;
  /** For a run of cells along a row, some with new metas. The old ones are in `previous`, from `first` on. */
  setMeta(column: number, row: number, count: number, previous: Uint8Array, first: number, trend: number): void;
  /**
   * Carries on in a grid where each cell lies so many columns and rows further, with the same meta. That grid must hold
   * the goal. Cells that it adds or lacks count as changed.
   */
  moveTo(grid: MetaGrid, columns: number, rows: number): void;
  updateStart(column: number, row: number): void;
  /** Searches until this cell's value is right, with all that it was computed from, or until the work must stop. */
  settle(column: number, row: number, work: Work): void;
  /** Settles every cell within a distance of a cell, if its value is at most `limit`. */
  settleAround(column: number, row: number, radiusCells: number, limit: number, work: Work): void;
  settleAll(work: Work): void;
  /** NaN unless the cell is settled. */
  settledValueAt(column: number, row: number): number;
  /** Right for a settled cell, and possibly stale for any other. */
  valueAt(column: number, row: number): number;
  /** Writes the gradient of a settled, reachable cell: uphill, as long as the cell's weight, and zero at the goal. */
  gradientAt(column: number, row: number, gradient: Vector): void;
  /**
   * The values around a settled cell, until the search next works. Those downhill of it are right. Undefined from a
   * search whose paths keep to `stepDown`, and may not follow the gradient between cell centres.
   */
  valuesAround(column: number, row: number): ValueSquare | undefined;
  /** Moves a settled cell, other than the goal, to its best neighbour. */
  stepDown(cell: Vector): void;
  /** Does no search. */
  sample(sampling: Sampling): void;
  /**
   * A quicker `sample` at a stride of 1, or false if there is none. It writes NaN outside the disc, and infinity in
   * place of NaN within it. It may leave out settled cells that `settleAround` did not promise.
   */
  sampleDisc?(sampling: Sampling, disc: Disc): boolean;
  /** Where the search has worked since the last call. */
  takeTouched(): Square[];
}

/** Uses only the lower neighbour on an axis: where two fronts meet, a central difference would cancel. */
export function upwindSlope(before: number, here: number, after: number): number {
  if (before <= after) return before < here ? here - before : 0;
  return after < here ? after - here : 0;
}
