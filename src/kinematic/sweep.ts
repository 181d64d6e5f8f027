import type { Pose } from "../geometry/types.js";
import type { BlockedCells } from "./blocked-cells.js";
import { chordOf } from "./moves.js";
import type { Vehicle } from "./vehicle.js";

/** Covers rounding, and a controller that drives straight from one pose of a path to the next. In cells. */
export const TOUCHING = 0.03;
/** A padding with which only a cell's centre counts. */
export const CENTRES_ONLY = -0.5 + TOUCHING;
/** An arc is halved until no corner swings further than this, in cells. The test then errs by a quarter of that. */
const FINEST_SWING = 1;

/**
 * Tests the area that the footprint sweeps against blocked cells, each a whole square. The robot's origin must stay on
 * the grid, and the rest may overhang its edge, as a round robot may.
 */
export class Sweep {
  readonly cells: BlockedCells;
  readonly #reach: number;
  readonly #padding: number;
  /** Each piece's corners, as x, y, x, y… */
  readonly #pieces: Float64Array[];
  /** For each corner: x and y before the move, then after it. */
  readonly #placed: Float64Array;
  readonly #rows = { first: 0, last: 0 };
  // By row: how far the area reaches.
  readonly #lefts: Float64Array;
  readonly #rights: Float64Array;

  constructor(vehicle: Vehicle, cells: BlockedCells, padding = TOUCHING) {
    this.cells = cells;
    this.#reach = vehicle.reach;
    this.#padding = padding;
    this.#pieces = vehicle.pieces.map((piece) => Float64Array.from(piece.flatMap(({ x, y }) => [x, y])));
    this.#placed = new Float64Array(2 * Math.max(...this.#pieces.map(({ length }) => length)));
    this.#lefts = new Float64Array(cells.height);
    this.#rights = new Float64Array(cells.height);
  }

  fits({ x, y, yaw }: Pose): boolean {
    return this.hasRoom(x, y, yaw, 0, 0, 0);
  }

  isClear(x: number, y: number, yaw: number, distance: number, turn: number): boolean {
    if (this.hasRoom(x, y, yaw, distance, turn, 0)) return true;
    if (Math.abs(turn) * this.#reach <= FINEST_SWING && Math.abs(turn * distance) <= FINEST_SWING) return false;
    const chord = chordOf(distance / 2, turn / 2);
    const midX = x + chord * Math.cos(yaw + turn / 4);
    const midY = y + chord * Math.sin(yaw + turn / 4);
    return (
      this.isClear(midX, midY, yaw + turn / 2, distance / 2, turn / 2) &&
      this.isClear(x, y, yaw, distance / 2, turn / 2)
    );
  }

  /** Whether a move of under a quarter turn keeps `margin` cells clear. Exact if it is straight, and else cautious. */
  hasRoom(x: number, y: number, yaw: number, distance: number, turn: number, margin: number): boolean {
    // No point of the robot leaves the chord of its own arc by more than this.
    const bulge = (Math.abs(distance * turn) + this.#reach * turn * turn) / 8;
    const cos = Math.cos(yaw);
    const sin = Math.sin(yaw);
    const endCos = turn === 0 ? cos : Math.cos(yaw + turn);
    const endSin = turn === 0 ? sin : Math.sin(yaw + turn);
    const isStraight = Math.abs(turn) < 1e-6;
    const endX = x + (isStraight ? distance * cos : (distance * (endSin - sin)) / turn);
    const endY = y + (isStraight ? distance * sin : (distance * (cos - endCos)) / turn);
    const edge = Math.abs(distance * turn) / 8;
    const { width, height } = this.cells;
    if (Math.min(x, y, endX, endY) < edge || Math.max(x, endX) + edge >= width || Math.max(y, endY) + edge >= height)
      return false;
    const placed = this.#placed;
    for (const corners of this.#pieces) {
      for (let i = 0; i < corners.length; i += 2) {
        const ahead = corners[i];
        const aside = corners[i + 1];
        placed[2 * i] = x + cos * ahead - sin * aside;
        placed[2 * i + 1] = y + sin * ahead + cos * aside;
        placed[2 * i + 2] = endX + endCos * ahead - endSin * aside;
        placed[2 * i + 3] = endY + endSin * ahead + endCos * aside;
      }
      if (!this.#isPieceClear(2 * corners.length, this.#padding + margin + bulge)) return false;
    }
    return true;
  }

  /** Fills, row by row, between the piece's outlines before and after and the lines that its corners move along. */
  #isPieceClear(count: number, padding: number): boolean {
    const { cells } = this;
    const placed = this.#placed;
    let left = Infinity;
    let right = -Infinity;
    let bottom = Infinity;
    let top = -Infinity;
    for (let i = 0; i < count; i += 2) {
      if (placed[i] < left) left = placed[i];
      if (placed[i] > right) right = placed[i];
      if (placed[i + 1] < bottom) bottom = placed[i + 1];
      if (placed[i + 1] > top) top = placed[i + 1];
    }
    const rows = this.#rows;
    rows.first = Math.max(0, Math.floor(bottom - padding));
    rows.last = Math.min(cells.height - 1, Math.floor(top + padding));
    const firstColumn = Math.max(0, Math.floor(left - padding));
    const lastColumn = Math.min(cells.width - 1, Math.floor(right + padding));
    if (firstColumn > lastColumn || !cells.narrow(firstColumn, lastColumn, rows)) return true;

    const lefts = this.#lefts;
    const rights = this.#rights;
    for (let row = rows.first; row <= rows.last; row++) {
      lefts[row] = Infinity;
      rights[row] = -Infinity;
    }
    for (let i = 0, previous = count - 4; i < count; previous = i, i += 4) {
      this.#addLine(previous, i, padding);
      this.#addLine(previous + 2, i + 2, padding);
      this.#addLine(i, i + 2, padding);
    }
    for (let row = rows.first; row <= rows.last; row++) {
      if (lefts[row] > rights[row]) continue;
      const first = Math.max(firstColumn, Math.floor(lefts[row] - padding));
      const last = Math.min(lastColumn, Math.floor(rights[row] + padding));
      if (first <= last && !cells.isRowClear(row, first, last)) return false;
    }
    return true;
  }

  #addLine(a: number, b: number, padding: number): void {
    const placed = this.#placed;
    const low = placed[a + 1] <= placed[b + 1] ? a : b;
    const high = a + b - low;
    const lowX = placed[low];
    const lowY = placed[low + 1];
    const highX = placed[high];
    const highY = placed[high + 1];
    const slope = (highX - lowX) / (highY - lowY);
    const lefts = this.#lefts;
    const rights = this.#rights;
    const lastRow = Math.min(this.#rows.last, Math.floor(highY + padding));
    for (let row = Math.max(this.#rows.first, Math.floor(lowY - padding)); row <= lastRow; row++) {
      const below = row - padding;
      const above = row + 1 + padding;
      const enter = below <= lowY ? lowX : below >= highY ? highX : lowX + slope * (below - lowY);
      const leave = above >= highY ? highX : above <= lowY ? lowX : lowX + slope * (above - lowY);
      const least = Math.min(enter, leave);
      const most = Math.max(enter, leave);
      if (least < lefts[row]) lefts[row] = least;
      if (most > rights[row]) rights[row] = most;
    }
  }
}
