import type { GridGeometry } from "../geometry/grid.js";
import { boxAround, cornersOf, forEachCell } from "../geometry/grid.js";
import { cellBytes, forEachUsedRow, quadsOf } from "./cell-bytes.js";
import { byteTable, FREE_COST, LETHAL_COST, LETHAL_OCCUPANCY, UNKNOWN_OCCUPANCY } from "./costs.js";
import { MasterGrid } from "./master/master-grid.js";
import type { CostmapOptions, Inflation } from "./options.js";

export interface KeepoutMask {
  readonly geometry: GridGeometry;
  readonly bytes: Uint8Array;
}

const ZONE_COSTS = byteTable((value) =>
  value === UNKNOWN_OCCUPANCY
    ? FREE_COST
    : Math.round((LETHAL_COST * Math.min(value, LETHAL_OCCUPANCY)) / LETHAL_OCCUPANCY),
);

/** Each cell takes the highest cost of the zones that overlap it, so even a line thinner than a cell holds. */
export function drawZones(
  masks: ReadonlyMap<string, KeepoutMask>,
  geometry: GridGeometry,
  { zoneInflation, inscribedRadiusMetres }: CostmapOptions,
): Uint8Array {
  const costs = cellBytes(geometry.cellCount);
  const draw = (areInflated: boolean): void => {
    for (const [name, mask] of masks) {
      if (areInflated !== (zoneInflation !== undefined && (zoneInflation.masks?.includes(name) ?? true))) continue;
      forEachUsedRow(mask.bytes, mask.geometry.width, (row) => drawRow(mask, row, geometry, costs));
    }
  };
  draw(true);
  if (zoneInflation) inflate(costs, geometry, { ...zoneInflation, inscribedRadiusMetres });
  draw(false);
  return costs;
}

/** Takes the zones that forbid as the walls of a map of their own. */
function inflate(
  costs: Uint8Array,
  geometry: GridGeometry,
  inflation: Inflation & { inscribedRadiusMetres: number },
): void {
  const walls = cellBytes(geometry.cellCount);
  for (let cell = 0; cell < costs.length; cell++) walls[cell] = costs[cell] === LETHAL_COST ? LETHAL_OCCUPANCY : 0;
  const grid = new MasterGrid(geometry, {
    ...inflation,
    mapType: "map",
    scanGridMetresPerCell: geometry.metresPerCell,
  });
  grid.update({ map: quadsOf(walls), sensed: undefined, keepout: undefined });
  for (let cell = 0; cell < costs.length; cell++) costs[cell] = Math.max(costs[cell], grid.costs[cell]);
}

function drawRow(mask: KeepoutMask, row: number, geometry: GridGeometry, costs: Uint8Array): void {
  const { width, origin } = mask.geometry;
  const values = mask.bytes.subarray(row * width, (row + 1) * width);
  // The bounding box of a slanted run would cover far more than the run.
  const longestRun = Math.abs(Math.sin(2 * (origin.yaw - geometry.origin.yaw))) < 1e-9 ? width : 1;
  for (let column = 0, length = 1; column < width; column += length, length = 1) {
    const cost = ZONE_COSTS[values[column]];
    if (cost === FREE_COST) continue;
    while (length < longestRun && column + length < width && values[column + length] === values[column]) length++;
    const box = boxAround(geometry, cornersOf(mask.geometry, { column, row, width: length, height: 1 }));
    forEachCell(geometry, box, (cell) => {
      if (cost > costs[cell]) costs[cell] = cost;
    });
  }
}
