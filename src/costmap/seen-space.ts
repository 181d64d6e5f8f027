import type { GridGeometry } from "../geometry/grid.js";
import { boxAround, cornersOf, wholeCellShift } from "../geometry/grid.js";
import { copySharedCells, forEachUsedRow, type PlacedBytes } from "./cell-bytes.js";
import type { DirtyCells } from "./dirty-cells.js";
import type { Observation } from "./observation.js";
import type { SourceOptions } from "./options.js";
import type { View } from "./view.js";

// The bits of a sensed cell. With none set, no sensor has looked there.
export const SEEN = 1;
/** Holds at least one mark. */
export const MARKED = 2;

const PIECE_CELLS = 32;

/** A byte of those bits for each cell of a grid. */
export interface SensedCells {
  readonly geometry: GridGeometry;
  readonly cells: Uint8Array;
}

/** Sets the blank cells under the beams to `SEEN`. */
export function traceBeams(
  { geometry, cells }: SensedCells,
  { observation, view, source }: { observation: Observation; view: View; source: SourceOptions },
  dirty: DirtyCells,
): void {
  const { sensor, offsets } = observation;
  const { width, height, metresPerCell } = geometry;
  const { x, y } = geometry.toGrid(sensor);
  if (!geometry.contains(x, y)) return;
  const { x: cos, y: sin } = geometry.rotateToWorld(1 / metresPerCell, 0);
  const nearestCells = source.raytraceMinRangeMetres / metresPerCell;
  const farthestCells = source.raytraceMaxRangeMetres / metresPerCell;
  const columnAt = (gridX: number) => Math.min(Math.max(gridX, 0), width - 1) | 0;
  const rowAt = (gridY: number) => Math.min(Math.max(gridY, 0), height - 1) | 0;
  let previousEnd = -1;
  view.forEachOpenBeam((beam) => {
    const dx = cos * offsets[3 * beam] + sin * offsets[3 * beam + 1];
    const dy = cos * offsets[3 * beam + 1] - sin * offsets[3 * beam];
    const lengthCells = Math.sqrt(dx * dx + dy * dy);
    // The part of the beam that clears, as fractions of its length.
    const from = nearestCells / lengthCells;
    const toSide = (dx < 0 ? x : width - x) / Math.abs(dx) || Number(dx === 0);
    const toTopOrBottom = (dy < 0 ? y : height - y) / Math.abs(dy) || Number(dy === 0);
    const to = Math.min(1, farthestCells / lengthCells, toSide, toTopOrBottom);
    if (!(from <= to)) return;
    const end = rowAt(y + to * dy) * width + columnAt(x + to * dx);
    // Neighbouring returns of a dense sensor end in the same cell.
    if (end !== previousEnd)
      traceLine(cells, width, rowAt(y + from * dy) * width + columnAt(x + from * dx), end, dirty);
    previousEnd = end;
  });
}

/** Bresenham's line, both ends included. */
function traceLine(cells: Uint8Array, width: number, start: number, end: number, dirty: DirtyCells): void {
  const right = (end % width) - (start % width);
  const up = ((end / width) | 0) - ((start / width) | 0);
  const columns = Math.abs(right);
  const rows = Math.abs(up);
  const columnStep = right < 0 ? -1 : 1;
  const rowStep = up < 0 ? -width : width;
  const major = Math.max(columns, rows);
  const minor = Math.min(columns, rows);
  const majorStep = columns >= rows ? columnStep : rowStep;
  const minorStep = columns >= rows ? rowStep : columnStep;
  let cell = start;
  let error = (major >> 1) - major;
  for (let step = 0; step <= major; step++) {
    if (cells[cell] === 0) {
      cells[cell] = SEEN;
      dirty.add(cell);
    }
    error += minor;
    // All ones when the line steps sideways: a branch here would be mispredicted half the time.
    const sideways = ~(error >> 31);
    cell += majorStep + (minorStep & sideways);
    error -= major & sideways;
  }
}

/** Moves seen space onto a blank grid. Where the cells line up, it copies their other bits too. */
export function carrySeenSpace(old: SensedCells, layer: SensedCells): void {
  const shift = wholeCellShift(old.geometry, layer.geometry);
  if (shift) copySharedCells(placed(old), placed(layer), shift);
  else {
    forEachUsedRow(old.cells, old.geometry.width, (row, states) => {
      resampleSpan(old, layer, row, states.findIndex(Boolean), states.findLastIndex(Boolean));
    });
  }
}

const placed = ({ geometry, cells }: SensedCells): PlacedBytes => ({ geometry, bytes: cells });

/** A new cell counts as seen only if all its corners lie in seen cells. Handles those that a span of an old row overlaps. */
function resampleSpan(old: SensedCells, layer: SensedCells, row: number, first: number, last: number): void {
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
