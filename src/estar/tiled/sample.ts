import { type MetaGrid, type Sampling, upwindSlope } from "../../common/grid-search.js";
import { SIDE, SLOTS, STRIDE } from "./layout.js";
import { slotOf } from "./tile.js";

const NO_VALUES = new Float64Array(SLOTS).fill(Infinity);

/** A place for a tile, and what is known there. */
export interface SampledTile {
  readonly column: number;
  readonly row: number;
  readonly values: Float64Array | undefined;
  readonly validBelow: number;
  /** Lower values need no closer look. */
  readonly settledBelow: number;
  isSettled(value: number, column: number, row: number): boolean;
}

/** Writes the samples that fall in one tile. */
export function sampleTile(sampling: Sampling, grid: MetaGrid, tile: SampledTile): void {
  const { columns, rows, strideCells, scale, values: samples, gradientX, gradientY } = sampling;
  const { values = NO_VALUES, validBelow, settledBelow } = tile;
  const { width, height, metas, weights } = grid;
  const samplesBefore = (cells: number, most: number): number =>
    Math.min(most, Math.max(0, Math.ceil(cells / strideCells))) | 0;
  const first = samplesBefore(tile.column - sampling.column, columns);
  const end = samplesBefore(tile.column + SIDE - sampling.column, columns);
  const endLine = samplesBefore(tile.row + SIDE - sampling.row, rows);
  const isEmptySettled = tile.isSettled(Infinity, 0, 0);
  for (let line = samplesBefore(tile.row - sampling.row, rows); line < endLine; line++) {
    const row = sampling.row + line * strideCells;
    let column = sampling.column + first * strideCells;
    let slot = slotOf(column - tile.column, row - tile.row);
    for (let at = line * columns + first; at < line * columns + end; at++, slot += strideCells, column += strideCells) {
      const value = values[slot];
      if (!(value < settledBelow)) {
        const isOnGrid = column >= 0 && row >= 0 && column < width && row < height;
        const isOpen = isOnGrid && weights[metas[row * width + column]] < Infinity;
        if (!(isOpen && value < validBelow && tile.isSettled(value, column, row))) {
          samples[at] = isOpen && !isEmptySettled ? NaN : Infinity;
          continue;
        }
      }
      samples[at] = value * scale;
      if (gradientX === undefined || gradientY === undefined) continue;
      gradientX[at] = upwindSlope(values[slot - 1], value, values[slot + 1]);
      gradientY[at] = upwindSlope(values[slot - STRIDE], value, values[slot + STRIDE]);
    }
  }
}
