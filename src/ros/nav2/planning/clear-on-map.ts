import { LETHAL_COST, UNKNOWN_COST } from "../../../costmap/costs.js";
import type { CostmapOptions } from "../../../costmap/options.js";
import { readGrid } from "../../../costmap/read-grid.js";
import { staticCostTable } from "../../../costmap/static-layer.js";
import type { OccupancyGrid, Point } from "../../../costmap/types.js";

/**
 * Whether a path would touch no blocked cell if this map were inflated, found without inflating it. It errs by up to
 * two cells towards "no", and always says "no" near unknown space that matters.
 */
export function isClearOnMap(
  path: readonly Point[],
  map: OccupancyGrid,
  options: CostmapOptions,
  allowUnknown: boolean,
): boolean {
  const { geometry, bytes } = readGrid(map, "map");
  const { width, height } = geometry;
  const fearsUnknown = !allowUnknown || options.inflateAroundUnknown;
  const blocks = staticCostTable(options).map((cost) =>
    Number(cost === LETHAL_COST || (cost === UNKNOWN_COST && fearsUnknown)),
  );
  let from = geometry.toGrid(path[0]);
  for (const point of path) {
    const to = geometry.toGrid(point);
    if (!geometry.contains(to.x, to.y)) return false;
    // The centre of any cell that the segment touches is within half a diagonal of the segment.
    const halfLength = Math.hypot(to.x - from.x, to.y - from.y) / 2;
    const radius = options.inscribedRadiusMetres / geometry.metresPerCell + halfLength + Math.SQRT1_2;
    const x = (from.x + to.x - 1) / 2;
    const y = (from.y + to.y - 1) / 2;
    for (let row = Math.max(0, Math.ceil(y - radius)) | 0; row <= y + radius && row < height; row++) {
      const halfChord = Math.sqrt(Math.max(0, radius ** 2 - (row - y) ** 2));
      const end = (row * width + Math.min(width - 1, x + halfChord)) | 0;
      for (let cell = (row * width + Math.max(0, Math.ceil(x - halfChord))) | 0; cell <= end; cell++) {
        if (blocks[bytes[cell]]) return false;
      }
    }
    from = to;
  }
  return true;
}
