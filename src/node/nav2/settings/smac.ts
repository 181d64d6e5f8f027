// Smac's Hybrid-A* and State Lattice parameters, as Wayfront's.

import * as z from "zod";
import { messageOf } from "../../../common/input-error.js";
import type { DriveParameters } from "../../../parameters/drive.js";
import { type Lattice, readLatticeFile } from "../../../parameters/lattice-file.js";
import { parameterSchema } from "../../../parameters/schema.js";
import type { Section, Warn } from "./section.js";

export const HYBRID = "nav2_smac_planner::SmacPlannerHybrid";
export const LATTICE = "nav2_smac_planner::SmacPlannerLattice";

/** These tune parts of Smac that Wayfront's search does not have. */
const NO_EFFECT = [
  "allow_primitive_interpolation",
  "analytic_expansion_max_cost",
  "analytic_expansion_max_cost_override",
  "analytic_expansion_max_length",
  "analytic_expansion_ratio",
  "angle_quantization_bins",
  "cache_obstacle_heuristic",
  "change_penalty",
  "coarse_search_resolution",
  "cost_penalty",
  "cost_travel_multiplier",
  "debug_visualizations",
  "downsample_costmap",
  "downsample_obstacle_heuristic",
  "downsampling_factor",
  "lookup_table_size",
  "max_iterations",
  "max_on_approach_iterations",
  "retrospective_penalty",
  "rotation_penalty",
  "smooth_path",
  "terminal_checking_interval",
  "use_quadratic_cost_penalty",
  ...["do_refinement", "max_iterations", "refinement_num", "tolerance", "w_data", "w_smooth"].map(
    (key) => `smoother.${key}`,
  ),
];
/** What only the other plugin reads. */
const ONLY_HYBRID = ["minimum_turning_radius", "motion_model_for_search"];
const ONLY_LATTICE = ["allow_reverse_expansion", "lattice_filepath"];
const LONGEST_SECONDS = 60;

const own = parameterSchema.shape;

type Drive = Required<Pick<DriveParameters, "minimum_turning_radius" | "allow_reverse" | "turn_in_place">>;

export function readSmacDrive(section: Section, plugin: string, warn: Warn): Partial<DriveParameters> {
  const isHybrid = plugin === HYBRID;
  const drive = isHybrid ? readHybrid(section) : readLattice(section, warn);
  const idle = [...NO_EFFECT, ...(isHybrid ? ONLY_LATTICE : ONLY_HYBRID)].filter(
    (key) => section.passOver(key) !== undefined,
  );
  if (idle.length > 0) warn(`These parameters of ${section.name} have no effect in Wayfront: ${idle.join(", ")}.`);
  const defaults = parameterSchema.parse({});
  // Smac multiplies the length of each arc, and a radian of arc is as long as the radius.
  const turnMetres = (section.number("non_straight_penalty", isHybrid ? 1.2 : 1.05) - 1) * drive.minimum_turning_radius;
  return {
    ...drive,
    reverse_penalty: Math.min(1000, Math.max(1, section.number("reverse_penalty", 2))),
    gear_change_penalty: section.read("gear_change_penalty", own.gear_change_penalty, defaults.gear_change_penalty),
    turn_penalty: section.read("turn_penalty", own.turn_penalty, Math.min(1000, Math.max(0, turnMetres))),
    goal_heading_mode: section.read("goal_heading_mode", own.goal_heading_mode, "DEFAULT"),
    max_planning_time: Math.min(
      LONGEST_SECONDS,
      Math.max(0.001, section.number("max_planning_time", 5) || LONGEST_SECONDS),
    ),
    xy_goal_tolerance: section.number("xy_goal_tolerance", defaults.xy_goal_tolerance),
    yaw_goal_tolerance: section.read("yaw_goal_tolerance", own.yaw_goal_tolerance, undefined),
  };
}

function readHybrid(section: Section): Drive {
  const model = section.read("motion_model_for_search", z.enum(["DUBIN", "REEDS_SHEPP"]), "DUBIN");
  return {
    minimum_turning_radius: section.read("minimum_turning_radius", own.minimum_turning_radius.unwrap(), 0.4),
    allow_reverse: model === "REEDS_SHEPP",
    turn_in_place: false,
  };
}

function readLattice(section: Section, warn: Warn): Drive {
  const { motion_model, turning_radius } = latticeOf(section);
  if (motion_model === "omni")
    warn(`${section.name}'s lattice is for an omnidirectional robot. Wayfront's paths never move sideways.`);
  return {
    minimum_turning_radius: turning_radius,
    allow_reverse: section.flag("allow_reverse_expansion", false),
    turn_in_place: motion_model !== "ackermann",
  };
}

function latticeOf(section: Section): Lattice {
  const path = section.text("lattice_filepath", "");
  // Those of the file that Smac falls back on.
  if (path === "") return { motion_model: "ackermann", turning_radius: 0.5 };
  try {
    return readLatticeFile(path);
  } catch (error) {
    throw section.error(
      "lattice_filepath",
      `cannot be used. ${messageOf(error)} Name a file from Nav2's lattice generator.`,
    );
  }
}
