// Exact Euclidean inflation by SIMD, for a short reach, as it is by default. Every cell tries each column in reach.
import { region, Words } from "../../../common/assembly/arrays";
import {
  BAND_MARGIN_BLOCKS,
  BAND_ROWS,
  BAND_STAMPS,
  BLOCK,
  BLOCK_BITS,
  COST_TABLE_ADDRESS,
  ROWS_AWAY,
  TABLE_SIDE,
} from "../layout";
import { grid, sourcesAt } from "./grid";

/** Before each series of spans. Within one, rows never go down, and the sources stay as they are. */
export function forgetBand(): void {
  grid.bandRow = -BAND_ROWS;
}

/** For the whole blocks that a span touches. */
export function inflateByBand(row: i32, first: i32, last: i32): void {
  const reach = grid.reach;
  if (row >= grid.bandRow + BAND_ROWS) {
    grid.bandRow = row;
    grid.bandStamp++;
  }
  const stamps = region<Words>(BAND_STAMPS);
  first &= -BLOCK;
  for (let block = (first - reach) >> BLOCK_BITS; block <= ((last | (BLOCK - 1)) + reach) >> BLOCK_BITS; block++) {
    if (stamps[block + BAND_MARGIN_BLOCKS] === grid.bandStamp) continue;
    stamps[block + BAND_MARGIN_BLOCKS] = grid.bandStamp;
    measure(block);
  }
  const rowsAway = rowsAwayOf(row - grid.bandRow);
  for (let column = first; column <= last; column += BLOCK)
    v128.store(grid.rowCosts + column, inflateBlock(rowsAway + column, reach));
}

function bandRowBytes(): i32 {
  return ((grid.width + BLOCK - 1) & -BLOCK) + 2 * BAND_MARGIN_BLOCKS * BLOCK;
}

/** The address of column 0. */
function rowsAwayOf(rowOfBand: i32): usize {
  return region<usize>(ROWS_AWAY) + rowOfBand * bandRowBytes() + BAND_MARGIN_BLOCKS * BLOCK;
}

/** Counts the rows since the last source, upwards and then downwards. */
function measure(block: i32): void {
  const reach = grid.reach;
  const rowBytes = bandRowBytes();
  const first = rowsAwayOf(0) + BLOCK * block;
  const last = first + (BAND_ROWS - 1) * rowBytes;
  let away = i8x16.splat(-1);
  if (block < 0 || BLOCK * block >= grid.width) {
    for (let at = first; at <= last; at += rowBytes) v128.store(at, away);
    return;
  }
  const words = changetype<usize>(sourcesAt(block >> 1, grid.bandRow - reach)) + 2 * (block & 1);
  let word = words;
  for (; word < words + 4 * reach; word += 4) away = stepped(away, word);
  for (let at = first; at <= last; at += rowBytes, word += 4) {
    away = stepped(away, word);
    v128.store(at, away);
  }
  away = i8x16.splat(-1);
  for (word += 4 * (reach - 1); word >= words + 4 * (BAND_ROWS + reach); word -= 4) away = stepped(away, word);
  for (let at = last, left = BAND_ROWS; left > 0; left--, at -= rowBytes, word -= 4) {
    away = stepped(away, word);
    const nearest = i8x16.min_u(away, v128.load(at));
    v128.store(at, i8x16.shuffle(nearest, nearest, 0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15));
  }
}

/** The even lanes are the first eight columns, and the odd lanes the rest. */
function stepped(away: v128, word: usize): v128 {
  const bits = v128.and(v128.load16_splat(word), i8x16(1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32, 64, 64, -128, -128));
  return v128.and(i8x16.add_sat_u(away, i8x16.splat(1)), i8x16.eq(bits, i8x16.splat(0)));
}

function inflateBlock(at: usize, reach: i32): v128 {
  let nearest = i8x16.min_u(v128.load(at - reach), v128.load(at + reach));
  for (let aside = BLOCK - reach; aside < reach; aside += BLOCK) nearest = i8x16.min_u(nearest, v128.load(at + aside));
  let costs = i8x16.splat(0);
  if (!v128.any_true(i8x16.le_u(nearest, i8x16.splat(i8(reach))))) return costs;
  // A swizzle looks up sixteen entries, and gives 0 for any other index.
  let table: usize = COST_TABLE_ADDRESS;
  let left = at;
  let right = at;
  const last = at + reach;
  if (reach < 16) {
    for (; right <= last; left--, right++, table += TABLE_SIDE) {
      costs = i8x16.max_u(costs, i8x16.swizzle(v128.load(table), i8x16.min_u(v128.load(left), v128.load(right))));
    }
  }
  for (; right <= last; left--, right++, table += TABLE_SIDE) {
    const rows = i8x16.min_u(v128.load(left), v128.load(right));
    const ifFar = i8x16.swizzle(v128.load(table, 16), i8x16.sub(rows, i8x16.splat(16)));
    costs = i8x16.max_u(costs, v128.or(i8x16.swizzle(v128.load(table), rows), ifFar));
  }
  return costs;
}
