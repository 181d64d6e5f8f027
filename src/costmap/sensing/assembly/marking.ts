// A mark stays until a beam passes through it, and fills the cell that it lies in.

import { Bytes, Doubles, recordAt, region, Words } from "../../../common/assembly/arrays";
import {
  BIRTH,
  CELL,
  CELLS,
  CHANNEL,
  DOUBT,
  EMPTIED_CELLS,
  FROM_X,
  FROM_Y,
  FROM_YAW,
  HIT_BEAM,
  HIT_CELL,
  HIT_HAS_RENEWED,
  HIT_VOXEL,
  MARKED,
  SECONDS,
  SEEN,
  SIGHTING_BYTES,
  SIGHTINGS,
  SLACK,
  STRETCH_X,
  STRETCH_Y,
  TALLNESS,
  THRESHOLD,
  VOXEL,
  X,
  Y,
  Z,
} from "../layout";
import { GONE, STILL_THERE, THROUGH_METRES } from "../verdicts";
import { offsetOf } from "./beams";
import { flushReports, report } from "./changes";
import { hitAt, hitIn } from "./hits";
import { judgeInCloud, missInCloud, reachesThreshold, tallnessAt } from "./host";
import { addMark, discard, gather, gathered, isDiscarded } from "./marks";
import { FULL_TURN, floored } from "./maths";
import { aimAt, describeInScan, judgeInScan, locate, missInScan, Sighting } from "./scan-view";
import { state } from "./state";

// A sensor has not moved if its pose is this near the one that made a mark, and a beam this near the mark is the same.
const UNMOVED_METRES = 0.002;
const UNMOVED_RADIANS = 2e-4;
// One whose pose only jitters is no different from one that creeps along a fence, so its beams count for less.
const JITTERING_METRES = 0.04;
const JITTERING_RADIANS = 0.01;
const JITTERING_DOUBT = 0.21;
/** A hit's voxel may reach this far past the range that marks. */
const VOXEL_METRES = 0.1;

/** After `findHits`. There must be room for a new mark for each. */
export function updateMarks(seconds: f64, serial: f64): void {
  state.seconds = seconds;
  state.serial = serial;
  const radiusMetres = max(state.farthestMarked + VOXEL_METRES, state.farthestCleared);
  gather(state.sensorX, state.sensorY, radiusMetres + 2 * state.metresPerCell);
  clearMarks(renewMarks());
  refillEmptied();
  addMarks();
  flushReports();
}

/** The mark's cell is taken to be empty, until `freeEmptied`. */
export function drop(mark: Doubles): void {
  const cells = region<Bytes>(CELLS);
  const cell = floored(mark[CELL]);
  region<Words>(EMPTIED_CELLS)[state.emptiedCount] = cell;
  state.emptiedCount += i32((cells[cell] & MARKED) !== 0);
  cells[cell] &= ~MARKED;
  discard(mark);
}

export function freeEmptied(): void {
  refillEmptied();
  flushReports();
}

/** After marks were dropped: fills again the cells that have other gathered ones, and reports the rest. */
function refillEmptied(): void {
  if (state.emptiedCount > 0) fillCells(false);
  const cells = region<Bytes>(CELLS);
  const emptied = region<Words>(EMPTIED_CELLS);
  for (let index = 0; index < state.emptiedCount; index++) if (cells[emptied[index]] === SEEN) report(emptied[index]);
  state.emptiedCount = 0;
}

/** Makes obstacles of the cells that have enough of the gathered marks. */
export function fillCells(reports: bool): void {
  const cells = region<Bytes>(CELLS);
  for (let index = 0, count = state.gatheredCount; index < count; index++) {
    const mark = gathered(index);
    const cell = floored(mark[CELL]);
    if (mark[THRESHOLD] === 0 && !reports) cells[cell] |= select(0, SEEN | MARKED, isDiscarded(mark));
    else if (
      !(cells[cell] & MARKED || isDiscarded(mark)) &&
      (mark[THRESHOLD] === 0 || reachesThreshold(indexOf(mark)))
    ) {
      cells[cell] = SEEN | MARKED;
      if (reports) report(cell);
    }
  }
  if (reports) flushReports();
}

function indexOf(mark: Doubles): usize {
  return changetype<usize>(mark) >>> 3;
}

function sightingAt(index: i32): Sighting {
  return recordAt<Sighting>(region<usize>(SIGHTINGS), index, SIGHTING_BYTES);
}

/** Lists as sightings those that no hit renews and the source may clear. Returns their number. */
function renewMarks(): i32 {
  let count = 0;
  for (let index = 0; index < state.gatheredCount; index++) {
    const mark = gathered(index);
    if (mark[CHANNEL] !== state.channel) continue;
    const hit = hitIn(floored(mark[CELL]), floored(mark[VOXEL]));
    if (changetype<usize>(hit) === 0) {
      const dx = mark[X] - state.sensorX;
      const dy = mark[Y] - state.sensorY;
      sightingAt(count).mark = mark;
      count +=
        i32(dx * dx + dy * dy >= state.nearestClearedSquared) & i32(dx * dx + dy * dy <= state.farthestClearedSquared);
    } else if (hit[HIT_HAS_RENEWED] === 0) {
      hit[HIT_HAS_RENEWED] = 1;
      write(hit, mark);
    } else {
      // A change of grid can leave two marks in one voxel of one cell.
      drop(mark);
    }
  }
  return count;
}

function clearMarks(count: i32): void {
  if (state.isScan) {
    for (let index = 0; index < count; index++) aimAt(sightingAt(index));
    for (let index = 0; index < count; index++) locate(sightingAt(index));
  }
  for (let index = 0; index < count; index++) {
    const sighting = sightingAt(index);
    const doubt = doubtAfter(sighting);
    sighting.mark[DOUBT] = doubt;
    if (doubt >= GONE) drop(sighting.mark);
  }
}

function addMarks(): void {
  const cells = region<Bytes>(CELLS);
  for (let index = 0; index < state.hitCount; index++) {
    const hit = hitAt(index);
    if (hit[HIT_HAS_RENEWED] === 1) continue;
    const cell = hit[HIT_CELL];
    const offset = offsetOf(hit[HIT_BEAM]);
    const mark = addMark(state.sensorX + offset[0], state.sensorY + offset[1]);
    mark[CHANNEL] = state.channel;
    mark[BIRTH] = state.serial;
    mark[CELL] = cell;
    mark[VOXEL] = hit[HIT_VOXEL];
    write(hit, mark);
    if (state.voxelsPerMetreUp > 0) continue;
    if ((cells[cell] & MARKED) === 0) report(cell);
    cells[cell] = SEEN | MARKED;
  }
}

function write(hit: Words, mark: Doubles): void {
  const offset = offsetOf(hit[HIT_BEAM]);
  mark[X] = state.sensorX + offset[0];
  mark[Y] = state.sensorY + offset[1];
  mark[Z] = state.sensorZ + offset[2];
  mark[FROM_X] = state.sensorX;
  mark[FROM_Y] = state.sensorY;
  mark[FROM_YAW] = state.yaw;
  mark[DOUBT] = 0;
  mark[SECONDS] = state.seconds;
  mark[THRESHOLD] = state.markThreshold;
  if (state.isScan) describeInScan(hit[HIT_BEAM], mark);
  else {
    mark[SLACK] = THROUGH_METRES;
    mark[STRETCH_X] = 0;
    mark[STRETCH_Y] = 0;
    mark[TALLNESS] = tallnessAt(hit[HIT_CELL]);
  }
}

/** A sensor that stands needs no guard: the beam that made a mark clears it, whatever the next beam meets. */
function doubtAfter(sighting: Sighting): f64 {
  const mark = sighting.mark;
  const verdict = state.isScan ? judgeInScan(sighting) : judgeInCloud(indexOf(mark));
  if (verdict === GONE) return GONE;
  const doubt = mark[DOUBT];
  const dx = mark[FROM_X] - state.sensorX;
  const dy = mark[FROM_Y] - state.sensorY;
  const turn = abs(mark[FROM_YAW] - state.yaw);
  if (!isWithin(dx, dy, turn, JITTERING_METRES, JITTERING_RADIANS))
    return verdict === STILL_THERE ? 0 : doubt + verdict;
  const missMetres = state.isScan ? missInScan(sighting) : missInCloud(indexOf(mark));
  if (missMetres <= UNMOVED_METRES && isWithin(dx, dy, turn, UNMOVED_METRES, UNMOVED_RADIANS)) return GONE;
  return doubt + max(verdict, missMetres <= THROUGH_METRES ? JITTERING_DOUBT : 0);
}

function isWithin(dx: f64, dy: f64, turn: f64, metres: f64, radians: f64): bool {
  return dx * dx + dy * dy <= metres * metres && min(turn, FULL_TURN - turn) <= radians;
}
