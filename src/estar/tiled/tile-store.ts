import { Buffer } from "node:buffer";
import type { Size } from "../../common/overlap.js";
import { EDGE_ENTRIES, KEPT_ENTRIES, SIDE, SIDE_BITS } from "./layout.js";
import { Tile } from "./tile.js";

const MAX_TILES_AT_ONCE = 64;
/**
 * Of the tiles that nobody has read, this many of the newest keep their values. One wave seldom returns to older ones,
 * but repairs do, so a search that is repaired all the time may spend 5 MB.
 */
export const UNREAD_TILES = { few: 48, many: 512 } as const;

/** By side, the way to the neighbour. */
export const SIDE_COLUMNS = [-SIDE, SIDE, 0, 0];
export const SIDE_ROWS = [0, 0, -SIDE, SIDE];

/** A tile exists only once the wave has reached it, so time and memory follow the area searched. */
export class TileStore {
  readonly #byId: Tile[] = [];
  #used: Tile[] = [];
  #spare: Tile[] = [];
  /** A ring, from the oldest. */
  readonly #newlySolved: (Tile | undefined)[];
  #oldest = 0;
  readonly #allValues: Float64Array[] = [];
  #spareValues: Float64Array[] = [];
  #size: Size;
  /** How far the tiles reach out beyond the grid's first column and row. A grid that moves leaves them where they are. */
  #overhangColumns = 0;
  #overhangRows = 0;
  #tilesAcross = 0;
  /** Row-major, one more than the id of the tile at each place. */
  #places = new Int32Array(0);

  constructor(size: Size, unreadTiles: number) {
    this.#newlySolved = new Array(unreadTiles).fill(undefined);
    this.#size = size;
    this.#makePlaces();
  }

  get memoryBytes(): number {
    return 8 * (this.#byId.length * EDGE_ENTRIES + this.#allValues.length * KEPT_ENTRIES) + this.#places.byteLength;
  }

  get all(): readonly Tile[] {
    return this.#used;
  }

  byId(id: number): Tile {
    return this.#byId[id];
  }

  holding(column: number, row: number): Tile | undefined {
    const place = this.#places[this.#placeOf(column, row)];
    return place === 0 ? undefined : this.#byId[place - 1];
  }

  /** The first column of the tile that holds a column. */
  firstColumnOf(column: number): number {
    return column - ((column + this.#overhangColumns) & (SIDE - 1));
  }

  firstRowOf(row: number): number {
    return row - ((row + this.#overhangRows) & (SIDE - 1));
  }

  /** Whether a tile that starts there has a cell on the grid. */
  overlapsGrid(column: number, row: number): boolean {
    return column > -SIDE && row > -SIDE && column < this.#size.width && row < this.#size.height;
  }

  /** Makes the empty tile that starts at a column and a row. */
  create(column: number, row: number): Tile {
    if (this.#spare.length === 0) this.#allocateTiles();
    const tile = this.#spare.pop() as Tile;
    tile.place(column, row);
    this.#used.push(tile);
    this.#link(tile);
    return tile;
  }

  /** Memory for a tile's values. With `mayTake`, it can be that of a tile that the wave has left behind. */
  giveValues(tile: Tile, mayTake: boolean): Float64Array {
    if (mayTake) {
      const oldest = this.#newlySolved[this.#oldest];
      if (oldest?.wasRead === false) this.#takeValues(oldest);
      this.#newlySolved[this.#oldest] = tile;
      this.#oldest = (this.#oldest + 1) % this.#newlySolved.length;
    }
    if (this.#spareValues.length === 0) this.#allocateValues();
    tile.values = this.#spareValues.pop() as Float64Array;
    return tile.values;
  }

  /** It visits no tile, so a short trip does not pay for the long one before it. `place` makes each forget its values. */
  clear(): void {
    this.#spareValues = this.#allValues.slice();
    this.#newlySolved.fill(undefined);
    this.#places.fill(0);
    this.#spare = this.#spare.concat(this.#used);
    this.#used = [];
  }

  /** Follows a grid on which each cell lies so many columns and rows further. Tiles that are off it are dropped. */
  move(size: Size, columns: number, rows: number): void {
    this.#size = size;
    this.#overhangColumns = (this.#overhangColumns - columns) & (SIDE - 1);
    this.#overhangRows = (this.#overhangRows - rows) & (SIDE - 1);
    this.#makePlaces();
    this.#used = this.#used.filter((tile) => {
      tile.column += columns;
      tile.row += rows;
      tile.hasMetas = false;
      const stays = this.overlapsGrid(tile.column, tile.row);
      if (stays) this.#link(tile);
      else {
        this.#takeValues(tile);
        this.#spare.push(tile);
      }
      return stays;
    });
  }

  #placeOf(column: number, row: number): number {
    return (
      ((row + this.#overhangRows) >> SIDE_BITS) * this.#tilesAcross + ((column + this.#overhangColumns) >> SIDE_BITS)
    );
  }

  #makePlaces(): void {
    const { width, height } = this.#size;
    this.#tilesAcross = ((width - 1 + this.#overhangColumns) >> SIDE_BITS) + 1;
    this.#places = new Int32Array(this.#placeOf(width - 1, height - 1) + 1);
  }

  #link(tile: Tile): void {
    this.#places[this.#placeOf(tile.column, tile.row)] = tile.id + 1;
    for (let side = 0; side < 4; side++) {
      const column = tile.column + SIDE_COLUMNS[side];
      const row = tile.row + SIDE_ROWS[side];
      const neighbour = this.overlapsGrid(column, row) ? this.holding(column, row) : undefined;
      tile.neighbours[side] = neighbour;
      if (neighbour !== undefined) neighbour.neighbours[side ^ 1] = tile;
    }
  }

  #takeValues(tile: Tile): void {
    if (tile.values !== undefined) this.#spareValues.push(tile.values);
    tile.values = undefined;
    tile.hasMetas = false;
  }

  #allocateTiles(): void {
    const first = this.#byId.length;
    for (const edges of allocate(first, EDGE_ENTRIES)) this.#byId.push(new Tile(this.#byId.length, edges));
    this.#spare = this.#byId.slice(first).reverse();
  }

  #allocateValues(): void {
    this.#spareValues = allocate(this.#allValues.length >> 1, KEPT_ENTRIES);
    this.#allValues.push(...this.#spareValues);
  }
}

/** Some arrays in one buffer: a few at first, so that a short trip takes little. */
function allocate(countSoFar: number, length: number): Float64Array[] {
  const count = Math.min(MAX_TILES_AT_ONCE, countSoFar + 4);
  // Each array is filled before it is read.
  const memory = Buffer.allocUnsafeSlow(8 * length * count).buffer;
  const arrays: Float64Array[] = [];
  for (let i = 0; i < count; i++) arrays.push(new Float64Array(memory, 8 * length * i, length));
  return arrays;
}
