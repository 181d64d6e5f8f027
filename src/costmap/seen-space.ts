import type { GridGeometry } from "../geometry/grid.js";
import { boxAround, cornersOf, wholeCellShift } from "../geometry/grid.js";
import { copySharedCells, forEachUsedRow, type PlacedBytes } from "./cell-bytes.js";
import { type DirtyCells, IntList } from "./dirty-cells.js";
import type { Observation } from "./observation.js";
import type { SourceOptions } from "./options.js";
import type { View } from "./view.js";

// The bits of a sensed cell. With none set, no sensor has looked there.
export const SEEN = 1;
/** Holds at least one mark. */
export const MARKED = 2;

const PIECE_CELLS = 32;
const openBeams = new IntList();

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
  openBeams.length = 0;
  view.listOpenBeams(openBeams);
  const { items: beams, length } = openBeams;
  const isAllOnGrid = Math.min(x, y, width - x, height - y) > farthestCells;
  for (let index = 0, previousEnd = -1; index < length; index++) {
    const alongX = offsets[3 * beams[index]];
    const alongY = offsets[3 * beams[index] + 1];
    const dx = cos * alongX + sin * alongY;
    const dy = cos * alongY - sin * alongX;
    const lengthCells = Math.sqrt(dx * dx + dy * dy);
    // The part of the beam that clears, as fractions of its length.
    const from = nearestCells / lengthCells;
    let to = lengthCells > farthestCells ? farthestCells / lengthCells : 1;
    if (!isAllOnGrid) to = Math.min(to, shareToEdge(x, dx, width), shareToEdge(y, dy, height));
    if (!(from <= to)) continue;
    const endColumn = clamped(x + to * dx, width);
    const endRow = clamped(y + to * dy, height);
    // Neighbouring returns of a dense sensor end in the same cell.
    if (endRow * width + endColumn === previousEnd) continue;
    previousEnd = endRow * width + endColumn;
    const column = clamped(x + from * dx, width);
    const row = clamped(y + from * dy, height);
    traceLine(cells, width, row * width + column, endColumn - column, endRow - row, dirty);
  }
}

const shareToEdge = (from: number, step: number, side: number): number =>
  (step < 0 ? from : side - from) / Math.abs(step) || Number(step === 0);

const clamped = (place: number, side: number): number => Math.min(Math.max(place | 0, 0), side - 1);

/** Bresenham's line, both ends included. */
function traceLine(
  cells: Uint8Array,
  width: number,
  start: number,
  right: number,
  up: number,
  dirty: DirtyCells,
): void {
  // `Math.abs` of an integer may not fit in one, so V8 would count in floats.
  const columns = Math.abs(right) | 0;
  const rows = Math.abs(up) | 0;
  const columnStep = right < 0 ? -1 : 1;
  const rowStep = (up < 0 ? -width : width) | 0;
  const major = Math.max(columns, rows);
  const minor = Math.min(columns, rows);
  const majorStep = columns >= rows ? columnStep : rowStep;
  const minorStep = columns >= rows ? rowStep : columnStep;
  let cell = start | 0;
  let error = (major >> 1) - major;
  // Nearly all have been seen before, so they are tested two at a time. A branch on the error would often be mispredicted.
  for (let left = major; left > 0; left = (left - 2) | 0) {
    const first = cell;
    error = (error + minor) | 0;
    let sideways = ~(error >> 31);
    const second = (first + majorStep + (minorStep & sideways)) | 0;
    error = (error - (major & sideways) + minor) | 0;
    sideways = ~(error >> 31);
    cell = (second + majorStep + (minorStep & sideways)) | 0;
    error = (error - (major & sideways)) | 0;
    if ((cells[first] & cells[second] & SEEN) !== 0) continue;
    see(cells, first, dirty);
    see(cells, second, dirty);
  }
  if ((major & 1) === 0) see(cells, cell, dirty);
}

function see(cells: Uint8Array, cell: number, dirty: DirtyCells): void {
  if (cells[cell] !== 0) return;
  cells[cell] = SEEN;
  dirty.add(cell);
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
