import type { GridSearch, Vector } from "../common/grid-search.js";
import type { Work } from "../common/work.js";
import { GridDStarLite } from "../dstar-lite/grid/grid-dstar-lite.js";
import { TiledEStar } from "../estar/tiled/tiled-estar.js";
import type { CellBox, Point } from "../geometry/types.js";
import type { Parameters } from "../parameters/schema.js";
import type { Terrain } from "./terrain.js";
import type { FieldRequest, FieldSamples } from "./types.js";

/** The cost to one goal from every point, kept by either search. Points are in grid coordinates and costs in free cells. */
export class GoalField {
  readonly terrain: Terrain;
  readonly search: GridSearch;
  #goal: Point;

  constructor(terrain: Terrain, planner: Parameters["planner"], goal: Point) {
    this.terrain = terrain;
    this.search = planner === "estar" ? new TiledEStar(terrain) : new GridDStarLite(terrain);
    this.search.reset(Math.floor(goal.x), Math.floor(goal.y));
    this.#goal = goal;
  }

  get goal(): Point {
    return this.#goal;
  }

  /** A goal that stays within its cell keeps the search. */
  setGoal(goal: Point): void {
    const column = Math.floor(goal.x);
    const row = Math.floor(goal.y);
    if (!this.isGoalCell(column, row)) this.search.reset(column, row);
    this.#goal = goal;
  }

  isGoalCell(column: number, row: number): boolean {
    return column === Math.floor(this.#goal.x) && row === Math.floor(this.#goal.y);
  }

  /** Passes each changed cell to the search, and returns the box around them. */
  applyChanges(cells: Int32Array): CellBox {
    const { width, height, metas } = this.terrain;
    const search = this.search;
    let [left, right, bottom, top] = [width, -1, height, -1];
    let row = 0;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      let column = cell - row * width;
      // Changes come in runs along rows, which spares most of the divisions.
      if (column < 0 || column >= width) {
        row = (cell / width) | 0;
        column = cell - row * width;
      }
      search.setMeta(column, row, metas[cell]);
      if (column < left) left = column;
      if (column > right) right = column;
      if (row < bottom) bottom = row;
      if (row > top) top = row;
    }
    return { column: left, row: bottom, width: right - left + 1, height: top - bottom + 1 };
  }

  /** Interpolates between the four cell centres around a point. Meaningless if the work was interrupted. */
  costAt(point: Point, work: Work): number {
    const column = Math.floor(point.x);
    const row = Math.floor(point.y);
    const own = this.#settledValue(column, row, work);
    if (own === Infinity) return own;
    const weight = this.terrain.weightAt(column, row);
    if (this.isGoalCell(column, row)) return weight * Math.hypot(point.x - this.#goal.x, point.y - this.#goal.y);

    const offsetX = point.x - column - 0.5;
    const offsetY = point.y - row - 0.5;
    const sideColumn = column + Math.sign(offsetX);
    const sideRow = row + Math.sign(offsetY);
    const besideX = this.#settledValue(sideColumn, row, work);
    const besideY = this.#settledValue(column, sideRow, work);
    // A wall's value is taken as one more step uphill, and nothing is read from across a blocked corner.
    const riseX = besideX === Infinity ? weight : besideX - own;
    const riseY = besideY === Infinity ? weight : besideY - own;
    const opposite = Math.max(besideX, besideY) === Infinity ? Infinity : this.#settledValue(sideColumn, sideRow, work);
    const twist = opposite === Infinity ? 0 : opposite - own - riseX - riseY;
    return own + Math.abs(offsetX) * riseX + Math.abs(offsetY) * riseY + Math.abs(offsetX * offsetY) * twist;
  }

  /** In the map's frame, or undefined where the goal cannot be reached from. */
  gradientAt(point: Point, work: Work): Point | undefined {
    const column = Math.floor(point.x);
    const row = Math.floor(point.y);
    if (this.#settledValue(column, row, work) === Infinity) return undefined;
    const gradient = { x: 0, y: 0 };
    this.search.gradientAt(column, row, gradient);
    return this.terrain.geometry.rotateToWorld(gradient.x, gradient.y);
  }

  sample({ strideCells, withGradient, box }: FieldRequest): FieldSamples {
    const { search, terrain } = this;
    const { geometry } = terrain;
    const area = box ?? { column: 0, row: 0, width: terrain.width, height: terrain.height };
    const columns = Math.ceil(area.width / strideCells);
    const rows = Math.ceil(area.height / strideCells);
    const costsMetres = new Float32Array(columns * rows);
    const gradientX = withGradient ? new Float32Array(columns * rows) : undefined;
    const gradientY = withGradient ? new Float32Array(columns * rows) : undefined;
    const gradient: Vector = { x: 0, y: 0 };
    for (let j = 0, sample = 0; j < rows; j++) {
      for (let i = 0; i < columns; i++, sample++) {
        const column = area.column + i * strideCells;
        const row = area.row + j * strideCells;
        let value = Infinity;
        if (!terrain.blocks(column, row)) value = search.isSettled(column, row) ? search.valueAt(column, row) : NaN;
        costsMetres[sample] = value * geometry.metresPerCell;
        if (gradientX === undefined || gradientY === undefined || !Number.isFinite(value)) continue;
        search.gradientAt(column, row, gradient);
        const { x, y } = geometry.rotateToWorld(gradient.x, gradient.y);
        gradientX[sample] = x;
        gradientY[sample] = y;
      }
    }
    return { geometry, strideCells, columns, rows, costsMetres, gradientX, gradientY };
  }

  #settledValue(column: number, row: number, work: Work): number {
    if (this.terrain.blocks(column, row)) return Infinity;
    this.search.settle(column, row, work);
    return this.search.valueAt(column, row);
  }
}
