// Turns inflation into costs, writes them, and lists the cells that changed.
import { Bytes, recordAt, region, Words } from "../../../common/assembly/arrays";
import { MAY_BE_CHEAPER, MAY_BE_DEARER } from "../../../common/trends";
import { BASE_COSTS, BLOCK, COSTS, PREVIOUS_COSTS, RUNS, UNKNOWNS } from "../layout";
import { grid, wordIndexOf } from "./grid";

const UNKNOWN_COST = 255;
/** A block's answer has a bit for each cell that changed, and its trend above those. */
const WHOLE_BLOCK = (1 << BLOCK) - 1;

/** A sensed obstacle is a source, so it is inflation that makes its cell lethal. */
export function costOf(base: i32, isUnknown: bool, inflated: i32): i32 {
  if (!isUnknown || inflated >= grid.unknownYieldsTo) return max(base, inflated);
  return base >= grid.unknownYieldsToZone ? base : UNKNOWN_COST;
}

/** For some columns of a strip's row, given as bits, whose inflation is in `ROW_COSTS`. */
export function combineStrip(strip: i32, row: i32, columns: i32): void {
  const cell = row * grid.width + 32 * strip;
  const at = grid.rowCosts + 32 * strip;
  const unknowns = region<Words>(UNKNOWNS)[wordIndexOf(strip, row)];
  const low = columns & WHOLE_BLOCK ? combineBlock(at, cell, unknowns, columns & WHOLE_BLOCK) : 0;
  const high = columns >>> BLOCK ? combineBlock(at + BLOCK, cell + BLOCK, unknowns >>> BLOCK, columns >>> BLOCK) : 0;
  if ((low | high) === 0) return;
  if (grid.listRoom >= 0) listRun(strip, row, (low & WHOLE_BLOCK) | (high << BLOCK), (low | high) >> BLOCK);
  if (low !== 0) copyBlock(region<usize>(COSTS) + cell, at);
  if (high !== 0) copyBlock(region<usize>(COSTS) + cell + BLOCK, at + BLOCK);
}

/** Leaves the costs where the inflation was. Columns that are not asked for keep theirs. */
function combineBlock(at: usize, cell: i32, unknowns: i32, columns: i32): i32 {
  if (ASC_FEATURE_SIMD) return combineAtOnce(at, cell, unknowns, columns);
  else return combineOneByOne(changetype<Bytes>(at), cell, unknowns, columns);
}

function combineOneByOne(costs: Bytes, cell: i32, unknowns: i32, columns: i32): i32 {
  let answer = 0;
  for (let lane = 0; lane < BLOCK; lane++) {
    const before = region<Bytes>(COSTS)[cell + lane];
    const base = grid.hasBaseCosts ? region<Bytes>(BASE_COSTS)[cell + lane] : 0;
    const after = (columns >> lane) & 1 ? costOf(base, ((unknowns >> lane) & 1) === 1, costs[lane]) : before;
    costs[lane] = after;
    if (after === before) continue;
    answer |= (1 << lane) | trendOf(i32(after > before), i32(after < before), i32(max(before, after) === UNKNOWN_COST));
  }
  return answer;
}

function combineAtOnce(at: usize, cell: i32, unknowns: i32, columns: i32): i32 {
  const before = v128.load(region<usize>(COSTS) + cell);
  let after = v128.load(at);
  const base = grid.hasBaseCosts ? v128.load(region<usize>(BASE_COSTS) + cell) : i8x16.splat(0);
  if ((unknowns & WHOLE_BLOCK) === 0) after = i8x16.max_u(base, after);
  else {
    const yields = v128.or(clearLanesOf(unknowns), i8x16.ge_u(after, i8x16.splat(i8(grid.unknownYieldsTo))));
    const ifUnknown = v128.or(base, i8x16.lt_u(base, i8x16.splat(i8(grid.unknownYieldsToZone))));
    after = v128.bitselect(i8x16.max_u(base, after), ifUnknown, yields);
  }
  if (columns !== WHOLE_BLOCK) after = v128.bitselect(before, after, clearLanesOf(columns));
  v128.store(at, after);
  const higher = i8x16.max_u(before, after);
  const rises = i8x16.bitmask(i8x16.eq(higher, before)) ^ WHOLE_BLOCK;
  const falls = i8x16.bitmask(i8x16.eq(higher, after)) ^ WHOLE_BLOCK;
  return rises | falls | trendOf(rises, falls, i8x16.bitmask(i8x16.eq(higher, i8x16.splat(-1))) & (rises | falls));
}

/** Sixteen bits as sixteen bytes, which are all ones where a bit is clear. */
function clearLanesOf(bits: i32): v128 {
  const halves = i16x8.splat(i16(bits));
  const bytes = i8x16.shuffle(halves, halves, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
  return i8x16.eq(v128.and(bytes, i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128)), i8x16.splat(0));
}

/** A higher cost never weighs less, unless it is unknown. */
function trendOf(rises: i32, falls: i32, unknowns: i32): i32 {
  return (i32((rises | unknowns) !== 0) * MAY_BE_DEARER + i32((falls | unknowns) !== 0) * MAY_BE_CHEAPER) << BLOCK;
}

/** From the first cell of a strip's row that changed to the last, before they are written. */
function listRun(strip: i32, row: i32, changed: i32, trend: i32): void {
  const column = 32 * strip + ctz(changed);
  const length = 32 - clz(changed) - ctz(changed);
  const from = region<usize>(COSTS) + row * grid.width + column;
  const to = region<usize>(PREVIOUS_COSTS) + grid.listedCells;
  copyBlock(to, from);
  copyBlock(to + BLOCK, from + BLOCK);
  const run = recordAt<Words>(region<usize>(RUNS), grid.runCount++, 16);
  run[0] = column;
  run[1] = row;
  run[2] = length;
  run[3] = trend;
  grid.listedCells += length;
  grid.listRoom -= length;
}

function copyBlock(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) v128.store(to, v128.load(from));
  else for (let lane = 0; lane < BLOCK; lane++) store<u8>(to + lane, load<u8>(from + lane));
}
