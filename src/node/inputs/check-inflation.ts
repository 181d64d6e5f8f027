import { LIMITS } from "../../common/limits.js";
import { inflationKernel } from "../../costmap/inflation-kernel.js";
import { GridGeometry } from "../../geometry/grid.js";
import type { Parameters } from "../../parameters/schema.js";
import { settingsOf } from "../../parameters/settings.js";

/**
 * Throws the `InputError` that the costmap would for radii too wide for a map, or with none for a grid built from scans.
 * Were the engine to refuse what the node had accepted, the two would hold different maps.
 */
export function checkInflation(parameters: Parameters, map?: GridGeometry): void {
  const largest = { width: LIMITS.gridCells, height: 1, origin: { x: 0, y: 0, yaw: 0 } };
  inflationKernel(
    settingsOf(parameters).costmap,
    map ?? new GridGeometry({ ...largest, metresPerCell: parameters.resolution }),
  );
}
