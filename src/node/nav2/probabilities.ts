import { LETHAL_OCCUPANCY, UNKNOWN_OCCUPANCY } from "../../costmap/costs.js";
import type { CostmapOptions } from "../../costmap/options.js";
import { readGrid } from "../../costmap/read-grid.js";
import type { OccupancyGrid } from "../../costmap/types.js";

/** map_saver's occupied_thresh, as a value of a grid. */
const LIKELY_WALL = 65;
/** Enough to meet a map's walls, and few enough for the thread that must answer a behaviour tree. */
const SAMPLES = 50_000;

/** A warning if much of what is likely to be a wall lies under Nav2's threshold, as on Cartographer's maps. */
export function probabilityWarning(map: OccupancyGrid, options: CostmapOptions): string | undefined {
  const { mapType, lethalThreshold = LETHAL_OCCUPANCY } = options;
  if (mapType !== "map" || lethalThreshold <= LIKELY_WALL) return undefined;
  const { bytes } = readGrid(map, "map");
  // A step that is not whole cannot fall into line with the rows, and so miss every wall that runs along a column.
  const step = bytes.length <= SAMPLES ? 1 : (bytes.length / SAMPLES) * Math.SQRT2;
  let [ignored, walls] = [0, 0];
  for (let at = 0; at < bytes.length; at += step) {
    const value = bytes[Math.floor(at)];
    if (value >= LIKELY_WALL && value < lethalThreshold) ignored++;
    else if (value >= lethalThreshold && value !== UNKNOWN_OCCUPANCY) walls++;
  }
  if (ignored <= walls / 4) return undefined;
  return (
    `The map looks like one of probabilities: many of its walls are under ${lethalThreshold}, so paths can cross them, ` +
    `as in Nav2. Set the global costmap's lethal_cost_threshold to ${LIKELY_WALL}.`
  );
}
