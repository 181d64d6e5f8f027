// A beam sees a cell when it crosses a centre line of it: of the two, the one that lies more squarely in its way.

import { Bytes, Doubles, recordAt, region, Words } from "../../../common/assembly/arrays";
import {
  CELLS,
  COURSE_BYTES,
  COURSES,
  ENDINGS,
  FAN_ADDRESS,
  FAR_CELLS,
  FIRST_SLOPES,
  OPEN_BEAMS,
  SEEN,
} from "../layout";
import { offsetOf } from "./beams";
import { flushReports, report } from "./changes";
import { floored } from "./maths";
import { state } from "./state";

/** A bit that a cell holds only while beams are traced. */
const PENDING = 4;
/** A beam that ends on a centre line reaches it, whatever the rounding. */
const ROUNDING_CELLS = 1e-6;

// Of the four ways along the grid's axes, a beam takes the nearest. These are its bits.
const BACKWARDS = 1;
const UPRIGHT = 2;

/** A beam on the grid. */
@unmanaged
class Course {
  /** How far it clears along its way, in cells, and how far it goes aside for each of those. */
  reach: f64;
  slope: f64;
  way: i32;
  /** How many centre lines it crosses. */
  lines: i32;
}

/** The centre lines across one way, from the nearest ahead of the sensor. */
@unmanaged
class Fan {
  /** In cells: how far ahead that line is, and the sensor's place along it. */
  lead: f64;
  aside: f64;
  lastPlace: i32;
  /** The address of that line's first cell, and how it changes along a line and from one to the next. */
  firstCell: i32;
  cellsPerPlace: i32;
  cellsPerLine: i32;
}

const fan = changetype<Fan>(FAN_ADDRESS);

/** Of a scan, lists the beams that have one of some endings, given as a bit for each. Returns their number. */
export function listOpenBeams(endings: i32): i32 {
  const beams = region<Words>(OPEN_BEAMS);
  let count = 0;
  for (let beam = 0; beam < state.beamCount; beam++) {
    beams[count] = beam;
    count += (endings >> region<Bytes>(ENDINGS)[beam]) & 1;
  }
  return count;
}

/** Sets the blank cells under so many open beams to `SEEN`. The sensor must be on the grid. */
export function traceBeams(count: i32): void {
  if (count === 0) return;
  const cells = region<Bytes>(CELLS);
  const farCells = region<Words>(FAR_CELLS);
  // A return too far away to mark is still no sign of free space.
  for (let index = 0; index < state.farCount; index++) cells[farCells[index]] |= PENDING;
  const marginCells = min(
    min(state.sensorColumn, state.columns - state.sensorColumn),
    min(state.sensorRow, state.rows - state.sensorRow),
  );
  const isNearRim = marginCells * state.metresPerCell <= state.farthestCleared + state.metresPerCell;
  for (let index = 0; index < count; index++)
    aim(courseAt(index), offsetOf(region<Words>(OPEN_BEAMS)[index]), isNearRim);
  // Its centre lines may lie behind every beam.
  const ownCell = i32(state.sensorRow) * state.width + i32(state.sensorColumn);
  if (cells[ownCell] === 0) see(ownCell);
  for (let first = 0; first < count; ) first = traceFan(first, count);
  for (let index = 0; index < state.farCount; index++) cells[farCells[index]] &= ~PENDING;
  flushReports();
}

function courseAt(index: i32): Course {
  return recordAt<Course>(region<usize>(COURSES), index, COURSE_BYTES);
}

function aim(course: Course, offset: Doubles, isNearRim: bool): void {
  const dx = state.cos * offset[0] + state.sin * offset[1];
  const dy = state.cos * offset[1] - state.sin * offset[0];
  const squaredMetres = offset[0] * offset[0] + offset[1] * offset[1];
  let share = squaredMetres > state.farthestClearedSquared ? state.farthestCleared / sqrt(squaredMetres) : 1;
  if (isNearRim)
    share = shareOnGrid(shareOnGrid(share, state.sensorColumn, dx, state.columns), state.sensorRow, dy, state.rows);
  const isUpright = abs(dy) > abs(dx);
  const ahead = isUpright ? dy : dx;
  course.way = (isUpright ? UPRIGHT : 0) | (ahead < 0 ? BACKWARDS : 0);
  course.reach = abs(ahead) * share;
  course.slope = (isUpright ? dx : dy) / (abs(ahead) + 1e-30);
}

/** Along one axis, cuts a share of a beam short at the grid's edge. */
function shareOnGrid(share: f64, from: f64, step: f64, side: f64): f64 {
  const end = from + share * step;
  return end < 0 ? -from / step : end > side ? (side - from) / step : share;
}

/** Traces the beams that go one way, from one on, and returns the next. */
function traceFan(first: i32, count: i32): i32 {
  const way = courseAt(first).way;
  const start = way & UPRIGHT ? state.sensorRow : state.sensorColumn;
  const firstLine = way & BACKWARDS ? floor(start - 0.5) : ceil(start - 0.5);
  fan.lead = abs(firstLine + 0.5 - start);
  fan.aside = way & UPRIGHT ? state.sensorColumn : state.sensorRow;
  fan.lastPlace = (way & UPRIGHT ? state.width : state.height) - 1;
  fan.cellsPerPlace = way & UPRIGHT ? 1 : state.width;
  fan.firstCell = region<i32>(CELLS) + floored(firstLine) * (way & UPRIGHT ? state.width : 1);
  fan.cellsPerLine = (way & BACKWARDS ? -1 : 1) * (way & UPRIGHT ? state.width : 1);
  let end = first;
  for (; end < count; end++) {
    const course = courseAt(end);
    if (course.way !== way) break;
    course.lines = floored(course.reach + (1 + ROUNDING_CELLS) - fan.lead);
  }
  joinBeams(first, end);
  return end;
}

/** Neighbours that cross a centre line within a cell of each other leave no gap, so a whole span is seen at once. */
function joinBeams(first: i32, end: i32): void {
  // By centre line, the slope of the first beam of the span that is still growing there.
  const firstSlopes = region<Doubles>(FIRST_SLOPES);
  const turn = courseAt(end - 1).slope < courseAt(first).slope ? -1.0 : 1.0;
  let linesBefore = 0;
  let slopeBefore = 0.0;
  for (let beam = first; beam < end; beam++) {
    const lines = courseAt(beam).lines;
    const slope = courseAt(beam).slope;
    const gap = turn * (slope - slopeBefore);
    let shared = min(lines, linesBefore);
    if (!(i32(gap >= 0) & i32(gap * shared <= 1))) shared = gap > 0 ? floored(1 / gap) : 0;
    for (let line = shared; line < linesBefore; line++) seeSpan(line, firstSlopes[line], slopeBefore);
    // The first needs no test, which a noisy wall would make a coin's toss.
    firstSlopes[shared] = slope;
    for (let line = shared + 1; line < lines; line++) firstSlopes[line] = slope;
    linesBefore = lines;
    slopeBefore = slope;
  }
  for (let line = 0; line < linesBefore; line++) seeSpan(line, firstSlopes[line], slopeBefore);
}

/** Nearly all of its cells have been seen before, so they are tested four at a time. */
function seeSpan(line: i32, oneSlope: f64, otherSlope: f64): void {
  const distance = fan.lead + line;
  const one = floored(fan.aside + oneSlope * distance);
  const other = floored(fan.aside + otherSlope * distance);
  const step = fan.cellsPerPlace;
  const lineStart = fan.firstCell + line * fan.cellsPerLine;
  const last = lineStart + step * max(0, min(max(one, other), fan.lastPlace));
  let at = lineStart + step * max(0, min(min(one, other), fan.lastPlace));
  do {
    const second = min(at + step, last);
    const third = min(second + step, last);
    const fourth = min(third + step, last);
    if ((load<u8>(at) & load<u8>(second) & load<u8>(third) & load<u8>(fourth) & SEEN) === 0) {
      for (; at <= fourth; at += step) if (load<u8>(at) === 0) see(at - region<i32>(CELLS));
    }
    at = fourth + step;
  } while (at <= last);
}

function see(cell: i32): void {
  if (state.nearestCleared > 0 && isTooNear(cell)) return;
  region<Bytes>(CELLS)[cell] = SEEN;
  report(cell);
}

function isTooNear(cell: i32): bool {
  const dx = f64(cell % state.width) + 0.5 - state.sensorColumn;
  const dy = f64(cell / state.width) + 0.5 - state.sensorRow;
  return sqrt(dx * dx + dy * dy) < state.nearestCleared / state.metresPerCell - ROUNDING_CELLS;
}
