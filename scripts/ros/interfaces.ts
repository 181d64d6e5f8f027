// The interfaces that Wayfront speaks and PyPI has no wheels of. Only names, types and order matter on the wire.

export const DISTROS = ["jazzy", "kilted"] as const;
export type Distro = (typeof DISTROS)[number];

export const FIXTURE_PACKAGES = ["tf2_msgs", "map_msgs", "bond", "nav2_msgs"] as const;
export type FixturePackage = (typeof FIXTURE_PACKAGES)[number];

/** Each argument is one part of a definition (request and response, say), with `;` between its fields. */
const define = (...parts: string[]): string => `${parts.join("; ---; ").split("; ").join("\n")}\n`;

const codes = (first: number, names: string): string =>
  ["uint16 NONE=0", ...names.split(" ").map((name, index) => `uint16 ${name}=${first + index}`)].join("; ");

const HEADER = "std_msgs/Header header";
const POSE = "geometry_msgs/PoseStamped";
const EMPTY_RESPONSE = "std_msgs/Empty response";
const ERROR = "uint16 error_code; string error_msg";
const PLAN_REQUEST = `${POSE} start; string planner_id; bool use_start`;
const PLAN_RESULT = `nav_msgs/Path path; builtin_interfaces/Duration planning_time; ${ERROR}`;
const PLAN_ERRORS =
  "UNKNOWN INVALID_PLANNER TF_ERROR START_OUTSIDE_MAP GOAL_OUTSIDE_MAP START_OCCUPIED GOAL_OCCUPIED TIMEOUT NO_VALID_PATH";
const CONTROL_ERRORS =
  "UNKNOWN INVALID_CONTROLLER TF_ERROR INVALID_PATH PATIENCE_EXCEEDED FAILED_TO_MAKE_PROGRESS NO_VALID_CONTROL CONTROLLER_TIMED_OUT";
const VALIDITY = "bool is_valid; int32[] invalid_pose_indices";

const throughPoses = (goalsType: string): string =>
  define(
    `${goalsType} goals; ${PLAN_REQUEST}`,
    `${codes(300, `${PLAN_ERRORS} NO_VIAPOINTS_GIVEN`)}; ${PLAN_RESULT}`,
    "",
  );

const NAV2_SHARED = {
  "msg/CostmapMetaData.msg": define(
    "builtin_interfaces/Time map_load_time; builtin_interfaces/Time update_time; string layer; float32 resolution; uint32 size_x; uint32 size_y; geometry_msgs/Pose origin",
  ),
  "msg/Costmap.msg": define(`${HEADER}; CostmapMetaData metadata; uint8[] data`),
  "msg/CostmapUpdate.msg": define(`${HEADER}; uint32 x; uint32 y; uint32 size_x; uint32 size_y; uint8[] data`),
  "msg/CostmapFilterInfo.msg": define(
    `${HEADER}; uint8 type; string filter_mask_topic; float32 base; float32 multiplier`,
  ),
  "msg/SpeedLimit.msg": define(`${HEADER}; bool percentage; float64 speed_limit`),
  "srv/ClearEntireCostmap.srv": define("std_msgs/Empty request", EMPTY_RESPONSE),
  "srv/ClearCostmapAroundRobot.srv": define("float32 reset_distance", EMPTY_RESPONSE),
  "srv/ClearCostmapExceptRegion.srv": define("float32 reset_distance", EMPTY_RESPONSE),
  "srv/GetCostmap.srv": define("nav2_msgs/CostmapMetaData specs", "nav2_msgs/Costmap map"),
  "action/ComputePathToPose.action": define(
    `${POSE} goal; ${PLAN_REQUEST}`,
    `${codes(200, PLAN_ERRORS)}; ${PLAN_RESULT}`,
    "",
  ),
  "action/FollowPath.action": define(
    "nav_msgs/Path path; string controller_id; string goal_checker_id; string progress_checker_id",
    `${codes(100, CONTROL_ERRORS)}; std_msgs/Empty result; ${ERROR}`,
    "float32 distance_to_goal; float32 speed",
  ),
};

const NAV2_BY_DISTRO: Record<Distro, Record<string, string>> = {
  jazzy: {
    "srv/IsPathValid.srv": define("nav_msgs/Path path", VALIDITY),
    "srv/ClearCostmapAroundPose.srv": define(`${POSE} pose; float64 reset_distance`, EMPTY_RESPONSE),
    "srv/GetCost.srv": define("bool use_footprint; float32 x; float32 y; float32 theta", "float32 cost"),
    "action/ComputePathThroughPoses.action": throughPoses(`${POSE}[]`),
  },
  kilted: {
    "srv/IsPathValid.srv": define(
      "nav_msgs/Path path; uint8 max_cost 254; bool consider_unknown_as_obstacle false",
      VALIDITY,
    ),
    "srv/GetCosts.srv": define(`bool use_footprint; ${POSE}[] poses`, "float32[] costs; bool success"),
    "action/ComputePathThroughPoses.action": throughPoses("nav_msgs/Goals"),
  },
};

/** The text of each definition file of a package, by its path in that package. */
export function interfaceFiles(name: FixturePackage, distro: Distro): Record<string, string> {
  switch (name) {
    case "tf2_msgs":
      return { "msg/TFMessage.msg": define("geometry_msgs/TransformStamped[] transforms") };
    case "map_msgs":
      return {
        "msg/OccupancyGridUpdate.msg": define(`${HEADER}; int32 x; int32 y; uint32 width; uint32 height; int8[] data`),
      };
    case "bond":
      return {
        "msg/Status.msg": define(
          `${HEADER}; string id; string instance_id; bool active; float32 heartbeat_timeout; float32 heartbeat_period`,
        ),
      };
    case "nav2_msgs":
      return { ...NAV2_SHARED, ...NAV2_BY_DISTRO[distro] };
  }
}
