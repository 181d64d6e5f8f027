import { BLOCKED_META, type MetaGrid } from "../../common/grid-search.js";
import { FIRST_SLOT, SIDE, SIDE_BITS, STRIDE } from "./layout.js";
import { TILE_BYTES, Tile } from "./tile.js";

const MAX_TILES_AT_ONCE = 64;

/** A tile exists only once the wave has reached it, so time and memory follow the area searched. */
export class TileStore {
  readonly columns: number;
  readonly rows: number;
  readonly #grid: MetaGrid;
  readonly #gridWords: DataView;
  /** For each tile of the grid, its place in `#pool`. It counts only if the tile there agrees, so clearing is free. */
  readonly #placeOf: Int32Array;
  /** The first `#used` are in use. */
  readonly #pool: Tile[] = [];
  #used = 0;

  constructor(grid: MetaGrid) {
    this.#grid = grid;
    this.#gridWords = new DataView(grid.metas.buffer, grid.metas.byteOffset, grid.metas.byteLength);
    this.columns = Math.ceil(grid.width / SIDE);
    this.rows = Math.ceil(grid.height / SIDE);
    this.#placeOf = new Int32Array(this.columns * this.rows);
  }

  get memoryBytes(): number {
    return this.#pool.length * TILE_BYTES + this.#placeOf.byteLength;
  }

  byIndex(index: number): Tile | undefined {
    const place = this.#placeOf[index];
    return place < this.#used && this.#pool[place].index === index ? this.#pool[place] : undefined;
  }

  holding(column: number, row: number): Tile | undefined {
    return this.byIndex((row >> SIDE_BITS) * this.columns + (column >> SIDE_BITS));
  }

  /** Makes a tile with infinite values and the grid's present metas. */
  create(tileColumn: number, tileRow: number): Tile {
    if (this.#used === this.#pool.length) this.#growPool();
    const tile = this.#pool[this.#used];
    tile.place(tileRow * this.columns + tileColumn, tileColumn, tileRow);
    this.#placeOf[tile.index] = this.#used++;
    this.#copyMetas(tile);
    return tile;
  }

  clear(): void {
    this.#used = 0;
  }

  #copyMetas({ column, row, metas, metaWords }: Tile): void {
    const { width, height, metas: source } = this.#grid;
    const words = this.#gridWords;
    const columns = Math.min(SIDE, width - column * SIDE);
    const rows = Math.min(SIDE, height - row * SIDE);
    if (columns < SIDE || rows < SIDE) metas.fill(BLOCKED_META);
    for (let line = 0; line < rows; line++) {
      const from = (row * SIDE + line) * width + column * SIDE;
      const to = FIRST_SLOT + line * STRIDE;
      let done = 0;
      for (; done + 4 <= columns; done += 4) metaWords.setInt32(to + done, words.getInt32(from + done, true), true);
      for (; done < columns; done++) metas[to + done] = source[from + done];
    }
  }

  #growPool(): void {
    const missing = this.#placeOf.length - this.#pool.length;
    const count = Math.min(missing, MAX_TILES_AT_ONCE, this.#pool.length + 4);
    this.#pool.push(...Tile.allocate(count));
  }
}
