import { grown } from "../common/grown.js";
import { IntList } from "./dirty-cells.js";
import type { CellChanges, CostChanges } from "./types.js";

/** Changes are listed up to this many cells, or this share of the grid if that is more. */
const LISTED_CELLS = 131_072;
const LISTED_SHARE = 1 / 8;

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

  addRun(column: number, row: number, length: number): void {
    this.#runs.push(column);
    this.#runs.push(row);
    this.#runs.push(length);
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
    for (let run = 0, at = 0; run < runs.length; run += 3) {
      for (let cell = runs[run + 1] * this.#width + runs[run], end = at + runs[run + 2]; at < end; at++, cell++) {
        if (costs[cell] !== previousCosts[at]) visit(cell, previousCosts[at]);
      }
    }
  }
}
