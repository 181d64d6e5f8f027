// Every parameter that Nav2 1.1.20 (Humble), 1.3.13 (Jazzy), 1.4.2 (Kilted) and 1.5.1 (Lyrical) declare for the planner
// server, its costmap, and the plugins that Wayfront stands in for. Each is listed with a value that is not its default.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { InputError } from "../../../src/common/input-error.js";
import { readSettings } from "../../../src/node/nav2/settings/read-settings.js";
import { scratchFolder } from "../../support/cli.js";

const NODE = "allow_parameter_qos_overrides=false /bond_disable_heartbeat_timeout=false introspection_mode=contents";
const SMOOTHER = "do_refinement=false max_iterations=9 refinement_num=9 tolerance=9 w_data=9 w_smooth=9".replace(
  /\b(?=\w+=)/g,
  "smoother.",
);
const SEARCH = "max_iterations=9 max_on_approach_iterations=9 terminal_checking_interval=9";
const OBSTACLES = {
  honoured:
    "enabled=false footprint_clearing_enabled=false min_obstacle_height=0.5 max_obstacle_height=0.5 observation_sources=other",
  harmless: "tf_filter_tolerance=9 allow_parameter_qos_overrides=false",
  warned: "combination_method=0",
};
const INFLATION =
  "enabled=false inflation_radius=1 cost_scaling_factor=1 inflate_unknown=true inflate_around_unknown=true";
const DRIVES = {
  honoured:
    "tolerance=1 allow_unknown=false reverse_penalty=9 non_straight_penalty=9 max_planning_time=9 goal_heading_mode=BIDIRECTIONAL",
  warned: `${SEARCH} ${SMOOTHER} smooth_path=false cache_obstacle_heuristic=true change_penalty=9 cost_penalty=9
    retrospective_penalty=9 analytic_expansion_ratio=9 analytic_expansion_max_length=9 analytic_expansion_max_cost=9
    analytic_expansion_max_cost_override=true lookup_table_size=9 debug_visualizations=true coarse_search_resolution=9
    use_quadratic_cost_penalty=true downsample_obstacle_heuristic=false`,
};

const asLayer = (name, more = {}) => ({
  node: "costmap",
  prefix: "it.",
  base: { plugins: ["it"], "it.plugin": `nav2_costmap_2d::${name}`, ...more },
});
const asPlanner = (plugin) => ({ node: "server", prefix: "GridBased.", base: { "GridBased.plugin": plugin } });
const SENSING = {
  "it.observation_sources": "scan",
  "it.scan.max_obstacle_height": 2,
  "it.other.max_obstacle_height": 2,
};
const CLOUDS = { ...SENSING, "it.scan.data_type": "PointCloud2" };
const FILTER = { "it.filter_info_topic": "info" };

const UPSTREAM = {
  planner_server: {
    node: "server",
    base: { "Other.plugin": "nav2_navfn_planner::NavfnPlanner" },
    // autostart_node is acted on before there are settings, and the live tests start with it.
    honoured:
      "planner_plugins=[Other] costmap_update_timeout=9 bond_heartbeat_period=9 allow_partial_planning=true use_sim_time=true",
    harmless: `${NODE} service_introspection_mode=contents expected_planner_frequency=9 action_server_result_timeout=9 autostart_node=true`,
  },
  global_costmap: {
    node: "costmap",
    base: { plugins: ["static_layer"] },
    honoured: `always_send_full_costmap=true footprint_padding=1 footprint="[[1,1],[1,-1],[-1,0]]" global_frame=floor
      lethal_cost_threshold=65 map_topic=floor plugins=[] filters=[inflation_layer] publish_frequency=9
      robot_base_frame=body robot_radius=1 track_unknown_space=true transform_tolerance=9 trinary_costmap=false
      initial_transform_timeout=9 inscribed_obstacle_cost_value=50 subscribe_to_stamped_footprint=true rolling_window=true`,
    harmless: `${NODE} observation_sources=scan update_frequency=9 use_maximum=true map_vis_z=9 width=9 height=9
      origin_x=9 origin_y=9 bond_heartbeat_period=9 autostart_node=true use_sim_time=true`,
    warned: "unknown_cost_value=50",
  },
  "global_costmap with no map": {
    node: "costmap",
    base: { plugins: [] },
    honoured: "rolling_window=true resolution=1 width=9 height=9 origin_x=9 origin_y=9",
  },
  StaticLayer: {
    ...asLayer("StaticLayer"),
    honoured: "enabled=false subscribe_to_updates=true map_topic=floor",
    harmless: "map_subscribe_transient_local=false transform_tolerance=9 restore_cleared_footprint=false",
    warned: "footprint_clearing_enabled=true",
  },
  ObstacleLayer: { ...asLayer("ObstacleLayer", SENSING), ...OBSTACLES },
  "an observation source": {
    ...asLayer("ObstacleLayer", SENSING),
    prefix: "it.scan.",
    honoured: `topic=other sensor_frame=laser expected_update_rate=9 data_type=PointCloud2 min_obstacle_height=1
      max_obstacle_height=1 inf_is_valid=true marking=false clearing=true obstacle_max_range=2 obstacle_min_range=1
      raytrace_max_range=9 raytrace_min_range=1`,
    warned: "observation_persistence=9",
    refused: "transport_type=zlib",
  },
  VoxelLayer: {
    ...asLayer("VoxelLayer", CLOUDS),
    honoured: `${OBSTACLES.honoured} z_voxels=4 z_resolution=0.05 origin_z=-1 mark_threshold=1`,
    harmless: `${OBSTACLES.harmless} publish_voxel_map=true`,
    warned: `${OBSTACLES.warned} unknown_threshold=0`,
  },
  InflationLayer: {
    ...asLayer("InflationLayer"),
    honoured: `${INFLATION} custom_inscribed_radius=0.3`,
    harmless: "num_threads=9",
  },
  LegacyInflationLayer: { ...asLayer("LegacyInflationLayer"), honoured: INFLATION },
  KeepoutFilter: {
    ...asLayer("KeepoutFilter", FILTER),
    honoured: "enabled=false filter_info_topic=other",
    harmless: "transform_tolerance=9 override_lethal_cost=true lethal_override_cost=9",
  },
  SpeedFilter: {
    ...asLayer("SpeedFilter", FILTER),
    honoured: "enabled=false filter_info_topic=other speed_limit_topic=other",
    harmless: "transform_tolerance=9 max_decel=-9 min_lookahead=9 max_lookahead=9 path_topic=other odom_topic=other",
    refused: "enable_path_lookahead=true",
  },
  NavfnPlanner: {
    ...asPlanner("nav2_navfn_planner::NavfnPlanner"),
    honoured: "tolerance=1 allow_unknown=false use_final_approach_orientation=true",
    harmless: "use_astar=true max_cycles_factor=9",
  },
  ThetaStarPlanner: {
    ...asPlanner("nav2_theta_star_planner::ThetaStarPlanner"),
    honoured: "allow_unknown=false use_final_approach_orientation=true",
    harmless: "how_many_corners=4 terminal_checking_interval=9",
    warned: "w_euc_cost=9 w_traversal_cost=9",
  },
  SmacPlanner2D: {
    ...asPlanner("nav2_smac_planner::SmacPlanner2D"),
    honoured: "tolerance=1 allow_unknown=false use_final_approach_orientation=true max_planning_time=9",
    harmless: `${SEARCH} ${SMOOTHER} downsampling_factor=9 service_introspection_mode=contents`,
    warned: "downsample_costmap=true cost_travel_multiplier=9",
  },
  SmacPlannerHybrid: {
    ...asPlanner("nav2_smac_planner::SmacPlannerHybrid"),
    honoured: `${DRIVES.honoured} minimum_turning_radius=1 motion_model_for_search=REEDS_SHEPP`,
    harmless: "service_introspection_mode=contents",
    warned: `${DRIVES.warned} downsample_costmap=true downsampling_factor=9 angle_quantization_bins=9 allow_primitive_interpolation=true`,
  },
  SmacPlannerLattice: {
    ...asPlanner("nav2_smac_planner::SmacPlannerLattice"),
    honoured: `${DRIVES.honoured} allow_reverse_expansion=true lattice_filepath=LATTICE`,
    warned: `${DRIVES.warned} rotation_penalty=9`,
  },
};

function latticeFile() {
  const path = join(scratchFolder(), "lattice.json");
  writeFileSync(path, JSON.stringify({ lattice_metadata: { motion_model: "diff", turning_radius: 1 } }));
  return path;
}

function read(node, values, distro) {
  const error = (text) => new InputError(text);
  const settings = Object.entries(values).map(([name, value]) => ({ name, value, isShared: false, error }));
  const warnings = [];
  const found = readSettings({ server: [], costmap: [], [node]: settings, distro }, (text) => warnings.push(text));
  return { text: JSON.stringify(found), warnings };
}

function fateOf({ node, prefix = "", base }, key, value, distro, before) {
  try {
    const after = read(node, { ...base, [prefix + key]: value === "LATTICE" ? latticeFile() : parse(value) }, distro);
    const warning = after.warnings.find((text) => !before.warnings.includes(text) && text.includes(key));
    if (warning) return warning.startsWith("Ignored") ? "unknown" : "warned";
    return after.text === before.text ? "harmless" : "honoured";
  } catch (error) {
    if (error instanceof InputError && error.message.includes(key)) return "refused";
    throw error;
  }
}

describe.each(["humble", "jazzy", "kilted", "lyrical"])("upstream's parameters, on %s", (distro) => {
  it.each(Object.entries(UPSTREAM))("%s", (_, owner) => {
    const before = read(owner.node, owner.base, distro);
    for (const fate of ["honoured", "harmless", "warned", "refused"]) {
      for (const [key, value] of (owner[fate]?.split(/\s+/) ?? []).map((pair) => pair.split("="))) {
        expect.soft(fateOf(owner, key, value, distro, before), key).toBe(fate);
      }
    }
    expect(fateOf(owner, "made_up", "9", distro, before)).toBe("unknown");
  });
});
