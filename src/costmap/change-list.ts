import { MAY_BE_CHEAPER, MAY_BE_DEARER } from "../common/grid-search.js";
import { grown } from "../common/grown.js";
import { quadsOf } from "./cell-bytes.js";
import { IntList } from "./dirty-cells.js";
import type { CellChanges, CostChanges } from "./types.js";

/** Changes are listed up to this many cells, or this share of the grid if that is more. */
const LISTED_CELLS = 131_072;
const LISTED_SHARE = 1 / 8;
const TOP_BITS = 0x80808080 | 0;

/** Writes an update's costs, and lists the cells that changed. Its storage is reused by the next. */
export class ChangeList implements CellChanges {
  readonly kind = "cells";
  runs: Int32Array = new Int32Array(0);
  previousCosts = new Uint8Array(0);
  readonly #costs: Uint8Array;
  readonly #costQuads: DataView;
  readonly #width: number;
  readonly #maxCount: number;
  readonly #runs = new IntList();
  #previousQuads = new DataView(new ArrayBuffer(0));
  #count = 0;
  /** False once the update counts as changing everything. */
  #isListing = false;

  constructor(costs: Uint8Array, width: number) {
    this.#costs = costs;
    this.#costQuads = quadsOf(costs);
    this.#width = width;
    this.#maxCount = Math.max(LISTED_CELLS, costs.length * LISTED_SHARE);
  }

  get memoryBytes(): number {
    return this.#runs.items.byteLength + this.previousCosts.byteLength;
  }

  /** Takes a span of a row, both ends included, from quads that go by column. */
  write(quads: DataView, row: number, first: number, last: number): void {
    if (this.#count > this.#maxCount) this.#isListing = false;
    if (this.#isListing) this.#writeListed(quads, row, first | 0, last | 0);
    else
      this.#costs.set(
        new Uint8Array(quads.buffer, quads.byteOffset + first, last - first + 1),
        row * this.#width + first,
      );
  }

  /** Ends an update, and begins listing the next. Gives nothing if no cost changed. */
  take(): CostChanges | undefined {
    const { items, length } = this.#runs;
    this.#count = this.#runs.length = 0;
    if (!this.#isListing) {
      this.#isListing = true;
      this.#keep(new Uint8Array(0));
      return { kind: "everything" };
    }
    this.runs = items.subarray(0, length);
    return length === 0 ? undefined : this;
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

  #writeListed(quads: DataView, row: number, first: number, last: number): void {
    const needed = this.#count + last - first + 4;
    if (needed > this.previousCosts.length) this.#keep(grown(this.previousCosts, 2 * needed));
    const costs = this.#costQuads;
    const previous = this.#previousQuads;
    const rowStart = row * this.#width;
    for (let column = first; column <= last; column += 4) {
      const runFirst = column;
      const toPrevious = this.#count - runFirst;
      let dearer = 0;
      let cheaper = 0;
      for (; column <= last; column += 4) {
        const before = costs.getInt32(rowStart + column, true);
        let after = quads.getInt32(column, true);
        // The span's last quad may reach past its end.
        if (last - column < 3) after ^= (after ^ before) & (-256 << (8 * (last - column)));
        if (after === before) break;
        costs.setInt32(rowStart + column, after, true);
        previous.setInt32(toPrevious + column, before, true);
        // A higher cost never weighs less, unless it is unknown.
        const unknowns = unknownsOf(before) | unknownsOf(after);
        dearer |= exceeds(after, before) | unknowns;
        cheaper |= exceeds(before, after) | unknowns;
      }
      if (column === runFirst) continue;
      const trend = (dearer & TOP_BITS ? MAY_BE_DEARER : 0) | (cheaper & TOP_BITS ? MAY_BE_CHEAPER : 0);
      this.#addRun(runFirst, row, Math.min(column, last + 1) - runFirst, trend);
    }
  }

  #addRun(column: number, row: number, length: number, trend: number): void {
    this.#runs.push(column);
    this.#runs.push(row);
    this.#runs.push(length);
    this.#runs.push(trend);
    this.#count += length;
  }

  #keep(previousCosts: Uint8Array<ArrayBuffer>): void {
    this.previousCosts = previousCosts;
    this.#previousQuads = new DataView(previousCosts.buffer);
  }
}

// Each of these answers for a quad's four bytes in their top bits.

function unknownsOf(quad: number): number {
  return ((quad & ~TOP_BITS) + 0x1010101) & quad;
}

function exceeds(one: number, other: number): number {
  return (one & ~other) | (~(one ^ other) & ~((other | TOP_BITS) - (one & ~TOP_BITS)));
}
