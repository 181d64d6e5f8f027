import { UNKNOWN_COST } from "../costmap/costs.js";
import type { OccupancyGrid } from "../costmap/types.js";
import type { Replanner } from "../replanner/replanner.js";

const BORDER_CELLS = 10;

/** The map as the node last knew it, with what was sensed and no inflation. This ends the replanner's use. */
export function takeFinalMap(replanner: Replanner): OccupancyGrid | undefined {
  const { costmap } = replanner;
  const { geometry } = costmap;
  if (!geometry) return undefined;
  const { masks, costmap: options } = replanner.settings;
  for (const { name } of masks) costmap.setKeepoutMask(undefined, name);
  costmap.configure({ ...options, inscribedRadiusMetres: 0, inflationRadiusMetres: 0, inflateAroundUnknown: false });
  const grid = costmap.toOccupancyGrid();
  if (costmap.hasMap) return grid;

  // A grid built from scans grows in large steps, so most of it may never have been seen.
  const { costs } = costmap;
  let [left, right, bottom, top] = [Infinity, 0, Infinity, 0];
  for (let cell = 0; cell < costs.length; cell++) {
    if (costs[cell] === UNKNOWN_COST) continue;
    left = Math.min(left, cell % geometry.width);
    right = Math.max(right, cell % geometry.width);
    top = Math.floor(cell / geometry.width);
    bottom = Math.min(bottom, top);
  }
  if (left === Infinity) return grid;
  const [column, row] = [Math.max(0, left - BORDER_CELLS), Math.max(0, bottom - BORDER_CELLS)];
  const width = Math.min(geometry.width, right + 1 + BORDER_CELLS) - column;
  const height = Math.min(geometry.height, top + 1 + BORDER_CELLS) - row;
  const data = new Int8Array(width * height);
  for (let line = 0; line < height; line++) {
    const first = (row + line) * geometry.width + column;
    data.set(grid.data.subarray(first, first + width), line * width);
  }
  const origin = { ...grid.info.origin, position: geometry.toWorld(column, row) };
  return { info: { ...grid.info, width, height, origin }, data };
}
