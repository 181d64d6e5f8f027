import * as z from "zod";
import { distanceToOutline } from "../geometry/polygon.js";
import type { Point } from "../geometry/types.js";

const CIRCLE_CORNERS = 16;
const MAX_CORNERS = 1000;
export const MAX_REACH_METRES = 100;

const coordinate = z.number().min(-MAX_REACH_METRES).max(MAX_REACH_METRES);
const corners = z
  .array(z.object({ x: coordinate, y: coordinate }))
  .min(3)
  .max(MAX_CORNERS);

export const FOOTPRINT_ADVICE = `Give 3 to ${MAX_CORNERS} corners within ${MAX_REACH_METRES} m, as in "[[0.3, 0.2], [0.3, -0.2], [-0.3, 0.0]]".`;

/** Nav2's `"[[x, y], …]"`, or a list of pairs, of points, or of x and y in turn. */
export type Footprint = string | readonly number[] | readonly (readonly number[])[] | readonly Point[];

export interface RobotShape {
  /** Whether it was given as a radius. */
  readonly isRound: boolean;
  /** Padded, in the robot's frame. */
  readonly outline: readonly Point[];
  readonly inscribedRadiusMetres: number;
}

/** No corners for a footprint that is empty, as a round robot's is. Undefined for one that is no outline. */
export function parseFootprint(footprint: unknown): Point[] | undefined {
  const items = typeof footprint === "string" ? pairsIn(footprint) : footprint;
  if (!Array.isArray(items)) return undefined;
  if (items.length === 0) return [];
  // A ROS 2 parameter cannot be a list of lists.
  const isFlat = typeof items[0] === "number";
  const points = isFlat ? items.flatMap((x, index) => (index % 2 === 0 ? [[x, items[index + 1]]] : [])) : items;
  return corners.safeParse(points.map((point) => (point?.length === 2 ? { x: point[0], y: point[1] } : point))).data;
}

/** The numbers may be written in any way that C++ reads, such as `.5` and `+1.`. */
function pairsIn(text: string): number[][] {
  const bare = text.replace(/\s/g, "");
  if (bare === "" || bare === "[]") return [];
  const inner = /^\[\[(.*)\],?\]$/.exec(bare)?.[1] ?? "";
  return inner.split(/\],?\[/).map((pair) => pair.split(",").map((number) => Number(number || NaN)));
}

/** As in Nav2, each coordinate moves away from zero by the padding, and the nearest edge gives the inscribed radius. */
export function padShape(points: readonly Point[], paddingMetres: number, isRound = false): RobotShape {
  const pad = (metres: number) => metres + Math.sign(metres) * paddingMetres;
  const outline = points.map(({ x, y }) => ({ x: pad(x), y: pad(y) }));
  return { isRound, outline, inscribedRadiusMetres: distanceToOutline({ x: 0, y: 0 }, outline) };
}

/** The polygon that Nav2 puts in place of a circle. */
export function circleOutline(radiusMetres: number): Point[] {
  return Array.from({ length: CIRCLE_CORNERS }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / CIRCLE_CORNERS;
    return { x: radiusMetres * Math.cos(angle), y: radiusMetres * Math.sin(angle) };
  });
}
