// The one tile being solved, and its ways in and out. An `at` is in bytes from the start of VALUES or WEIGHTS.
import { BLOCKED_EDGE, BORDER, FIRST_SLOT, SIDE, SLOTS, STRIDE } from "../layout";

export const ROW = 8 * STRIDE;
/** A sweep's spare lane may step onto the halo and read one slot beyond it, but uses nothing that it reads there. */
export const VALUES: usize = memory.data(8 * SLOTS, 16);
export const METAS: usize = memory.data(SLOTS, 16);
export const WEIGHT_TABLE: usize = memory.data(8 * 256, 16);
export const HALO: usize = memory.data(8 * BORDER, 16);
export const EDGES: usize = memory.data(8 * BORDER, 16);
/** Infinite on the halo, so that no sweep changes it. */
export const WEIGHTS: usize = memory.data(8 * SLOTS, 16);
for (let at = 0; at < 8 * SLOTS; at += 8) store<f64>(at, Infinity, WEIGHTS);

const LEFT = 8 * FIRST_SLOT;
const RIGHT = LEFT + 8 * (SIDE - 1);
const TOP = LEFT + ROW * (SIDE - 1);

/** Forgets stale values and looks up each cell's weight. */
export function prepare(validBelow: f64): void {
  const limit = f64x2.splat(validBelow);
  const infinity = f64x2.splat(Infinity);
  for (let first = FIRST_SLOT; first < FIRST_SLOT + SIDE * STRIDE; first += STRIDE) {
    for (let slot = first; slot < first + SIDE; slot += 4) {
      const at = slot << 3;
      const metas = load<u32>(slot, METAS);
      store<f64>(at, load<f64>((metas & 255) << 3, WEIGHT_TABLE), WEIGHTS);
      store<f64>(at, load<f64>(((metas >> 8) & 255) << 3, WEIGHT_TABLE), WEIGHTS + 8);
      store<f64>(at, load<f64>(((metas >> 16) & 255) << 3, WEIGHT_TABLE), WEIGHTS + 16);
      store<f64>(at, load<f64>((metas >> 24) << 3, WEIGHT_TABLE), WEIGHTS + 24);
      const low = v128.load(at, VALUES);
      const high = v128.load(at, VALUES + 16);
      v128.store(at, f64x2.pmax(low, v128.and(infinity, f64x2.ge(low, limit))), VALUES);
      v128.store(at, f64x2.pmax(high, v128.and(infinity, f64x2.ge(high, limit))), VALUES + 16);
    }
  }
}

/** Rings the values with the halo, and returns the corner nearest its lowest entry: bit 0 for right, bit 1 for top. */
export function spreadHalo(): i32 {
  for (let i = 0; i < SIDE; i++) {
    store<f64>(LEFT - 8 + i * ROW, load<f64>(8 * i, HALO), VALUES);
    store<f64>(RIGHT + 8 + i * ROW, load<f64>(8 * (SIDE + i), HALO), VALUES);
    store<f64>(LEFT - ROW + 8 * i, load<f64>(8 * (2 * SIDE + i), HALO), VALUES);
    store<f64>(TOP + ROW + 8 * i, load<f64>(8 * (3 * SIDE + i), HALO), VALUES);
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

export function gatherEdges(): void {
  for (let i = 0; i < SIDE; i += 2) {
    store<v128>(8 * i, inline.always(edgePair(LEFT + i * ROW, ROW)), EDGES);
    store<v128>(8 * (SIDE + i), inline.always(edgePair(RIGHT + i * ROW, ROW)), EDGES);
    store<v128>(8 * (2 * SIDE + i), inline.always(edgePair(LEFT + 8 * i, 8)), EDGES);
    store<v128>(8 * (3 * SIDE + i), inline.always(edgePair(TOP + 8 * i, 8)), EDGES);
  }
}

function edgePair(at: i32, step: i32): v128 {
  const values = v128.load64_lane(at + step, v128.load64_zero(at, VALUES), 1, VALUES);
  const weights = v128.load64_lane(at + step, v128.load64_zero(at, WEIGHTS), 1, WEIGHTS);
  const isBlocked = f64x2.eq(f64x2.pmin(values, weights), f64x2.splat(Infinity));
  return v128.bitselect(f64x2.splat(BLOCKED_EDGE), values, isBlocked);
}
