import type { GridGeometry } from "./geometry.js";
import type { CellBox, Point } from "./types.js";

/** Edges nearer than this, in cells, are the same edge. */
const TOLERANCE_CELLS = 1e-3;

/** If the cells of two grids line up: where cell (0, 0) of `from` lies in `to`. */
export function wholeCellShift(from: GridGeometry, to: GridGeometry): { columns: number; rows: number } | undefined {
  const corner = to.toGrid(from.origin);
  const columns = Math.round(corner.x);
  const rows = Math.round(corner.y);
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
