import { boxAround, cornersOf, wholeCellShift } from "../../geometry/grid.js";
import { copySharedCells, forEachUsedRow, type PlacedBytes } from "../cell-bytes.js";
import { SEEN } from "./layout.js";

const PIECE_CELLS = 32;

/** Moves seen space onto a blank grid. Where the cells line up, it copies their other bits too. */
export function carrySeenSpace(old: PlacedBytes, layer: PlacedBytes): void {
  const shift = wholeCellShift(old.geometry, layer.geometry);
  if (shift) copySharedCells(old, layer, shift);
  else {
    forEachUsedRow(old.bytes, old.geometry.width, (row, states) => {
      resampleSpan(old, layer, row, states.findIndex(Boolean), states.findLastIndex(Boolean));
    });
  }
}

/** A new cell counts as seen only if all its corners lie in seen cells. Handles those that a span of an old row overlaps. */
function resampleSpan(old: PlacedBytes, layer: PlacedBytes, row: number, first: number, last: number): void {
  const { geometry, bytes: cells } = layer;
  const { width } = old.geometry;
  const origin = old.geometry.toGrid(geometry.origin);
  const along = old.geometry.toGrid(geometry.toWorld(1, 0));
  const [cos, sin] = [along.x - origin.x, along.y - origin.y];
  const isSeen = (gridX: number, gridY: number) => {
    const x = origin.x + cos * gridX - sin * gridY;
    const y = origin.y + sin * gridX + cos * gridY;
    return old.geometry.contains(x, y) && old.bytes[(y | 0) * width + (x | 0)] !== 0;
  };
  // Short pieces keep the bounding boxes thin when the grids are at an angle.
  for (let column = first; column <= last; column += PIECE_CELLS) {
    const box = boxAround(geometry, cornersOf(old.geometry, { column, row, width: PIECE_CELLS, height: 1 }));
    for (let y = box.row; y < box.row + box.height; y++) {
      for (let x = box.column, cell = y * geometry.width + x; x < box.column + box.width; x++, cell++) {
        if (cells[cell] !== 0 || !isSeen(x + 0.01, y + 0.01) || !isSeen(x + 0.99, y + 0.99)) continue;
        if (isSeen(x + 0.99, y + 0.01) && isSeen(x + 0.01, y + 0.99)) cells[cell] = SEEN;
      }
    }
  }
}
