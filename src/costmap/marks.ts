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
const FIRST_TILE_MARKS = 4;

export interface Disc {
  readonly centre: Point;
  readonly radiusMetres: number;
}

/** Answers a question about the mark that starts at an index. */
export type MarkTest = (marks: Float64Array, at: number) => boolean;

interface Tile {
  readonly key: number;
  marks: Float64Array;
  /** In numbers, not marks. */
  length: number;
}

/** The points where sensors met something, in square tiles that exist only where there are marks. It knows no grid. */
export class Marks {
  readonly #tiles = new Map<number, Tile>();

  get isEmpty(): boolean {
    return this.#tiles.size === 0;
  }

  get memoryBytes(): number {
    let bytes = 0;
    for (const { marks } of this.#tiles.values()) bytes += marks.byteLength;
    return bytes;
  }

  add(mark: Float64Array): void {
    const key = Math.floor(mark[Y] / TILE_METRES) * TILES_PER_ROW + Math.floor(mark[X] / TILE_METRES);
    let tile = this.#tiles.get(key);
    if (!tile) {
      tile = { key, marks: new Float64Array(FIRST_TILE_MARKS * MARK_SIZE), length: 0 };
      this.#tiles.set(key, tile);
    }
    if (tile.length === tile.marks.length) resize(tile);
    tile.marks.set(mark, tile.length);
    tile.length += MARK_SIZE;
  }

  /** Drops the marks that fail a test. It is put to every mark in a disc and some around it, or with no disc to all. */
  filter(disc: Disc | undefined, isKept: MarkTest): void {
    for (const tile of this.#tilesOver(disc)) {
      const { marks } = tile;
      let { length } = tile;
      for (let at = length - MARK_SIZE; at >= 0; at -= MARK_SIZE) {
        if (isKept(marks, at)) continue;
        length -= MARK_SIZE;
        marks.copyWithin(at, length, length + MARK_SIZE);
      }
      tile.length = length;
      if (length === 0) this.#tiles.delete(tile.key);
      else if (4 * length < marks.length) resize(tile);
    }
  }

  /** Visits the same marks as `filter`. */
  forEach(disc: Disc | undefined, visit: (marks: Float64Array, at: number) => void): void {
    for (const { marks, length } of this.#tilesOver(disc)) {
      for (let at = 0; at < length; at += MARK_SIZE) visit(marks, at);
    }
  }

  #tilesOver(disc: Disc | undefined): Iterable<Tile> {
    const side = (2 * (disc?.radiusMetres ?? Infinity)) / TILE_METRES;
    if (!disc || !(side * side < this.#tiles.size)) return this.#tiles.values();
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

/** Leaves room for half as many marks again. */
function resize(tile: Tile): void {
  const marks = new Float64Array(MARK_SIZE * Math.ceil((1.5 * tile.length) / MARK_SIZE));
  marks.set(tile.marks.subarray(0, tile.length));
  tile.marks = marks;
}
