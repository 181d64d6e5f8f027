import { z } from "zod";
import type { RobotShape } from "../../../parameters/footprint.js";
import {
  circleOutline,
  FOOTPRINT_ADVICE,
  MAX_REACH_METRES,
  padShape,
  parseFootprint,
} from "../../../parameters/footprint.js";
import type { Section } from "./section.js";

export const checkedOutline = (points: unknown) => parseFootprint(points);
export const parseOutline = checkedOutline;
const coordinate = z.number().max(MAX_REACH_METRES);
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
  return padShape(circleOutline(radius), paddingMetres, true);
}
