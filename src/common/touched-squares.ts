import type { Square } from "./grid-search.js";

/** Remembers which squares of a grid a search has worked in, so that a viewer can show and resend just those. */
export class TouchedSquares {
  readonly #sideBits: number;
  readonly #columns: number;
  readonly #grid: { width: number; height: number };
  readonly #isTouched: Uint8Array;
  #touched: number[] = [];

  constructor(grid: { width: number; height: number }, sideBits: number) {
    this.#grid = grid;
    this.#sideBits = sideBits;
    this.#columns = (grid.width >> sideBits) + 1;
    this.#isTouched = new Uint8Array(this.#columns * ((grid.height >> sideBits) + 1));
  }

  add(column: number, row: number): void {
    const square = (row >> this.#sideBits) * this.#columns + (column >> this.#sideBits);
    if (this.#isTouched[square] === 1) return;
    this.#isTouched[square] = 1;
    this.#touched.push(square);
  }

  /** For an area of a square's size, which need not line up with them or lie wholly on the grid. */
  addSquare(column: number, row: number): void {
    const last = (1 << this.#sideBits) - 1;
    const right = Math.min(column + last, this.#grid.width - 1);
    const top = Math.min(row + last, this.#grid.height - 1);
    this.add(right, top);
    if (((column | row) & last) === 0) return;
    this.add(Math.max(0, column), top);
    this.add(right, Math.max(0, row));
    this.add(Math.max(0, column), Math.max(0, row));
  }

  take(): Square[] {
    const side = 1 << this.#sideBits;
    const touched = this.#touched;
    this.#touched = [];
    return touched.map((square) => {
      this.#isTouched[square] = 0;
      return { column: (square % this.#columns) * side, row: Math.floor(square / this.#columns) * side, side };
    });
  }
}
