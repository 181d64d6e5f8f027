import type { Work } from "./work.js";

/** A grid whose cells each hold a byte, the meta, that a table turns into the cost of crossing the cell. */
export interface MetaGrid {
  readonly width: number;
  readonly height: number;
  /** Row-major. Whoever changes one also tells the search, through `setMeta`. */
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

/** One goal's persistent search over a grid. Values are costs to the goal, in free cells. */
export interface GridSearch {
  /** Whether a path may follow `gradientAt` between cell centres, and not only `stepDown`. */
  readonly isContinuous: boolean;
  readonly memoryBytes: number;
  /** Forgets every value, at a cost in step with the area searched and not with the grid's. */
  reset(goalColumn: number, goalRow: number): void;
  setMeta(column: number, row: number, meta: number): void;
  updateStart(column: number, row: number): void;
  /** Searches until this cell's value is right, with all that it was computed from, or until the work must stop. */
  settle(column: number, row: number, work: Work): void;
  settleAll(work: Work): void;
  isSettled(column: number, row: number): boolean;
  /** Right for a settled cell, and possibly stale for any other. */
  valueAt(column: number, row: number): number;
  /** Writes the gradient of a settled, reachable cell: uphill, as long as the cell's weight, and zero at the goal. */
  gradientAt(column: number, row: number, gradient: Vector): void;
  /** Moves a settled cell, other than the goal, to its best neighbour. */
  stepDown(cell: Vector): void;
  /** Where the search has worked since the last call. */
  takeTouched(): Square[];
}
