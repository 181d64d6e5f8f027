// Turns tiles' values into a band of a disc's samples. The band is as high as a tile, and its rows follow each other.
import { FIRST_SLOT, MAX_BAND_COLUMNS, SIDE, STRIDE } from "../layout";
import { ROW, VALUES } from "./buffers";

/** With room for a last four that start within the band. */
const BAND_BYTES = 4 * SIDE * MAX_BAND_COLUMNS + 16;
export const BAND_COSTS: usize = memory.data(BAND_BYTES, 16);
export const BAND_SLOPES_X: usize = memory.data(BAND_BYTES, 16);
export const BAND_SLOPES_Y: usize = memory.data(BAND_BYTES, 16);
/** For each row of the band, the disc's first column and the one after its last. */
export const CHORDS: usize = memory.data(8 * SIDE, 16);

/** Blanks what lies outside the disc, and a little more. */
export function beginBand(columns: i32, rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const first = 4 * row * columns;
    blank(first, first + 4 * load<i32>(8 * row, CHORDS));
    blank(first + 4 * load<i32>(8 * row, CHORDS + 4), first + 4 * columns);
  }
}

function blank(at: i32, end: i32): void {
  for (; at < end; at += 16) {
    v128.store(at, f32x4.splat(NaN), BAND_COSTS);
    v128.store(at, f32x4.splat(0), BAND_SLOPES_X);
    v128.store(at, f32x4.splat(0), BAND_SLOPES_Y);
  }
}

/** For the tile that starts at a column of the band, and so many rows below it. Values from `settledBelow` up come out infinite. */
export function sampleTile(left: i32, rowsBelow: i32, columns: i32, rows: i32, settledBelow: f64, scale: f64): void {
  const limit = f64x2.splat(settledBelow);
  const factor = f64x2.splat(scale);
  const infinity = f32x4.splat(Infinity);
  for (let row = 0; row < rows; row++) {
    const first = max(left, load<i32>(8 * row, CHORDS));
    let count = min(left + SIDE, load<i32>(8 * row, CHORDS + 4)) - first;
    let at = 8 * (FIRST_SLOT + (row + rowsBelow) * STRIDE + first - left);
    for (let to = 4 * (row * columns + first); count > 0; count -= 4, at += 32, to += 16) {
      const low = v128.load(at, VALUES);
      const high = v128.load(at, VALUES + 16);
      const isSettled = i32x4.shuffle(f64x2.lt(low, limit), f64x2.lt(high, limit), 0, 2, 4, 6);
      let costs = infinity;
      let slopesX = f32x4.splat(0);
      let slopesY = f32x4.splat(0);
      if (v128.any_true(isSettled)) {
        // All ones is a NaN, which loses a `pmin`.
        const scaled = inline.always(narrowed(f64x2.mul(low, factor), f64x2.mul(high, factor)));
        costs = f32x4.pmin(infinity, v128.or(scaled, v128.not(isSettled)));
        slopesX = v128.and(inline.always(upwindSlopes(at, 8, low, high)), isSettled);
        slopesY = v128.and(inline.always(upwindSlopes(at, ROW, low, high)), isSettled);
      }
      if (count < 4) {
        const isOwn = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count));
        costs = v128.bitselect(costs, v128.load(to, BAND_COSTS), isOwn);
        slopesX = v128.bitselect(slopesX, v128.load(to, BAND_SLOPES_X), isOwn);
        slopesY = v128.bitselect(slopesY, v128.load(to, BAND_SLOPES_Y), isOwn);
      }
      v128.store(to, costs, BAND_COSTS);
      v128.store(to, slopesX, BAND_SLOPES_X);
      v128.store(to, slopesY, BAND_SLOPES_Y);
    }
  }
}

/** As `upwindSlope`, for four cells from an `at` on, along the axis on which their neighbours are a step away. */
function upwindSlopes(at: i32, step: i32, low: v128, high: v128): v128 {
  const lowBefore = v128.load(VALUES - step + at);
  const highBefore = v128.load(VALUES + 16 - step + at);
  const lowAfter = v128.load(VALUES + step + at);
  const highAfter = v128.load(VALUES + 16 + step + at);
  const drops = inline.always(
    narrowed(f64x2.sub(low, f64x2.pmin(lowBefore, lowAfter)), f64x2.sub(high, f64x2.pmin(highBefore, highAfter))),
  );
  const isBackwards = i32x4.shuffle(f64x2.lt(lowAfter, lowBefore), f64x2.lt(highAfter, highBefore), 0, 2, 4, 6);
  return v128.and(v128.xor(drops, i32x4.shl(isBackwards, 31)), f32x4.gt(drops, f32x4.splat(0)));
}

function narrowed(low: v128, high: v128): v128 {
  return i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}
