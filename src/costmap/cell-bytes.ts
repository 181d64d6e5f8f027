import { Buffer } from "node:buffer";
import { overlapOf } from "../common/overlap.js";
import type { GridGeometry, Shift } from "../geometry/grid.js";

// Hot loops handle a quad at a time: four cells of a row as one little-endian integer, the first in its low byte.

/** A byte for each cell, with room behind the last for a quad that starts there. */
export function cellBytes(cellCount: number, initial?: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(new ArrayBuffer(cellCount + 3), 0, cellCount);
  if (initial) bytes.set(initial);
  return bytes;
}

/** Of an array with that room behind it. */
export function quadsOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length + 3);
}

/** Visits the rows that are not all 0. The others are skipped natively. */
export function forEachUsedRow(
  bytes: Uint8Array,
  width: number,
  visit: (row: number, values: Uint8Array) => void,
): void {
  const blank = Buffer.alloc(width);
  for (let row = 0, start = 0; start < bytes.length; row++, start += width) {
    const end = Math.min(start + width, bytes.length);
    if (blank.compare(bytes, start, end, 0, end - start) !== 0) visit(row, bytes.subarray(start, end));
  }
}

/** A byte for each cell of a grid. */
export interface PlacedBytes {
  readonly geometry: GridGeometry;
  readonly bytes: Uint8Array;
}

/** Visits each row's share of the cells that two grids have in common, as its first cell in each and its length. */
export function forEachSharedRow(
  from: GridGeometry,
  to: GridGeometry,
  { columns, rows }: Shift,
  visit: (fromCell: number, toCell: number, length: number) => void,
): void {
  const { left, right, bottom, top } = overlapOf(from, to, columns, rows);
  for (let row = bottom; row < top; row++) {
    visit((row - rows) * from.width + left - columns, row * to.width + left, right - left);
  }
}

export function copySharedCells(from: PlacedBytes, to: PlacedBytes, shift: Shift): void {
  forEachSharedRow(from.geometry, to.geometry, shift, (fromCell, toCell, length) => {
    to.bytes.set(from.bytes.subarray(fromCell, fromCell + length), toCell);
  });
}
