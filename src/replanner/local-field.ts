import { Work } from "../common/work.js";
import type { Point, Pose } from "../geometry/types.js";
import { type GoalField, turnToWorld } from "./goal-field.js";
import { HIGHEST_WEIGHT, type Terrain } from "./terrain.js";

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

/** Open cells of one row, from `first` up to but not including `end`. */
interface Run {
  readonly row: number;
  readonly first: number;
  readonly end: number;
  isReached: boolean;
}

/** Settles and samples a disc of one goal's field. */
export class LocalSampler {
  /** How much more than the robot's own cost the last window's dearest cell had, in free cells. */
  #rise = 0;

  /** `from` is a point on free floor near the centre. Both are in grid coordinates. Arrays of `reused` are taken over. */
  sample(field: GoalField, centre: Point, from: Point, radiusCells: number, reused?: LocalField): LocalField {
    const { search, terrain } = field;
    const { geometry } = terrain;
    const radius = Math.min(radiusCells, MAX_RADIUS_CELLS);
    const reach = Math.ceil(radius);
    const side = 2 * reach + 1;
    const [column, row] = [Math.floor(centre.x) - reach, Math.floor(centre.y) - reach];
    const [cost, gradientX, gradientY] = [reused?.cost, reused?.gradientX, reused?.gradientY].map((array) =>
      array?.length === side * side ? array : new Float32Array(side * side),
    );
    const chords = Array.from({ length: side }, (_, line) => chordOf(centre, radius, row + line));
    const runs = runsReached(terrain, chords, from);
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
      if (ownCost < Infinity) search.settleAround(column + reach, row + reach, radius + 1, ownCost + rise, work);
      search.sample(window);
      const highestMetres = highestOn(runs, cost, side, -row * side - column);
      if (ownCost === Infinity) break;
      if (Number.isNaN(highestMetres)) continue;
      this.#rise = highestMetres / scale - ownCost;
      break;
    }
    for (const [line, { first, end }] of chords.entries()) {
      cost.fill(NaN, line * side, line * side + first - column);
      cost.fill(NaN, line * side + end - column, (line + 1) * side);
    }
    turnToWorld(geometry, gradientX, gradientY);
    const origin = { ...geometry.toWorld(column, row), yaw: geometry.origin.yaw };
    return { origin, resolution: scale, width: side, height: side, cost, gradientX, gradientY };
  }
}

/** The cells of a row whose centres lie within a disc. */
function chordOf(centre: Point, radius: number, row: number): Run {
  const squared = radius ** 2 - (row + 0.5 - centre.y) ** 2;
  if (squared < 0) return { row, first: Math.floor(centre.x), end: Math.floor(centre.x), isReached: false };
  const half = Math.sqrt(squared);
  return { row, first: Math.ceil(centre.x - half - 0.5), end: Math.floor(centre.x + half + 0.5), isReached: false };
}

/** The open cells of some chords that connect to a point without leaving them. */
function runsReached(terrain: Terrain, chords: readonly Run[], from: Point): Run[] {
  const rows = chords.map((chord) => openRunsOf(terrain, chord));
  const reached: Run[] = [];
  const reach = (row: number, first: number, end: number): void => {
    for (const run of rows[row - chords[0].row] ?? []) {
      if (run.isReached || run.end <= first || run.first >= end) continue;
      run.isReached = true;
      reached.push(run);
    }
  };
  reach(Math.floor(from.y), Math.floor(from.x), Math.floor(from.x) + 1);
  for (const { row, first, end } of reached) {
    reach(row - 1, first, end);
    reach(row + 1, first, end);
  }
  return reached;
}

function openRunsOf(terrain: Terrain, { row, first, end }: Run): Run[] {
  const runs: Run[] = [];
  const limit = row < 0 || row >= terrain.height ? 0 : Math.min(end, terrain.width);
  const { metas, weights } = terrain;
  for (let column = Math.max(0, first), rowStart = row * terrain.width; column < limit; column++) {
    if (weights[metas[rowStart + column]] === Infinity) continue;
    const blocked = terrain.nextHeavier(HIGHEST_WEIGHT, column, row, limit);
    runs.push({ row, first: column, end: blocked, isReached: false });
    column = blocked;
  }
  return runs;
}

/** NaN if any sample is. */
function highestOn(runs: readonly Run[], samples: Float32Array, side: number, offset: number): number {
  let highest = 0;
  for (const { row, first, end } of runs) {
    for (let at = offset + row * side + first, stop = at + end - first; at < stop; at++) {
      const sample = samples[at];
      if (sample <= highest) continue;
      if (Number.isNaN(sample)) return sample;
      highest = sample;
    }
  }
  return highest;
}
