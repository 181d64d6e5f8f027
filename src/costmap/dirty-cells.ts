/** A list of integers that keeps its storage between uses. */
export class IntList {
  items = new Int32Array(256);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }
}

/** A set of cells, a bit each. Visiting and emptying it take time in step with its size, not the grid's. */
export class DirtyCells {
  readonly #width: number;
  readonly #wordsPerRow: number;
  readonly #words: Int32Array;
  readonly #usedWords = new IntList();

  constructor(width: number, height: number) {
    this.#width = width;
    this.#wordsPerRow = Math.ceil(width / 32);
    this.#words = new Int32Array(this.#wordsPerRow * height);
  }

  /** Cells are counted in whole words of 32. */
  get sizeAtMost(): number {
    return 32 * this.#usedWords.length;
  }

  get memoryBytes(): number {
    return this.#words.byteLength + this.#usedWords.items.byteLength;
  }

  add(column: number, row: number): void {
    const word = row * this.#wordsPerRow + (column >> 5);
    const bits = this.#words[word];
    if (bits === 0) this.#usedWords.push(word);
    this.#words[word] = bits | (1 << (column & 31));
  }

  addCell(cell: number): void {
    const row = (cell / this.#width) | 0;
    this.add(cell - row * this.#width, row);
  }

  /** Visits stretches of rows that cover the set, in no order. Both ends are included. */
  forEachStretch(visit: (row: number, first: number, last: number) => void): void {
    const { items, length } = this.#usedWords;
    for (let index = 0; index < length; index++) {
      const word = items[index];
      const bits = this.#words[word];
      const row = (word / this.#wordsPerRow) | 0;
      const lastOfWord = 32 * (word - row * this.#wordsPerRow) + 31;
      visit(row, lastOfWord - Math.clz32(bits & -bits), lastOfWord - Math.clz32(bits));
    }
  }

  /** Empties the set, visiting in row-major order disjoint spans that cover it and `margin` columns each side. */
  drainSpans(margin: number, visit: (row: number, first: number, last: number) => void): void {
    const used = this.#usedWords.items.subarray(0, this.#usedWords.length).sort();
    let spanRow = -1;
    let spanFirst = 0;
    let spanLast = 0;
    this.forEachStretch((row, first, last) => {
      if (row !== spanRow || first - margin > spanLast + 1) {
        if (spanRow >= 0) visit(spanRow, spanFirst, spanLast);
        spanRow = row;
        spanFirst = Math.max(0, first - margin);
      }
      spanLast = Math.min(this.#width - 1, last + margin);
    });
    if (spanRow >= 0) visit(spanRow, spanFirst, spanLast);
    for (let index = 0; index < used.length; index++) this.#words[used[index]] = 0;
    this.#usedWords.length = 0;
  }
}
