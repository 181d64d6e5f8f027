import { type Address, type KernelMemory, loadKernel } from "../common/web-assembly.js";
import { BAND_ROWS, MAX_REACH, MAX_WIDTH, TABLE_SIDE } from "./band-layout.js";
import type { Inflater, InflationKernel } from "./inflation-kernel.js";
import { KERNEL_BASE64 } from "./kernel.generated.js";
import type { SourceBits } from "./source-bits.js";

interface KernelExports extends KernelMemory {
  readonly WORDS: Address;
  readonly COST_TABLE: Address;
  readonly COSTS: Address;
  setWidth(width: number): void;
  measureStrip(strip: number, reach: number): void;
  inflateRow(rowOfBand: number, first: number, last: number, reach: number): void;
}

const simd = loadKernel<KernelExports>(KERNEL_BASE64) as KernelExports;
const memory = simd?.memory.buffer ?? new ArrayBuffer(MAX_WIDTH + 32);
const stripWords = new Int32Array(memory, simd?.WORDS.value, BAND_ROWS + 2 * MAX_REACH);
const costTable = new Uint8Array(memory, simd?.COST_TABLE.value, TABLE_SIDE ** 2);
const rowQuads = new DataView(memory, simd?.COSTS.value, MAX_WIDTH + 32);
/** By strip, from the one before the first: 1 if it is measured for the band in hand. */
const isMeasured = new Uint8Array(MAX_WIDTH / 32 + 2);

/**
 * Inflates by SIMD, where the reach is short, as it is by default. Every cell tries each column in reach.
 * One kernel serves all grids, so a call to `begin` takes it from the last.
 */
export class BandInflater implements Inflater {
  readonly quads = rowQuads;
  readonly #reachCells: number;
  readonly #costTable = new Uint8Array(TABLE_SIDE ** 2);
  readonly #sources: SourceBits;
  readonly #width: number;
  readonly #height: number;
  #firstRow = -BAND_ROWS;

  static suits({ reachCells }: InflationKernel, width: number): boolean {
    return simd !== undefined && reachCells <= MAX_REACH && width <= MAX_WIDTH;
  }

  constructor({ reachCells, costs }: InflationKernel, sources: SourceBits, width: number, height: number) {
    this.#reachCells = reachCells;
    for (let columns = 0; columns <= reachCells; columns++) {
      for (let rows = 0; columns ** 2 + rows ** 2 < costs.length; rows++) {
        this.#costTable[TABLE_SIDE * columns + rows] = costs[columns ** 2 + rows ** 2];
      }
    }
    this.#sources = sources;
    this.#width = width;
    this.#height = height;
  }

  begin(): void {
    simd.setWidth(this.#width);
    costTable.set(this.#costTable);
    this.#firstRow = -BAND_ROWS;
  }

  inflate(row: number, first: number, last: number): void {
    const reachCells = this.#reachCells;
    if (row >= this.#firstRow + BAND_ROWS) {
      this.#firstRow = row;
      for (let at = ((this.#width + 31) >> 5) + 1; at >= 0; at--) isMeasured[at] = 0;
    }
    for (let strip = (first - reachCells) >> 5; strip <= (last + reachCells) >> 5; strip++) {
      if (isMeasured[strip + 1] === 0) this.#measure(strip);
    }
    simd.inflateRow(row - this.#firstRow, first, last, reachCells);
  }

  #measure(strip: number): void {
    const reachCells = this.#reachCells;
    const { words } = this.#sources;
    const bottom = this.#firstRow - reachCells;
    const index = this.#sources.indexOf(strip, bottom);
    const first = Math.max(0, -bottom);
    const end = strip < 0 || 32 * strip >= this.#width ? 0 : this.#height - bottom;
    for (let at = BAND_ROWS + 2 * reachCells - 1; at >= 0; at--)
      stripWords[at] = at >= first && at < end ? words[index + at] : 0;
    simd.measureStrip(strip, reachCells);
    isMeasured[strip + 1] = 1;
  }
}
