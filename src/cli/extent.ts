import { rounded } from "../common/words.js";
import type { GridGeometry } from "../geometry/grid.js";

/** The coordinates that a grid spans, as "x -10 to 9.2, y -10 to 9.2". */
export function describeExtent(geometry: GridGeometry): string {
  const corners = [0, geometry.width].flatMap((x) => [0, geometry.height].map((y) => geometry.toWorld(x, y)));
  const spans = (["x", "y"] as const).map((axis) => {
    const values = corners.map((corner) => corner[axis]);
    return `${axis} ${rounded(Math.min(...values))} to ${rounded(Math.max(...values))}`;
  });
  return spans.join(", ");
}
