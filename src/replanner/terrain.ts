import type { MetaGrid, Vector } from "../common/grid-search.js";
import { INSCRIBED_COST, UNKNOWN_COST } from "../costmap/costs.js";
import type { GridGeometry } from "../geometry/grid.js";

/** NavFn's price for unknown space, just above any graded cost's. */
export const HIGHEST_WEIGHT = 253 / 50;
const WEIGHTS = new Float64Array(256).map((_, cost) => (cost < INSCRIBED_COST ? 1 + (0.8 * cost) / 50 : Infinity));
const WEIGHTS_WITH_UNKNOWN = WEIGHTS.with(UNKNOWN_COST, HIGHEST_WEIGHT);
/** Segments keep this far from blocked cells, in cells, so that no rounding can make one touch a corner. */
const CLEARANCE = 0.05;
/** An end of a path may lie on the very edge of a blocked cell, so this much of it is not checked. */
const END_CELLS = 4e-7;

/** Controllers and validity checks look only at poses, so those lie under this many cells apart. */
export const LONGEST_STEP = 2;

export function isShortStep(dx: number, dy: number): boolean {
  return dx * dx + dy * dy <= (LONGEST_STEP - CLEARANCE) ** 2;
}

/** Whether a step between two points that are off the walls needs no other check. */
export function isUnitStep(dx: number, dy: number): boolean {
  return dx * dx + dy * dy <= 1.1 ** 2;
}

/** It goes by the weights at the two ends, because a diagonal step's middle is on a corner. */
export function costOfStep(fromWeight: number, toWeight: number, length: number): number {
  return fromWeight + toWeight === Infinity ? Infinity : 0.5 * (fromWeight + toWeight) * length;
}

/** Evening out a path must not carry it into cells this many times dearer than the ones that the search chose. */
export const MAX_WEIGHT_RATIO = 1.25;

/** A costmap as a planner sees it: what each cell weighs. Coordinates are the grid's, in cells. */
export class Terrain implements MetaGrid {
  readonly geometry: GridGeometry;
  readonly width: number;
  readonly height: number;
  readonly metas: Uint8Array;
  readonly weights: Float64Array;
  readonly allowsUnknown: boolean;
  readonly #metaWords: DataView;
  readonly #isUnknown = (column: number, row: number): boolean =>
    this.metas[row * this.width + column] === UNKNOWN_COST;

  constructor(geometry: GridGeometry, costs: Uint8Array, allowUnknown: boolean) {
    this.geometry = geometry;
    this.width = geometry.width;
    this.height = geometry.height;
    this.metas = costs;
    this.allowsUnknown = allowUnknown;
    this.#metaWords = new DataView(costs.buffer, costs.byteOffset, costs.byteLength);
    this.weights = allowUnknown ? WEIGHTS_WITH_UNKNOWN : WEIGHTS;
  }

  /** Of a point on the grid. */
  cellOf({ x, y }: Vector): number {
    return (y | 0) * this.width + (x | 0);
  }

  /** Infinite outside the grid. */
  weightAt(column: number, row: number): number {
    if (column < 0 || row < 0 || column >= this.width || row >= this.height) return Infinity;
    return this.weights[this.metas[row * this.width + column]];
  }

  weightUnder(x: number, y: number): number {
    return x < 0 || y < 0 ? Infinity : this.weightAt(x | 0, y | 0);
  }

  blocks(column: number, row: number): boolean {
    return this.weightAt(column, row) === Infinity;
  }

  /** From a column of a row on, the first whose cell weighs more than `weight`, or else `end`. */
  nextHeavier(weight: number, column: number, row: number, end: number): number {
    const { metas, weights } = this;
    const words = this.#metaWords;
    const rowStart = row * this.width;
    // Weights grow with the cost, so four cells are light if their high bits are clear.
    const highBits = weights[127] <= weight ? 0x80808080 | 0 : weights[31] <= weight ? 0xe0e0e0e0 | 0 : -1;
    for (let at = column; at < end; at++) {
      while (at + 4 < end && (words.getInt32(rowStart + at, true) & highBits) === 0) at += 4;
      if (weights[metas[rowStart + at]] > weight) return at;
    }
    return end;
  }

  /**
   * Whether a point is half a cell from all that blocks, along both axes, as most of a path is. A step of about a cell
   * between two such points is clear: across a corner, it passes at over 0.1.
   */
  isOffWalls(x: number, y: number): boolean {
    const { width, metas, weights } = this;
    if (!(x >= 0.5 && y >= 0.5 && x < width - 0.5 && y < this.height - 0.5)) return false;
    const low = ((y - 0.5) | 0) * width + ((x - 0.5) | 0);
    const high = low + width;
    // Every cost that blocks has its top bit set.
    if (((this.#metaWords.getUint16(low, true) | this.#metaWords.getUint16(high, true)) & 0x8080) === 0) return true;
    return weights[metas[low]] + weights[metas[low + 1]] + weights[metas[high]] + weights[metas[high + 1]] < Infinity;
  }

  /** A quick test that nothing within two cells blocks or is unknown. It may err towards false. */
  isOpenAround(column: number, row: number): boolean {
    const { width, metas } = this;
    if (column < 2 || row < 2 || column >= width - 2 || row >= this.height - 2) return false;
    let bits = 0;
    for (let first = (row - 2) * width + column - 2, rows = 5; rows > 0; rows--, first += width) {
      bits |= this.#metaWords.getInt32(first, true) | metas[first + 4];
    }
    return (bits & 0x80808080) === 0;
  }

  /** The cost of a segment about a cell long, in free cells. */
  stepCost(fromX: number, fromY: number, toX: number, toY: number): number {
    const length = Math.sqrt((toX - fromX) * (toX - fromX) + (toY - fromY) * (toY - fromY));
    return costOfStep(this.weightUnder(fromX, fromY), this.weightUnder(toX, toY), length);
  }

  /** How much of a short segment lies in unknown space, in cells. Where that blocks, no path that is given out does. */
  unknownLength(fromX: number, fromY: number, toX: number, toY: number): number {
    return lengthWithin(fromX, fromY, toX, toY, this.#isUnknown);
  }

  lightestWeightAround(column: number, row: number): number {
    let lightest = Infinity;
    for (let y = row - 1; y <= row + 1; y++) {
      for (let x = column - 1; x <= column + 1; x++) lightest = Math.min(lightest, this.weightAt(x, y));
    }
    return lightest;
  }

  /** Whether a short segment touches no blocked cell. */
  isClear(fromX: number, fromY: number, toX: number, toY: number, clearance = CLEARANCE): boolean {
    const dx = toX - fromX;
    const dy = toY - fromY;
    const firstColumn = Math.floor((dx > 0 ? fromX : toX) - clearance) | 0;
    const lastColumn = Math.floor((dx > 0 ? toX : fromX) + clearance) | 0;
    const firstRow = Math.floor((dy > 0 ? fromY : toY) - clearance) | 0;
    const lastRow = Math.floor((dy > 0 ? toY : fromY) + clearance) | 0;
    for (let row = firstRow; row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        if (!this.blocks(column, row)) continue;
        // The cell meets the segment's bounding box, so only the segment's own normal can separate them.
        const offset = Math.abs((column + 0.5 - fromX) * dy - (row + 0.5 - fromY) * dx);
        if (offset <= (0.5 + clearance) * (Math.abs(dx) + Math.abs(dy))) return false;
      }
    }
    return true;
  }

  /** As `isClear`, but the goal or the robot may stand against a blocked cell, where only touching it counts. */
  isClearToGoal(fromX: number, fromY: number, toX: number, toY: number): boolean {
    if (this.isClear(fromX, fromY, toX, toY)) return true;
    if (this.isClear(fromX, fromY, fromX, fromY) && this.isClear(toX, toY, toX, toY)) return false;
    const share = END_CELLS / Math.hypot(toX - fromX, toY - fromY);
    const [dx, dy] = [(toX - fromX) * share, (toY - fromY) * share];
    return share < 0.5 && this.isClear(fromX + dx, fromY + dy, toX - dx, toY - dy, END_CELLS / 20);
  }

  /** Moves a point within its cell until it is half a cell from blocked ones. In a tight corridor that is the centre line. */
  keepOffWalls(point: Vector): void {
    const column = Math.floor(point.x) | 0;
    const row = Math.floor(point.y) | 0;
    const offsetX = point.x - column - 0.5;
    const offsetY = point.y - row - 0.5;
    const sideColumn = offsetX < 0 ? column - 1 : column + 1;
    const sideRow = offsetY < 0 ? row - 1 : row + 1;
    let centreX = this.blocks(sideColumn, row);
    let centreY = this.blocks(column, sideRow);
    if (!centreX && !centreY && this.blocks(sideColumn, sideRow)) {
      centreX = Math.abs(offsetX) < Math.abs(offsetY);
      centreY = !centreX;
    }
    if (centreX) point.x = column + 0.5;
    if (centreY) point.y = row + 0.5;
  }
}

/** How much of a short segment lies in the cells that count, in cells. */
export function lengthWithin(
  fromX: number,
  fromY: number,
  toX: number,
  toY: number,
  counts: (column: number, row: number) => boolean,
): number {
  const dx = toX - fromX;
  const dy = toY - fromY;
  let share = 0;
  for (let row = Math.floor(Math.min(fromY, toY)); row <= Math.max(fromY, toY); row++) {
    for (let column = Math.floor(Math.min(fromX, toX)); column <= Math.max(fromX, toX); column++) {
      if (!counts(column, row)) continue;
      const [left, right] = dx === 0 ? [0, 1] : [(column - fromX) / dx, (column + 1 - fromX) / dx];
      const [bottom, top] = dy === 0 ? [0, 1] : [(row - fromY) / dy, (row + 1 - fromY) / dy];
      const enters = Math.max(0, Math.min(left, right), Math.min(bottom, top));
      const leaves = Math.min(1, Math.max(left, right), Math.max(bottom, top));
      share += Math.max(0, leaves - enters);
    }
  }
  return share === 0 ? 0 : share * Math.sqrt(dx * dx + dy * dy);
}
