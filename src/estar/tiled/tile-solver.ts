import { BLOCKED_META, type MetaGrid } from "../../common/grid-search.js";
import { SIDE } from "./layout.js";
import type { Tile } from "./tile.js";
import type { TileKernel } from "./tile-kernel.js";

/** Whose weights each kernel holds. */
const loadedWeights = new WeakMap<TileKernel, { weights?: Float64Array }>();

/** Takes tiles of one grid to the kernel. */
export class TileSolver {
  readonly #grid: MetaGrid;
  readonly #gridWords: DataView;
  readonly #kernel: TileKernel;
  readonly #metaDoubles: Float64Array;
  readonly #loaded: { weights?: Float64Array };

  constructor(grid: MetaGrid, kernel: TileKernel) {
    this.#grid = grid;
    this.#gridWords = new DataView(grid.metas.buffer, grid.metas.byteOffset, grid.metas.byteLength);
    this.#kernel = kernel;
    this.#metaDoubles = new Float64Array(kernel.metas.buffer, kernel.metas.byteOffset, (SIDE * SIDE) / 8);
    this.#loaded = loadedWeights.get(kernel) ?? {};
    loadedWeights.set(kernel, this.#loaded);
  }

  /** Leaves the values in the kernel, and returns how many times one was lowered. */
  relax(tile: Tile, values: Float64Array | undefined): number {
    const kernel = this.#kernel;
    if (this.#loaded.weights !== this.#grid.weights) {
      this.#loaded.weights = this.#grid.weights;
      kernel.weights.set(this.#grid.weights);
    }
    if (values !== undefined) kernel.values.set(values);
    this.#copyMetas(tile.column, tile.row);
    tile.copyHaloTo(kernel.halo);
    return kernel.relax(values === undefined ? 0 : tile.validBelow, tile.goalSlot);
  }

  #copyMetas(column: number, row: number): void {
    const { width, height, metas } = this.#grid;
    const target = this.#kernel.metas;
    if (column >= 0 && row >= 0 && column + SIDE <= width && row + SIDE <= height) {
      const words = this.#gridWords;
      const doubles = this.#metaDoubles;
      for (let to = 0, rowStart = row * width + column; to < doubles.length; rowStart += width) {
        for (let from = rowStart; from < rowStart + SIDE; from += 8, to++) {
          // Eight bytes pass through a double unharmed, unless they spell a NaN.
          const eight = words.getFloat64(from, true);
          if (!Number.isNaN(eight)) doubles[to] = eight;
          else {
            target.setInt32(8 * to, words.getInt32(from, true), true);
            target.setInt32(8 * to + 4, words.getInt32(from + 4, true), true);
          }
        }
      }
      return;
    }
    for (let to = 0; to < SIDE * SIDE; to += 4) target.setInt32(to, Math.imul(BLOCKED_META, 0x1010101), true);
    for (let y = Math.max(0, row); y < Math.min(height, row + SIDE); y++) {
      for (let x = Math.max(0, column), end = Math.min(width, column + SIDE); x < end; x++) {
        target.setUint8((y - row) * SIDE + x - column, metas[y * width + x]);
      }
    }
  }
}
