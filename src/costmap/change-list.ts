import { MAY_BE_CHEAPER, MAY_BE_DEARER } from "../common/grid-search.js";
import { grown } from "../common/grown.js";
import { IntList } from "./dirty-cells.js";
import type { CellChanges, CostChanges } from "./types.js";

/** Changes are listed up to this many cells, or this share of the grid if that is more. */
const LISTED_CELLS = 131_072;
const LISTED_SHARE = 1 / 8;

const TOP_BITS = 0x80808080 | 0;

/** How a quad's costs have moved. A higher cost never weighs less, unless it is unknown. */
export function trendOf(before: number, after: number): number {
  const unknowns = (((before & ~TOP_BITS) + 0x1010101) & before) | (((after & ~TOP_BITS) + 0x1010101) & after);
  const dearer = (exceeds(after, before) | unknowns) & TOP_BITS;
  const cheaper = (exceeds(before, after) | unknowns) & TOP_BITS;
  return (dearer === 0 ? 0 : MAY_BE_DEARER) | (cheaper === 0 ? 0 : MAY_BE_CHEAPER);
}

/** The top bit of each byte says whether one quad's is above the other's. */
function exceeds(one: number, other: number): number {
  return (one & ~other) | (~(one ^ other) & ~(((other | TOP_BITS) - (one & ~TOP_BITS)) | 0));
}

/** The cells that one update changed. Its storage is reused by the next. */
export class ChangeList implements CellChanges {
  readonly kind = "cells";
  runs: Int32Array = new Int32Array(0);
  previousCosts = new Uint8Array(0);
  /** False once the update counts as changing everything. */
  isListing = false;
  /** Where the caller writes the previous costs of a run, from `count` on, before it adds the run. */
  previousQuads = new DataView(new ArrayBuffer(0));
  count = 0;
  readonly #costs: Uint8Array;
  readonly #width: number;
  readonly #maxCount: number;
  readonly #runs = new IntList();

  constructor(costs: Uint8Array, width: number) {
    this.#costs = costs;
    this.#width = width;
    this.#maxCount = Math.max(LISTED_CELLS, costs.length * LISTED_SHARE);
  }

  get memoryBytes(): number {
    return this.#runs.items.byteLength + this.previousCosts.byteLength;
  }

  /** Makes room for more cells, or gives up listing if there are already too many. */
  reserve(extra: number): void {
    if (this.count > this.#maxCount) this.isListing = false;
    if (!this.isListing) this.count = this.#runs.length = 0;
    if (this.count + extra > this.previousCosts.length) this.#keep(grown(this.previousCosts, 2 * (this.count + extra)));
  }

  addRun(column: number, row: number, length: number, trend: number): void {
    this.#runs.push(column);
    this.#runs.push(row);
    this.#runs.push(length);
    this.#runs.push(trend);
    this.count += length;
  }

  /** Ends an update, and begins listing the next. Gives nothing if no cost changed. */
  take(): CostChanges | undefined {
    const { items, length } = this.#runs;
    this.count = this.#runs.length = 0;
    if (!this.isListing) {
      this.isListing = true;
      this.#keep(new Uint8Array(0));
      return { kind: "everything" };
    }
    this.runs = items.subarray(0, length);
    return length === 0 ? undefined : this;
  }

  #keep(previousCosts: Uint8Array<ArrayBuffer>): void {
    this.previousCosts = previousCosts;
    this.previousQuads = new DataView(previousCosts.buffer);
  }

  forEach(visit: (cell: number, previousCost: number) => void): void {
    const { runs, previousCosts } = this;
    const costs = this.#costs;
    for (let run = 0, at = 0; run < runs.length; run += 4) {
      for (let cell = runs[run + 1] * this.#width + runs[run], end = at + runs[run + 2]; at < end; at++, cell++) {
        if (costs[cell] !== previousCosts[at]) visit(cell, previousCosts[at]);
      }
    }
  }
}
