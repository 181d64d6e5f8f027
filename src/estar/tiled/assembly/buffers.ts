// The one tile being solved, and its ways in and out. An `at` is in bytes from the start of VALUES or WEIGHTS.
import { BORDER, EDGE_ENTRIES, EDGE_IMPROVEMENT, FIRST_SLOT, SIDE, SLOTS, STRIDE } from "../layout";

export const ROW = 8 * STRIDE;
/** A sweep's spare lane may step onto the halo and read one slot beyond it, but uses nothing that it reads there. */
export const VALUES: usize = memory.data(8 * SLOTS, 16);
export const METAS: usize = memory.data(SIDE * SIDE, 16);
export const WEIGHT_TABLE: usize = memory.data(8 * 256, 16);
export const HALO: usize = memory.data(8 * BORDER, 16);
export const EDGES: usize = memory.data(8 * EDGE_ENTRIES, 16);
export const FALLS: usize = memory.data(8 * 4, 16);
/** Infinite on the halo, so that no sweep changes it. */
export const WEIGHTS: usize = memory.data(8 * SLOTS, 16);
for (let at = 0; at < 8 * SLOTS; at += 8) store<f64>(at, Infinity, WEIGHTS);

const LEFT = 8 * FIRST_SLOT;
const RIGHT = LEFT + 8 * (SIDE - 1);
const TOP = LEFT + ROW * (SIDE - 1);

/** Looks up each cell's weight. */
export function weighCells(): void {
  const free = v128.load64_splat(0, WEIGHT_TABLE);
  for (let cell = 0; cell < SIDE * SIDE; cell += 8) {
    const at = LEFT + 8 * cell + 16 * (cell / SIDE);
    if (load<u64>(cell, METAS) === 0) {
      v128.store(at, free, WEIGHTS);
      v128.store(at, free, WEIGHTS + 16);
      v128.store(at, free, WEIGHTS + 32);
      v128.store(at, free, WEIGHTS + 48);
    } else {
      inline.always(weighFour(at, load<u32>(cell, METAS)));
      inline.always(weighFour(at + 32, load<u32>(cell, METAS + 4)));
    }
  }
}

function weighFour(at: i32, metas: u32): void {
  store<f64>(at, load<f64>((metas & 255) << 3, WEIGHT_TABLE), WEIGHTS);
  store<f64>(at, load<f64>(((metas >> 8) & 255) << 3, WEIGHT_TABLE), WEIGHTS + 8);
  store<f64>(at, load<f64>(((metas >> 16) & 255) << 3, WEIGHT_TABLE), WEIGHTS + 16);
  store<f64>(at, load<f64>((metas >> 24) << 3, WEIGHT_TABLE), WEIGHTS + 24);
}

export function forgetFrom(validBelow: f64): void {
  const limit = f64x2.splat(validBelow);
  const infinity = f64x2.splat(Infinity);
  if (validBelow === 0) {
    for (let at = ROW; at < 8 * SLOTS - ROW; at += 64) {
      v128.store(at, infinity, VALUES);
      v128.store(at, infinity, VALUES + 16);
      v128.store(at, infinity, VALUES + 32);
      v128.store(at, infinity, VALUES + 48);
    }
  } else if (validBelow < Infinity) {
    for (let at = ROW; at < 8 * SLOTS - ROW; at += 32) {
      const low = v128.load(at, VALUES);
      const high = v128.load(at, VALUES + 16);
      v128.store(at, f64x2.pmax(low, v128.and(infinity, f64x2.ge(low, limit))), VALUES);
      v128.store(at, f64x2.pmax(high, v128.and(infinity, f64x2.ge(high, limit))), VALUES + 16);
    }
  }
}

/** Rings the values with the halo, and returns the corner nearest its lowest entry: bit 0 for right, bit 1 for top. */
export function spreadHalo(): i32 {
  for (let i = 0; i < SIDE; i += 2) {
    inline.always(spreadPair(i, LEFT - 8 + i * ROW, ROW));
    inline.always(spreadPair(SIDE + i, RIGHT + 8 + i * ROW, ROW));
    inline.always(spreadPair(2 * SIDE + i, LEFT - ROW + 8 * i, 8));
    inline.always(spreadPair(3 * SIDE + i, TOP + ROW + 8 * i, 8));
  }
  let corner = 0;
  let lowest = Infinity;
  for (let half = 0; half < 8; half++) {
    let least = f64x2.splat(Infinity);
    for (let at = 4 * SIDE * half; at < 4 * SIDE * (half + 1); at += 16) least = f64x2.pmin(least, v128.load(at, HALO));
    const value = min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
    if (value >= lowest) continue;
    lowest = value;
    // Halves 0 to 3 are the left and right sides, lower half first. Halves 4 to 7 are the bottom and top, left first.
    corner = half < 4 ? (half >> 1) | ((half & 1) << 1) : half - 4;
  }
  return corner;
}

/** A blocked cell's NaN loses every `pmin`. */
function spreadPair(entry: i32, at: i32, step: i32): void {
  const values = f64x2.pmin(f64x2.splat(Infinity), v128.load(8 * entry, HALO));
  v128.store64_lane(at, values, 0, VALUES);
  v128.store64_lane(at + step, values, 1, VALUES);
}

export function lowerEdges(): void {
  lowerSide(0, LEFT, ROW);
  lowerSide(1, RIGHT, ROW);
  lowerSide(2, LEFT, 8);
  lowerSide(3, TOP, 8);
}

function lowerSide(side: i32, at: i32, step: i32): void {
  const infinity = f64x2.splat(Infinity);
  const improvement = f64x2.splat(EDGE_IMPROVEMENT);
  let lowest = infinity;
  let fall = infinity;
  for (let entry = 8 * SIDE * side; entry < 8 * SIDE * (side + 1); entry += 16, at += 2 * step) {
    const values = v128.load64_lane(at + step, v128.load64_zero(at, VALUES), 1, VALUES);
    const weights = v128.load64_lane(at + step, v128.load64_zero(at, WEIGHTS), 1, WEIGHTS);
    const before = f64x2.pmin(infinity, v128.load(entry, EDGES));
    const isLower = f64x2.lt(values, f64x2.mul(before, improvement));
    const after = v128.bitselect(values, before, isLower);
    // All ones is a NaN, so an OR with a mask hides a lane.
    v128.store(entry, v128.or(after, f64x2.eq(f64x2.pmin(after, weights), infinity)), EDGES);
    lowest = f64x2.pmin(lowest, after);
    fall = f64x2.pmin(fall, v128.or(values, v128.not(v128.and(isLower, f64x2.lt(values, v128.load(entry, HALO))))));
  }
  store<f64>(8 * (BORDER + side), min(f64x2.extract_lane(lowest, 0), f64x2.extract_lane(lowest, 1)), EDGES);
  store<f64>(8 * side, min(f64x2.extract_lane(fall, 0), f64x2.extract_lane(fall, 1)), FALLS);
}
