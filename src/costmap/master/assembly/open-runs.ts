// Lists the cells that do not block, as runs along rows.
import { region, Words } from "../../../common/assembly/arrays";
import { BLOCK, CHORDS, COSTS, OPEN_RUNS } from "../layout";
import { grid } from "./grid";

/**
 * For so many `CHORDS` from a column and a row on, writes `OPEN_RUNS`, and returns how many words that takes.
 * A range of costs blocks.
 */
export function listOpenRuns(column: i32, row: i32, lines: i32, lowest: i32, highest: i32): i32 {
  const chords = region<Words>(CHORDS);
  const runs = region<Words>(OPEN_RUNS);
  let length = 0;
  for (let line = max(0, -row); line < min(lines, grid.height - row); line++) {
    const costs = region<usize>(COSTS) + (row + line) * grid.width + column;
    const limit = min(chords[2 * line + 1], grid.width - column);
    let isOpen = 0;
    for (let at = max(chords[2 * line], -column); at < limit; at += 2 * BLOCK) {
      const low = blockedOf(costs + at, lowest, highest);
      const high = blockedOf(costs + at + BLOCK, lowest, highest);
      const open = ~(low | (high << BLOCK)) & (-1 >>> max(0, at + 2 * BLOCK - limit));
      for (let turns = open ^ ((open << 1) | isOpen); turns !== 0; turns &= turns - 1) {
        isOpen ^= 1;
        runs[length] = row + line;
        length += isOpen;
        runs[length++] = at + ctz(turns);
      }
    }
    runs[length] = limit;
    length += isOpen;
  }
  return length;
}

/** A bit for each cell of a block. */
function blockedOf(block: usize, lowest: i32, highest: i32): i32 {
  const span = highest - lowest;
  if (ASC_FEATURE_SIMD) {
    return i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(block), i8x16.splat(i8(lowest))), i8x16.splat(i8(span))));
  }
  let bits = 0;
  for (let lane = 0; lane < BLOCK; lane++) bits |= i32(u32(i32(load<u8>(block + lane)) - lowest) <= u32(span)) << lane;
  return bits;
}
