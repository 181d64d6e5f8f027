import { FIRST_SLOT, IMPROVEMENT, SIDE, STRIDE } from "./layout.js";

/**
 * Lowers a tile's values until each solves the LSM equation over its four neighbours, and returns how many times it
 * lowered one. The halo is only read.
 */
export type TileKernel = (values: Float64Array, metas: Uint8Array, weights: Float64Array) => number;

/** Bit i of entry j + 1 is set while cell (i, j) may be improvable. The first and last entries take the spill. */
const dirtyRows = new Int32Array(SIDE + 2);

/** Sweeps the tile from each corner in turn, visiting only cells whose neighbour changed. */
export const plainKernel: TileKernel = (values, metas, weights) => {
  dirtyRows.fill(-1);
  const corner = lowestCorner(values);
  let lowered = 0;
  for (let turn = 0; ; turn++) {
    const count = sweep(values, metas, weights, corner ^ (turn & 3));
    if (count === 0) return lowered;
    lowered += count;
  }
};

/** Bit 0: on the right. Bit 1: at the top. The wave most likely comes from there. */
function lowestCorner(values: Float64Array): number {
  let [corner, lowest] = [0, Infinity];
  for (let candidate = 0; candidate < 4; candidate++) {
    const slot = FIRST_SLOT + (candidate & 1) * (SIDE - 1) + (candidate >> 1) * (SIDE - 1) * STRIDE;
    const value = Math.min(values[slot - 1], values[slot + 1], values[slot - STRIDE], values[slot + STRIDE]);
    if (value < lowest) [corner, lowest] = [candidate, value];
  }
  return corner;
}

function sweep(values: Float64Array, metas: Uint8Array, weights: Float64Array, corner: number): number {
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
      const value = solveCell(values, slot, weights[metas[slot]]);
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
function solveCell(values: Float64Array, slot: number, weight: number): number {
  const across = values[slot - 1] < values[slot + 1] ? values[slot - 1] : values[slot + 1];
  const along = values[slot - STRIDE] < values[slot + STRIDE] ? values[slot - STRIDE] : values[slot + STRIDE];
  const lowest = across < along ? across : along;
  const gap = Math.abs(across - along);
  return gap < weight ? lowest + 0.5 * (gap + Math.sqrt(2 * weight * weight - gap * gap)) : lowest + weight;
}
