import { grown } from "../common/grown.js";

/** A list of integers that keeps its storage between uses. */
export class IntList {
  items = new Int32Array(256);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, 2 * this.length);
    this.items[this.length++] = value;
  }
}

/** A set of cells, a bit each, in strips 32 columns wide. Using it takes time in step with its size, not the grid's. */
export class DirtyCells {
  readonly #width: number;
  readonly #strips: number;
  readonly #height: number;
  /** The rows of a strip are adjacent, as a change reaches up and down. */
  readonly #words: Int32Array;
  /** Each as its row times the number of strips, plus its strip, so that they sort by row. */
  readonly #usedWords = new IntList();

  constructor(width: number, height: number) {
    this.#width = width;
    this.#height = height;
    this.#strips = (width + 31) >> 5;
    this.#words = new Int32Array(this.#strips * height);
  }

  get isEmpty(): boolean {
    return this.#usedWords.length === 0;
  }

  get memoryBytes(): number {
    return this.#words.byteLength + this.#usedWords.items.byteLength;
  }

  /** Bit i stands for column 32 × `strip` + i. */
  addBits(strip: number, row: number, bits: number): void {
    if (bits === 0) return;
    const word = strip * this.#height + row;
    const before = this.#words[word];
    if (before === 0) this.#usedWords.push(row * this.#strips + strip);
    this.#words[word] = before | bits;
  }

  add(cell: number): void {
    const row = (cell / this.#width) | 0;
    const column = cell - row * this.#width;
    this.addBits(column >> 5, row, 1 << (column & 31));
  }

  forEachWord(visit: (strip: number, row: number, bits: number) => void): void {
    const { items, length } = this.#usedWords;
    for (let index = 0; index < length; index++) {
      const row = (items[index] / this.#strips) | 0;
      const strip = items[index] - row * this.#strips;
      visit(strip, row, this.#words[strip * this.#height + row]);
    }
  }

  /** Visits, in row-major order, disjoint spans that cover the set and `margin` columns each side. Ends are included. */
  forEachSpan(margin: number, visit: (row: number, first: number, last: number) => void): void {
    this.#usedWords.items.subarray(0, this.#usedWords.length).sort();
    let spanRow = -1;
    let spanFirst = 0;
    let spanLast = 0;
    this.forEachWord((strip, row, bits) => {
      const first = 32 * strip + 31 - Math.clz32(bits & -bits) - margin;
      if (row !== spanRow || first > spanLast + 1) {
        if (spanRow >= 0) visit(spanRow, spanFirst, spanLast);
        spanRow = row;
        spanFirst = Math.max(0, first);
      }
      spanLast = Math.min(this.#width - 1, 32 * strip + 31 - Math.clz32(bits) + margin);
    });
    if (spanRow >= 0) visit(spanRow, spanFirst, spanLast);
  }

  clear(): void {
    const { items, length } = this.#usedWords;
    for (let index = 0; index < length; index++) {
      const row = (items[index] / this.#strips) | 0;
      this.#words[(items[index] - row * this.#strips) * this.#height + row] = 0;
    }
    this.#usedWords.length = 0;
  }
}
