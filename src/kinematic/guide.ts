import type { GridSearch } from "../common/grid-search.js";
import type { Work } from "../common/work.js";
import type { Point } from "../geometry/types.js";
import { openCellNear, type WeightedCostmap } from "./floor.js";

/** A field over positions alone, read as an estimate of what is left to drive. */
export class Guide {
  readonly #costmap: WeightedCostmap;
  readonly #field: GridSearch;

  constructor(costmap: WeightedCostmap, field: GridSearch) {
    this.#costmap = costmap;
    this.#field = field;
  }

  /** As `costAt`, and directs the field's work towards the point. */
  focusOn(point: Point, work: Work): number {
    const cell = openCellNear(this.#costmap, point.x, point.y);
    if (cell !== undefined) this.#field.updateStart(Math.floor(cell.x), Math.floor(cell.y));
    return this.costAt(point, work);
  }

  /** Infinite where there is no way. Meaningless if the work was interrupted. */
  costAt({ x, y }: Point, work: Work): number {
    const cell = openCellNear(this.#costmap, x, y);
    if (cell === undefined) return Infinity;
    this.#field.settle(Math.floor(cell.x), Math.floor(cell.y), work);
    return this.#field.valueAt(Math.floor(cell.x), Math.floor(cell.y));
  }

  /** Does no search, so it may be stale, or infinite where the field has not come. */
  peek(x: number, y: number): number {
    const { width, height } = this.#costmap;
    return x >= 0 && y >= 0 && x < width && y < height ? this.#field.valueAt(x | 0, y | 0) : Infinity;
  }
}
