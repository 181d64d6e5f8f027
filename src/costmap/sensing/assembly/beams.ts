// Turns a scan's ranges or a cloud's points into beams in the map's frame.
// They turn in three dimensions: reduced to a yaw, an upside-down laser's scan would be mirrored.

import { Bytes, Doubles, recordAt, region } from "../../../common/assembly/arrays";
import {
  DIRECTIONS,
  ENDINGS,
  NO_READING,
  NO_RETURN,
  OFFSETS,
  READINGS,
  RETURN,
  SCAN_BEAM_BYTES,
  SCAN_BEAMS,
  TOO_HIGH,
  TOO_LOW,
} from "../layout";
import { BEYOND_METRES, BEYOND_TO_FLOOR_METRES } from "../verdicts";
import { state } from "./state";

/** Stands for the length of a beam with no return, from a sensor with no longest range. */
const ENDLESS_METRES = 1e6;
/** Neighbouring returns are on one surface if their ranges differ by less than this, and a few gaps between beams. */
const STEP_METRES = 0.06;
const STEP_GAPS = 3;

@unmanaged
export class ScanBeam {
  /** How far it shows the way to be clear, or NaN. */
  reach: f64;
  /** The first of the unbroken run of returns that it belongs to. */
  first: i32;
  isMarking: i32;
}

export function scanBeam(beam: i32): ScanBeam {
  return recordAt<ScanBeam>(region<usize>(SCAN_BEAMS), beam, SCAN_BEAM_BYTES);
}

/** x, y and z from the sensor to the beam's end. */
export function offsetOf(beam: i32): Doubles {
  return recordAt<Doubles>(region<usize>(OFFSETS), beam, 24);
}

export function setFan(radiansPerBeam: f64, middleCos: f64, middleSin: f64, outOfViewCos: f64): void {
  state.gapPerMetre = abs(radiansPerBeam);
  state.beamsPerRadian = 1 / radiansPerBeam;
  state.middleCos = middleCos;
  state.middleSin = middleSin;
  state.outOfViewCos = outOfViewCos;
}

/** The ranges are in `READINGS`. Those from `noReturnMetres` up met nothing. */
export function readScan(count: i32, rangeMin: f64, rangeMax: f64, noReturnMetres: f64, infIsValid: bool): void {
  state.isScan = 1;
  state.beamCount = count;
  state.middleBeam = 0.5 * (count - 1);
  state.rangeMin = max(0, rangeMin);
  state.rangeMax = rangeMax;
  turnFanToMap();
  for (let beam = 0, first = 0, before = f64(NaN); beam < count; beam++) {
    const range = region<Doubles>(READINGS)[beam];
    const record = scanBeam(beam);
    let ending = RETURN;
    let metres = range;
    if (!(i32(range >= state.rangeMin) & i32(range < noReturnMetres) & i32(range < ENDLESS_METRES))) {
      if (!(range >= state.rangeMin)) ending = NO_READING;
      else if (range >= noReturnMetres) ending = infIsValid ? NO_RETURN : NO_READING;
      metres = ending === NO_READING ? 0 : min(range, min(rangeMax, ENDLESS_METRES));
    }
    const direction = recordAt<Doubles>(region<usize>(DIRECTIONS), beam, 16);
    const x = metres * direction[0];
    const y = metres * direction[1];
    ending = placeBeam(
      beam,
      state.xx * x + state.xy * y,
      state.yx * x + state.yy * y,
      state.zx * x + state.zy * y,
      ending,
    );
    if (ending === RETURN) {
      first = select(first, beam, abs(range - before) <= STEP_METRES + STEP_GAPS * (before * state.gapPerMetre));
      record.reach = before = range;
      record.isMarking = i32(range >= state.nearestMarked) & i32(range < state.farthestMarked);
    } else {
      first = beam;
      before = NaN;
      record.reach = clearMetresOf(ending, range);
      record.isMarking = 0;
    }
    record.first = first;
  }
}

/** The points are in `OFFSETS`, in their own frame. */
export function readCloud(count: i32): void {
  state.isScan = 0;
  state.beamCount = count;
  for (let beam = 0; beam < count; beam++) {
    const x = offsetOf(beam)[0];
    const y = offsetOf(beam)[1];
    const z = offsetOf(beam)[2];
    const up = state.zx * x + state.zy * y + state.zz * z;
    placeBeam(beam, state.xx * x + state.xy * y + state.xz * z, state.yx * x + state.yy * y + state.yz * z, up, RETURN);
  }
}

/** Seen from above. */
export function longestRangeMetres(): f64 {
  let longest = 0.0;
  for (let beam = 0; beam < state.beamCount; beam++) {
    const offset = offsetOf(beam);
    const squared = offset[0] * offset[0] + offset[1] * offset[1];
    if (squared > longest && region<Bytes>(ENDINGS)[beam] !== NO_READING) longest = squared;
  }
  return sqrt(longest);
}

function turnFanToMap(): void {
  const cos = state.middleCos;
  const sin = state.middleSin;
  state.forwardX = state.xx * cos + state.xy * sin;
  state.forwardY = state.yx * cos + state.yy * sin;
  state.forwardZ = state.zx * cos + state.zy * sin;
  state.leftX = state.xy * cos - state.xx * sin;
  state.leftY = state.yy * cos - state.yx * sin;
  state.leftZ = state.zy * cos - state.zx * sin;
}

/** Takes its end from the origin of its frame, along the map's axes. Returns its ending, now that its height is known. */
function placeBeam(beam: i32, x: f64, y: f64, z: f64, ending: i32): i32 {
  const offset = offsetOf(beam);
  const up = z + state.shiftZ;
  offset[0] = x + state.shiftX;
  offset[1] = y + state.shiftY;
  offset[2] = up;
  if (up < state.lowestOffset) ending = ending === RETURN ? TOO_LOW : ending;
  else if (up > state.highestOffset) ending = ending === RETURN ? TOO_HIGH : ending;
  region<Bytes>(ENDINGS)[beam] = ending;
  return ending;
}

function clearMetresOf(ending: i32, range: f64): f64 {
  if (ending === NO_READING) return NaN;
  if (ending === NO_RETURN) return Infinity;
  return range + (ending === TOO_LOW ? BEYOND_METRES - BEYOND_TO_FLOOR_METRES : 0);
}
