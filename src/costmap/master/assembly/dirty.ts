// Which blocks must be worked out again.
import { recordAt, region, Words } from "../../../common/assembly/arrays";
import { BLOCK_BITS, DIRTY_BLOCKS, DIRTY_ROWS, HALF_CHORDS, UNKNOWNS } from "../layout";
import { grid, sourcesAt, wordIndexOf } from "./grid";

/** For the cells of a strip's row in which a layer has changed: takes which are now sources, and which unknown. */
export function setBits(strip: i32, row: i32, changed: i32, sources: i32, unknowns: i32): void {
  const words = sourcesAt(strip, row);
  const flips = (words[0] ^ sources) & changed;
  words[0] ^= flips;
  const unknownWords = region<Words>(UNKNOWNS);
  const index = wordIndexOf(strip, row);
  unknownWords[index] ^= (unknownWords[index] ^ unknowns) & changed;
  addBits(strip, row, changed, 0);
  if (flips === 0) return;
  addBits(strip, row, flips, grid.reach);
  spread(strip, row, flips, 1, min(grid.reachRows, grid.height - 1 - row));
  spread(strip, row, flips, -1, min(grid.reachRows, row));
}

/** Both ends are included, and may lie off the grid. */
export function addSpan(row: i32, first: i32, last: i32): void {
  const words = dirtyBlocksOf(row);
  const firstBlock = max(0, first) >> BLOCK_BITS;
  const lastBlock = min(last, grid.width - 1) >> BLOCK_BITS;
  let word = firstBlock >> 5;
  let bits = -1 << firstBlock;
  for (; word < lastBlock >> 5; word++, bits = -1) words[word] |= bits;
  words[word] |= bits & (-1 >>> ~lastBlock);
  region<Words>(DIRTY_ROWS)[row >> 5] |= 1 << row;
}

export function dirtyBlocksOf(row: i32): Words {
  return recordAt<Words>(region<usize>(DIRTY_BLOCKS), row, 4 * grid.dirtyWordsPerRow);
}

/** The next source in a column stops a flip, since it hides what lies beyond. */
function spread(strip: i32, row: i32, flips: i32, step: i32, rows: i32): void {
  const words = sourcesAt(strip, row);
  for (let away = 1; away <= rows; away++) {
    flips &= ~words[step * away];
    if (flips === 0) return;
    addBits(strip, row + step * away, flips, region<Words>(HALF_CHORDS)[away]);
  }
}

function addBits(strip: i32, row: i32, bits: i32, margin: i32): void {
  addSpan(row, 32 * strip + ctz(bits) - margin, 32 * strip + 31 - clz(bits) + margin);
}
