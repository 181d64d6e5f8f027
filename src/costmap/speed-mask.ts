import type { Point } from "../geometry/types.js";
import { UNKNOWN_OCCUPANCY } from "./costs.js";
import { readGrid } from "./read-grid.js";
import type { OccupancyGrid } from "./types.js";

export const NO_SPEED_LIMIT = 0;

/** How a mask's values become speeds. */
export interface SpeedScale {
  readonly isPercentage: boolean;
  readonly base: number;
  readonly multiplier: number;
}

/** Nav2's rule. Undefined off the mask and on its unknown cells, where the last limit holds. */
export function speedLimitAt(mask: OccupancyGrid, scale: SpeedScale, point: Point): number | undefined {
  const { geometry, bytes } = readGrid(mask, "speed mask");
  const cell = geometry.cellAt(point);
  if (cell < 0 || bytes[cell] === UNKNOWN_OCCUPANCY) return undefined;
  const limit = scale.base + bytes[cell] * scale.multiplier;
  const isSensible = limit >= 0 && limit <= (scale.isPercentage ? 100 : Number.MAX_VALUE);
  return bytes[cell] !== 0 && isSensible ? limit : NO_SPEED_LIMIT;
}
