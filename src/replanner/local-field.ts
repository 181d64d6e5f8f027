import type { GridSearch, Sampling } from "../common/grid-search.js";
import { Work } from "../common/work.js";
import type { Costmap } from "../costmap/costmap.js";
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
const MAX_RADIUS_CELLS = 999;
/** Searched beyond what the last window needed, in free cells, since a second try samples all over again. */
const SPARE_CELLS = 8;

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
    this.#open.find(terrain, column, row, chords, from);
    const disc = { column: column + reach, row: row + reach, radiusCells: radius + 1, chords };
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
    for (let rise = (this.#rise || radius) + SPARE_CELLS; ; rise += Math.max(radius, rise) / 4 + 1) {
      if (ownCost < Infinity) search.settleAround(disc.column, disc.row, disc.radiusCells, ownCost + rise, work);
      if (!search.sampleDisc?.(window, disc)) {
        search.sample(window);
        blankOutside(chords, cost);
      }
      if (ownCost === Infinity) break;
      const highest = this.#highestReached(window, ownCost + rise);
      if (!(highest < Infinity)) continue;
      this.#rise = highest - ownCost;
      break;
    }
    this.#blankUnsettled(search, window, ownCost < Infinity);
    turnToWorld(geometry, gradientX, gradientY);
    const origin = { ...geometry.toWorld(column, row), yaw: geometry.origin.yaw };
    return { origin, resolution: scale, width: side, height: side, cost, gradientX, gradientY };
  }

  /** About the highest value that the robot can reach, in free cells. Not finite if any such cell is unsettled. */
  #highestReached({ values, columns, scale }: Sampling, limit: number): number {
    const { items, length } = this.#open.runs;
    const perMetre = 1 / scale;
    let highest = 0;
    for (let run = 0; run < length; run += RUN_SIZE) {
      if (items[run + IS_REACHED] === 0) continue;
      const rowStart = items[run + LINE] * columns;
      for (let at = rowStart + items[run + FIRST], end = rowStart + items[run + END]; at < end; ) {
        const value = values[at] * perMetre;
        if (!(value < Infinity)) return value;
        if (value > highest) highest = value;
        // No cell is above its neighbour by more than its weight, and all up to the limit are settled.
        at += Math.max(1, ((limit - value) * (1 / HIGHEST_WEIGHT)) | 0);
      }
    }
    return highest;
  }

  /** An open cell keeps its infinity only if it is known to have no way to the goal. Then neither has its run. */
  #blankUnsettled(search: GridSearch, { values, columns, column, row }: Sampling, areReachedFinite: boolean): void {
    const { items, length } = this.#open.runs;
    for (let run = 0; run < length; run += RUN_SIZE) {
      if (areReachedFinite && items[run + IS_REACHED] === 1) continue;
      const line = items[run + LINE];
      if (search.settledValueAt(column + items[run + FIRST], row + line) === Infinity) continue;
      for (let at = line * columns + items[run + FIRST], end = line * columns + items[run + END]; at < end; at++) {
        if (values[at] === Infinity) values[at] = NaN;
      }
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

function blankOutside(chords: Int32Array, samples: Float32Array): void {
  const side = chords.length / 2;
  for (let line = 0; line < side; line++) {
    samples.fill(NaN, line * side, line * side + chords[2 * line]);
    samples.fill(NaN, line * side + chords[2 * line + 1], (line + 1) * side);
  }
}
