// Finds a mark among a laser's beams by its angle, so the work follows the marks and not the length of the beams.

import { Doubles, region } from "../../../common/assembly/arrays";
import { READINGS } from "../layout";
import { BEYOND_METRES, GONE, MISSED, STILL_THERE, THROUGH_METRES, UNSEEN } from "../verdicts";
import { offsetOf, scanBeam } from "./beams";
import { Mark } from "./marks";
import { angleOf, FULL_TURN, floored } from "./maths";
import { state } from "./state";

/** The beams this near a mark must all pass it too, or it may be on a surface that they graze. */
const GUARD_METRES = 0.03;
/** A laser that tilts less than 2° is level, and the robot only rocks. */
const LEVEL_COSINE = 0.9993908270190958;
const LEVEL_SLACK_METRES = 0.04;
/** How far to each side of a mark its surface is followed. */
const STRETCH_METRES = 0.1;
/**
 * A mark this far off a surface that is marked anew was that surface, placed with an error. The limit behind is under
 * `BEYOND_METRES`, so the new marks cannot go until the old one's place has been seen through too.
 */
const MISPLACED_LEAST_METRES = 0.01;
const MISPLACED_IN_FRONT_METRES = 0.1;
const MISPLACED_BEHIND_METRES = 0.07;
/** Returns that are far apart are trusted less to show where the surface runs between them. */
const MISPLACED_PER_SPACING = 0.125;
/** A thing with a shorter stretch than this, such as a leg, has no surface to lie off. */
const SMALL_METRES = 0.15;
/** So many beams with no reading, past the guard, leave a side of the mark unseen. */
const MAX_DROPOUTS = 3;
/** Beyond any beam, and within a word. */
const FAR_INDEX = 1e9;

/** A mark that no return renewed, and where a scan has it. */
@unmanaged
export class Sighting {
  mark: Mark;
  /** False if it is out of the laser's plane, view or range. */
  isInSight: i32;
  /** In metres: along the middle beam, to its left, and straight. */
  forward: f64;
  left: f64;
  range: f64;
  /** Among the beams. */
  place: f64;
}

/** The first half of finding it. Each half has a pass of its own, so that the work for several marks overlaps. */
export function aimAt(sighting: Sighting): void {
  const mark = sighting.mark;
  const dx = mark.x - state.originX;
  const dy = mark.y - state.originY;
  const dz = mark.z - state.originZ;
  sighting.forward = state.forwardX * dx + state.forwardY * dy + state.forwardZ * dz;
  sighting.left = state.leftX * dx + state.leftY * dy + state.leftZ * dz;
  sighting.isInSight = i32(abs(state.xz * dx + state.yz * dy + state.zz * dz) <= mark.slack);
  sighting.range = sqrt(sighting.forward * sighting.forward + sighting.left * sighting.left);
}

export function locate(sighting: Sighting): void {
  const range = sighting.range;
  const isInView = i32(sighting.forward >= range * state.outOfViewCos) & i32(range < state.rangeMax) & i32(range > 0);
  sighting.isInSight &= isInView;
  sighting.place = angleOf(sighting.forward, sighting.left) * state.beamsPerRadian + state.middleBeam;
}

/** `GONE`, `MISSED`, `UNSEEN` or `STILL_THERE`. */
export function judgeInScan(sighting: Sighting): f64 {
  if (!sighting.isInSight) return UNSEEN;
  const range = sighting.range;
  const place = sighting.place;
  let before = floored(place);
  let reachBefore: f64;
  let reachAfter: f64;
  if (i32(place >= 0) & i32(place < 2 * state.middleBeam) & i32(range >= state.rangeMin)) {
    reachBefore = scanBeam(before).reach;
    reachAfter = scanBeam(before + 1).reach;
  } else {
    before = i32(max<f64>(-1, min(floor(place), 2 * state.middleBeam)));
    reachBefore = reachAt(before, range);
    reachAfter = reachAt(before + 1, range);
  }
  // Indoors, most marks in range are behind a wall.
  if (i32(reachBefore < range - BEYOND_METRES) & i32(reachAfter < range - BEYOND_METRES)) return UNSEEN;
  const isAtMark = i32(abs(reachBefore - range) < BEYOND_METRES) | i32(abs(reachAfter - range) < BEYOND_METRES);
  const otherwise = f64(isAtMark) * STILL_THERE;

  // The mark's stretch of surface, across the beams and along them. Each is times the range, to spare a division.
  const mark = sighting.mark;
  const gap = gapAt(sighting);
  const dx = mark.x - state.originX;
  const dy = mark.y - state.originY;
  const across = abs(f64(mark.stretchX) * dy - f64(mark.stretchY) * dx);
  const along = abs(f64(mark.stretchX) * dx + f64(mark.stretchY) * dy);
  const cannotHide = across >= (gap - 2 * THROUGH_METRES) * range;
  if (cannotHide && isMisplaced(before, mark, range)) return GONE;
  const beyond = range + BEYOND_METRES;
  const isSmall = across + along < SMALL_METRES * range;
  const isStopped = i32(reachBefore < beyond) | i32(reachAfter < beyond);
  if (isStopped & i32(!isSmall)) return otherwise;
  const isThrough = min(abs(place - before), abs(before + 1 - place)) * gap <= THROUGH_METRES;
  if (!cannotHide && !isThrough) return otherwise;
  if (isSmall && isThrough && reachAt(nearestBeamTo(sighting), range) >= beyond) {
    if (isMarkedBeside(sighting, before, -1) || isMarkedBeside(sighting, before + 1, 1)) return GONE;
  }
  if (isStopped) return otherwise;

  const isCrossed = cannotHide && min(reachBefore, reachAfter) >= beyond + along / range;
  // Only a surface seen at a slant can be grazed, so the two beams beside the mark decide for any other.
  if (isCrossed && across > max(along, GUARD_METRES * range)) return GONE;
  if (!isCrossed && !isThrough) return UNSEEN;
  if (!sidePasses(sighting, before, -1) || !sidePasses(sighting, before + 1, 1)) return UNSEEN;
  return isCrossed || gap <= GUARD_METRES ? GONE : MISSED;
}

/** How near to the mark a beam comes and then ends beyond it. */
export function missInScan(sighting: Sighting): f64 {
  const range = sighting.range;
  const beam = nearestBeamTo(sighting);
  return sighting.isInSight && reachAt(beam, range) >= range + BEYOND_METRES
    ? abs(beam - sighting.place) * gapAt(sighting)
    : Infinity;
}

/** Writes the slack and the stretch of the mark that a beam makes. */
export function describeInScan(beam: i32, mark: Mark): void {
  const wanted = ceil(STRETCH_METRES / (scanBeam(beam).reach * state.gapPerMetre));
  const beams = wanted < f64(state.beamCount) ? floored(wanted) : state.beamCount;
  let last = min(beam + beams, state.beamCount - 1);
  while (scanBeam(last).first > beam) last = scanBeam(last).first - 1;
  const from = offsetOf(max(beam - beams, scanBeam(beam).first));
  mark.stretchX = f32(offsetOf(last)[0] - from[0]);
  mark.stretchY = f32(offsetOf(last)[1] - from[1]);
  mark.tallness = 0;
  // What a laser marks while the robot rocks, it must be able to clear once the robot is still.
  mark.slack = f32(abs(state.zz) >= LEVEL_COSINE ? LEVEL_SLACK_METRES + abs(mark.z - state.originZ) : THROUGH_METRES);
}

/** Between the beams, in metres. */
function gapAt(sighting: Sighting): f64 {
  return sighting.range * state.gapPerMetre;
}

function nearestBeamTo(sighting: Sighting): i32 {
  return i32(max(-FAR_INDEX, min(floor(sighting.place + 0.5), FAR_INDEX)));
}

/** The beam that an index stands for, which past either end may be one from the other end. -1 if there is none. */
function wrap(index: i32): i32 {
  if (u32(index) < u32(state.beamCount)) return index;
  const beam = index + (index < 0 ? 1.0 : -1.0) * floor(FULL_TURN / state.gapPerMetre + 0.5);
  return beam >= 0 && beam < f64(state.beamCount) ? i32(beam) : -1;
}

/** How far a beam shows the way to be clear. NaN if it shows nothing of a mark at that range. */
function reachAt(index: i32, range: f64): f64 {
  const beam = u32(index) < u32(state.beamCount) ? index : wrap(index);
  const reach = beam < 0 ? NaN : scanBeam(beam).reach;
  // Some drivers report something too near as they do nothing at all.
  return range < state.rangeMin && reach === Infinity ? NaN : reach;
}

/** Whether the beams on one side of a mark end beyond it, up to the first one outside the guard. */
function sidePasses(sighting: Sighting, first: i32, step: i32): bool {
  for (let index = first, dropouts = 0; wrap(index) >= 0 && abs(index - first) < state.beamCount; index += step) {
    const reach = reachAt(index, sighting.range);
    if (reach < sighting.range + BEYOND_METRES) return false;
    if (Number.isNaN(reach) && index === nearestBeamTo(sighting)) return false;
    if (abs(index - sighting.place) * gapAt(sighting) < GUARD_METRES) continue;
    if (!Number.isNaN(reach)) return true;
    if (++dropouts > MAX_DROPOUTS) return false;
  }
  return true;
}

/** Whether a mark lies just off the surface that a beam and the next are marking. */
function isMisplaced(beam: i32, mark: Mark, range: f64): bool {
  if (beam < 0 || beam + 1 >= state.beamCount) return false;
  const own = scanBeam(beam);
  const next = scanBeam(beam + 1);
  if ((i32(next.first === own.first) & own.isMarking & next.isMarking) === 0) return false;
  const start = offsetOf(beam);
  const alongX = offsetOf(beam + 1)[0] - start[0];
  const alongY = offsetOf(beam + 1)[1] - start[1];
  const x = state.sensorX + start[0];
  const y = state.sensorY + start[1];
  // Each distance from the surface is times the spacing, so that none waits for a square root.
  const spacingSquared = alongX * alongX + alongY * alongY;
  const towardsSensor = alongY * start[0] - alongX * start[1];
  const left = alongX * (mark.y - y) - alongY * (mark.x - x);
  const seenFromLeft = left - (alongX * mark.beamY - alongY * mark.beamX);
  // The tests are combined as bits, because noise makes a branch on any of them a coin's toss.
  const isOff =
    i32(left * left >= MISPLACED_LEAST_METRES * MISPLACED_LEAST_METRES * spacingSquared) &
    i32(abs(left) >= MISPLACED_PER_SPACING * spacingSquared);
  const isJustInFront =
    i32(left * towardsSensor > 0) &
    i32(left * left <= MISPLACED_IN_FRONT_METRES * MISPLACED_IN_FRONT_METRES * spacingSquared);
  const isJustBehind =
    i32(left * towardsSensor < 0) &
    i32(range - own.reach <= MISPLACED_BEHIND_METRES) &
    i32(range - next.reach <= MISPLACED_BEHIND_METRES);
  // One that was seen from the other side is the far face of something thin.
  return (isOff & (isJustInFront | (isJustBehind & i32(seenFromLeft * towardsSensor > 0)))) !== 0;
}

/** Whether a beam beside a mark is marking something at its range, and near enough to be the same thing. */
function isMarkedBeside(sighting: Sighting, first: i32, step: i32): bool {
  for (let beam = first; beam >= 0 && beam < state.beamCount; beam += step) {
    const asideMetres = abs(beam - sighting.place) * gapAt(sighting);
    if (asideMetres > MISPLACED_BEHIND_METRES) break;
    if (abs(region<Doubles>(READINGS)[beam] - sighting.range) < BEYOND_METRES) {
      return asideMetres > 2 * THROUGH_METRES && scanBeam(beam).isMarking === 1;
    }
  }
  return false;
}
