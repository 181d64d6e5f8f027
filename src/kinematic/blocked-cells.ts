const BAND_BITS = 3;
const BAND_ROWS = 1 << BAND_BITS;

/**
 * One bit for each cell that a footprint may not cover. A *block* is 32 columns of a band of 8 rows. Blocks are read
 * from the costmap when they are first asked about, so the size of the map costs nothing.
 */
export class BlockedCells {
  readonly width: number;
  readonly height: number;
  /** The block in which `isRowClear` last found a blocked cell. */
  lastHit = 0;
  readonly #blocks: (cell: number) => boolean;
  readonly #strips: number;
  readonly #rows: Int32Array;
  /** By block: the union of its rows. */
  readonly #unions: Int32Array;
  readonly #isRead: Uint8Array;

  constructor({ width, height }: { width: number; height: number }, blocks: (cell: number) => boolean) {
    this.width = width;
    this.height = height;
    this.#blocks = blocks;
    this.#strips = (width + 31) >> 5;
    this.#rows = new Int32Array(this.#strips * height);
    this.#unions = new Int32Array(this.#strips * ((height >> BAND_BITS) + 1));
    this.#isRead = new Uint8Array(this.#unions.length);
  }

  get memoryBytes(): number {
    return this.#rows.byteLength + this.#unions.byteLength + this.#isRead.byteLength;
  }

  blockOf(column: number, row: number): number {
    return (row >> BAND_BITS) * this.#strips + (column >> 5);
  }

  forget(block: number): void {
    this.#isRead[block] = 0;
  }

  /** Narrows a box's rows, both included, to the bands that have a blocked cell in its columns. False if none has. */
  narrow(left: number, right: number, rows: { first: number; last: number }): boolean {
    let lowest = -1;
    let highest = -1;
    for (let band = rows.first >> BAND_BITS; band <= rows.last >> BAND_BITS; band++) {
      for (let strip = left >> 5; strip <= right >> 5; strip++) {
        const block = band * this.#strips + strip;
        if (this.#isRead[block] === 0) this.#read(band, strip);
        if ((this.#unions[block] & maskOf(strip, left, right)) === 0) continue;
        if (lowest < 0) lowest = band;
        highest = band;
      }
    }
    rows.first = Math.max(rows.first, lowest << BAND_BITS);
    rows.last = Math.min(rows.last, (highest << BAND_BITS) + BAND_ROWS - 1);
    return lowest >= 0;
  }

  /** For a span within the box last given to `narrow`. */
  isRowClear(row: number, left: number, right: number): boolean {
    for (let strip = left >> 5; strip <= right >> 5; strip++) {
      if ((this.#rows[row * this.#strips + strip] & maskOf(strip, left, right)) === 0) continue;
      this.lastHit = this.blockOf(strip << 5, row);
      return false;
    }
    return true;
  }

  #read(band: number, strip: number): void {
    const count = Math.min(32, this.width - 32 * strip);
    const blocks = this.#blocks;
    let union = 0;
    for (let row = band << BAND_BITS; row < Math.min(this.height, (band + 1) << BAND_BITS); row++) {
      const first = row * this.width + 32 * strip;
      let word = 0;
      for (let bit = 0; bit < count; bit++) if (blocks(first + bit)) word |= 1 << bit;
      this.#rows[row * this.#strips + strip] = word;
      union |= word;
    }
    this.#unions[band * this.#strips + strip] = union;
    this.#isRead[band * this.#strips + strip] = 1;
  }
}

function maskOf(strip: number, left: number, right: number): number {
  return (strip === left >> 5 ? -1 << (left & 31) : -1) & (strip === right >> 5 ? -1 >>> (31 - (right & 31)) : -1);
}
