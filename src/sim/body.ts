import { cornersOf, type GridGeometry } from "../geometry/grid.js";
import { distanceToOutline, isInside, placeFootprint, reachOf } from "../geometry/polygon.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";

/** What must not touch anything. Gaps are in metres, and are 0 where the two touch or overlap. */
export interface Body {
  /** From the robot's origin to its farthest point. */
  readonly reachMetres: number;
  gapToPoint(pose: Pose, point: Point): number;
  gapToCell(pose: Pose, geometry: GridGeometry, cell: number): number;
}

/** It is measured to the centre of a cell, as inflation is. */
export function roundBody(radiusMetres: number): Body {
  const gapToPoint = (pose: Pose, point: Point): number => Math.max(0, distanceBetween(pose, point) - radiusMetres);
  return {
    reachMetres: radiusMetres,
    gapToPoint,
    gapToCell: (pose, geometry, cell) =>
      geometry.cellAt(pose) === cell ? 0 : gapToPoint(pose, geometry.centreOf(cell)),
  };
}

/** It is measured to a cell's whole square. */
export function outlinedBody(footprint: readonly Point[]): Body {
  const gapTo = (outline: readonly Point[], point: Point): number =>
    isInside(point, outline) ? 0 : distanceToOutline(point, outline);
  return {
    reachMetres: reachOf(footprint),
    gapToPoint: (pose, point) => gapTo(placeFootprint(footprint, pose), point),
    gapToCell(pose, geometry, cell) {
      const outline = placeFootprint(footprint, pose);
      const [column, row] = [cell % geometry.width, Math.floor(cell / geometry.width)];
      const toSquare = (corner: Point): number => {
        const { x, y } = geometry.toGrid(corner);
        const [dx, dy] = [x - column, y - row].map((cells) => Math.max(0, -cells, cells - 1));
        return Math.hypot(dx, dy) * geometry.metresPerCell;
      };
      // Two polygons are nearest at a corner of one of them.
      const square = cornersOf(geometry, { column, row, width: 1, height: 1 });
      return Math.min(...outline.map(toSquare), ...square.map((corner) => gapTo(outline, corner)));
    },
  };
}
