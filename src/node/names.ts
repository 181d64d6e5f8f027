import * as types from "../messages/types.js";
import type { MissionEvent } from "../mission/executor.js";
import type { Delivery, Service, Topic } from "./bus.js";

const topic = (name: string, type: string, delivery: Delivery, depth: number): Topic => ({
  name,
  type,
  delivery,
  depth,
});

export const INPUTS = {
  map: topic("map", types.GRID, "latched", 1),
  // A patch has no sequence number, so a lost one would go unnoticed.
  mapUpdates: topic("map_updates", types.GRID_UPDATE, "latched", 10_000),
  keepoutMask: topic("keepout_filter_mask", types.GRID, "latched", 1),
  // slam_toolbox publishes it with a covariance, which follows the same header and pose.
  pose: { ...topic("pose", types.POSE, "latched", 1), otherType: types.POSE_WITH_COVARIANCE },
  amclPose: topic("amcl_pose", types.POSE_WITH_COVARIANCE, "latched", 1),
  odom: topic("odom", types.ODOMETRY, "sensor", 1),
  tf: { ...topic("/tf", types.TF, "reliable", 100), isBatched: true },
  tfStatic: topic("/tf_static", types.TF, "latched", 100),
  goal: topic("goal_pose", types.POSE, "reliable", 5),
  waypoints: topic("goal_poses", types.POSE_ARRAY, "reliable", 5),
  scan: topic("scan", types.SCAN, "sensor", 50),
} as const;

export const OUTPUTS = {
  plan: topic("plan", types.PATH, "latched", 1),
  status: topic("~/status", types.STRING, "latched", 1),
  potential: topic("~/potential", types.GRID, "latched", 1),
  gradient: topic("~/gradient", types.POSE_ARRAY, "latched", 1),
  field: topic("~/field", types.CLOUD, "latched", 1),
  localField: topic("~/local_field", types.CLOUD, "latched", 1),
  costmap: topic("~/costmap", types.GRID, "latched", 1),
  speedLimit: topic("speed_limit", types.SPEED_LIMIT, "reliable", 10),
  diagnostics: topic("/diagnostics", types.DIAGNOSTICS, "reliable", 10),
} as const;

const missionTopic = (name: string, delivery: Delivery, depth: number): Topic =>
  topic(`~/mission/${name}`, types.STRING, delivery, depth);

export const MISSION_INPUTS = {
  done: missionTopic("done", "reliable", 100),
  failed: missionTopic("failed", "reliable", 100),
  retry: missionTopic("retry", "reliable", 100),
  facts: missionTopic("facts", "reliable", 100),
} as const satisfies Record<MissionEvent["kind"], Topic>;

export const MISSION_OUTPUTS = {
  plan: missionTopic("plan", "latched", 1),
  action: missionTopic("action", "latched", 1),
} as const;

export const SERVICES = {
  makePlan: { name: "make_plan", type: types.GET_PLAN },
  cancelGoal: { name: "cancel_goal", type: types.TRIGGER },
  clearObstacles: { name: "clear_obstacles", type: types.TRIGGER },
} as const satisfies Record<string, Service>;

export const FOLLOW_PATH_ACTION = "follow_path";
