// A beam sees a cell when it crosses a centre line of it: of the two, the one that lies more squarely in its way.

import { Bytes, Doubles, recordAt, region, Words } from "../../../common/assembly/arrays";
import {
  CELLS,
  COURSE_BYTES,
  COURSES,
  ENDINGS,
  FAR_CELLS,
  FIRST_SLOPES,
  LINES_ADDRESS,
  OPEN_BEAMS,
  SEEN,
} from "../layout";
import { offsetOf } from "./beams";
import { flushReports, report } from "./changes";
import { floored } from "./maths";
import { state } from "./state";

/** A bit that a cell holds only while beams are traced. */
const PENDING = 4;
const QUAD_SEEN = SEEN * 0x1010101;
/** A beam that ends on a centre line reaches it, whatever the rounding. */
const ROUNDING_CELLS = 1e-6;

// Of the four ways along the grid's axes, a beam takes the nearest. These are its bits.
const BACKWARDS = 1;
const UPRIGHT = 2;

/** A beam on the grid. */
@unmanaged
class Course {
  /** How far it goes aside for each cell along its way. */
  slope: f64;
  way: i32;
  /** How many centre lines it crosses. */
  lines: i32;
}

/** The centre lines across one way, from the nearest ahead of the sensor. */
@unmanaged
class Lines {
  /** In cells: how far ahead that one is, and the sensor's place along it. */
  lead: f64;
  aside: f64;
  lastPlace: i32;
  /** The address of its first cell, and how that changes along a line and from one to the next. */
  firstCell: i32;
  cellsPerPlace: i32;
  cellsPerLine: i32;
}

/** Takes the beams that have one of some endings, given as a bit for each. The sensor must be on the grid. */
export function traceScan(endings: i32): void {
  beginTracing();
  let count = 0;
  for (let beam = 0; beam < state.beamCount; beam++) {
    if ((endings >> region<Bytes>(ENDINGS)[beam]) & 1) aim(courseAt(count++), offsetOf(beam));
  }
  traceCourses(count);
}

/** Takes so many beams from `OPEN_BEAMS`. */
export function traceCloud(count: i32): void {
  beginTracing();
  for (let index = 0; index < count; index++) aim(courseAt(index), offsetOf(region<Words>(OPEN_BEAMS)[index]));
  traceCourses(count);
}

function courseAt(index: i32): Course {
  return recordAt<Course>(region<usize>(COURSES), index, COURSE_BYTES);
}

function linesOf(way: i32): Lines {
  return recordAt<Lines>(LINES_ADDRESS, way, offsetof<Lines>());
}

function beginTracing(): void {
  for (let way = 0; way < 4; way++) {
    const lines = linesOf(way);
    const start = way & UPRIGHT ? state.sensorRow : state.sensorColumn;
    const first = way & BACKWARDS ? floor(start - 0.5) : ceil(start - 0.5);
    lines.lead = abs(first + 0.5 - start);
    lines.aside = way & UPRIGHT ? state.sensorColumn : state.sensorRow;
    lines.lastPlace = (way & UPRIGHT ? state.width : state.height) - 1;
    lines.firstCell = region<i32>(CELLS) + floored(first) * (way & UPRIGHT ? state.width : 1);
    lines.cellsPerPlace = way & UPRIGHT ? 1 : state.width;
    lines.cellsPerLine = (way & BACKWARDS ? -1 : 1) * (way & UPRIGHT ? state.width : 1);
  }
  const columns = min(state.sensorColumn, state.columns - state.sensorColumn);
  const rows = min(state.sensorRow, state.rows - state.sensorRow);
  state.isNearRim = (min(columns, rows) - 1) * state.metresPerCell <= state.farthestCleared;
}

function aim(course: Course, offset: Doubles): void {
  const dx = state.cos * offset[0] + state.sin * offset[1];
  const dy = state.cos * offset[1] - state.sin * offset[0];
  const squaredMetres = offset[0] * offset[0] + offset[1] * offset[1];
  let share = squaredMetres > state.farthestClearedSquared ? state.farthestCleared / sqrt(squaredMetres) : 1;
  if (state.isNearRim)
    share = shareOnGrid(shareOnGrid(share, state.sensorColumn, dx, state.columns), state.sensorRow, dy, state.rows);
  if (abs(dy) > abs(dx)) setCourse(course, UPRIGHT | i32(dy < 0), abs(dy), dx, share);
  else setCourse(course, i32(dx < 0), abs(dx), dy, share);
}

function setCourse(course: Course, way: i32, ahead: f64, aside: f64, share: f64): void {
  course.way = way;
  course.lines = floored(ahead * share + (1 + ROUNDING_CELLS - linesOf(way).lead));
  course.slope = ahead > 0 ? aside / ahead : 0;
}

/** Along one axis, cuts a share of a beam short at the grid's edge. */
function shareOnGrid(share: f64, from: f64, step: f64, side: f64): f64 {
  const end = from + share * step;
  return end < 0 ? -from / step : end > side ? (side - from) / step : share;
}

/** Sets the blank cells under so many courses to `SEEN`. */
function traceCourses(count: i32): void {
  if (count === 0) return;
  const cells = region<Bytes>(CELLS);
  const farCells = region<Words>(FAR_CELLS);
  // A return too far away to mark is still no sign of free space.
  for (let index = 0; index < state.farCount; index++) cells[farCells[index]] |= PENDING;
  // Its centre lines may lie behind every beam.
  const ownCell = floored(state.sensorRow) * state.width + floored(state.sensorColumn);
  if (cells[ownCell] === 0) see(ownCell);
  for (let first = courseAt(0); first !== courseAt(count); ) first = traceFan(first, courseAt(count));
  for (let index = 0; index < state.farCount; index++) cells[farCells[index]] &= ~PENDING;
  flushReports();
}

/**
 * Traces courses for as long as they go one way and turn in one direction, and returns the next. Neighbours that cross
 * a centre line within a cell of each other leave no gap, so a whole span is seen at once.
 */
function traceFan(first: Course, end: Course): Course {
  const lines = linesOf(first.way);
  // By centre line, the slope of the first course of the span that is still growing there.
  const firstSlopes = region<Doubles>(FIRST_SLOPES);
  state.turn = after(first) !== end && after(first).slope < first.slope ? -1 : 1;
  let linesBefore = 0;
  let slopeBefore = first.slope;
  let course = first;
  do {
    const slope = course.slope;
    const gap = state.turn * (slope - slopeBefore);
    if (gap < 0 || course.way !== first.way) break;
    let shared = min(course.lines, linesBefore);
    if (gap * shared > 1) shared = floored(1 / gap);
    for (let line = shared; line < linesBefore; line++) seeSpan(lines, line, firstSlopes[line], slopeBefore);
    linesBefore = course.lines;
    slopeBefore = slope;
    // The first two need no test, which a noisy wall would make a coin's toss.
    firstSlopes[shared] = slope;
    firstSlopes[shared + 1] = slope;
    for (let line = shared + 2; line < linesBefore; line++) firstSlopes[line] = slope;
    course = after(course);
  } while (course !== end);
  for (let line = 0; line < linesBefore; line++) seeSpan(lines, line, firstSlopes[line], slopeBefore);
  return course;
}

function after(course: Course): Course {
  return recordAt<Course>(changetype<usize>(course), 1, COURSE_BYTES);
}

/** Nearly all of its cells have been seen before, so they are tested several at a time. */
function seeSpan(lines: Lines, line: i32, oneSlope: f64, otherSlope: f64): void {
  const one = floored(lines.aside + oneSlope * (lines.lead + line));
  const other = floored(lines.aside + otherSlope * (lines.lead + line));
  let low = min(one, other);
  let high = max(one, other);
  if ((low | (lines.lastPlace - high)) < 0) {
    // Rounding has put an end beyond the grid's edge.
    low = max(0, low);
    high = min(high, lines.lastPlace);
  }
  const step = lines.cellsPerPlace;
  const lineStart = lines.firstCell + line * lines.cellsPerLine;
  const last = lineStart + step * high;
  for (let at = lineStart + step * low; at <= last; ) {
    if (step === 1) while (at + 4 <= last && (load<i32>(at, 0, 1) & QUAD_SEEN) === QUAD_SEEN) at += 4;
    else while (at + 4 * step <= last && areSeen(at, at + step, at + 2 * step, at + 3 * step)) at += 4 * step;
    const end = min(at + 3 * step, last);
    if (areSeen(at, min(at + step, end), max(at, end - step), end)) at = end + step;
    else for (; at <= end; at += step) if (load<u8>(at) === 0) see(at - region<i32>(CELLS));
  }
}

function areSeen(first: i32, second: i32, third: i32, fourth: i32): bool {
  return (load<u8>(first) & load<u8>(second) & load<u8>(third) & load<u8>(fourth) & SEEN) !== 0;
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
