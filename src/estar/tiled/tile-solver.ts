import { BLOCKED_META, type MetaGrid } from "../../common/grid-search.js";
import { SIDE, SLOTS } from "./layout.js";
import type { Tile } from "./tile.js";
import type { TileKernel } from "./tile-kernel.js";

const ALL_BLOCKED = new Uint8Array(SIDE * SIDE).fill(BLOCKED_META);
/** Whose weights each kernel holds. */
const loadedWeights = new WeakMap<TileKernel, { weights?: Float64Array }>();

/** Takes tiles of one grid to the kernel. */
export class TileSolver {
  readonly #grid: MetaGrid;
  readonly #gridWords: DataView;
  readonly #kernel: TileKernel;
  readonly #metaWords: DataView;
  readonly #metaDoubles: Float64Array;
  readonly #loaded: { weights?: Float64Array };

  constructor(grid: MetaGrid, kernel: TileKernel) {
    this.#grid = grid;
    this.#gridWords = new DataView(grid.metas.buffer, grid.metas.byteOffset, grid.metas.byteLength);
    this.#kernel = kernel;
    this.#metaWords = new DataView(kernel.metas.buffer, kernel.metas.byteOffset, SIDE * SIDE);
    this.#metaDoubles = new Float64Array(kernel.metas.buffer, kernel.metas.byteOffset, (SIDE * SIDE) / 8);
    this.#loaded = loadedWeights.get(kernel) ?? {};
    loadedWeights.set(kernel, this.#loaded);
  }

  /** Starts from the tile's values below a limit. Leaves the new ones in the kernel, and returns how many times one was lowered. */
  relax(tile: Tile, validBelow: number): number {
    const kernel = this.#kernel;
    if (this.#loaded.weights !== this.#grid.weights) {
      this.#loaded.weights = this.#grid.weights;
      kernel.weights.set(this.#grid.weights);
    }
    const kept = tile.values as Float64Array;
    if (validBelow > 0) kernel.values.set(kept);
    else if (tile.hasMetas) kernel.values.set(kept.subarray(SLOTS), SLOTS);
    if (!tile.hasMetas) this.#copyMetas(tile.column, tile.row);
    tile.copyHaloTo(kernel.halo);
    return kernel.relax(validBelow, tile.goalSlot, tile.cheaperColumns, tile.cheaperRows);
  }

  #copyMetas(column: number, row: number): void {
    const { width, height } = this.#grid;
    if (column < 0 || row < 0 || column + SIDE > width || row + SIDE > height) {
      this.#copyMetasAtRim(column, row);
      return;
    }
    const words = this.#gridWords;
    const doubles = this.#metaDoubles;
    for (let to = 0, from = row * width + column; to < (SIDE * SIDE) / 8; to += 4, from += width) {
      const fourth = words.getFloat64(from + 24, true);
      const third = words.getFloat64(from + 16, true);
      const second = words.getFloat64(from + 8, true);
      const first = words.getFloat64(from, true);
      doubles[to + 3] = fourth;
      doubles[to + 2] = third;
      doubles[to + 1] = second;
      doubles[to] = first;
      // Eight bytes pass through a double unharmed, unless they spell a NaN.
      if (Number.isNaN(first) || Number.isNaN(second) || Number.isNaN(third) || Number.isNaN(fourth)) {
        this.#copyRow(from, 8 * to, SIDE);
      }
    }
  }

  #copyMetasAtRim(column: number, row: number): void {
    const { width, height } = this.#grid;
    const left = Math.max(0, column);
    const count = Math.min(width, column + SIDE) - left;
    this.#kernel.metas.set(ALL_BLOCKED);
    for (let y = Math.max(0, row); y < Math.min(height, row + SIDE); y++) {
      this.#copyRow(y * width + left, (y - row) * SIDE + left - column, count);
    }
  }

  #copyRow(from: number, to: number, count: number): void {
    const words = this.#gridWords;
    let done = 0;
    for (; done + 4 <= count; done += 4) this.#metaWords.setInt32(to + done, words.getInt32(from + done, true), true);
    for (; done < count; done++) this.#metaWords.setUint8(to + done, words.getUint8(from + done));
  }
}
