import type { Point } from "../geometry/types.js";

// A mark is `MARK_SIZE` numbers in a row, at these offsets. Lengths are metres in the map's frame.
export const X = 0;
export const Y = 1;
export const Z = 2;
export const CHANNEL = 3;
export const CELL = 4;
/** With the cell, says which later returns renew this mark instead of adding one. */
export const VOXEL = 5;
/** How far from a laser's plane the mark may lie, and still be in its sight. */
export const SLACK = 6;
/** A stretch of the surface that was seen with the mark, from end to end. 0 for a lone return. */
export const STRETCH_X = 7;
export const STRETCH_Y = 8;
/** How tall the thing was seen to be. */
export const TALLNESS = 9;
/** Where the sensor was, and the heading of its frame. */
export const FROM_X = 10;
export const FROM_Y = 11;
export const FROM_YAW = 12;
/** Evidence that the thing has gone. At 1 the mark goes. */
export const DOUBT = 13;
export const SECONDS = 14;
/** The number of the observation that first made the mark. */
export const BIRTH = 15;
/** The mark fills its cell only if that has marks at more heights than this. */
export const THRESHOLD = 16;
export const MARK_SIZE = 17;

const TILE_METRES = 1;
const TILES_PER_ROW = 2 ** 20;
const FIRST_TILE_MARKS = 8;

export interface Disc {
  readonly centre: Point;
  readonly radiusMetres: number;
}

/** Answers a question about the mark that starts at an index. */
export type MarkTest = (marks: Float64Array, at: number) => boolean;

export interface Tile {
  readonly key: number;
  marks: Float64Array;
  /** In numbers, not marks. */
  length: number;
}

/** The points where sensors met something, in square tiles that exist only where there are marks. It knows no grid. */
export class Marks {
  readonly #tiles = new Map<number, Tile>();
  /** The next mark to be added mostly lies in the same one. */
  #lastFilled: Tile | undefined;

  get isEmpty(): boolean {
    return this.#tiles.size === 0;
  }

  get memoryBytes(): number {
    let bytes = 0;
    for (const { marks } of this.#tiles.values()) bytes += marks.byteLength;
    return bytes;
  }

  /** Makes room for a mark at a point. It is the last of the tile that is returned, for the caller to fill in. */
  add(x: number, y: number): Tile {
    const key = Math.floor(y / TILE_METRES) * TILES_PER_ROW + Math.floor(x / TILE_METRES);
    let tile = this.#lastFilled?.key === key ? this.#lastFilled : this.#tiles.get(key);
    if (!tile) {
      tile = { key, marks: new Float64Array(FIRST_TILE_MARKS * MARK_SIZE), length: 0 };
      this.#tiles.set(key, tile);
    }
    if (tile.length === tile.marks.length) resize(tile);
    tile.length += MARK_SIZE;
    this.#lastFilled = tile;
    return tile;
  }

  /** The tile's last mark takes its place, so go through a tile backwards, and then `tidy` it. */
  drop(tile: Tile, at: number): void {
    const { marks } = tile;
    tile.length -= MARK_SIZE;
    for (let from = tile.length, to = at, end = at + MARK_SIZE; to < end; from++, to++) marks[to] = marks[from];
  }

  tidy(tile: Tile): void {
    if (tile.length === 0) {
      this.#tiles.delete(tile.key);
      this.#lastFilled = undefined;
    } else if (6 * tile.length < tile.marks.length) resize(tile);
  }

  /** Drops the marks that fail a test. */
  filter(disc: Disc | undefined, isKept: MarkTest): void {
    for (const tile of this.tilesOver(disc)) {
      for (let at = tile.length - MARK_SIZE; at >= 0; at -= MARK_SIZE) if (!isKept(tile.marks, at)) this.drop(tile, at);
      this.tidy(tile);
    }
  }

  forEach(visit: (marks: Float64Array, at: number) => void): void {
    for (const { marks, length } of this.#tiles.values()) {
      for (let at = 0; at < length; at += MARK_SIZE) visit(marks, at);
    }
  }

  /** They hold every mark in a disc and some around it, or with no disc all. */
  tilesOver(disc: Disc | undefined): Tile[] {
    const side = (2 * (disc?.radiusMetres ?? Infinity)) / TILE_METRES;
    if (!disc || !(side * side < this.#tiles.size)) return Array.from(this.#tiles.values());
    const { centre, radiusMetres } = disc;
    const tiles: Tile[] = [];
    const left = Math.floor((centre.x - radiusMetres) / TILE_METRES);
    for (let row = Math.floor((centre.y - radiusMetres) / TILE_METRES); ; row++) {
      if (row * TILE_METRES > centre.y + radiusMetres) return tiles;
      for (let column = left; column * TILE_METRES <= centre.x + radiusMetres; column++) {
        const tile = this.#tiles.get(row * TILES_PER_ROW + column);
        if (tile) tiles.push(tile);
      }
    }
  }
}

/** Leaves room for as many marks again. */
function resize(tile: Tile): void {
  const marks = new Float64Array(2 * tile.length);
  marks.set(tile.marks.subarray(0, tile.length));
  tile.marks = marks;
}
