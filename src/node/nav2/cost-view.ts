import { LETHAL_COST, UNKNOWN_COST } from "../../costmap/costs.js";
import { GridGeometry } from "../../geometry/grid.js";
import { placeFootprint } from "../../geometry/polygon.js";
import type { CellBox, Point, Pose } from "../../geometry/types.js";
import { firstBlocked } from "../../replanner/collision.js";
import type { CostUpdate } from "../engine/protocol.js";

/** The node's own copy of the costs, so that it can answer in time however busy the planning thread is. */
export class CostView {
  geometry: GridGeometry | undefined;
  costs: Uint8Array = new Uint8Array(0);

  apply(update: CostUpdate): void {
    if (update.kind === "grid") {
      this.geometry = new GridGeometry(update.shape);
      this.costs = update.costs;
      return;
    }
    const { cells, costs } = update;
    for (let index = 0; index < cells.length; index++) this.costs[cells[index]] = costs[index];
  }

  cut({ column, row, width, height }: CellBox): Uint8Array {
    const costs = new Uint8Array(width * height);
    for (let line = 0; line < height; line++) {
      const start = (row + line) * (this.geometry?.width ?? 0) + column;
      costs.set(this.costs.subarray(start, start + width), line * width);
    }
    return costs;
  }

  /** Undefined off the map. */
  costAt(point: Point): number | undefined {
    return this.geometry && this.costs[this.geometry.cellAt(point)];
  }

  /** The highest cost on an outline, with lethal above unknown. An outline that leaves the map is lethal. */
  outlineCost(outline: readonly Point[], pose: Pose, unknownCost = UNKNOWN_COST): number {
    const { geometry, costs } = this;
    const corners = placeFootprint(outline, pose);
    let highest = 0;
    const isLethal = (cell: number): boolean => {
      const cost = costs[cell] === UNKNOWN_COST ? unknownCost : costs[cell];
      highest = Math.max(highest, cost);
      return cost === LETHAL_COST;
    };
    return !geometry || firstBlocked(geometry, [...corners, corners[0]], isLethal) ? LETHAL_COST : highest;
  }
}
