import type { CellChanges } from "../types.js";

/** A view of the kernel's list. One object serves for every update. */
export class ListedChanges implements CellChanges {
  readonly kind = "cells";
  runs: Int32Array = new Int32Array(0);
  readonly previousCosts: Uint8Array;
  readonly #costs: Uint8Array;
  readonly #width: number;

  constructor(costs: Uint8Array, width: number, previousCosts: Uint8Array) {
    this.#costs = costs;
    this.#width = width;
    this.previousCosts = previousCosts;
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
