// AssemblyScript, compiled by `npm run build:kernel`. It keeps the contract of `TileKernel`, two cells at a time.
import { SIDE } from "../layout";
import { forgetFrom, readMetas, VALUES } from "./buffers";
import { spreadHalo } from "./halo";
import { FOUND, MASK_BYTES, neighboursOfFound, OPEN, SEEDS, SUSPECTS, suspect } from "./masks";
import { elect, suspectAfterSweep } from "./suspects";
import { sweepFrom } from "./sweep";

export { METAS, VALUES, WEIGHT_TABLE } from "./buffers";
export { EDGES, FALLS, HALO, lowerEdges } from "./halo";
export { BAND_COSTS, BAND_SLOPES_X, BAND_SLOPES_Y, beginBand, CHORDS, sampleTile } from "./sample";

export function relax(validBelow: f64, goalSlot: i32, cheaperColumns: i32, cheaperRows: i32): i32 {
  readMetas();
  forgetFrom(validBelow);
  if (goalSlot > 0) store<f64>(8 * goalSlot, 0, VALUES);
  suspectInside(validBelow, goalSlot, cheaperColumns, cheaperRows);
  let corner = spreadHalo();
  if (validBelow === 0 && goalSlot === 0) seedSidesAt(corner);
  else corner = elect(corner);
  let lowered = 0;
  for (; corner >= 0; corner = elect(corner)) {
    lowered += sweepFrom(corner);
    suspectAfterSweep(corner);
  }
  return lowered;
}

/** The cells that got cheaper, and the forgotten ones beside one that was not. */
function suspectInside(validBelow: f64, goalSlot: i32, cheaperColumns: i32, cheaperRows: i32): void {
  const isPartial = validBelow > 0 && validBelow < Infinity;
  for (let at = 0; at < MASK_BYTES; at += 16) {
    const rim = isPartial ? v128.andnot(inline.always(neighboursOfFound(at)), v128.load(at, FOUND)) : i32x4.splat(0);
    v128.store(at, goalSlot > 0 ? v128.load(at, OPEN) : rim, SUSPECTS);
  }
  for (let rows = validBelow > 0 ? cheaperRows : 0; rows !== 0; rows &= rows - 1) {
    suspect(4 * ctz(rows), cheaperColumns);
  }
}

/** An empty tile needs no vote: the wave comes in by the two sides at its lowest corner. */
function seedSidesAt(corner: i32): void {
  const column = i32x4.splat(corner & 1 ? 1 << (SIDE - 1) : 1);
  const row = corner & 2 ? MASK_BYTES - 4 : 0;
  const suspectsOfRow = load<i32>(row, SUSPECTS);
  for (let at = 0; at < MASK_BYTES; at += 16) {
    const suspects = v128.load(at, SUSPECTS);
    v128.store(at, v128.and(suspects, column), SEEDS);
    v128.store(at, v128.andnot(suspects, column), SUSPECTS);
  }
  store<i32>(row, suspectsOfRow, SEEDS);
  store<i32>(row, 0, SUSPECTS);
}
