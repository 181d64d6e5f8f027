// The returns of one observation that mark, one for each voxel of each cell.

import { Bytes, recordAt, region, Words } from "../../../common/assembly/arrays";
import {
  ENDINGS,
  FAR_CELLS,
  HIT_BEAM,
  HIT_CELL,
  HIT_HAS_RENEWED,
  HIT_SIZE,
  HIT_SLOTS,
  HIT_VOXEL,
  HITS,
  LEAST_HIT_SLOTS,
  RETURN,
} from "../layout";
import { offsetOf } from "./beams";
import { floored } from "./maths";
import { state } from "./state";

// Returns in one cell and one voxel make one mark. A cloud's are larger, because it fills a wall from top to bottom.
const SCAN_VOXELS_PER_METRE = 40.0;
const SCAN_VOXELS_PER_METRE_UP = 20.0;
const CLOUD_VOXELS_PER_METRE = 20.0;
const CLOUD_VOXELS_PER_METRE_UP = 10.0;
/** Voxels are fixed in the map's frame, so they outlast a grid. Within a cell, a count up to this tells them apart. */
const VOXEL_PERIOD = 1024;
/** A voxel's bits from here up count its height. */
export const LEVEL_SHIFT = 21;

export function hitAt(index: i32): Words {
  return recordAt<Words>(region<usize>(HITS), index, 4 * HIT_SIZE);
}

/** Null if there is none. */
export function hitIn(cell: i32, voxel: i32): Words {
  return load<Words>(slotOf(cell, voxel));
}

/** Returns their number. */
export function findHits(): i32 {
  const count = state.beamCount;
  state.hitMask = max(LEAST_HIT_SLOTS, 1 << (32 - clz(2 * count))) - 1;
  memory.fill(region<usize>(HIT_SLOTS), 0, 4 * (state.hitMask + 1));
  state.hitCount = state.farCount = 0;
  if (state.nearestMarked === Infinity) return 0;
  const endings = region<Bytes>(ENDINGS);
  chooseVoxels();
  const farMetres = max(state.farthestMarked, state.farthestCleared + 2 * state.metresPerCell);
  state.farSquared = farMetres * farMetres;
  for (let beam = 0; beam < count; beam++) {
    if (endings[beam] !== RETURN) continue;
    const offset = offsetOf(beam);
    const dx = offset[0];
    const dy = offset[1];
    const dz = offset[2];
    const squaredLevel = dx * dx + dy * dy;
    const squaredRange = squaredLevel + dz * dz;
    if (squaredLevel >= state.farSquared) continue;
    if (squaredRange < state.nearestMarkedSquared) continue;
    const column = state.sensorColumn + state.cos * dx + state.sin * dy;
    const row = state.sensorRow + state.cos * dy - state.sin * dx;
    if (!(i32(column >= 0) & i32(row >= 0) & i32(column < state.columns) & i32(row < state.rows))) continue;
    const cell = floored(row) * state.width + floored(column);
    if (squaredRange >= state.farthestMarkedSquared) {
      region<Words>(FAR_CELLS)[state.farCount++] = cell;
      continue;
    }
    const voxel =
      (max(state.lowestLevel, floored((state.sensorZ + dz - state.voxelFloorMetres) * state.voxelsPerMetreUp)) <<
        LEVEL_SHIFT) |
      ((floored((state.sensorY + dy) * state.voxelsPerMetre) & (VOXEL_PERIOD - 1)) << 11) |
      ((floored((state.sensorX + dx) * state.voxelsPerMetre) & (VOXEL_PERIOD - 1)) << 1) |
      state.isScan;
    const slot = slotOf(cell, voxel);
    if (load<usize>(slot) !== 0) continue;
    const hit = hitAt(state.hitCount++);
    hit[HIT_BEAM] = beam;
    hit[HIT_CELL] = cell;
    hit[HIT_VOXEL] = voxel;
    hit[HIT_HAS_RENEWED] = 0;
    store<Words>(slot, hit);
  }
  return state.hitCount;
}

function chooseVoxels(): void {
  const hasOwn = state.ownVoxelsPerMetreUp > 0;
  const usualUp = state.isScan ? SCAN_VOXELS_PER_METRE_UP : CLOUD_VOXELS_PER_METRE_UP;
  state.voxelsPerMetre = state.isScan ? SCAN_VOXELS_PER_METRE : CLOUD_VOXELS_PER_METRE;
  state.voxelsPerMetreUp = hasOwn ? state.ownVoxelsPerMetreUp : usualUp;
  state.lowestLevel = hasOwn ? 0 : i32.MIN_VALUE;
}

function slotOf(cell: i32, voxel: i32): usize {
  const slots = region<usize>(HIT_SLOTS);
  const mask = state.hitMask;
  let slot = ((voxel ^ (cell << 5)) * 0x9e3779b1) >>> clz(mask);
  for (let hit = load<Words>(slots + 4 * slot); changetype<usize>(hit) !== 0; hit = load<Words>(slots + 4 * slot)) {
    if (((hit[HIT_VOXEL] ^ voxel) | (hit[HIT_CELL] ^ cell)) === 0) break;
    slot = (slot + 1) & mask;
  }
  return slots + 4 * slot;
}
