// The grid's sizes, and which of its cells are sources of inflation.
import { region, Words } from "../../../common/assembly/arrays";
import { SOURCES, STATE_ADDRESS } from "../layout";

@unmanaged
class Grid {
  width: i32;
  height: i32;
  /** No cell farther than this from a source is inflated. */
  reach: i32;
  /** How many rows away a source can lie and matter. */
  reachRows: i32;
  /** So many lie before each strip and after the last, so that a search along a column needs no bounds. */
  blankRows: i32;
  dirtyWordsPerRow: i32;
  usesBands: bool;
  /** Until then, all of `BASE_COSTS` is 0. */
  hasBaseCosts: bool;
  /** The lowest inflation that replaces unknown cost, and the lowest cost of a zone that does. */
  unknownYieldsTo: i32;
  unknownYieldsToZone: i32;

  // The update in hand.
  /** How many more changed cells may be listed. Below 0 the list is void. */
  listRoom: i32;
  listedCells: i32;
  runCount: i32;
  recomputedCells: i32;
  bandRow: i32;
  bandStamp: i32;
  /** Where column 0 would lie in `ROW_COSTS`. */
  rowCosts: usize;
}

export const grid = changetype<Grid>(STATE_ADDRESS);

export function setSizes(
  width: i32,
  height: i32,
  reach: i32,
  blankRows: i32,
  dirtyWordsPerRow: i32,
  usesBands: bool,
): void {
  grid.width = width;
  grid.height = height;
  grid.reach = reach;
  grid.reachRows = min(reach, height - 1);
  grid.blankRows = blankRows;
  grid.dirtyWordsPerRow = dirtyWordsPerRow;
  grid.usesBands = usesBands && ASC_FEATURE_SIMD;
}

export function setUnknownYields(toInflation: i32, toZone: i32): void {
  grid.unknownYieldsTo = toInflation;
  grid.unknownYieldsToZone = toZone;
}

export function useBaseCosts(): void {
  grid.hasBaseCosts = true;
}

/** Of a word in `SOURCES` or `UNKNOWNS`. */
export function wordIndexOf(strip: i32, row: i32): i32 {
  return strip * (grid.height + grid.blankRows) + grid.blankRows + row;
}

/** A strip's words, from a row on. Those of the rows before have negative indices. */
export function sourcesAt(strip: i32, row: i32): Words {
  return changetype<Words>(region<usize>(SOURCES) + 4 * wordIndexOf(strip, row));
}
