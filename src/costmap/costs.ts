// Nav2's names for the special costs. 1 to 252 are graded.
export const FREE_COST = 0;
export const MAX_GRADED_COST = 252;
/** The robot's centre here means a collision. */
export const INSCRIBED_COST = 253;
export const LETHAL_COST = 254;
export const UNKNOWN_COST = 255;

// The special values of an OccupancyGrid, read as unsigned bytes.
const INSCRIBED_OCCUPANCY = 99;
export const LETHAL_OCCUPANCY = 100;
export const UNKNOWN_OCCUPANCY = 255;

/** A value for each of the 256 bytes. */
export function byteTable(valueFor: (byte: number) => number): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => valueFor(byte));
}

const OCCUPANCY_OF_COST = byteTable((cost) => {
  if (cost === UNKNOWN_COST) return UNKNOWN_OCCUPANCY;
  if (cost === LETHAL_COST) return LETHAL_OCCUPANCY;
  if (cost === INSCRIBED_COST) return INSCRIBED_OCCUPANCY;
  return cost === FREE_COST ? 0 : 1 + Math.floor((97 * (cost - 1)) / 251);
});

/** Costs as Nav2 publishes them in an OccupancyGrid: 0 to 100, and -1 for unknown. */
export function occupancyOfCosts(costs: Uint8Array): Int8Array {
  const data = new Int8Array(costs.length);
  const [from, to] = [costs, data].map((cells) => new DataView(cells.buffer, cells.byteOffset, cells.length));
  const table = OCCUPANCY_OF_COST;
  let cell = 0;
  for (; cell + 4 <= costs.length; cell += 4) {
    const quad = from.getInt32(cell, true);
    if (quad === 0) continue;
    const low = table[quad & 255] | (table[(quad >> 8) & 255] << 8);
    to.setInt32(cell, low | (table[(quad >> 16) & 255] << 16) | (table[quad >>> 24] << 24), true);
  }
  for (; cell < costs.length; cell++) data[cell] = table[costs[cell]];
  return data;
}

/** The lowest cost that is published as this value. Values that no costmap publishes count as lethal. */
export function costOfOccupancy(occupancy: number): number {
  const cost = OCCUPANCY_OF_COST.indexOf(occupancy);
  return cost < 0 ? LETHAL_COST : cost;
}
