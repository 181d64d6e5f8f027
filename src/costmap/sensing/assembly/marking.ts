// A mark stays until a beam passes through it, and fills the cell that it lies in.

import { Bytes, recordAt, region, Words } from "../../../common/assembly/arrays";
import {
  CELLS,
  EMPTIED_CELLS,
  HIT_BEAM,
  HIT_CELL,
  HIT_HAS_RENEWED,
  HIT_VOXEL,
  MARKED,
  SEEN,
  SIGHTING_BYTES,
  SIGHTINGS,
} from "../layout";
import { GONE, STILL_THERE, THROUGH_METRES } from "../verdicts";
import { offsetOf } from "./beams";
import { flushReports, report } from "./changes";
import { hitAt, hitIn, LEVEL_SHIFT } from "./hits";
import { judgeInCloud, missInCloud, reachesThreshold, tallnessAt } from "./host";
import { addMark, discard, gather, gathered, isDiscarded, Mark } from "./marks";
import { FULL_TURN } from "./maths";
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
export function drop(mark: Mark): void {
  const cells = region<Bytes>(CELLS);
  const cell = mark.cell;
  region<Words>(EMPTIED_CELLS)[state.emptiedCount] = cell;
  const bits = cells[cell];
  state.emptiedCount += i32((bits & MARKED) !== 0);
  cells[cell] = bits & ~MARKED;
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
    const cell = mark.cell;
    // Which marks were dropped is a coin's toss, so the usual case has no branch on it.
    if ((mark.threshold | i32(reports)) === 0) cells[cell] |= select(0, SEEN | MARKED, isDiscarded(mark));
    else if (!(cells[cell] & MARKED || isDiscarded(mark)) && mayFill(mark)) {
      cells[cell] = SEEN | MARKED;
      if (reports) report(cell);
    }
  }
  if (reports) flushReports();
}

function mayFill(mark: Mark): bool {
  return (
    mark.threshold === 0 || reachesThreshold(mark.cell, mark.channel, mark.voxel >> LEVEL_SHIFT, mark.threshold) !== 0
  );
}

function sightingAt(index: i32): Sighting {
  return recordAt<Sighting>(region<usize>(SIGHTINGS), index, SIGHTING_BYTES);
}

/** Lists as sightings those that no hit renews and the source may clear. Returns their number. */
function renewMarks(): i32 {
  let count = 0;
  for (let index = 0; index < state.gatheredCount; index++) {
    const mark = gathered(index);
    if (mark.channel !== state.channel) continue;
    const hit = hitIn(mark.cell, mark.voxel);
    if (changetype<usize>(hit) === 0) {
      const dx = mark.x - state.sensorX;
      const dy = mark.y - state.sensorY;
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
    sighting.mark.doubt = f32(doubt);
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
    mark.channel = i16(state.channel);
    mark.birth = state.serial;
    mark.cell = cell;
    mark.voxel = hit[HIT_VOXEL];
    write(hit, mark);
    if (state.ownVoxelsPerMetreUp > 0) continue;
    if ((cells[cell] & MARKED) === 0) report(cell);
    cells[cell] = SEEN | MARKED;
  }
}

function write(hit: Words, mark: Mark): void {
  const offset = offsetOf(hit[HIT_BEAM]);
  mark.x = state.sensorX + offset[0];
  mark.y = state.sensorY + offset[1];
  mark.z = state.sensorZ + offset[2];
  mark.beamX = f32(offset[0]);
  mark.beamY = f32(offset[1]);
  mark.yaw = f32(state.yaw);
  mark.doubt = 0;
  mark.seconds = state.seconds;
  mark.threshold = i16(state.markThreshold);
  if (state.isScan) describeInScan(hit[HIT_BEAM], mark);
  else {
    mark.slack = f32(THROUGH_METRES);
    mark.stretchX = 0;
    mark.stretchY = 0;
    mark.tallness = f32(tallnessAt(hit[HIT_CELL]));
  }
}

/** A sensor that stands needs no guard: the beam that made a mark clears it, whatever the next beam meets. */
function doubtAfter(sighting: Sighting): f64 {
  const mark = sighting.mark;
  const verdict = state.isScan ? judgeInScan(sighting) : judgeInCloud(mark.x, mark.y, mark.z, mark.tallness);
  if (verdict === GONE) return GONE;
  const doubt = f64(mark.doubt);
  const dx = mark.x - mark.beamX - state.sensorX;
  const dy = mark.y - mark.beamY - state.sensorY;
  const turn = abs(f64(mark.yaw) - state.yaw);
  if (!isWithin(dx, dy, turn, JITTERING_METRES, JITTERING_RADIANS))
    return verdict === STILL_THERE ? 0 : doubt + verdict;
  const missMetres = state.isScan ? missInScan(sighting) : missInCloud(mark.x, mark.y, mark.z);
  if (missMetres <= UNMOVED_METRES && isWithin(dx, dy, turn, UNMOVED_METRES, UNMOVED_RADIANS)) return GONE;
  return doubt + max(verdict, missMetres <= THROUGH_METRES ? JITTERING_DOUBT : 0);
}

function isWithin(dx: f64, dy: f64, turn: f64, metres: f64, radians: f64): bool {
  return dx * dx + dy * dy <= metres * metres && min(turn, FULL_TURN - turn) <= radians;
}
