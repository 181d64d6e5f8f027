// Finds where a run of like cells ends.
import { region } from "../../../common/assembly/arrays";
import { BLOCK, COSTS } from "../layout";

/** From a cell on, the first whose cost is outside a range, or else the first that is within it. It stops at `end`. */
export function endOfRun(cell: i32, end: i32, lowest: i32, highest: i32, isWithin: bool): i32 {
  const costs = region<usize>(COSTS);
  if (ASC_FEATURE_SIMD) {
    for (; cell < end; cell += BLOCK) {
      const above = i8x16.sub(v128.load(costs + cell), i8x16.splat(i8(lowest)));
      const others = i8x16.bitmask(i8x16.le_u(above, i8x16.splat(i8(highest - lowest)))) ^ (isWithin ? 0xffff : 0);
      if (others !== 0) return min(end, cell + ctz(others));
    }
    return end;
  }
  while (cell < end && u32(i32(load<u8>(costs + cell)) - lowest) <= u32(highest - lowest) === isWithin) cell++;
  return cell;
}
