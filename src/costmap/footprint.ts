import type { GridGeometry } from "./geometry.js";
import { boxAround, forEachCell } from "./lattice.js";
import type { Point, Pose } from "./types.js";

/** An outline in the robot's frame, as it lies when the robot is at `pose`. */
export function placeFootprint(footprint: readonly Point[], pose: Pose): Point[] {
  const cos = Math.cos(pose.yaw);
  const sin = Math.sin(pose.yaw);
  return footprint.map(({ x, y }) => ({ x: pose.x + cos * x - sin * y, y: pose.y + sin * x + cos * y }));
}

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

/** Whether a ray from the point crosses the outline an odd number of times. */
function isInside({ x, y }: Point, outline: readonly Point[]): boolean {
  let isOdd = false;
  let from = outline[outline.length - 1];
  for (const to of outline) {
    if (from.y > y !== to.y > y && x < from.x + ((y - from.y) / (to.y - from.y)) * (to.x - from.x)) isOdd = !isOdd;
    from = to;
  }
  return isOdd;
}
