// AssemblyScript, which `npm run build:kernel` compiles to WebAssembly and to JavaScript. It keeps `MasterKernel`'s contract.
import { region, Words } from "../../../common/assembly/arrays";
import { BLOCK, BLOCK_BITS, DIRTY_ROWS, PIECE_COLUMNS, ROW_COSTS } from "../layout";
import { forgetBand, inflateByBand } from "./bands";
import { combineStrip, costOf } from "./combine";
import { dirtyBlocksOf } from "./dirty";
import { inflateByEnvelope } from "./envelope";
import { grid } from "./grid";

export { addSpan, setBits } from "./dirty";
export { setSizes, setUnknownYields, useBaseCosts } from "./grid";
export { listOpenRuns } from "./open-runs";

/** Starts a series of spans whose rows never go down. It lists up to about so many changed cells, or with -1 none. */
export function begin(listRoom: i32): void {
  grid.listRoom = listRoom;
  grid.listedCells = grid.runCount = grid.recomputedCells = 0;
  forgetBand();
}

/** Works out the costs of part of a row. Both ends are included. */
export function combineSpan(row: i32, first: i32, last: i32): void {
  grid.recomputedCells += last - first + 1;
  while (first <= last) {
    const end = min(last, first | (PIECE_COLUMNS - 1));
    placeRowCosts(first);
    if (ASC_FEATURE_SIMD && grid.usesBands) inflateByBand(row, first, end);
    else inflateByEnvelope(row, first, end);
    let columns = -1 << first;
    for (let strip = first >> 5; strip <= end >> 5; strip++, columns = -1) {
      combineStrip(strip, row, strip === end >> 5 ? columns & (-1 >>> ~end) : columns);
    }
    first = end + 1;
  }
}

/** Works out the dirty blocks. Returns how many runs it listed, or -1 if there were too many. */
export function combineDirty(): i32 {
  const dirtyRows = region<Words>(DIRTY_ROWS);
  for (let word = 0; 32 * word < grid.height; word++) {
    if (dirtyRows[word] === 0) continue;
    for (let rows = dirtyRows[word]; rows !== 0; rows &= rows - 1) combineDirtyRow(32 * word + ctz(rows));
    dirtyRows[word] = 0;
  }
  return grid.listRoom < 0 ? -1 : grid.runCount;
}

export function recomputedCells(): i32 {
  return grid.recomputedCells;
}

/** What a cell would cost if its layers gave something else. */
export function costWith(column: i32, row: i32, base: i32, isUnknown: bool): i32 {
  placeRowCosts(column);
  inflateByEnvelope(row, column, column);
  return costOf(base, isUnknown, load<u8>(grid.rowCosts + column));
}

function combineDirtyRow(row: i32): void {
  const words = dirtyBlocksOf(row);
  for (let word = 0; word < grid.dirtyWordsPerRow; word++) {
    for (let blocks = words[word]; blocks !== 0; ) {
      const rest = blocks & (blocks + (blocks & -blocks));
      const first = (32 * word + ctz(blocks)) << BLOCK_BITS;
      combineSpan(row, first, min(grid.width, first + BLOCK * popcnt(blocks ^ rest)) - 1);
      words[word] = blocks = rest;
    }
  }
}

function placeRowCosts(first: i32): void {
  grid.rowCosts = region<usize>(ROW_COSTS) - (max(0, first - grid.reach) & -32);
}
