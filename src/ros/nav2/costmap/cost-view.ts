import { LETHAL_COST, UNKNOWN_COST } from "../../../costmap/costs.js";
import { GridGeometry } from "../../../geometry/grid.js";
import { placeFootprint } from "../../../geometry/polygon.js";
import type { CellBox, Point, Pose } from "../../../geometry/types.js";
import type { CostUpdate } from "../planning/protocol.js";

/** The ROS thread's copy of the costs, so that it can answer in time however busy the planning thread is. */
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

  forget(): void {
    this.geometry = undefined;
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
    const corners = placeFootprint(outline, pose).map((corner) => geometry?.toGrid(corner) ?? corner);
    if (!geometry || !corners.every(({ x, y }) => geometry.contains(x, y))) return LETHAL_COST;
    let highest = 0;
    let from = corners[corners.length - 1];
    for (const to of corners) {
      const steps = Math.ceil(Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y)));
      const [dx, dy] = [(to.x - from.x) / steps, (to.y - from.y) / steps];
      for (let step = 0, { x, y } = to; step < steps || step === 0; step++, x -= dx, y -= dy) {
        const found = costs[(y | 0) * geometry.width + (x | 0)];
        const cost = found === UNKNOWN_COST ? unknownCost : found;
        if (cost === LETHAL_COST) return cost;
        highest = Math.max(highest, cost);
      }
      from = to;
    }
    return highest;
  }
}
