// The one tile being solved. An `at` is in bytes from the start of VALUES.
import { FIRST_SLOT, KEPT_ENTRIES, SIDE, SLOTS, STRIDE } from "../layout";
import { bitsOf, FOUND, OPEN } from "./masks";

export const ROW = 8 * STRIDE;
/** A sweep's spare lane may step onto the halo and read one slot beyond it, but uses nothing that it reads there. */
export const VALUES: usize = memory.data(8 * KEPT_ENTRIES, 16);
export const METAS: usize = VALUES + 8 * SLOTS;
/** One entry more than there are metas. That one is the halo's, and infinite, so that no sweep changes it. */
export const WEIGHT_TABLE: usize = memory.data(8 * 257, 16);
/** Two bytes for each slot: where its weight is in the table. */
const ENTRIES: usize = memory.data(2 * SLOTS, 16);
store<f64>(8 * 256, Infinity, WEIGHT_TABLE);
for (let at = 0; at < 2 * SLOTS; at += 2) store<u16>(at, 8 * 256, ENTRIES);

/** For two slots, each as a quarter of its `at`. */
export function weightsOf(first: i32, second: i32): v128 {
  return v128.load64_lane(
    load<u16>(second, ENTRIES),
    v128.load64_zero(load<u16>(first, ENTRIES), WEIGHT_TABLE),
    1,
    WEIGHT_TABLE,
  );
}

export function readMetas(): void {
  // The metas that block are found as one range around the 254 that must. To miss another only costs time.
  let lowest = 254;
  while (lowest > 0 && load<f64>(8 * (lowest - 1), WEIGHT_TABLE) === Infinity) lowest--;
  const first = i8x16.splat(i8(lowest));
  const span = i8x16.splat(i8((load<f64>(8 * 255, WEIGHT_TABLE) === Infinity ? 255 : 254) - lowest));
  for (let row = 0, to = 2 * FIRST_SLOT; row < SIDE; row++, to += 2 * STRIDE) {
    const left = v128.load(SIDE * row, METAS);
    const right = v128.load(SIDE * row, METAS + 16);
    v128.store(to, i16x8.shl(i16x8.extend_low_i8x16_u(left), 3), ENTRIES);
    v128.store(to, i16x8.shl(i16x8.extend_high_i8x16_u(left), 3), ENTRIES + 16);
    v128.store(to, i16x8.shl(i16x8.extend_low_i8x16_u(right), 3), ENTRIES + 32);
    v128.store(to, i16x8.shl(i16x8.extend_high_i8x16_u(right), 3), ENTRIES + 48);
    const blockedLeft = i8x16.bitmask(i8x16.le_u(i8x16.sub(left, first), span));
    const blockedRight = i8x16.bitmask(i8x16.le_u(i8x16.sub(right, first), span));
    store<i32>(4 * row, ~(blockedLeft | (blockedRight << 16)), OPEN);
  }
}

/** If it forgets only some, it leaves the others in `FOUND`. */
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
    for (let cell = 0; cell < SIDE * SIDE; cell += 8) {
      const at = 8 * (FIRST_SLOT + cell + 2 * (cell >>> 5));
      const first = inline.always(forgetPair(at, limit, infinity));
      const second = inline.always(forgetPair(at + 16, limit, infinity));
      const third = inline.always(forgetPair(at + 32, limit, infinity));
      const fourth = inline.always(forgetPair(at + 48, limit, infinity));
      store<u8>(cell >>> 3, ~inline.always(bitsOf(first, second, third, fourth)), FOUND);
    }
  }
}

function forgetPair(at: i32, limit: v128, infinity: v128): v128 {
  const values = v128.load(at, VALUES);
  const isForgotten = f64x2.ge(values, limit);
  v128.store(at, f64x2.pmax(values, v128.and(infinity, isForgotten)), VALUES);
  return isForgotten;
}
