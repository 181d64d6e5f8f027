import type { GridGeometry } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";
import { cellBytes } from "./cell-bytes.js";
import { type DirtyCells, IntList } from "./dirty-cells.js";
import type { Observation } from "./observation.js";
import type { SourceOptions } from "./options.js";

// The bits of a cell. With none set, no sensor has looked there.
export const SEEN = 1;
/** Marked on this lattice, not carried over from an earlier one. */
export const FRESH = 2;
/** Holds a return of the observation being applied, so that its other beams do not clear it. */
const HIT = 4;
const FIRST_CHANNEL = 8;
/** A bit for each channel that has marked the cell. */
export const MARKS = 0xf8;

/** A mark that was carried to another lattice, as it lay when it was sensed. */
export interface CarriedMark {
  readonly corners: readonly Point[];
  readonly marks: number;
}

/** What sensors have seen: one return marks a cell, one beam through it clears it, and nothing decays. */
export class ObstacleLayer {
  readonly geometry: GridGeometry;
  readonly cells: Uint8Array;
  carried: readonly CarriedMark[] = [];
  readonly #hits = new IntList();

  constructor(geometry: GridGeometry) {
    this.geometry = geometry;
    this.cells = cellBytes(geometry.cellCount);
  }

  apply(observation: Observation, source: SourceOptions, dirty: DirtyCells): void {
    const channel = FIRST_CHANNEL << (source.channel ?? 0);
    const cells = this.cells;
    const hits = this.#hits;
    hits.length = 0;
    const { marking = true, clearing = true, obstacleMinRangeMetres, obstacleMaxRangeMetres } = source;
    if (marking) this.#findHits(observation, obstacleMinRangeMetres, obstacleMaxRangeMetres);
    const markCount = hits.length;
    // A return too far away to mark is still no sign of free space: clearing it would erase walls as the robot leaves.
    if (marking && clearing) this.#findHits(observation, obstacleMaxRangeMetres, Infinity);
    if (clearing) this.#clearBeams(observation, source, channel, dirty);
    for (let index = 0; index < hits.length; index++) {
      const cell = hits.items[index];
      cells[cell] &= ~HIT;
      if (index >= markCount) continue;
      if ((cells[cell] & MARKS) === 0) dirty.add(cell);
      cells[cell] |= SEEN | FRESH | channel;
    }
  }

  /** Sets a cell to `SEEN`, or to 0 as if no sensor had looked there. */
  reset(cell: number, state: number, dirty: DirtyCells): void {
    if (this.cells[cell] === state) return;
    this.cells[cell] = state;
    dirty.add(cell);
  }

  #findHits({ sensor, offsets, count }: Observation, fromMetres: number, toMetres: number): void {
    const { geometry, cells } = this;
    const { x: sensorX, y: sensorY } = geometry.toGrid(sensor);
    const { x: cos, y: sin } = geometry.rotateToWorld(1 / geometry.metresPerCell, 0);
    const nearest = fromMetres ** 2;
    const farthest = toMetres ** 2;
    for (let at = 0; at < 3 * count; at += 3) {
      const dx = offsets[at];
      const dy = offsets[at + 1];
      const squaredRange = dx * dx + dy * dy + offsets[at + 2] * offsets[at + 2];
      const x = sensorX + cos * dx + sin * dy;
      const y = sensorY + cos * dy - sin * dx;
      if (squaredRange < nearest || squaredRange >= farthest || !geometry.contains(x, y)) continue;
      const cell = (y | 0) * geometry.width + (x | 0);
      if (cells[cell] & HIT) continue;
      cells[cell] |= HIT;
      this.#hits.push(cell);
    }
  }

  #clearBeams(observation: Observation, source: SourceOptions, channel: number, dirty: DirtyCells): void {
    const { sensor, offsets, count } = observation;
    const { width, height, metresPerCell } = this.geometry;
    const { x, y } = this.geometry.toGrid(sensor);
    if (!this.geometry.contains(x, y)) return;
    const { x: cos, y: sin } = this.geometry.rotateToWorld(1 / metresPerCell, 0);
    const nearestCells = source.raytraceMinRangeMetres / metresPerCell;
    const farthestCells = source.raytraceMaxRangeMetres / metresPerCell;
    const columnAt = (gridX: number) => Math.min(Math.max(gridX, 0), width - 1) | 0;
    const rowAt = (gridY: number) => Math.min(Math.max(gridY, 0), height - 1) | 0;
    let previousEnd = -1;
    for (let at = 0; at < 3 * count; at += 3) {
      const dx = cos * offsets[at] + sin * offsets[at + 1];
      const dy = cos * offsets[at + 1] - sin * offsets[at];
      const lengthCells = Math.sqrt(dx * dx + dy * dy);
      // The part of the beam that clears, as fractions of its length.
      const from = nearestCells / lengthCells;
      const toSide = (dx < 0 ? x : width - x) / Math.abs(dx) || Number(dx === 0);
      const toTopOrBottom = (dy < 0 ? y : height - y) / Math.abs(dy) || Number(dy === 0);
      const to = Math.min(1, farthestCells / lengthCells, toSide, toTopOrBottom);
      if (!(from <= to)) continue;
      const endColumn = columnAt(x + to * dx);
      const endRow = rowAt(y + to * dy);
      // Neighbouring returns of a dense sensor end in the same cell.
      if (endRow * width + endColumn === previousEnd) continue;
      previousEnd = endRow * width + endColumn;
      this.#clearLine(columnAt(x + from * dx), rowAt(y + from * dy), endColumn, endRow, channel, dirty);
    }
  }

  /** Bresenham's line, both ends included. */
  #clearLine(column: number, row: number, endColumn: number, endRow: number, channel: number, dirty: DirtyCells): void {
    const cells = this.cells;
    const width = this.geometry.width;
    const columns = Math.abs(endColumn - column);
    const rows = Math.abs(endRow - row);
    const columnStep = endColumn < column ? -1 : 1;
    const rowStep = endRow < row ? -width : width;
    const major = Math.max(columns, rows);
    const minor = Math.min(columns, rows);
    const majorStep = columns >= rows ? columnStep : rowStep;
    const minorStep = columns >= rows ? rowStep : columnStep;
    let cell = row * width + column;
    let error = (major >> 1) - major;
    for (let step = 0; step <= major; step++) {
      const state = cells[cell];
      if (state !== SEEN && (state & HIT) === 0) {
        if ((state & MARKS & ~channel) === 0) this.reset(cell, SEEN, dirty);
        else cells[cell] = state & ~channel;
      }
      error += minor;
      // All ones when the line steps sideways: a branch here would be mispredicted half the time.
      const sideways = ~(error >> 31);
      cell += majorStep + (minorStep & sideways);
      error -= major & sideways;
    }
  }
}
