import type { GridGeometry } from "../geometry/grid.js";
import { distanceBetween, nearestOnSegment } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import type { Box } from "./scenario.js";

/** The cells whose centres lie in a box of the map's frame. */
export function cellsInBox(geometry: GridGeometry, { low, high }: Box): number[] {
  const corners = [low, high, { x: low.x, y: high.y }, { x: high.x, y: low.y }].map((point) => geometry.toGrid(point));
  const span = (values: number[], size: number) => [
    Math.max(0, Math.floor(Math.min(...values))),
    Math.min(size, Math.ceil(Math.max(...values))),
  ];
  const [firstColumn, endColumn] = span(
    corners.map(({ x }) => x),
    geometry.width,
  );
  const [firstRow, endRow] = span(
    corners.map(({ y }) => y),
    geometry.height,
  );
  const cells: number[] = [];
  for (let row = firstRow; row < endRow; row++) {
    for (let column = firstColumn; column < endColumn; column++) {
      const { x, y } = geometry.toWorld(column + 0.5, row + 0.5);
      if (x >= low.x && x <= high.x && y >= low.y && y <= high.y) cells.push(row * geometry.width + column);
    }
  }
  return cells;
}

/** The cells whose centres lie within a radius of a segment. */
export function cellsAlong(geometry: GridGeometry, from: Point, to: Point, radiusMetres: number): number[] {
  const low = { x: Math.min(from.x, to.x) - radiusMetres, y: Math.min(from.y, to.y) - radiusMetres };
  const high = { x: Math.max(from.x, to.x) + radiusMetres, y: Math.max(from.y, to.y) + radiusMetres };
  return cellsInBox(geometry, { low, high }).filter((cell) => {
    const centre = geometry.centreOf(cell);
    return distanceBetween(centre, nearestOnSegment(from, to, centre)) <= radiusMetres;
  });
}
