import type { GridSearch } from "../common/grid-search.js";
import type { Work } from "../common/work.js";
import type { CellChanges } from "../costmap/types.js";
import { GridDStarLite } from "../dstar-lite/grid/grid-dstar-lite.js";
import { TiledEStar } from "../estar/tiled/tiled-estar.js";
import type { GridGeometry } from "../geometry/grid.js";
import type { CellBox, Point } from "../geometry/types.js";
import type { Terrain } from "./terrain.js";
import type { FieldRequest, FieldSamples, SearchKind } from "./types.js";

/** The cost to one goal from every point, kept by either search. Points are in grid coordinates and costs in free cells. */
export class GoalField {
  terrain: Terrain;
  readonly search: GridSearch;
  #goal: Point;

  constructor(terrain: Terrain, { planner, favoursSpeed }: SearchKind, goal: Point) {
    this.terrain = terrain;
    this.search = planner === "estar" ? new TiledEStar(terrain, undefined, favoursSpeed) : new GridDStarLite(terrain);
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
  applyChanges({ runs, previousCosts }: CellChanges): CellBox {
    let left = this.terrain.width;
    let right = 0;
    for (let run = 0, first = 0; run < runs.length; first += runs[run + 2], run += 4) {
      this.search.setMeta(runs[run], runs[run + 1], runs[run + 2], previousCosts, first, runs[run + 3]);
      left = Math.min(left, runs[run]);
      right = Math.max(right, runs[run] + runs[run + 2]);
    }
    return { column: left, row: runs[1], width: right - left, height: runs[runs.length - 3] - runs[1] + 1 };
  }

  /** For a terrain on which each cell lies so many columns and rows further. False if that lacks the goal. */
  moveTo(terrain: Terrain, columns: number, rows: number): boolean {
    const goal = { x: this.#goal.x + columns, y: this.#goal.y + rows };
    if (!terrain.geometry.contains(goal.x, goal.y)) return false;
    this.search.moveTo(terrain, columns, rows);
    this.terrain = terrain;
    this.#goal = goal;
    return true;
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
    // `Math.sign` gives a float, and one float would slow every later search's arithmetic on cells.
    const sideColumn = (column + Math.sign(offsetX)) | 0;
    const sideRow = (row + Math.sign(offsetY)) | 0;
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
    const { geometry } = this.terrain;
    const { column, row, width, height } = box ?? { column: 0, row: 0, width: geometry.width, height: geometry.height };
    const columns = Math.ceil(width / strideCells);
    const rows = Math.ceil(height / strideCells);
    const values = new Float32Array(columns * rows);
    const gradientX = withGradient ? new Float32Array(columns * rows) : undefined;
    const gradientY = withGradient ? new Float32Array(columns * rows) : undefined;
    const scale = geometry.metresPerCell;
    this.search.sample({ column, row, columns, rows, strideCells, scale, values, gradientX, gradientY });
    if (gradientX && gradientY) turnToWorld(geometry, gradientX, gradientY);
    return { geometry, strideCells, columns, rows, costsMetres: values, gradientX, gradientY };
  }

  #settledValue(column: number, row: number, work: Work): number {
    if (this.terrain.blocks(column, row)) return Infinity;
    this.search.settle(column, row, work);
    return this.search.valueAt(column, row);
  }
}

/** Turns vectors along a grid's axes into the map frame's. */
export function turnToWorld(geometry: GridGeometry, xs: Float32Array, ys: Float32Array): void {
  for (let i = geometry.origin.yaw === 0 ? xs.length : 0; i < xs.length; i++) {
    const { x, y } = geometry.rotateToWorld(xs[i], ys[i]);
    xs[i] = x;
    ys[i] = y;
  }
}
