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
  readonly #height: number;
  /** The rows of a strip are adjacent, as a change reaches up and down. */
  readonly #words: Int32Array;
  /** Pairs of a strip and a row. */
  readonly #usedWords = new IntList();

  constructor(width: number, height: number) {
    this.#width = width;
    this.#height = height;
    this.#words = new Int32Array(((width + 31) >> 5) * height);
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
    this.#words[word] = before | bits;
    if (before !== 0) return;
    this.#usedWords.push(strip);
    this.#usedWords.push(row);
  }

  add(cell: number): void {
    const row = (cell / this.#width) | 0;
    const column = cell - row * this.#width;
    this.addBits(column >> 5, row, 1 << (column & 31));
  }

  /** Empties the set, and passes each word that it had to `visit`. */
  drain(visit?: (strip: number, row: number, bits: number) => void): void {
    const { items, length } = this.#usedWords;
    for (let index = 0; index < length; index += 2) {
      const word = items[index] * this.#height + items[index + 1];
      visit?.(items[index], items[index + 1], this.#words[word]);
      this.#words[word] = 0;
    }
    this.#usedWords.length = 0;
  }
}
