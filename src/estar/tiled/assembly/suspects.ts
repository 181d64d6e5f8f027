// Finds the cells that are still too high, and the corner from which a sweep would lower most of them.
import { FIRST_SLOT, IMPROVEMENT, STRIDE } from "../layout";
import { ROW, VALUES, weightsOf } from "./buffers";
import { bitsOf, FOUND, MASK_BYTES, neighboursOfFound, rowsOf, SEEDS, SUSPECTS } from "./masks";

/** In memory, because V8 would build the constant afresh for each pair. */
const IMPROVEMENTS: usize = memory.data<f64>([IMPROVEMENT, IMPROVEMENT], 16);
const DISTURBED: usize = memory.data(MASK_BYTES, 16);
/** Of the suspects, those whose lower neighbour along x, and along y, is on the side that the last sweep went towards. */
const TURNS_X: usize = memory.data(MASK_BYTES, 16);
const TURNS_Y: usize = memory.data(MASK_BYTES, 16);

/** After a sweep, a cell can be too high only if it was a seed or is near one that fell, and a neighbour ahead is lower. */
export function suspectAfterSweep(corner: i32): void {
  const aheadX = corner & 1 ? -8 : 8;
  const aheadY = corner & 2 ? -ROW : ROW;
  for (let at = 0; at < MASK_BYTES; at += 16)
    v128.store(at, v128.or(inline.always(neighboursOfFound(at)), v128.load(at, SEEDS)), DISTURBED);
  // A suspect that the sweep lowered in passing took it by surprise, so it may not have gone on to the cells ahead.
  for (let at = 0; at < MASK_BYTES; at += 16)
    v128.store(FOUND + at, v128.and(v128.load(FOUND + at), v128.load(at, SUSPECTS)));
  for (let at = 0; at < MASK_BYTES; at += 16)
    v128.store(at, v128.or(inline.always(neighboursOfFound(at)), v128.load(at, SUSPECTS)), SUSPECTS);
  for (let rows = rowsOf(DISTURBED); rows !== 0; rows &= rows - 1) {
    const row = ctz(rows);
    const disturbed = load<i32>(4 * row, DISTURBED);
    const first = VALUES + ((FIRST_SLOT + row * STRIDE) << 3);
    let against = 0;
    if ((disturbed & 0xffff) !== 0) against = inline.always(againstOfHalf(first, first + aheadX, first + aheadY));
    if (disturbed >>> 16 !== 0) {
      const middle = first + 128;
      against |= inline.always(againstOfHalf(middle, middle + aheadX, middle + aheadY)) << 16;
    }
    store<i32>(4 * row, load<i32>(4 * row, SUSPECTS) | (against & disturbed), SUSPECTS);
  }
}

function againstOfHalf(own: usize, x: usize, y: usize): i32 {
  const low = inline.always(
    bitsOf(
      f64x2.lt(f64x2.pmin(v128.load(x), v128.load(y)), v128.load(own)),
      f64x2.lt(f64x2.pmin(v128.load(x, 16), v128.load(y, 16)), v128.load(own, 16)),
      f64x2.lt(f64x2.pmin(v128.load(x, 32), v128.load(y, 32)), v128.load(own, 32)),
      f64x2.lt(f64x2.pmin(v128.load(x, 48), v128.load(y, 48)), v128.load(own, 48)),
    ),
  );
  const high = inline.always(
    bitsOf(
      f64x2.lt(f64x2.pmin(v128.load(x, 64), v128.load(y, 64)), v128.load(own, 64)),
      f64x2.lt(f64x2.pmin(v128.load(x, 80), v128.load(y, 80)), v128.load(own, 80)),
      f64x2.lt(f64x2.pmin(v128.load(x, 96), v128.load(y, 96)), v128.load(own, 96)),
      f64x2.lt(f64x2.pmin(v128.load(x, 112), v128.load(y, 112)), v128.load(own, 112)),
    ),
  );
  return low | (high << 8);
}

/**
 * Keeps the suspects that are too high, and moves those that want the winning corner to `SEEDS`. Returns that corner,
 * or -1 when the tile is solved. Along an axis where the wave has not arrived, a cell goes with the last corner.
 */
export function elect(lastCorner: i32): i32 {
  for (let rows = rowsOf(SUSPECTS); rows !== 0; rows &= rows - 1) inline.always(keepTooHigh(ctz(rows)));
  let count = 0;
  let turnsX = 0;
  let turnsY = 0;
  let turnsBoth = 0;
  for (let rows = rowsOf(SUSPECTS); rows !== 0; rows &= rows - 1) {
    const row = ctz(rows);
    const tooHigh = load<i32>(4 * row, SUSPECTS);
    inline.always(findTurns(row, tooHigh, lastCorner & 1 ? -8 : 8, lastCorner & 2 ? -ROW : ROW));
    const x = tooHigh & load<i32>(4 * row, TURNS_X);
    const y = tooHigh & load<i32>(4 * row, TURNS_Y);
    count += popcnt(tooHigh & ~x & ~y);
    turnsX += popcnt(x & ~y);
    turnsY += popcnt(y & ~x);
    turnsBoth += popcnt(x & y);
  }
  const most = max(max(count, turnsX), max(turnsY, turnsBoth));
  if (most === 0) return -1;
  const turn = most === count ? 0 : most === turnsX ? 1 : most === turnsY ? 2 : 3;
  const wantedX = i32x4.splat(-(turn & 1));
  const wantedY = i32x4.splat(-(turn >> 1));
  for (let at = 0; at < MASK_BYTES; at += 16) {
    const suspects = v128.load(at, SUSPECTS);
    const outvoted = v128.or(v128.xor(v128.load(at, TURNS_X), wantedX), v128.xor(v128.load(at, TURNS_Y), wantedY));
    v128.store(at, v128.andnot(suspects, outvoted), SEEDS);
    v128.store(at, v128.and(suspects, outvoted), SUSPECTS);
  }
  return lastCorner ^ turn;
}

/** A value is too high when the slope down to its lowest neighbours exceeds its weight. That needs no square root. */
function keepTooHigh(row: i32): void {
  const zero = f64x2.splat(0);
  let tooHigh = 0;
  for (let columns = load<i32>(4 * row, SUSPECTS); columns !== 0; ) {
    const column = ctz(columns);
    columns &= -4 << column;
    const slot = FIRST_SLOT + row * STRIDE + column;
    const at = slot << 3;
    const target = f64x2.mul(v128.load(at, VALUES), v128.load(IMPROVEMENTS));
    const across = f64x2.pmin(v128.load(at, VALUES - 8), v128.load(at, VALUES + 8));
    const along = f64x2.pmin(v128.load(at, VALUES - ROW), v128.load(at, VALUES + ROW));
    const slopeX = f64x2.pmax(zero, f64x2.sub(target, across));
    const slopeY = f64x2.pmax(zero, f64x2.sub(target, along));
    const weight = inline.always(weightsOf(2 * slot, 2 * slot + 2));
    const steepness = f64x2.add(f64x2.mul(slopeX, slopeX), f64x2.mul(slopeY, slopeY));
    tooHigh |= i64x2.bitmask(f64x2.gt(steepness, f64x2.mul(weight, weight))) << column;
  }
  store<i32>(4 * row, tooHigh, SUSPECTS);
}

/** Neighbours in a row mostly agree, so the first speaks for its run. Those that it misleads stay suspect. */
function findTurns(row: i32, columns: i32, aheadX: i32, aheadY: i32): void {
  let turnsX = 0;
  let turnsY = 0;
  while (columns !== 0) {
    const run = columns & ~(columns + (columns & -columns));
    const at = (FIRST_SLOT + row * STRIDE + ctz(columns)) << 3;
    turnsX |= run & -i32(load<f64>(at + aheadX, VALUES) < load<f64>(at - aheadX, VALUES));
    turnsY |= run & -i32(load<f64>(at + aheadY, VALUES) < load<f64>(at - aheadY, VALUES));
    columns ^= run;
  }
  store<i32>(4 * row, turnsX, TURNS_X);
  store<i32>(4 * row, turnsY, TURNS_Y);
}
