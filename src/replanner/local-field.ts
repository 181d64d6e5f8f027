import type { Disc, GridSearch, Sampling } from "../common/grid-search.js";
import { Work } from "../common/work.js";
import type { Costmap } from "../costmap/costmap.js";
import { MAX_CHORD_CELLS } from "../costmap/master/layout.js";
import type { Point, Pose } from "../geometry/types.js";
import { type GoalField, turnToWorld } from "./goal-field.js";
import { END, FIRST, IS_REACHED, LINE, OpenRuns, RUN_SIZE } from "./open-runs.js";
import { HIGHEST_WEIGHT } from "./terrain.js";

/** The cost-to-goal field around the robot, with a sample at the centre of each cell. The arrays are row-major. */
export interface LocalField {
  /** The outer corner of the first sample's cell, and the direction of the rows, in the map's frame. */
  readonly origin: Pose;
  /** Metres between samples. */
  readonly resolution: number;
  readonly width: number;
  readonly height: number;
  /**
   * In metres of free floor, and infinite where a cell is blocked or has no way to the goal. It is NaN beyond the
   * radius, and may be for a cell that the robot cannot reach without leaving the radius. It is never stale.
   */
  readonly cost: Float32Array;
  /** In the map's frame, where the cost is finite. It points uphill: drive against it. */
  readonly gradientX: Float32Array;
  readonly gradientY: Float32Array;
}

/** A window has at most four million samples. */
const MAX_RADIUS_CELLS = (MAX_CHORD_CELLS - 1) / 2;
/** Searched beyond what the last window needed, in free cells. */
const SPARE_CELLS = 8;
/** Where that is not enough, the search goes this much further, and then twice as far each time. */
const FIRST_RETRY_CELLS = 16;

/** Of a window. The end is not among them. */
interface Lines {
  first: number;
  end: number;
}

/** Settles and samples a disc of one goal's field. */
export class LocalSampler {
  /** How much more than the robot's own cost the last window's dearest cell had, in free cells. */
  #rise = 0;
  #chords = new Int32Array(0);
  readonly #open: OpenRuns;

  constructor(costmap: Costmap) {
    this.#open = new OpenRuns(costmap);
  }

  /** `from` is a point on free floor near the centre. Both are in grid coordinates. Arrays of `reused` are taken over. */
  sample(field: GoalField, centre: Point, from: Point, radiusCells: number, reused?: LocalField): LocalField {
    const { search, terrain } = field;
    const { geometry } = terrain;
    const radius = Math.min(radiusCells, MAX_RADIUS_CELLS);
    const reach = Math.ceil(radius) | 0;
    const side = 2 * reach + 1;
    const [column, row] = [(centre.x | 0) - reach, (centre.y | 0) - reach];
    const [cost, gradientX, gradientY] = [reused?.cost, reused?.gradientX, reused?.gradientY].map((array) =>
      array?.length === side * side ? array : new Float32Array(side * side),
    );
    if (this.#chords.length !== 2 * side) this.#chords = new Int32Array(2 * side);
    const chords = this.#chords;
    writeChords(chords, centre.x - column, centre.y - row, radius);
    const runs = this.#open.find(terrain, column, row, chords, from);
    const work = new Work();
    const ownCost = field.costAt(from, work);
    const scale = geometry.metresPerCell;
    const window = {
      column,
      row,
      columns: side,
      rows: side,
      strideCells: 1,
      scale,
      values: cost,
      gradientX,
      gradientY,
    };
    const disc = { column: column + reach, row: row + reach, radiusCells: radius + 1, chords };
    const lines = { first: 0, end: side };
    let highest = 0;
    for (let rise = (this.#rise || radius) + SPARE_CELLS, more = FIRST_RETRY_CELLS; ; rise += more, more *= 2) {
      if (ownCost < Infinity) search.settleAround(disc.column, disc.row, disc.radiusCells, ownCost + rise, work);
      sampleLines(search, window, disc, lines);
      if (ownCost === Infinity) break;
      highest = Math.max(highest, checkReached(runs, window, ownCost + rise, lines));
      if (lines.first < lines.end) continue;
      this.#rise = highest - ownCost;
      break;
    }
    blankUnsettled(runs, search, window, ownCost < Infinity);
    turnToWorld(geometry, gradientX, gradientY);
    const origin = { ...geometry.toWorld(column, row), yaw: geometry.origin.yaw };
    return { origin, resolution: scale, width: side, height: side, cost, gradientX, gradientY };
  }
}

/**
 * Narrows some lines to those on which the robot can reach a cell that is not settled. Returns about the highest
 * value that it can reach on them, in free cells.
 */
function checkReached(runs: Int32Array, { values, columns, scale }: Sampling, limit: number, lines: Lines): number {
  const { first, end } = lines;
  // No cell is above its neighbour by more than its weight, and all up to the limit are settled.
  const limitMetres = limit * scale;
  const cellsPerMetre = 1 / (scale * HIGHEST_WEIGHT);
  let highest = 0;
  lines.first = end;
  lines.end = 0;
  for (let run = 0; run < runs.length; run += RUN_SIZE) {
    const line = runs[run + LINE];
    if (runs[run + IS_REACHED] === 0 || line < first || line >= end) continue;
    // Each skip waits for a value, so those from the two ends overlap.
    for (let left = line * columns + runs[run + FIRST], right = line * columns + runs[run + END] - 1; left <= right; ) {
      const one = values[left];
      const other = values[right];
      if (!(one + other < Infinity)) {
        lines.first = Math.min(lines.first, line);
        lines.end = line + 1;
        break;
      }
      if (one > highest) highest = one;
      if (other > highest) highest = other;
      left += Math.max(1, ((limitMetres - one) * cellsPerMetre) | 0);
      right -= Math.max(1, ((limitMetres - other) * cellsPerMetre) | 0);
    }
  }
  return highest / scale;
}

/** An open cell keeps its infinity only if it is known to have no way to the goal. Then neither has its run. */
function blankUnsettled(
  runs: Int32Array,
  search: GridSearch,
  { values, columns, column, row }: Sampling,
  areReachedFinite: boolean,
): void {
  for (let run = 0; run < runs.length; run += RUN_SIZE) {
    if (areReachedFinite && runs[run + IS_REACHED] === 1) continue;
    const line = runs[run + LINE];
    if (search.settledValueAt(column + runs[run + FIRST], row + line) === Infinity) continue;
    for (let at = line * columns + runs[run + FIRST], end = line * columns + runs[run + END]; at < end; at++) {
      if (values[at] === Infinity) values[at] = NaN;
    }
  }
}

/** For each row of a square window, the cells whose centres lie within a disc. */
function writeChords(chords: Int32Array, centreX: number, centreY: number, radius: number): void {
  for (let line = 0; 2 * line < chords.length; line++) {
    const squared = radius * radius - (line + 0.5 - centreY) * (line + 0.5 - centreY);
    chords[2 * line] = squared < 0 ? centreX : Math.ceil(centreX - Math.sqrt(squared) - 0.5);
    chords[2 * line + 1] = squared < 0 ? centreX : Math.floor(centreX + Math.sqrt(squared) + 0.5);
  }
}

function sampleLines(search: GridSearch, window: Sampling, disc: Disc, { first, end }: Lines): void {
  const { columns } = window;
  const values = window.values.subarray(first * columns, end * columns);
  const gradientX = window.gradientX?.subarray(first * columns, end * columns);
  const gradientY = window.gradientY?.subarray(first * columns, end * columns);
  const part = { ...window, row: window.row + first, rows: end - first, values, gradientX, gradientY };
  const chords = disc.chords.subarray(2 * first, 2 * end);
  if (search.sampleDisc?.(part, { ...disc, chords })) return;
  search.sample(part);
  for (let line = 0; line < part.rows; line++) {
    values.fill(NaN, line * columns, line * columns + chords[2 * line]);
    values.fill(NaN, line * columns + chords[2 * line + 1], (line + 1) * columns);
  }
}
