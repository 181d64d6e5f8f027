import type { CostChanges } from "./types.js";

/** Changes are listed up to this many cells, or this share of the grid if that is more. */
const LISTED_CELLS = 131_072;
const LISTED_SHARE = 1 / 8;

/** The cells that one update changed. Its storage is reused by the next. */
export class ChangeList {
  /** False once the update counts as changing everything. */
  isListing = false;
  readonly #maxCount: number;
  #count = 0;
  #cells = new Int32Array(0);
  #previousCosts = new DataView(new ArrayBuffer(0));

  constructor(cellCount: number) {
    this.#maxCount = Math.max(LISTED_CELLS, cellCount * LISTED_SHARE);
  }

  get memoryBytes(): number {
    return this.#cells.byteLength + this.#previousCosts.byteLength;
  }

  /** Makes room for more cells, or gives up listing if there are already too many. */
  reserve(extra: number): void {
    if (this.#count > this.#maxCount) this.isListing = false;
    if (this.isListing && this.#count + extra > this.#cells.length) this.#resize(2 * (this.#count + extra));
  }

  /** Lists those of a quad of cells whose cost differs. Needs room for all four. */
  addQuad(cell: number, before: number, after: number): void {
    const cells = this.#cells;
    const flips = before ^ after;
    let count = this.#count;
    const hasEqualByte = ((flips - 0x1010101) & ~flips & 0x80808080) !== 0;
    if (hasEqualByte) {
      for (let lane = 0; lane < 4; lane++) {
        if (((flips >> (8 * lane)) & 255) === 0) continue;
        cells[count] = cell + lane;
        this.#previousCosts.setUint8(count++, before >> (8 * lane));
      }
    } else {
      this.#previousCosts.setInt32(count, before, true);
      cells[count++] = cell;
      cells[count++] = cell + 1;
      cells[count++] = cell + 2;
      cells[count++] = cell + 3;
    }
    this.#count = count;
  }

  /** Ends an update, and begins listing the next. Gives nothing if no cost changed. */
  take(): CostChanges | undefined {
    const count = this.#count;
    this.#count = 0;
    if (!this.isListing) {
      this.isListing = true;
      this.#resize(0);
      return { kind: "everything" };
    }
    if (count === 0) return undefined;
    const previousCosts = new Uint8Array(this.#previousCosts.buffer, 0, count);
    return { kind: "cells", cells: this.#cells.subarray(0, count), previousCosts };
  }

  #resize(capacity: number): void {
    const cells = new Int32Array(capacity);
    const previousCosts = new Uint8Array(capacity);
    cells.set(this.#cells.subarray(0, this.#count));
    previousCosts.set(new Uint8Array(this.#previousCosts.buffer, 0, this.#count));
    this.#cells = cells;
    this.#previousCosts = new DataView(previousCosts.buffer);
  }
}
