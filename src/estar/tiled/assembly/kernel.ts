// AssemblyScript, compiled by `npm run build:kernel`. It keeps the contract of `TileKernel`, two cells at a time.
// Addresses here are in bytes from the start of VALUES or WEIGHTS.
import { FIRST_SLOT, IMPROVEMENT, SIDE, SLOTS, STRIDE } from "../layout";

const ROW = 8 * STRIDE;
/** A sweep's spare lane may step onto the halo and read one slot beyond it, but uses nothing that it reads there. */
export const VALUES: usize = memory.data(8 * SLOTS, 16);
export const METAS: usize = memory.data(SLOTS, 16);
export const WEIGHT_TABLE: usize = memory.data(8 * 256, 16);
/** Infinite on the halo, so that no sweep changes it. */
const WEIGHTS: usize = memory.data(8 * SLOTS, 16);
for (let at = 0; at < 8 * SLOTS; at += 8) store<f64>(at, Infinity, WEIGHTS);

/** For each corner, the improvable cells whose wave comes from it: how many, a bit per column, and a bit per row. */
const VOTES: usize = memory.data(16, 16);
const VOTE_COLUMNS: usize = memory.data(16, 16);
const VOTE_ROWS: usize = memory.data(16, 16);
const ALL = -1 >>> (32 - SIDE);

export function relax(validBelow: f64, firstCorner: i32): i32 {
  prepare(validBelow);
  let lowered = 0;
  let suspectRows = ALL;
  if (validBelow === 0) {
    lowered = sweepFrom(firstCorner, ALL, ALL);
    suspectRows = rowsAgainst(firstCorner);
  }
  for (let corner = elect(suspectRows); corner >= 0; corner = elect(suspectRows)) {
    lowered += sweepFrom(corner, load<i32>(4 * corner, VOTE_COLUMNS), load<i32>(4 * corner, VOTE_ROWS));
    let outvoted = 0;
    for (let other = 0; other < 4; other++) if (other !== corner) outvoted |= load<i32>(4 * other, VOTE_ROWS);
    // A sweep's spare lane may have lowered an outvoted cell, without going on to that cell's neighbours.
    suspectRows = (rowsAgainst(corner) | outvoted | (outvoted << 1) | (outvoted >>> 1)) & ALL;
  }
  return lowered;
}

/** Forgets stale values and looks up each cell's weight. */
function prepare(validBelow: f64): void {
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

/** After a sweep, a cell can be improvable only if a neighbour on a side that the sweep went towards is lower. */
function rowsAgainst(corner: i32): i32 {
  const aheadX = corner & 1 ? -8 : 8;
  const aheadY = corner & 2 ? -ROW : ROW;
  let rows = 0;
  for (let row = 0; row < SIDE; row++) {
    const first = (FIRST_SLOT + row * STRIDE) << 3;
    let found = i64x2.splat(0);
    for (let at = first; at < first + 8 * SIDE; at += 32) {
      const low = f64x2.pmin(v128.load(at + aheadX, VALUES), v128.load(at + aheadY, VALUES));
      const high = f64x2.pmin(v128.load(at + aheadX, VALUES + 16), v128.load(at + aheadY, VALUES + 16));
      found = v128.or(found, f64x2.lt(low, v128.load(at, VALUES)));
      found = v128.or(found, f64x2.lt(high, v128.load(at, VALUES + 16)));
    }
    rows |= i32(v128.any_true(found)) << row;
  }
  return rows;
}

/** The corner that most improvable cells want a sweep from, or -1 when the tile is solved. */
function elect(rows: i32): i32 {
  const zero = f64x2.splat(0);
  const improvement = f64x2.splat(IMPROVEMENT);
  v128.store(VOTES, zero);
  v128.store(VOTE_COLUMNS, zero);
  v128.store(VOTE_ROWS, zero);
  for (; rows !== 0; rows &= rows - 1) {
    const row = ctz(rows);
    const first = (FIRST_SLOT + row * STRIDE) << 3;
    let columns = 0;
    // A value is too high when the slope down to its lowest neighbours exceeds its weight. That needs no square root.
    for (let at = first + 8 * SIDE - 16; at >= first; at -= 16) {
      const target = f64x2.mul(v128.load(at, VALUES), improvement);
      const across = f64x2.pmin(v128.load(at, VALUES - 8), v128.load(at, VALUES + 8));
      const along = f64x2.pmin(v128.load(at, VALUES - ROW), v128.load(at, VALUES + ROW));
      const slopeX = f64x2.pmax(zero, f64x2.sub(target, across));
      const slopeY = f64x2.pmax(zero, f64x2.sub(target, along));
      const weight = v128.load(at, WEIGHTS);
      const steepness = f64x2.add(f64x2.mul(slopeX, slopeX), f64x2.mul(slopeY, slopeY));
      columns = (columns << 2) | i64x2.bitmask(f64x2.gt(steepness, f64x2.mul(weight, weight)));
    }
    for (; columns !== 0; columns &= columns - 1) vote(ctz(columns), row);
  }
  let best = 0;
  for (let corner = 1; corner < 4; corner++) {
    if (load<i32>(4 * corner, VOTES) > load<i32>(4 * best, VOTES)) best = corner;
  }
  return load<i32>(4 * best, VOTES) === 0 ? -1 : best;
}

function vote(column: i32, row: i32): void {
  const at = (FIRST_SLOT + row * STRIDE + column) << 3;
  let x = slopeSign(at, 8);
  let y = slopeSign(at, ROW);
  // Where the wave has arrived along one axis only, the neighbour that it came through knows its slant.
  if (x === 0) x = slopeSign(at - y * ROW, 8);
  else if (y === 0) y = slopeSign(at - x * 8, ROW);
  const entry = 4 * (i32(x < 0) + 2 * i32(y < 0));
  store<i32>(entry, load<i32>(entry, VOTES) + 1, VOTES);
  store<i32>(entry, load<i32>(entry, VOTE_COLUMNS) | (1 << column), VOTE_COLUMNS);
  store<i32>(entry, load<i32>(entry, VOTE_ROWS) | (1 << row), VOTE_ROWS);
}

function slopeSign(at: i32, step: i32): i32 {
  const before = load<f64>(at - step, VALUES);
  const after = load<f64>(at + step, VALUES);
  return i32(before < after) - i32(after < before);
}

/** Inlining makes each direction's steps constants, which nearly halves the instructions in the inner loop. */
function sweepFrom(corner: i32, columns: i32, rows: i32): i32 {
  if (corner === 0) return inline.always(sweep(8, ROW, columns, rows));
  if (corner === 1) return inline.always(sweep(-8, ROW, columns, rows));
  if (corner === 2) return inline.always(sweep(8, -ROW, columns, rows));
  return inline.always(sweep(-8, -ROW, columns, rows));
}

/**
 * Carries the wave from the given cells to the far side of the tile. Cells on one diagonal do not depend on each
 * other, so their square roots overlap. Where both neighbours are infinite the NaN loses every `pmin`.
 */
function sweep(stepX: i32, stepY: i32, columns: i32, rows: i32): i32 {
  const left = ctz(columns);
  const right = 31 - clz(columns);
  const bottom = ctz(rows);
  const top = 31 - clz(rows);
  const width = stepX > 0 ? SIDE - left : right + 1;
  const height = stepY > 0 ? SIDE - bottom : top + 1;
  const origin = (FIRST_SLOT + (stepY > 0 ? bottom : top) * STRIDE + (stepX > 0 ? left : right)) << 3;
  const next = stepY - stepX;
  const half = f64x2.splat(0.5);
  let lowered = i64x2.splat(0);
  for (let diagonal = 0; diagonal < width + height - 1; diagonal++) {
    const firstRow = max(0, diagonal - width + 1);
    const loweredBefore = lowered;
    let at = origin + diagonal * stepX + firstRow * next;
    let across = v128.load64_splat(at - stepY, VALUES);
    for (let pairs = (min(diagonal, height - 1) - firstRow + 2) >> 1; pairs > 0; pairs--, at += 2 * next) {
      const previous = across;
      const second = at + next;
      // The 8 keeps the address from going negative when the spare lane is on the halo's first corner.
      across = v128.load64_lane(second + 8 - stepX, v128.load64_zero(at - stepX, VALUES), 1, VALUES - 8);
      const along = i64x2.shuffle(previous, across, 1, 2);
      const weight = v128.load64_lane(second, v128.load64_zero(at, WEIGHTS), 1, WEIGHTS);
      const old = v128.load64_lane(second, v128.load64_zero(at, VALUES), 1, VALUES);
      const gap = f64x2.pmin(weight, f64x2.abs(f64x2.sub(across, along)));
      const square = f64x2.mul(weight, weight);
      const root = f64x2.sqrt(f64x2.sub(f64x2.add(square, square), f64x2.mul(gap, gap)));
      const value = f64x2.pmin(old, f64x2.add(f64x2.pmin(across, along), f64x2.mul(half, f64x2.add(gap, root))));
      lowered = i64x2.sub(lowered, f64x2.lt(value, old));
      v128.store64_lane(at, value, 0, VALUES);
      v128.store64_lane(second, value, 1, VALUES);
    }
    if (diagonal > right - left + top - bottom && i64x2.all_true(i64x2.eq(lowered, loweredBefore))) break;
  }
  return i32(i64x2.extract_lane(lowered, 0) + i64x2.extract_lane(lowered, 1));
}
