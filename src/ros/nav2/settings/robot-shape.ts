import { z } from "zod";
import type { Point } from "../../../geometry/types.js";
import type { Section } from "./section.js";
import type { RobotShape } from "./types.js";

const CIRCLE_CORNERS = 16;
const MAX_CORNERS = 1000;
const MAX_REACH_METRES = 100;

const coordinate = z.number().min(-MAX_REACH_METRES).max(MAX_REACH_METRES);
const corners = z
  .array(z.object({ x: coordinate, y: coordinate }))
  .min(3)
  .max(MAX_CORNERS);

export const FOOTPRINT_ADVICE = `Give 3 to ${MAX_CORNERS} corners within ${MAX_REACH_METRES} m, as in "[[0.3, 0.2], [0.3, -0.2], [-0.3, 0.0]]".`;

/** The corners, if they can be a robot's outline. */
export function checkedOutline(points: unknown): Point[] | undefined {
  return corners.safeParse(points).data;
}

/** Nav2's `"[[x, y], …]"`, whose numbers may be written in any way that C++ reads, such as `.5` and `+1.`. */
export function parseOutline(text: string): Point[] | undefined {
  const inner = /^\[\[(.*)\],?\]$/.exec(text.replace(/\s/g, ""))?.[1] ?? "";
  const pairs = inner.split(/\],?\[/).map((pair) => pair.split(",").map((number) => Number(number || NaN)));
  return pairs.every((pair) => pair.length === 2) ? checkedOutline(pairs.map(([x, y]) => ({ x, y }))) : undefined;
}

/** As in Nav2, each coordinate moves away from zero by the padding, and the nearest edge gives the inscribed radius. */
export function padShape(points: readonly Point[], paddingMetres: number, isRound = false): RobotShape {
  const pad = (metres: number) => metres + Math.sign(metres) * paddingMetres;
  const outline = points.map(({ x, y }) => ({ x: pad(x), y: pad(y) }));
  const distances = outline.map((from, index) => distanceToEdge(from, outline[(index + 1) % outline.length]));
  return { isRound, outline, inscribedRadiusMetres: Math.min(...distances) };
}

/** From the robot's centre. */
function distanceToEdge(from: Point, to: Point): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const share = Math.min(Math.max(-(from.x * dx + from.y * dy) / (dx * dx + dy * dy) || 0, 0), 1);
  return Math.hypot(from.x + share * dx, from.y + share * dy);
}

export function readShape(costmap: Section, paddingMetres: number): RobotShape {
  const written = costmap.raw("footprint") ?? "";
  // Nav2 wants the list in quotes, but what is meant without them is plain.
  const text = typeof written === "string" ? written : JSON.stringify(written);
  if (!/^\s*(\[\s*\]\s*)?$/.test(text)) {
    const outline = parseOutline(text);
    if (!outline) throw costmap.error("footprint", `is not an outline. ${FOOTPRINT_ADVICE}`);
    return padShape(outline, paddingMetres);
  }
  const radius = costmap.read("robot_radius", coordinate.min(0), 0.1);
  const circle = Array.from({ length: CIRCLE_CORNERS }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / CIRCLE_CORNERS;
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  });
  return padShape(circle, paddingMetres, true);
}
