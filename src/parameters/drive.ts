// The parameters of a robot that is planned for with its footprint and its heading.

import { wrapAngle } from "../geometry/headings.js";
import type { Point } from "../geometry/types.js";
import { circleOutline, parseFootprint } from "./footprint.js";
import type { Parameters } from "./schema.js";

/** Those that mean nothing while `minimum_turning_radius` is unset. */
export const DRIVE_NAMES = [
  "allow_reverse",
  "turn_in_place",
  "reverse_penalty",
  "gear_change_penalty",
  "turn_penalty",
  "goal_heading_mode",
  "max_planning_time",
] as const;

export type DriveParameters = Pick<
  Parameters,
  | (typeof DRIVE_NAMES)[number]
  | "minimum_turning_radius"
  | "footprint"
  | "robot_radius"
  | "xy_goal_tolerance"
  | "yaw_goal_tolerance"
>;

/** A point has no shape to sweep. */
const LEAST_RADIUS_METRES = 0.001;
const YAW_TOLERANCE_RADIANS = 0.25;

/** Whether paths are for the footprint and carry the robot's heading, and not just for the inscribed circle. */
export function plansHeadings(parameters: Partial<DriveParameters>): boolean {
  return parameters.minimum_turning_radius !== undefined;
}

/** The footprint, or for a round robot a polygon that just holds its circle. */
export function sweptOutlineOf({ footprint, robot_radius }: Pick<Parameters, "footprint" | "robot_radius">): Point[] {
  const corners = parseFootprint(footprint) ?? [];
  if (corners.length > 0) return corners;
  return circleOutline(Math.max(robot_radius, LEAST_RADIUS_METRES) / Math.cos(Math.PI / circleOutline(1).length));
}

/** How far from the goal's heading a robot may have arrived. A round one may have any heading, unless told otherwise. */
export function yawToleranceOf(parameters: Partial<DriveParameters>): number {
  return parameters.yaw_goal_tolerance ?? (plansHeadings(parameters) ? YAW_TOLERANCE_RADIANS : Infinity);
}

/** In radians, from the nearest heading that will do at a goal. */
export function headingError(parameters: Partial<DriveParameters>, yaw: number, goalYaw: number | undefined): number {
  const mode = plansHeadings(parameters) ? parameters.goal_heading_mode : "DEFAULT";
  if (goalYaw === undefined || mode === "ALL_DIRECTION") return 0;
  const error = Math.abs(wrapAngle(yaw - goalYaw));
  return mode === "BIDIRECTIONAL" ? Math.min(error, Math.PI - error) : error;
}
