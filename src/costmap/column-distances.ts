import { type DirtyCells, IntList } from "./dirty-cells.js";

/**
 * For each cell, how many rows away the nearest source of inflation in its own column is. This is the first half of
 * an exact Euclidean distance transform, and the half that is kept: a source only affects its own column here.
 */
export class ColumnDistances {
  /** 0 on a source. `reachCells` + 1 stands for anything farther. */
  readonly values: Uint8Array | Uint16Array;
  readonly #width: number;
  readonly #height: number;
  readonly #far: number;
  /** Marks a cell between `setSource` and `repair`. */
  readonly #stale: number;
  readonly #staleCells = new IntList();

  constructor(width: number, height: number, reachCells: number) {
    this.#width = width;
    this.#height = height;
    this.#far = reachCells + 1;
    this.#stale = reachCells + 2;
    this.values = this.#stale < 256 ? new Uint8Array(width * height) : new Uint16Array(width * height);
  }

  get memoryBytes(): number {
    return this.values.byteLength + this.#staleCells.items.byteLength;
  }

  /** Starts afresh. `findSources` sets `isSource[column]` to 1 or 0 for a whole row. */
  fill(findSources: (row: number, isSource: Uint8Array) => void): void {
    const width = this.#width;
    const isSource = new Uint8Array(width);
    const rowsSinceSource = new Uint16Array(width).fill(this.#far);
    for (let row = 0; row < this.#height; row++) {
      findSources(row, isSource);
      this.#sweepUp(row * width, isSource, rowsSinceSource);
    }
    for (let row = this.#height - 2; row >= 0; row--) this.#sweepDown(row * width);
  }

  #sweepUp(rowStart: number, isSource: Uint8Array, rowsSinceSource: Uint16Array): void {
    const values = this.values;
    const far = this.#far;
    for (let column = 0; column < isSource.length; column++) {
      const below = rowsSinceSource[column];
      const distance = isSource[column] ? 0 : below < far ? below + 1 : far;
      rowsSinceSource[column] = distance;
      values[rowStart + column] = distance;
    }
  }

  #sweepDown(rowStart: number): void {
    const values = this.values;
    const width = this.#width;
    for (let cell = rowStart, end = rowStart + width; cell < end; cell++) {
      const fromAbove = values[cell + width] + 1;
      if (fromAbove < values[cell]) values[cell] = fromAbove;
    }
  }

  /** Takes effect on other cells at the next `repair`. */
  setSource(cell: number, isSource: boolean): void {
    const values = this.values;
    if ((values[cell] === 0) === isSource) return;
    if (!isSource) {
      this.#markStale(cell);
      return;
    }
    values[cell] = 0;
    const below = cell - this.#width;
    const above = cell + this.#width;
    if (below >= 0 && values[below] !== 0) this.#markStale(below);
    if (above < values.length && values[above] !== 0) this.#markStale(above);
  }

  #markStale(cell: number): void {
    this.values[cell] = this.#stale;
    this.#staleCells.push(cell);
  }

  /** Brings every distance up to date, and adds the cells whose distance changed to `dirty`. */
  repair(dirty: DirtyCells): void {
    const { items, length } = this.#staleCells;
    for (let index = 0; index < length; index++) {
      if (this.values[items[index]] === this.#stale) this.#repairGap(items[index], dirty);
    }
    this.#staleCells.length = 0;
  }

  /** Rewrites the stretch of a column around a stale cell, between the sources below and above it. */
  #repairGap(staleCell: number, dirty: DirtyCells): void {
    const values = this.values;
    const width = this.#width;
    const far = this.#far;
    const stale = this.#stale;
    const staleRow = (staleCell / width) | 0;
    const column = staleCell - staleRow * width;

    // Cells within reach of a stale one are rewritten, and they depend on sources as far again.
    let lowestStale = staleRow;
    let sourceBelow = -far;
    for (let row = staleRow - 1, cell = staleCell - width; row >= 0 && row > lowestStale - 2 * far; row--) {
      if (values[cell] === 0) {
        sourceBelow = row;
        break;
      }
      if (values[cell] === stale) lowestStale = row;
      cell -= width;
    }
    let highestStale = staleRow;
    let sourceAbove = this.#height + far;
    for (let row = staleRow + 1, cell = staleCell + width; row < this.#height && row < highestStale + 2 * far; row++) {
      if (values[cell] === 0) {
        sourceAbove = row;
        break;
      }
      if (values[cell] === stale) highestStale = row;
      cell += width;
    }

    const first = Math.max(0, sourceBelow + 1, lowestStale - far + 1);
    const last = Math.min(this.#height - 1, sourceAbove - 1, highestStale + far - 1);
    for (let row = first, cell = first * width + column; row <= last; row++, cell += width) {
      const distance = Math.min(row - sourceBelow, sourceAbove - row, far);
      if (distance === values[cell]) continue;
      values[cell] = distance;
      dirty.add(column, row);
    }
  }
}
