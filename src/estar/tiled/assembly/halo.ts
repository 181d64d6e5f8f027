// A tile's ways in and out: its neighbours' edges, and its own.
import { BORDER, EDGE_ENTRIES, EDGE_IMPROVEMENT, FIRST_SLOT, SIDE } from "../layout";
import { ROW, VALUES, weightsOf } from "./buffers";
import { MASK_BYTES, OPEN, SUSPECTS, suspect } from "./masks";

export const HALO: usize = memory.data(8 * BORDER, 16);
export const EDGES: usize = memory.data(8 * EDGE_ENTRIES, 16);
export const FALLS: usize = memory.data(8 * 4, 16);

const LEFT = 8 * FIRST_SLOT;
const RIGHT = LEFT + 8 * (SIDE - 1);
const TOP = LEFT + ROW * (SIDE - 1);

/** Rings the values with the halo, and suspects the cells that lie above it. Returns the corner nearest its lowest entry. */
export function spreadHalo(): i32 {
  const left = inline.always(spreadSide(0, LEFT, -8, ROW));
  const right = inline.always(spreadSide(1, RIGHT, 8, ROW));
  const bottom = inline.always(spreadSide(2, LEFT, -ROW, 8));
  const top = inline.always(spreadSide(3, TOP, ROW, 8));
  for (let at = 0, rows = i32x4(1, 2, 4, 8); at < MASK_BYTES; at += 16, rows = i32x4.shl(rows, 4)) {
    const first = i32x4.shr_u(i32x4.eq(v128.and(i32x4.splat(left), rows), rows), SIDE - 1);
    const last = i32x4.shl(i32x4.eq(v128.and(i32x4.splat(right), rows), rows), SIDE - 1);
    v128.store(at, v128.or(v128.load(at, SUSPECTS), v128.and(v128.or(first, last), v128.load(at, OPEN))), SUSPECTS);
  }
  suspect(0, bottom);
  suspect(MASK_BYTES - 4, top);
  return lowestCorner();
}

/** Returns a bit for each cell of the side that is higher than the halo. A blocked cell's NaN loses every `pmin`. */
function spreadSide(side: i32, at: i32, outwards: i32, step: i32): i32 {
  const infinity = f64x2.splat(Infinity);
  let higher = 0;
  for (let along = 0; along < SIDE; along += 2, at += 2 * step) {
    const halo = f64x2.pmin(infinity, v128.load(8 * (SIDE * side + along), HALO));
    v128.store64_lane(at + outwards, halo, 0, VALUES);
    v128.store64_lane(at + outwards + step, halo, 1, VALUES);
    higher |=
      i64x2.bitmask(f64x2.lt(halo, v128.load64_lane(at + step, v128.load64_zero(at, VALUES), 1, VALUES))) << along;
  }
  return higher;
}

function lowestCorner(): i32 {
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
    const weights = inline.always(weightsOf(at >>> 2, (at + step) >>> 2));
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
