import { type DirtyCells, IntList } from "./dirty-cells.js";

/** Which cells are sources of inflation, a bit each, in strips 32 columns wide. The rows of a strip are adjacent. */
export class SourceBits {
  readonly words: Int32Array;
  /** How many rows away a source can matter. That many blank rows lie between strips, so a search needs no bounds. */
  readonly reachRows: number;
  readonly #height: number;
  /** Triples of strip, row and new word, between `stage` and `commit`. */
  readonly #staged = new IntList();
  /** For each of those, the bits that flip. */
  readonly #flips = new IntList();

  constructor(width: number, height: number, reachCells: number) {
    this.reachRows = Math.min(reachCells, height - 1);
    this.#height = height;
    this.words = new Int32Array(this.indexOf((width + 31) >> 5, 0));
  }

  get memoryBytes(): number {
    return this.words.byteLength + this.#staged.items.byteLength + this.#flips.items.byteLength;
  }

  indexOf(strip: number, row: number): number {
    return strip * (this.#height + this.reachRows) + this.reachRows + row;
  }

  /** The 32 cells of a row from any column on. Those off the grid are no sources. */
  wordAt(column: number, row: number): number {
    const strip = column >> 5;
    const wordOf = (each: number): number => (each < 0 ? 0 : (this.words[this.indexOf(each, row)] ?? 0));
    return (wordOf(strip) >>> (column & 31)) | ((column & 31) === 0 ? 0 : wordOf(strip + 1) << (32 - (column & 31)));
  }

  /** Until `commit`, the word holds both its old and its new sources. */
  stage(strip: number, row: number, bits: number): void {
    const index = this.indexOf(strip, row);
    if (bits === this.words[index]) return;
    this.#staged.push(strip);
    this.#staged.push(row);
    this.#staged.push(bits);
    this.#flips.push(bits ^ this.words[index]);
    this.words[index] |= bits;
  }

  /** Adds to `dirty` the cells whose nearest source in their own column may have changed. */
  commit(dirty: DirtyCells): void {
    const staged = this.#staged.items;
    const { items: flips, length } = this.#flips;
    for (let index = 0; index < length; index++) {
      this.#spread(staged[3 * index], staged[3 * index + 1], flips[index], 1, dirty);
      this.#spread(staged[3 * index], staged[3 * index + 1], flips[index], -1, dirty);
    }
    for (let at = 0; at < 3 * length; at += 3) this.words[this.indexOf(staged[at], staged[at + 1])] = staged[at + 2];
    this.#staged.length = 0;
    this.#flips.length = 0;
  }

  /** The next source in a column stops a flip: either it hides what lies beyond, or it flips too and carries on itself. */
  #spread(strip: number, row: number, flips: number, step: number, dirty: DirtyCells): void {
    const index = this.indexOf(strip, row);
    const rows = Math.min(this.reachRows, step > 0 ? this.#height - 1 - row : row);
    for (let away = 1, bits = flips; away <= rows && bits !== 0; away++) {
      bits &= ~this.words[index + step * away];
      dirty.addBits(strip, row + step * away, bits);
    }
  }
}
