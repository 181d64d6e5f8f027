import type { GridGeometry } from "../geometry/grid.js";
import { boxAround, forEachCell } from "../geometry/grid.js";
import { isInside, placeFootprint } from "../geometry/polygon.js";
import type { Point, Pose } from "../geometry/types.js";

function squareAround({ x, y }: Point, halfSideMetres: number): Point[] {
  return [-halfSideMetres, halfSideMetres].flatMap((dx) => [
    { x: x + dx, y: y - halfSideMetres },
    { x: x + dx, y: y + halfSideMetres },
  ]);
}

/** Visits the robot's own cell, and those whose centres lie within its outline, or within its radius if it has none. */
export function forEachCellUnder(
  geometry: GridGeometry,
  robot: { pose: Pose; radiusMetres: number; footprint?: readonly Point[] },
  visit: (cell: number) => void,
): void {
  const { pose, radiusMetres, footprint } = robot;
  const outline = footprint && placeFootprint(footprint, pose);
  const ownCell = geometry.cellAt(pose);
  if (ownCell >= 0) visit(ownCell);
  forEachCell(geometry, boxAround(geometry, outline ?? squareAround(pose, radiusMetres)), (cell) => {
    const centre = geometry.centreOf(cell);
    const isUnder = outline
      ? isInside(centre, outline)
      : (centre.x - pose.x) ** 2 + (centre.y - pose.y) ** 2 <= radiusMetres ** 2;
    if (isUnder) visit(cell);
  });
}
