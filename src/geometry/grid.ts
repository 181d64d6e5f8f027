import type { CellBox, Point, Pose } from "./types.js";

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
      x: snapped((this.#cos * dx + this.#sin * dy) / this.metresPerCell),
      y: snapped((this.#cos * dy - this.#sin * dx) / this.metresPerCell),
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

/** Round numbers lie on the edges of cells. Left to rounding, such a goal would change cells whenever its map grew. */
function snapped(cells: number): number {
  const edge = Math.floor(cells + 0.5);
  return Math.abs(cells - edge) < 1e-7 ? edge : cells;
}

/** Edges nearer than this, in cells, are the same edge. */
const TOLERANCE_CELLS = 1e-3;

export interface Shift {
  readonly columns: number;
  readonly rows: number;
}

/** If the cells of two grids line up: where cell (0, 0) of `from` lies in `to`. */
export function wholeCellShift(from: GridGeometry, to: GridGeometry): Shift | undefined {
  const corner = to.toGrid(from.origin);
  // Adding 0 turns -0, which is a float, into an integer.
  const columns = Math.round(corner.x) + 0;
  const rows = Math.round(corner.y) + 0;
  const opposite = to.toGrid(from.toWorld(from.width, from.height));
  const errors = [
    corner.x - columns,
    corner.y - rows,
    opposite.x - from.width - columns,
    opposite.y - from.height - rows,
  ];
  return errors.every((error) => Math.abs(error) <= TOLERANCE_CELLS) ? { columns, rows } : undefined;
}

export function isSameGeometry(a: GridGeometry, b: GridGeometry): boolean {
  if (a.width !== b.width || a.height !== b.height) return false;
  const shift = wholeCellShift(a, b);
  return shift?.columns === 0 && shift.rows === 0;
}

export function cornersOf(geometry: GridGeometry, { column, row, width, height }: CellBox): Point[] {
  return [
    geometry.toWorld(column, row),
    geometry.toWorld(column + width, row),
    geometry.toWorld(column + width, row + height),
    geometry.toWorld(column, row + height),
  ];
}

/** The cells of a grid that the bounding box of some points overlaps. It may be empty. */
export function boxAround(geometry: GridGeometry, points: readonly Point[]): CellBox {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const point of points) {
    const { x, y } = geometry.toGrid(point);
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  const [column, width] = overlap(left, right, geometry.width);
  const [row, height] = overlap(bottom, top, geometry.height);
  return { column, row, width, height };
}

function overlap(low: number, high: number, cells: number): [first: number, count: number] {
  const first = Math.floor(low + TOLERANCE_CELLS);
  const end = Math.max(first + 1, Math.ceil(high - TOLERANCE_CELLS));
  const clamp = (value: number) => Math.min(Math.max(value, 0), cells);
  return [clamp(first), clamp(end) - clamp(first)];
}

export function forEachCell(geometry: GridGeometry, box: CellBox, visit: (cell: number) => void): void {
  for (let row = box.row; row < box.row + box.height; row++) {
    const start = row * geometry.width + box.column;
    for (let cell = start; cell < start + box.width; cell++) visit(cell);
  }
}
