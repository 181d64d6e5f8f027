// AssemblyScript, compiled by `npm run build:kernel`. Exact Euclidean inflation, sixteen cells at a time.
import { BAND_ROWS, MAX_REACH, MAX_WIDTH, TABLE_SIDE } from "../band-layout";

/** The sources of one strip of 32 columns, a word a row, from `reach` rows below the band to as many above. */
export const WORDS: usize = memory.data(4 * (BAND_ROWS + 2 * MAX_REACH), 16);
/** By the columns and then the rows to a source. */
export const COST_TABLE: usize = memory.data(TABLE_SIDE * TABLE_SIDE, 16);
/** By column, for the row that was last inflated. */
export const COSTS: usize = memory.data(MAX_WIDTH + 32, 16);
/** The band, with two spare strips each side: the rows to the nearest source in the column, if that is in reach. */
const ROWS_AWAY: usize = memory.data(BAND_ROWS * (MAX_WIDTH + 128), 16);
let rowBytes = 0;

export function setWidth(width: i32): void {
  rowBytes = ((width + 31) & ~31) + 128;
}

export function measureStrip(strip: i32, reach: i32): void {
  measureHalf(WORDS, ROWS_AWAY + 64 + 32 * strip, reach);
  measureHalf(WORDS + 2, ROWS_AWAY + 80 + 32 * strip, reach);
}

/** Counts the rows since the last source, upwards and then downwards. */
function measureHalf(words: usize, first: usize, reach: i32): void {
  const last = first + (BAND_ROWS - 1) * rowBytes;
  let away = i8x16.splat(-1);
  let word = words;
  for (; word < words + 4 * reach; word += 4) away = inline.always(stepped(away, word));
  for (let at = first; at <= last; at += rowBytes, word += 4) {
    away = inline.always(stepped(away, word));
    v128.store(at, away);
  }
  away = i8x16.splat(-1);
  for (word += 4 * (reach - 1); word >= words + 4 * (BAND_ROWS + reach); word -= 4)
    away = inline.always(stepped(away, word));
  for (let at = last, left = BAND_ROWS; left > 0; left--, at -= rowBytes, word -= 4) {
    away = inline.always(stepped(away, word));
    v128.store(at, i8x16.min_u(away, v128.load(at)));
  }
}

function stepped(away: v128, word: usize): v128 {
  const bytes = i8x16.shuffle(v128.load16_splat(word), away, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  const isClear = i8x16.eq(
    v128.and(bytes, i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128)),
    i8x16.splat(0),
  );
  return v128.and(i8x16.add_sat_u(away, i8x16.splat(1)), isClear);
}

/** The strips within `reach` of the span must have been measured. It may write up to 15 costs past the span. */
export function inflateRow(rowOfBand: i32, first: i32, last: i32, reach: i32): void {
  const row = ROWS_AWAY + 64 + rowOfBand * rowBytes;
  const sixteen = i8x16.splat(16);
  const farthest = i8x16.splat(i8(reach));
  for (let column = first; column <= last; column += 16) {
    const at = row + column;
    let nearest = v128.load(at + reach);
    for (let aside = -reach; aside < reach; aside += 16) nearest = i8x16.min_u(nearest, v128.load(at + aside));
    let costs = i8x16.splat(0);
    for (let aside = v128.any_true(i8x16.le_u(nearest, farthest)) ? reach : -1; aside >= 0; aside--) {
      // A swizzle looks up sixteen entries, and gives 0 for any other index.
      const rows = i8x16.min_u(v128.load(at - aside), v128.load(at + aside));
      costs = i8x16.max_u(costs, i8x16.swizzle(v128.load(TABLE_SIDE * aside, COST_TABLE), rows));
      if (reach < 16) continue;
      costs = i8x16.max_u(
        costs,
        i8x16.swizzle(v128.load(TABLE_SIDE * aside, COST_TABLE + 16), i8x16.sub(rows, sixteen)),
      );
    }
    v128.store(column, costs, COSTS);
  }
}
