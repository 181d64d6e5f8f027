import type { Costmap } from "../costmap/costmap.js";
import { IntList } from "../costmap/dirty-cells.js";
import type { Point } from "../geometry/types.js";
import type { Terrain } from "./terrain.js";

// A run is these numbers in a row. Its line, first and end count from the window's corner, and the end is not in it.
export const LINE = 0;
export const FIRST = 1;
export const END = 2;
/** 1 if it connects to the robot without leaving the chords. */
export const IS_REACHED = 3;
export const RUN_SIZE = 4;

/** The open cells on a disc's chords, as runs along rows. Its storage is reused by the next disc. */
export class OpenRuns {
  readonly runs = new IntList();
  /** By line, and one more: where its runs start. */
  readonly #starts = new IntList();
  readonly #toVisit = new IntList();
  readonly #costmap: Costmap;

  constructor(costmap: Costmap) {
    this.#costmap = costmap;
  }

  /** The window starts at a column and a row, and `from` is in grid coordinates. */
  find(terrain: Terrain, column: number, row: number, chords: Int32Array, from: Point): void {
    const { runs } = this;
    const starts = this.#starts;
    runs.length = starts.length = 0;
    for (let line = 0; line < chords.length >> 1; line++) {
      starts.push(runs.length);
      if (row + line >= 0 && row + line < terrain.height) this.#findOnLine(terrain, column, row, chords, line);
    }
    starts.push(runs.length);
    const own = (from.x | 0) - column;
    this.#reach((from.y | 0) - row, own, own + 1);
    for (const toVisit = this.#toVisit, { items } = runs; toVisit.length > 0; ) {
      const run = toVisit.items[--toVisit.length];
      this.#reach(items[run + LINE] - 1, items[run + FIRST], items[run + END]);
      this.#reach(items[run + LINE] + 1, items[run + FIRST], items[run + END]);
    }
  }

  #findOnLine({ width, allowsUnknown }: Terrain, column: number, row: number, chords: Int32Array, line: number): void {
    const corner = (row + line) * width + column;
    const limit = corner + Math.min(chords[2 * line + 1], width - column);
    for (let end = corner + Math.max(chords[2 * line], 0 - column); end < limit; ) {
      const first = this.#costmap.endOfRun(end, limit, true, allowsUnknown);
      if (first === limit) return;
      end = this.#costmap.endOfRun(first, limit, false, allowsUnknown);
      this.runs.push(line);
      this.runs.push(first - corner);
      this.runs.push(end - corner);
      this.runs.push(0);
    }
  }

  #reach(line: number, first: number, end: number): void {
    const { items } = this.runs;
    const starts = this.#starts;
    if (line < 0 || line + 1 >= starts.length) return;
    for (let run = starts.items[line]; run < starts.items[line + 1]; run += RUN_SIZE) {
      if (items[run + IS_REACHED] === 1 || items[run + END] <= first || items[run + FIRST] >= end) continue;
      items[run + IS_REACHED] = 1;
      this.#toVisit.push(run);
    }
  }
}
