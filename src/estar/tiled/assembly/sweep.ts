import { FIRST_SLOT, SIDE, STRIDE } from "../layout";
import { ROW, VALUES, WEIGHTS } from "./buffers";

/** A bit for each column and each row that the last sweep reached. */
export let sweptColumns = 0;
export let sweptRows = 0;

/** Inlining makes each direction's steps constants, which nearly halves the instructions in the inner loop. */
export function sweepFrom(corner: i32, columns: i32, rows: i32): i32 {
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
  let diagonal = 0;
  for (; diagonal < width + height - 1; diagonal++) {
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
  sweptColumns = reached(stepX > 0 ? left : right, stepX, diagonal);
  sweptRows = reached(stepY > 0 ? bottom : top, stepY, diagonal);
  return i32(i64x2.extract_lane(lowered, 0) + i64x2.extract_lane(lowered, 1));
}

/** The bits from one to so many beyond it, and one more each way: the spare lane's, and a lowered cell's neighbours. */
function reached(first: i32, step: i32, beyond: i32): i32 {
  const low = max(0, step > 0 ? first - 1 : first - beyond - 2);
  const high = min(SIDE - 1, step > 0 ? first + beyond + 2 : first + 1);
  return (-1 << low) & (-1 >>> (31 - high));
}
