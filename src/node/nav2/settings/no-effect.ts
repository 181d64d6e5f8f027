// The parameters that Nav2 declares, from Humble to Lyrical, and that Wayfront does not act on.

import type { Section, Warn } from "./section.js";

interface NoEffect {
  /** These change no cost and no path, or tune machinery that Wayfront does not have. */
  readonly harmless: readonly string[];
  /** Wayfront acts as if these had their default. Each has that, and what happens in place of the wish. */
  readonly assumed?: Readonly<Record<string, readonly [unknown, string]>>;
}

const WEIGHTS = "cells weigh what they do in NavFn. Tune the inflation layer";
const WHOLE_GRID = "the search uses every cell";
const SMOOTHER = ["do_refinement", "max_iterations", "refinement_num", "tolerance", "w_data", "w_smooth"];
const OF_NODES = [
  "allow_parameter_qos_overrides",
  "introspection_mode",
  "service_introspection_mode",
  "start_type_description_service",
  "/bond_disable_heartbeat_timeout",
];
const OF_OBSTACLES = ["tf_filter_tolerance", "allow_parameter_qos_overrides"];

const NO_EFFECT: Readonly<Record<string, NoEffect>> = {
  server: { harmless: [...OF_NODES, "expected_planner_frequency", "action_server_result_timeout"] },
  costmap: {
    harmless: [
      ...OF_NODES,
      ...["update_frequency", "map_vis_z"],
      // The costmap follows the server in these.
      ...["use_sim_time", "autostart_node", "bond_heartbeat_period"],
      // The first three are outranked by the layers, and the rest by a map.
      ...["map_topic", "observation_sources", "use_maximum", "width", "height", "origin_x", "origin_y", "robot_radius"],
    ],
    assumed: { unknown_cost_value: [255, "only -1 in a map is unknown"] },
  },
  static: { harmless: ["map_subscribe_transient_local", "transform_tolerance", "restore_cleared_footprint"] },
  obstacle: { harmless: OF_OBSTACLES },
  voxel: {
    harmless: [...OF_OBSTACLES, "publish_voxel_map"],
    assumed: { unknown_threshold: [15, "a cell is known once any beam has crossed it"] },
  },
  inflation: { harmless: ["num_threads"] },
  // A robot in a zone is always led out, which is what overriding the lethal cost is for.
  keepout: { harmless: ["transform_tolerance", "override_lethal_cost", "lethal_override_cost"] },
  speed: {
    harmless: ["transform_tolerance", "max_decel", "min_lookahead", "max_lookahead", "path_topic", "odom_topic"],
  },
  "nav2_navfn_planner::NavfnPlanner": { harmless: ["use_astar", "max_cycles_factor"] },
  "nav2_theta_star_planner::ThetaStarPlanner": {
    harmless: ["how_many_corners", "terminal_checking_interval"],
    assumed: { w_euc_cost: [1, WEIGHTS], w_traversal_cost: [2, WEIGHTS] },
  },
  "nav2_smac_planner::SmacPlanner2D": {
    harmless: [
      ...["max_iterations", "max_on_approach_iterations", "terminal_checking_interval", "service_introspection_mode"],
      ...["downsampling_factor", ...SMOOTHER.map((key) => `smoother.${key}`)],
    ],
    assumed: { cost_travel_multiplier: [1, WEIGHTS], downsample_costmap: [false, WHOLE_GRID] },
  },
  "nav2_smac_planner::SmacPlannerHybrid": { harmless: ["service_introspection_mode"] },
};

/** `kind` is a kind of layer, a planner's plugin, `server` or `costmap`. */
export function passOverNoEffect(section: Section, kind: string, warn: Warn): void {
  const { harmless = [], assumed = {} } = NO_EFFECT[kind] ?? {};
  for (const key of harmless) section.passOver(key);
  for (const [key, [usual, instead]] of Object.entries(assumed)) {
    if ((section.passOver(key) ?? usual) !== usual) warn(section.error(key, `is ignored: ${instead}.`).message);
  }
}
