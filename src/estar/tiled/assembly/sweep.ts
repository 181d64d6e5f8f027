import { FIRST_SLOT, SIDE, STRIDE } from "../layout";
import { ROW, VALUES, weightsOf } from "./buffers";
import { FOUND, fromDiagonals, MASK_BYTES, rowsOf, SEEDS, toDiagonals } from "./masks";

const SEED_DIAGONALS: usize = memory.data(MASK_BYTES, 16);
const LOWERED_DIAGONALS: usize = memory.data(MASK_BYTES, 16);

/** No seed lies before the first of these diagonals, or after the last. */
let firstDiagonal = 0;
let lastDiagonal = 0;

/**
 * Carries the wave away from a corner, from the `SEEDS` on, for as long as it lowers cells. Leaves those in `FOUND`,
 * and returns their number. Bit 0 of a corner is set for the right, and bit 1 for the top.
 */
export function sweepFrom(corner: i32): i32 {
  toDiagonals(SEEDS, corner, SEED_DIAGONALS);
  boundSeeds(corner);
  for (let at = 0; at < MASK_BYTES; at += 16) v128.store(at, i32x4.splat(0), LOWERED_DIAGONALS);
  // Inlining makes each direction's steps constants, which nearly halves the instructions in the inner loop.
  let count: i32;
  if (corner === 0) count = inline.always(sweep(8, ROW));
  else if (corner === 1) count = inline.always(sweep(-8, ROW));
  else if (corner === 2) count = inline.always(sweep(8, -ROW));
  else count = inline.always(sweep(-8, -ROW));
  fromDiagonals(LOWERED_DIAGONALS, corner, FOUND);
  return count;
}

function boundSeeds(corner: i32): void {
  let four = i32x4.splat(0);
  for (let at = 0; at < MASK_BYTES; at += 16) four = v128.or(four, v128.load(at, SEEDS));
  four = v128.or(four, i32x4.shuffle(four, four, 2, 3, 0, 1));
  const columns = i32x4.extract_lane(four, 0) | i32x4.extract_lane(four, 1);
  const rows = rowsOf(SEEDS);
  firstDiagonal = (corner & 1 ? clz(columns) : ctz(columns)) + (corner & 2 ? clz(rows) : ctz(rows));
  lastDiagonal = 2 * SIDE - 2 - (corner & 1 ? ctz(columns) : clz(columns)) - (corner & 2 ? ctz(rows) : clz(rows));
}

/**
 * Cells on one diagonal do not depend on each other, so their square roots overlap. So do those of the next diagonal,
 * because its extent is taken from the one before the last. Where both neighbours are infinite the NaN loses every `pmin`.
 */
function sweep(stepX: i32, stepY: i32): i32 {
  const origin = (FIRST_SLOT + (stepY > 0 ? 0 : SIDE - 1) * STRIDE + (stepX > 0 ? 0 : SIDE - 1)) << 3;
  const next = stepY - stepX;
  const half = f64x2.splat(0.5);
  let count = 0;
  let lowered = 0;
  let mayBeLowered = 0;
  for (let diagonal = firstDiagonal; diagonal < 2 * SIDE - 1; diagonal++) {
    const onDiagonal = i32((u64(u32.MAX_VALUE) << diagonal) >> (SIDE - 1));
    const word = 4 * ((stepX > 0 ? diagonal : ~diagonal) & (SIDE - 1));
    const seeds = load<i32>(word, SEED_DIAGONALS);
    const rows = (seeds | mayBeLowered | (mayBeLowered << 1)) & onDiagonal;
    mayBeLowered = (seeds | lowered | (lowered << 1)) & onDiagonal;
    lowered = 0;
    if (rows === 0) {
      if (diagonal >= lastDiagonal) break;
      continue;
    }
    const firstRow = ctz(rows);
    const last = origin + diagonal * stepX + firstRow * next;
    let at = last + ((SIDE - 1 - clz(rows) - firstRow) & ~1) * next;
    let entry = at >>> 2;
    // The 8 keeps the address from going negative when the spare lane is on the halo's first corner.
    let along = v128.load64_splat(at + (next + 8 - stepX), VALUES - 8);
    for (; ; at -= 2 * next, entry -= next / 2) {
      const previous = along;
      along = v128.load64_lane(at - stepX, v128.load64_zero(at - stepY, VALUES), 1, VALUES);
      const across = i64x2.shuffle(along, previous, 1, 2);
      const weight = inline.always(weightsOf(entry, entry + next / 4));
      const old = v128.load64_lane(at + next, v128.load64_zero(at, VALUES), 1, VALUES);
      const gap = f64x2.pmin(weight, f64x2.abs(f64x2.sub(across, along)));
      const square = f64x2.mul(weight, weight);
      const root = f64x2.sqrt(f64x2.sub(f64x2.add(square, square), f64x2.mul(gap, gap)));
      const value = f64x2.pmin(old, f64x2.add(f64x2.pmin(across, along), f64x2.mul(half, f64x2.add(gap, root))));
      lowered = 4 * lowered + i64x2.bitmask(f64x2.lt(value, old));
      v128.store64_lane(at, value, 0, VALUES);
      v128.store64_lane(at + next, value, 1, VALUES);
      if (at === last) break;
    }
    lowered <<= firstRow;
    store<i32>(word, load<i32>(word, LOWERED_DIAGONALS) | lowered, LOWERED_DIAGONALS);
    count += popcnt(lowered);
  }
  return count;
}
