import type { Costmap } from "../../../costmap/costmap.js";
import type { CostChanges } from "../../../costmap/types.js";
import type { GridGeometry } from "../../../geometry/grid.js";
import type { CostUpdate } from "./protocol.js";

/** What the ROS thread needs to keep its copy of the costs right. The arrays are the update's own. */
export function costUpdateOf(costmap: Costmap, changes: CostChanges): CostUpdate {
  const { width, height, metresPerCell, origin } = costmap.geometry as GridGeometry;
  const all = costmap.costs;
  if (changes.kind === "everything") {
    return { kind: "grid", shape: { width, height, metresPerCell, origin }, costs: all.slice() };
  }
  const cells = changes.cells.slice();
  const costs = new Uint8Array(cells.length);
  let left = width;
  let right = 0;
  for (let index = 0; index < cells.length; index++) {
    costs[index] = all[cells[index]];
    left = Math.min(left, cells[index] % width);
    right = Math.max(right, cells[index] % width);
  }
  // Changes come in row-major order.
  const [bottom, top] = [cells[0], cells[cells.length - 1]].map((cell) => Math.floor(cell / width));
  return {
    kind: "cells",
    cells,
    costs,
    box: { column: left, row: bottom, width: right - left + 1, height: top - bottom + 1 },
  };
}
