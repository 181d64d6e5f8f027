import { FIRST_SLOT, IMPROVEMENT, SIDE, SLOTS, STRIDE } from "./layout.js";
import type { TileKernel } from "./tile-kernel.js";

const values = new Float64Array(SLOTS);
const metas = new Uint8Array(SLOTS);
const weights = new Float64Array(256);
/** Bit i of entry j + 1 is set while cell (i, j) may be improvable. The first and last entries take the spill. */
const dirtyRows = new Int32Array(SIDE + 2);

/** Sweeps the tile from each corner in turn, visiting only cells whose neighbour changed. */
export const plainKernel: TileKernel = { values, metas, weights, relax };

function relax(validBelow: number, corner: number): number {
  for (let first = FIRST_SLOT; first < FIRST_SLOT + SIDE * STRIDE; first += STRIDE) {
    for (let slot = first; slot < first + SIDE; slot++) if (values[slot] >= validBelow) values[slot] = Infinity;
  }
  dirtyRows.fill(-1);
  let lowered = 0;
  for (let turn = 0; ; turn++) {
    const count = sweepFrom(corner ^ (turn & 3));
    if (count === 0) return lowered;
    lowered += count;
  }
}

function sweepFrom(corner: number): number {
  const columnFlip = corner & 1 ? SIDE - 1 : 0;
  const rowFlip = corner & 2 ? SIDE - 1 : 0;
  let lowered = 0;
  for (let rowStep = 0; rowStep < SIDE; rowStep++) {
    const row = rowStep ^ rowFlip;
    let dirty = dirtyRows[row + 1];
    let changed = 0;
    for (let columnStep = 0; columnStep < SIDE && dirty !== 0; columnStep++) {
      const column = columnStep ^ columnFlip;
      const bit = 1 << column;
      if ((dirty & bit) === 0) continue;
      dirty ^= bit;
      const slot = FIRST_SLOT + row * STRIDE + column;
      const value = solveCell(slot, weights[metas[slot]]);
      if (!(value < values[slot] * IMPROVEMENT)) continue;
      values[slot] = value;
      changed |= bit;
      if (values[slot - 1] > value) dirty |= bit >>> 1;
      if (values[slot + 1] > value) dirty |= bit << 1;
      lowered++;
    }
    dirtyRows[row] |= changed;
    dirtyRows[row + 1] = dirty;
    dirtyRows[row + 2] |= changed;
  }
  return lowered;
}

/** The LSM kernel, in the form that does not cancel at large values. */
function solveCell(slot: number, weight: number): number {
  const across = values[slot - 1] < values[slot + 1] ? values[slot - 1] : values[slot + 1];
  const along = values[slot - STRIDE] < values[slot + STRIDE] ? values[slot - STRIDE] : values[slot + STRIDE];
  const lowest = across < along ? across : along;
  const gap = Math.abs(across - along);
  return gap < weight ? lowest + 0.5 * (gap + Math.sqrt(2 * weight * weight - gap * gap)) : lowest + weight;
}
