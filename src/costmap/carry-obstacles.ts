import type { GridGeometry } from "../geometry/grid.js";
import { boxAround, cornersOf, forEachCell, wholeCellShift } from "../geometry/grid.js";
import { forEachUsedRow } from "./cell-bytes.js";
import { type CarriedMark, FRESH, MARKS, ObstacleLayer, SEEN } from "./obstacle-layer.js";

const PIECE_CELLS = 32;

/** Moves what sensors have seen onto another grid. What falls outside it is forgotten. */
export function carryObstacles(old: ObstacleLayer, geometry: GridGeometry): ObstacleLayer {
  const layer = new ObstacleLayer(geometry);
  const shift = wholeCellShift(old.geometry, geometry);
  if (shift) copyShifted(old, layer, shift.columns, shift.rows);
  else resample(old, layer);
  return layer;
}

function copyShifted(old: ObstacleLayer, layer: ObstacleLayer, columns: number, rows: number): void {
  const { width, height } = layer.geometry;
  const first = Math.max(0, columns);
  const end = Math.min(width, columns + old.geometry.width);
  for (let row = Math.max(0, rows); row < Math.min(height, rows + old.geometry.height) && first < end; row++) {
    const oldRowStart = (row - rows) * old.geometry.width - columns;
    layer.cells.set(old.cells.subarray(oldRowStart + first, oldRowStart + end), row * width + first);
  }
  layer.carried = old.carried;
}

/**
 * A mark covers every new cell that it overlaps. It is always drawn from where it was sensed, not from the cells that
 * it last covered: otherwise each small shift of a SLAM map would fatten it, until it closed a door.
 */
function resample(old: ObstacleLayer, layer: ObstacleLayer): void {
  const { geometry, cells } = layer;
  const { width } = old.geometry;
  const carried = old.carried.flatMap((mark) => stillStanding(mark, old));
  forEachUsedRow(old.cells, width, (row, states) => {
    let first = width;
    let last = -1;
    for (let column = 0; column < width; column++) {
      if (states[column] === 0) continue;
      first = Math.min(first, column);
      last = column;
      if ((states[column] & FRESH) === 0) continue;
      const corners = cornersOf(old.geometry, { column, row, width: 1, height: 1 });
      carried.push({ corners, marks: states[column] & MARKS });
    }
    carrySeen(old, layer, row, first, last);
  });
  for (const { corners, marks } of carried) {
    forEachCell(geometry, boxAround(geometry, corners), (cell) => {
      cells[cell] |= SEEN | marks;
    });
  }
  layer.carried = carried;
}

/** A carried mark lasts until the cell at its centre is cleared, or marked anew. */
function stillStanding({ corners, marks }: CarriedMark, layer: ObstacleLayer): CarriedMark[] {
  const { geometry, cells } = layer;
  const cell = geometry.cellAt({ x: (corners[0].x + corners[2].x) / 2, y: (corners[0].y + corners[2].y) / 2 });
  if (cell >= 0) return cells[cell] & FRESH || !(cells[cell] & marks) ? [] : [{ corners, marks: cells[cell] & marks }];
  // Its centre is off the grid, so the part that is on it decides.
  let remaining = 0;
  forEachCell(geometry, boxAround(geometry, corners), (covered) => {
    remaining |= cells[covered] & marks;
  });
  return remaining ? [{ corners, marks: remaining }] : [];
}

/** A new cell counts as seen only if all its corners lie in seen cells. Handles those that a span of an old row overlaps. */
function carrySeen(old: ObstacleLayer, layer: ObstacleLayer, row: number, first: number, last: number): void {
  const { geometry, cells } = layer;
  const { width } = old.geometry;
  const origin = old.geometry.toGrid(geometry.origin);
  const along = old.geometry.toGrid(geometry.toWorld(1, 0));
  const [cos, sin] = [along.x - origin.x, along.y - origin.y];
  const isSeen = (gridX: number, gridY: number) => {
    const x = origin.x + cos * gridX - sin * gridY;
    const y = origin.y + sin * gridX + cos * gridY;
    return old.geometry.contains(x, y) && old.cells[(y | 0) * width + (x | 0)] !== 0;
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
