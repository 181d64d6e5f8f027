import {
  BORDER,
  EDGE_ENTRIES,
  EDGE_IMPROVEMENT,
  FIRST_SLOT,
  IMPROVEMENT,
  KEPT_ENTRIES,
  SIDE,
  SIDE_BITS,
  SLOTS,
  STRIDE,
} from "./layout.js";
import { slotOf } from "./tile.js";
import type { TileKernel } from "./tile-kernel.js";

const EDGE_SLOTS = Int32Array.from({ length: BORDER }, (_, entry) => {
  const along = entry % SIDE;
  return [slotOf(0, along), slotOf(SIDE - 1, along), slotOf(along, 0), slotOf(along, SIDE - 1)][
    Math.floor(entry / SIDE)
  ];
});
const HALO_SLOTS = EDGE_SLOTS.map((slot, entry) => slot + [-1, 1, -STRIDE, STRIDE][Math.floor(entry / SIDE)]);

const values = new Float64Array(KEPT_ENTRIES);
const metas = new Uint8Array(values.buffer, 8 * SLOTS);
const cellWeights = new Float64Array(SLOTS);
const weights = new Float64Array(256);
const halo = new Float64Array(BORDER);
const edges = new Float64Array(EDGE_ENTRIES);
const falls = new Float64Array(4);
/** Bit i of entry j + 1 is set while cell (i, j) may be improvable. The first and last entries take the spill. */
const dirtyRows = new Int32Array(SIDE + 2);

/** Sweeps the tile from each corner in turn, visiting only cells whose neighbour changed. */
export const plainKernel: TileKernel = { values, metas, weights, halo, edges, falls, relax, lowerEdges };

function relax(validBelow: number, goalSlot: number): number {
  for (let cell = 0; cell < SIDE * SIDE; cell++) {
    const slot = slotOf(cell, cell >> SIDE_BITS);
    cellWeights[slot] = weights[metas[cell]];
    if (values[slot] >= validBelow) values[slot] = Infinity;
  }
  if (goalSlot > 0) values[goalSlot] = 0;
  let lowest = 0;
  for (let entry = 0; entry < BORDER; entry++) {
    values[HALO_SLOTS[entry]] = Number.isNaN(halo[entry]) ? Infinity : halo[entry];
    if (halo[entry] < values[HALO_SLOTS[lowest]]) lowest = entry;
  }
  const corner = (EDGE_SLOTS[lowest] % STRIDE > SIDE / 2 ? 1 : 0) | (EDGE_SLOTS[lowest] > SLOTS / 2 ? 2 : 0);
  dirtyRows.fill(-1);
  let lowered = 0;
  for (let turn = 0, count = 1; count > 0; turn++) {
    count = sweepFrom(corner ^ (turn & 3));
    lowered += count;
  }
  return lowered;
}

function lowerEdges(): void {
  falls.fill(Infinity);
  for (let entry = 0; entry < BORDER; entry++) {
    const slot = EDGE_SLOTS[entry];
    const side = entry >> SIDE_BITS;
    const value = values[slot];
    if (Number.isNaN(edges[entry])) edges[entry] = Infinity;
    if (value < edges[entry] * EDGE_IMPROVEMENT) {
      edges[entry] = value;
      edges[BORDER + side] = Math.min(edges[BORDER + side], value);
      if (value < halo[entry]) falls[side] = Math.min(falls[side], value);
    } else if (edges[entry] === Infinity && cellWeights[slot] === Infinity) edges[entry] = NaN;
  }
}

/** Bit 0 of a corner is set for the right, and bit 1 for the top. */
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
      const value = solveCell(slot, cellWeights[slot]);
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
