import { grown } from "../common/grown.js";
import type { Costmap } from "../costmap/costmap.js";
import { CHORD_ROWS } from "../costmap/master/layout.js";
import type { Point } from "../geometry/types.js";
import type { Terrain } from "./terrain.js";

// A run is these numbers in a row. Its line, first and end count from the window's corner, and the end is not in it.
export const LINE = 0;
export const FIRST = 1;
export const END = 2;
/** 1 if it connects to the robot without leaving the chords. */
export const IS_REACHED = 3;
/** A run that it connects to, no later in the list. The first of each connected set names itself. */
const PARENT = IS_REACHED;
export const RUN_SIZE = 4;

/** The open cells on a disc's chords, as runs along rows. Its storage is reused by the next disc. */
export class OpenRuns {
  #runs = new Int32Array(0);
  readonly #costmap: Costmap;

  constructor(costmap: Costmap) {
    this.#costmap = costmap;
  }

  /** The window starts at a column and a row, and `from` is in grid coordinates. */
  find({ allowsUnknown }: Terrain, column: number, row: number, chords: Int32Array, from: Point): Int32Array {
    let length = 0;
    for (let line = 0; 2 * line < chords.length; line += CHORD_ROWS) {
      const band = chords.subarray(2 * line, 2 * (line + CHORD_ROWS));
      length = this.#append(this.#costmap.openRunsOn(band, column, row + line, allowsUnknown), row, length);
    }
    const runs = this.#runs.subarray(0, length);
    joinTouching(runs);
    markReached(runs, (from.x | 0) - column, (from.y | 0) - row);
    return runs;
  }

  /** Returns the list's new length. */
  #append(found: Int32Array, row: number, length: number): number {
    if (this.#runs.length < length + 2 * found.length) this.#runs = grown(this.#runs, 2 * (length + found.length));
    const runs = this.#runs;
    let run = length;
    for (let at = 0; at < found.length; at += 3, run += RUN_SIZE) {
      runs[run + LINE] = found[at] - row;
      runs[run + FIRST] = found[at + 1];
      runs[run + END] = found[at + 2];
      runs[run + PARENT] = run;
    }
    return run;
  }
}

/** Walks each line beside the one before. */
function joinTouching(runs: Int32Array): void {
  for (let below = 0, run = 0; run < runs.length; ) {
    const lead = runs[run + LINE] - 1 - runs[below + LINE];
    if (lead === 0 && runs[below + FIRST] < runs[run + END] && runs[run + FIRST] < runs[below + END]) {
      const one = rootOf(runs, below);
      const other = rootOf(runs, run);
      runs[Math.max(one, other) + PARENT] = Math.min(one, other);
    }
    if (lead > 0 || (lead === 0 && runs[below + END] < runs[run + END])) below += RUN_SIZE;
    else run += RUN_SIZE;
  }
}

function rootOf(runs: Int32Array, run: number): number {
  let root = run;
  while (runs[root + PARENT] !== root) root = runs[root + PARENT] = runs[runs[root + PARENT] + PARENT];
  return root;
}

/** Puts `IS_REACHED` in place of each parent, for a robot at a place on a line. */
function markReached(runs: Int32Array, place: number, line: number): void {
  let own = -1;
  for (let run = 0; run < runs.length; run += RUN_SIZE) {
    if (runs[run + LINE] === line && runs[run + FIRST] <= place && place < runs[run + END]) own = rootOf(runs, run);
  }
  for (let run = 0; run < runs.length; run += RUN_SIZE) {
    const parent = runs[run + PARENT];
    runs[run + IS_REACHED] = parent === run ? Number(run === own) : runs[parent + IS_REACHED];
  }
}
