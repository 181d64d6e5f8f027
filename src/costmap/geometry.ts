import type { Point, Pose } from "./types.js";

/** Where a grid lies. Cell (column, row) has the index `row * width + column`. */
export class GridGeometry {
  readonly width: number;
  readonly height: number;
  readonly metresPerCell: number;
  /** The outer corner of cell (0, 0). */
  readonly origin: Pose;
  readonly #cos: number;
  readonly #sin: number;

  constructor(shape: { width: number; height: number; metresPerCell: number; origin: Pose }) {
    // One float stored here would slow the index arithmetic of every grid.
    this.width = shape.width | 0;
    this.height = shape.height | 0;
    this.metresPerCell = shape.metresPerCell;
    this.origin = shape.origin;
    this.#cos = Math.cos(shape.origin.yaw);
    this.#sin = Math.sin(shape.origin.yaw);
  }

  get cellCount(): number {
    return this.width * this.height;
  }

  /** Grid coordinates are in cells from the origin, so the centre of cell (i, j) is (i + ½, j + ½). */
  toGrid(point: Point): Point {
    const dx = point.x - this.origin.x;
    const dy = point.y - this.origin.y;
    return {
      x: (this.#cos * dx + this.#sin * dy) / this.metresPerCell,
      y: (this.#cos * dy - this.#sin * dx) / this.metresPerCell,
    };
  }

  toWorld(gridX: number, gridY: number): Point {
    return {
      x: this.origin.x + (this.#cos * gridX - this.#sin * gridY) * this.metresPerCell,
      y: this.origin.y + (this.#sin * gridX + this.#cos * gridY) * this.metresPerCell,
    };
  }

  /** Turns a vector along the grid's axes into the map frame's. */
  rotateToWorld(alongColumns: number, alongRows: number): Point {
    return {
      x: this.#cos * alongColumns - this.#sin * alongRows,
      y: this.#sin * alongColumns + this.#cos * alongRows,
    };
  }

  contains(column: number, row: number): boolean {
    return column >= 0 && row >= 0 && column < this.width && row < this.height;
  }

  /** The index of the cell that holds a point, or -1 outside the grid. */
  cellAt(point: Point): number {
    const { x, y } = this.toGrid(point);
    return this.contains(x, y) ? Math.floor(y) * this.width + Math.floor(x) : -1;
  }

  centreOf(cell: number): Point {
    return this.toWorld((cell % this.width) + 0.5, Math.floor(cell / this.width) + 0.5);
  }
}
