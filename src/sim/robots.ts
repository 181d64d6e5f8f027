import type { Parameters } from "../parameters/schema.js";

/** The demo's robots, as the parameters that make them. */
export const ROBOTS = {
  round: {},
  forklift: {
    footprint: "[[0.8, 0.3], [0.8, -0.3], [-0.3, -0.3], [-0.3, 0.3]]",
    footprint_padding: 0.05,
    inflation_radius: 0.8,
    minimum_turning_radius: 0.7,
    allow_reverse: true,
    xy_goal_tolerance: 0.05,
  },
} as const satisfies Record<string, Partial<Parameters>>;

export type RobotName = keyof typeof ROBOTS;
