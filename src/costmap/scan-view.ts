import type { IntList } from "./dirty-cells.js";
import { FROM_X, FROM_Y, SLACK, STRETCH_X, STRETCH_Y, TALLNESS, X, Y, Z } from "./marks.js";
import { NO_READING, NO_RETURN, type Observation, RETURN, TOO_LOW } from "./observation.js";
import type { SourceOptions } from "./options.js";
import type { LaserScan } from "./types.js";
import {
  BEYOND_METRES,
  BEYOND_TO_FLOOR_METRES,
  GONE,
  GUARD_METRES,
  MISSED,
  STILL_THERE,
  THROUGH_METRES,
  UNSEEN,
  type View,
} from "./view.js";

/** A laser that tilts less than this is level, and the robot only rocks. */
const LEVEL_COSINE = Math.cos((2 * Math.PI) / 180);
const LEVEL_SLACK_METRES = 0.04;
/** Neighbouring returns are on one surface if their ranges differ by less than this, and a few gaps between beams. */
const STEP_METRES = 0.06;
const STEP_GAPS = 3;
/** How far to each side of a mark its surface is followed. */
const STRETCH_METRES = 0.1;
/**
 * A mark this far off a surface that is marked anew was that surface, placed with an error. The limit behind is under
 * `BEYOND_METRES`, so the new marks cannot go until the old one's place has been seen through too.
 */
const MISPLACED_METRES = { least: 0.01, inFront: 0.1, behind: 0.07 };
/** Returns that are far apart are trusted less to show where the surface runs between them. */
const MISPLACED_PER_SPACING = 1 / 8;
/** A thing with a shorter stretch than this, such as a leg, has no surface to lie off. */
const SMALL_METRES = 0.15;
/** A mark further than this outside the outermost beams is not looked for among them. */
const BESIDE_VIEW_RADIANS = 0.2;
/** So many beams with no reading, past the guard, leave a side of the mark unseen. */
const MAX_DROPOUTS = 3;

/** Finds a mark among a laser's beams by its angle, so the work follows the marks and not the length of the beams. */
export class ScanView implements View {
  readonly #observation: Observation;
  // Numbers start as fractions, so that V8 stores them unboxed.
  #radiansPerBeam = 0.5;
  #middleCos = 0.5;
  #middleSin = 0.5;
  /** Of the angle from the middle beam past which a mark is well out of view. */
  #outOfViewCos = 0.5;
  #rangeMin = 0.5;
  #rangeMax = 0.5;
  #count = 0;
  /** For each beam: its reading, how far it shows the way to be clear or NaN, and 1 if it marks. */
  #ranges = new Float64Array(0);
  #reaches = new Float64Array(0);
  #isMarking = new Uint8Array(0);
  /** For each beam, the first and the last of the unbroken run of returns that it belongs to. */
  #firsts = new Int32Array(0);
  #lasts = new Int32Array(0);
  // The mark that was last located: its range, its place among the beams, and the gap between beams there.
  #range = 0.5;
  #place = 0.5;
  #gap = 0.5;

  constructor(observation: Observation) {
    this.#observation = observation;
  }

  /** For the scan that the observation has just read. */
  look(scan: LaserScan, source: SourceOptions): void {
    const { count, endings } = this.#observation;
    this.#count = count;
    this.#rangeMin = scan.range_min;
    this.#rangeMax = scan.range_max;
    this.#radiansPerBeam = scan.angle_increment || 1e-9;
    const middleRadians = scan.angle_min + (scan.angle_increment * (count - 1)) / 2;
    this.#middleCos = Math.cos(middleRadians);
    this.#middleSin = Math.sin(middleRadians);
    const reachRadians = (Math.abs(scan.angle_increment) * (count + 1)) / 2 + BESIDE_VIEW_RADIANS;
    this.#outOfViewCos = reachRadians < Math.PI ? Math.cos(reachRadians) : -2;
    if (this.#ranges.length < count) this.#makeRoom(count);
    const [ranges, reaches, isMarking, firsts, lasts] = [
      this.#ranges,
      this.#reaches,
      this.#isMarking,
      this.#firsts,
      this.#lasts,
    ];
    const { marking = true, obstacleMinRangeMetres: nearest, obstacleMaxRangeMetres: farthest } = source;
    const gapPerMetre = Math.abs(this.#radiansPerBeam);
    for (let beam = 0, first = 0, before = NaN; beam < count; beam++) {
      const reading = scan.ranges[beam];
      const range = typeof reading === "number" ? reading : NaN;
      ranges[beam] = range;
      const isReturn = endings[beam] === RETURN;
      reaches[beam] = isReturn ? range : reachOf(endings[beam], range);
      isMarking[beam] = isReturn && marking && range >= nearest && range < farthest ? 1 : 0;
      if (!(isReturn && Math.abs(range - before) <= STEP_METRES + STEP_GAPS * (before * gapPerMetre))) first = beam;
      firsts[beam] = first;
      before = isReturn ? range : NaN;
    }
    for (let beam = count - 1, last = beam; beam >= 0; beam--) {
      lasts[beam] = last;
      if (firsts[beam] === beam) last = beam - 1;
    }
  }

  judge(marks: Float64Array, at: number): number {
    if (!this.#locate(marks, at)) return UNSEEN;
    const range = this.#range;
    const gap = this.#gap;
    const before = Math.max(-1, Math.min(Math.floor(this.#place), this.#count - 1)) | 0;
    const reachBefore = this.#reach(before);
    const reachAfter = this.#reach(before + 1);
    // Indoors, most marks in range are behind a wall.
    if (Math.max(reachBefore, reachAfter) < range - BEYOND_METRES) return UNSEEN;
    const least = Math.min(reachBefore, reachAfter);
    const isAtMark = Math.abs(reachBefore - range) < BEYOND_METRES || Math.abs(reachAfter - range) < BEYOND_METRES;
    const otherwise = isAtMark ? STILL_THERE : UNSEEN;

    // The mark's stretch of surface, across the beams and along them.
    const dx = marks[at + X] - this.#observation.frameOrigin.x;
    const dy = marks[at + Y] - this.#observation.frameOrigin.y;
    const across = Math.abs(marks[at + STRETCH_X] * dy - marks[at + STRETCH_Y] * dx) / range;
    const along = Math.abs(marks[at + STRETCH_X] * dx + marks[at + STRETCH_Y] * dy) / range;
    const cannotHide = across + 2 * THROUGH_METRES >= gap;
    const isThrough =
      Math.min(Math.abs(this.#place - before), Math.abs(before + 1 - this.#place)) * gap <= THROUGH_METRES;
    if (!cannotHide && !isThrough) return otherwise;
    if (cannotHide && this.#isMisplaced(before, marks, at)) return GONE;
    const beyond = range + BEYOND_METRES;
    const isSmall = across + along < SMALL_METRES;
    if (isSmall && this.#reach(Math.round(this.#place) | 0) >= beyond && isThrough) {
      if (this.#isMarkedBeside(before, -1) || this.#isMarkedBeside(before + 1, 1)) return GONE;
    }
    if (reachBefore < beyond || reachAfter < beyond) return otherwise;

    const isCrossed = cannotHide && least >= beyond + along;
    // Only a surface seen at a slant can be grazed, so the two beams beside the mark decide for any other.
    if (isCrossed && across > Math.max(along, GUARD_METRES)) return GONE;
    if (!isCrossed && !isThrough) return UNSEEN;
    if (!this.#sidePasses(before, -1) || !this.#sidePasses(before + 1, 1)) return UNSEEN;
    return isCrossed || gap <= GUARD_METRES ? GONE : MISSED;
  }

  missMetres(marks: Float64Array, at: number): number {
    if (!this.#locate(marks, at)) return Infinity;
    const beam = Math.round(this.#place) | 0;
    return this.#reach(beam) >= this.#range + BEYOND_METRES ? Math.abs(beam - this.#place) * this.#gap : Infinity;
  }

  describe(beam: number, marks: Float64Array, at: number): void {
    const { offsets, rotation } = this.#observation;
    const range = this.#ranges[beam];
    const beams = Math.min(this.#count, Math.ceil(STRETCH_METRES / (range * Math.abs(this.#radiansPerBeam)))) | 0;
    const first = 3 * Math.max(beam - beams, this.#firsts[beam]);
    const last = 3 * Math.min(beam + beams, this.#lasts[beam]);
    marks[at + STRETCH_X] = offsets[last] - offsets[first];
    marks[at + STRETCH_Y] = offsets[last + 1] - offsets[first + 1];
    marks[at + TALLNESS] = 0;
    // What a laser marks while the robot rocks, it must be able to clear once the robot is still.
    const rise = Math.abs(marks[at + Z] - this.#observation.frameOrigin.z);
    marks[at + SLACK] = Math.abs(rotation[8]) >= LEVEL_COSINE ? LEVEL_SLACK_METRES + rise : THROUGH_METRES;
  }

  listOpenBeams(beams: IntList): void {
    const observation = this.#observation;
    for (let beam = 0; beam < this.#count; beam++) if (observation.crossesBand(beam)) beams.push(beam);
  }

  #makeRoom(count: number): void {
    this.#ranges = new Float64Array(count);
    this.#reaches = new Float64Array(count);
    this.#isMarking = new Uint8Array(count);
    this.#firsts = new Int32Array(count);
    this.#lasts = new Int32Array(count);
  }

  /** False if the mark is out of the laser's plane, view or range. */
  #locate(marks: Float64Array, at: number): boolean {
    const { rotation, frameOrigin } = this.#observation;
    const dx = marks[at + X] - frameOrigin.x;
    const dy = marks[at + Y] - frameOrigin.y;
    const dz = marks[at + Z] - frameOrigin.z;
    if (Math.abs(rotation[2] * dx + rotation[5] * dy + rotation[8] * dz) > marks[at + SLACK]) return false;
    const ahead = rotation[0] * dx + rotation[3] * dy + rotation[6] * dz;
    const left = rotation[1] * dx + rotation[4] * dy + rotation[7] * dz;
    const range = Math.sqrt(ahead * ahead + left * left);
    const forward = ahead * this.#middleCos + left * this.#middleSin;
    if (forward < range * this.#outOfViewCos) return false;
    const radians = Math.atan2(left * this.#middleCos - ahead * this.#middleSin, forward);
    this.#range = range;
    this.#place = radians * (1 / this.#radiansPerBeam) + (this.#count - 1) / 2;
    this.#gap = range * Math.abs(this.#radiansPerBeam);
    return range > 0 && range < this.#rangeMax;
  }

  /** The beam that an index stands for, which past either end may be one from the other end. -1 if there is none. */
  #wrap(index: number): number {
    const count = this.#count;
    if (index >= 0 && index < count) return index;
    const beam = index - Math.sign(index) * Math.round((2 * Math.PI) / Math.abs(this.#radiansPerBeam));
    return beam >= 0 && beam < count ? beam : -1;
  }

  /** How far a beam shows the way to be clear. NaN if it shows nothing of the located mark. */
  #reach(index: number): number {
    const beam = this.#wrap(index);
    const reach = beam < 0 ? NaN : this.#reaches[beam];
    // Some drivers report something too near as they do nothing at all.
    return reach === Infinity && this.#range < this.#rangeMin ? NaN : reach;
  }

  /** Whether the beams on one side of the located mark end beyond it, up to the first one outside the guard. */
  #sidePasses(first: number, step: number): boolean {
    const count = this.#count;
    for (let index = first, dropouts = 0; this.#wrap(index) >= 0 && Math.abs(index - first) < count; index += step) {
      const reach = this.#reach(index);
      const asideMetres = Math.abs(index - this.#place) * this.#gap;
      if (reach < this.#range + BEYOND_METRES) return false;
      if (Number.isNaN(reach) && index === Math.round(this.#place)) return false;
      if (asideMetres < GUARD_METRES) continue;
      if (!Number.isNaN(reach)) return true;
      if (++dropouts > MAX_DROPOUTS) return false;
    }
    return true;
  }

  /** Whether a mark lies just off the surface that a beam and the next are marking. */
  #isMisplaced(beam: number, marks: Float64Array, at: number): boolean {
    if (beam < 0 || this.#lasts[beam] === beam || (this.#isMarking[beam] & this.#isMarking[beam + 1]) === 0)
      return false;
    const { offsets, sensor } = this.#observation;
    const startX = offsets[3 * beam];
    const startY = offsets[3 * beam + 1];
    const alongX = offsets[3 * beam + 3] - startX;
    const alongY = offsets[3 * beam + 4] - startY;
    const spacing = Math.sqrt(alongX * alongX + alongY * alongY);
    const scale = Math.sign(alongY * startX - alongX * startY) / spacing;
    const x = sensor.x + startX;
    const y = sensor.y + startY;
    const inFront = scale * (alongX * (marks[at + Y] - y) - alongY * (marks[at + X] - x));
    if (!(Math.abs(inFront) >= Math.max(MISPLACED_METRES.least, spacing * MISPLACED_PER_SPACING))) return false;
    if (inFront > 0) return inFront <= MISPLACED_METRES.inFront;
    // One that was seen from the other side is the far face of something thin.
    const isHidden = this.#range - Math.min(this.#ranges[beam], this.#ranges[beam + 1]) > MISPLACED_METRES.behind;
    return !isHidden && scale * (alongX * (marks[at + FROM_Y] - y) - alongY * (marks[at + FROM_X] - x)) > 0;
  }

  /** Whether a beam beside the located mark is marking something at its range, and near enough to be the same thing. */
  #isMarkedBeside(first: number, step: number): boolean {
    for (let beam = first; beam >= 0 && beam < this.#count; beam += step) {
      const asideMetres = Math.abs(beam - this.#place) * this.#gap;
      if (asideMetres > MISPLACED_METRES.behind) break;
      const beyondMetres = Math.abs(this.#ranges[beam] - this.#range);
      if (beyondMetres < BEYOND_METRES) return asideMetres > 2 * THROUGH_METRES && this.#isMarking[beam] === 1;
    }
    return false;
  }
}

/** How far a beam shows the way to be clear. */
function reachOf(ending: number, range: number): number {
  if (ending === NO_READING) return NaN;
  if (ending === NO_RETURN) return Infinity;
  return range + (ending === TOO_LOW ? BEYOND_METRES - BEYOND_TO_FLOOR_METRES : 0);
}
