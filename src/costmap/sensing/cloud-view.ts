import type { Vector3 } from "../../geometry/types.js";
import { HIT_BEAM, HIT_CELL, HIT_SIZE, TOO_LOW } from "./layout.js";
import type { Observation } from "./observation.js";
import {
  BEYOND_METRES,
  BEYOND_TO_FLOOR_METRES,
  GONE,
  MISSED,
  STILL_THERE,
  THROUGH_METRES,
  UNSEEN,
} from "./verdicts.js";

/** Directions are sorted into bins of at most this many to a radian. */
const BINS_PER_UNIT = 128;
const COLUMNS = 4 * BINS_PER_UNIT;
const ROWS = 2 * BINS_PER_UNIT + 1;
/** Finer than the columns, so that one beam from each bearing covers the floor. */
const BEARINGS_PER_COLUMN = 8;
/** Wider than a laser's guard, which reaches on to the next beam. */
const GUARD_METRES = 0.04;
/** The rings of a 3D lidar are taken to cover a tall thing when they pass this near above and below. */
const MAX_RING_METRES = 0.12;
/** A beam this near a mark's height is both above and below it, as are all those of a flat cloud. */
const LEVEL_METRES = 0.005;
// The bits of a survey. The low four are the quarters around the mark that a passing beam crosses.
const SURROUNDED = 15;
const STOPPED = 16;

/** Grows from 0 to 4 round the compass, at between half and all of the angle's rate, and costs one division. */
function bearingOf(x: number, y: number): number {
  const share = y / (Math.abs(x) + Math.abs(y) + 1e-30);
  return x >= 0 ? 1 + share : 3 - share;
}

/** As `bearingOf`, from 0 straight down to 2 straight up. */
const elevationOf = (level: number, z: number): number => 1 + z / (level + Math.abs(z) + 1e-30);

/** Sorts a cloud's beams by direction, to find those near a mark. The cloud may be in any order. Storage is reused. */
export class CloudView {
  readonly #observation: Observation;
  #offsets: Float64Array = new Float64Array(0);
  #endings: Uint8Array = new Uint8Array(0);
  /** The beams of a bin are a linked list. */
  readonly #heads = new Int32Array(COLUMNS * ROWS);
  #nexts = new Int32Array(0);
  /** By bearing, the beam that crosses most floor, and how much. */
  readonly #longestBeams = new Int32Array(COLUMNS * BEARINGS_PER_COLUMN);
  readonly #longestMetres = new Float64Array(COLUMNS * BEARINGS_PER_COLUMN);
  /** By cell, how tall the returns in and around it stand. */
  readonly #tallness = new Map<number, number>();
  /** Of the last survey. */
  #missMetres = Infinity;

  constructor(observation: Observation) {
    this.#observation = observation;
  }

  get memoryBytes(): number {
    const arrays = [this.#heads, this.#nexts, this.#longestBeams, this.#longestMetres];
    return arrays.reduce((bytes, array) => bytes + array.byteLength, 0);
  }

  /** For the cloud that the observation has just read. */
  look(hits: Int32Array, gridWidth: number, clears: boolean): void {
    ({ offsets: this.#offsets, endings: this.#endings } = this.#observation.beams);
    if (clears) this.#sortBeams();
    this.#measureTallness(hits, gridWidth);
  }

  /** `GONE`, `MISSED`, `UNSEEN` or `STILL_THERE`. */
  judge(mark: Vector3, tallness: number): number {
    // Most marks are on something that is still there, which the few nearest beams show.
    if (this.#survey(mark, 0, 0, true) === STOPPED) return STILL_THERE;
    const found = this.#survey(mark, GUARD_METRES, GUARD_METRES, true);
    if (found === STOPPED) return STILL_THERE;
    if (found === SURROUNDED) return this.#missMetres <= THROUGH_METRES ? GONE : MISSED;
    if (this.#missMetres <= THROUGH_METRES) return MISSED;
    const ringMetres = Math.min(tallness / 2, MAX_RING_METRES);
    if (ringMetres <= GUARD_METRES) return UNSEEN;
    return this.#survey(mark, GUARD_METRES, ringMetres, true) === SURROUNDED ? MISSED : UNSEEN;
  }

  /** How near to the mark a beam comes and then ends beyond it. Past `THROUGH_METRES` it may answer infinity. */
  missMetres(mark: Vector3): number {
    this.#survey(mark, THROUGH_METRES, THROUGH_METRES, false);
    return this.#missMetres;
  }

  tallnessAt(cell: number): number {
    return this.#tallness.get(cell) ?? 0;
  }

  /** Writes enough beams to cover the floor that all of them cross, and returns their number. */
  listOpenBeams(beams: Int32Array): number {
    let count = 0;
    for (const beam of this.#longestBeams) if (beam >= 0) beams[count++] = beam;
    return count;
  }

  #sortBeams(): void {
    const { count, openEndings } = this.#observation;
    const [offsets, endings] = [this.#offsets, this.#endings];
    if (this.#nexts.length < count) this.#nexts = new Int32Array(2 * count);
    const heads = this.#heads.fill(-1);
    const nexts = this.#nexts;
    const longestBeams = this.#longestBeams.fill(-1);
    const longestMetres = this.#longestMetres.fill(-1);
    for (let beam = 0; beam < count; beam++) {
      const x = offsets[3 * beam];
      const y = offsets[3 * beam + 1];
      const level = Math.sqrt(x * x + y * y);
      const bearing = (bearingOf(x, y) * (BINS_PER_UNIT * BEARINGS_PER_COLUMN)) & (COLUMNS * BEARINGS_PER_COLUMN - 1);
      const row = (elevationOf(level, offsets[3 * beam + 2]) * BINS_PER_UNIT) | 0;
      const bin = row * COLUMNS + ((bearing / BEARINGS_PER_COLUMN) | 0);
      nexts[beam] = heads[bin];
      heads[bin] = beam;
      if (level <= longestMetres[bearing] || ((openEndings >> endings[beam]) & 1) === 0) continue;
      longestMetres[bearing] = level;
      longestBeams[bearing] = beam;
    }
  }

  #measureTallness(hits: Int32Array, gridWidth: number): void {
    const offsets = this.#offsets;
    const spans = new Map<number, { low: number; high: number }>();
    for (let hit = 0; hit < hits.length; hit += HIT_SIZE) {
      const z = offsets[3 * hits[hit + HIT_BEAM] + 2];
      const span = spans.get(hits[hit + HIT_CELL]);
      if (!span) spans.set(hits[hit + HIT_CELL], { low: z, high: z });
      else if (z < span.low) span.low = z;
      else if (z > span.high) span.high = z;
    }
    this.#tallness.clear();
    for (let [cell, { low, high }] of spans) {
      for (const step of [-gridWidth, -1, 1, gridWidth]) {
        const beside = spans.get(cell + step);
        low = Math.min(low, beside?.low ?? low);
        high = Math.max(high, beside?.high ?? high);
      }
      this.#tallness.set(cell, high - low);
    }
  }

  /**
   * Looks at the beams that cross a window around a mark, so far to each side and so far up and down. Gives the
   * quarters in which one passes, or with `mayStop`, `STOPPED` as soon as one meets an obstacle short of that.
   * A window of no size searches the mark's own bin.
   */
  #survey(mark: Vector3, asideMetres: number, upMetres: number, mayStop: boolean): number {
    const { sensor, floorOffset } = this.#observation;
    const offsets = this.#offsets;
    const heads = this.#heads;
    const nexts = this.#nexts;
    const dx = mark.x - sensor.x;
    const dy = mark.y - sensor.y;
    const dz = mark.z - sensor.z;
    const level = Math.sqrt(dx * dx + dy * dy) + 1e-9;
    const range = Math.sqrt(level * level + dz * dz);
    const cos = dx / level;
    const sin = dy / level;
    const run = level / range;
    const rise = dz / range;
    const column = bearingOf(dx, dy) * BINS_PER_UNIT;
    const row = elevationOf(level, dz) * BINS_PER_UNIT;
    const columns = Math.min((asideMetres / level) * BINS_PER_UNIT, COLUMNS / 2);
    const rows = (upMetres / range) * BINS_PER_UNIT;
    const firstColumn = Math.floor(column - columns);
    const lastColumn = Math.floor(column + columns);
    const lastRow = Math.min(row + rows, ROWS - 1) | 0;
    const mostAside = asideMetres || GUARD_METRES;
    const mostUp = upMetres || GUARD_METRES;
    let quarters = 0;
    let leastSquared = Infinity;
    for (let binRow = Math.max(row - rows, 0) | 0; binRow <= lastRow; binRow++) {
      for (let binColumn = firstColumn; binColumn <= lastColumn; binColumn++) {
        for (let beam = heads[binRow * COLUMNS + (binColumn & (COLUMNS - 1))]; beam >= 0; beam = nexts[beam]) {
          const x = offsets[3 * beam];
          const y = offsets[3 * beam + 1];
          const z = offsets[3 * beam + 2];
          const ahead = cos * x + sin * y;
          const reach = run * ahead + rise * z;
          const aside = ((cos * y - sin * x) * range) / reach;
          const up = ((run * z - rise * ahead) * range) / reach;
          if (!(reach > 0 && Math.abs(aside) <= mostAside && Math.abs(up) <= mostUp)) continue;
          const isFloor = this.#endings[beam] === TOO_LOW || z < floorOffset;
          const passes = reach >= range + (isFloor ? BEYOND_TO_FLOOR_METRES : BEYOND_METRES);
          if (passes) leastSquared = Math.min(leastSquared, aside * aside + up * up);
          else if (!isFloor && mayStop) return STOPPED;
          // The floor just short of a low mark is as good as a beam under it.
          else if (up > 0) continue;
          quarters |= ((up > -LEVEL_METRES ? 1 : 0) | (up < LEVEL_METRES ? 2 : 0)) << (aside < 0 ? 2 : 0);
        }
      }
    }
    this.#missMetres = Math.sqrt(leastSquared);
    return quarters;
  }
}
