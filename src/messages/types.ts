import type { GridPatch, LaserScan, Stamp } from "../costmap/types.js";
import type { Quaternion, Transform, Vector3 } from "../geometry/types.js";

export const GRID = "nav_msgs/msg/OccupancyGrid";
export const GRID_UPDATE = "map_msgs/msg/OccupancyGridUpdate";
export const POSE = "geometry_msgs/msg/PoseStamped";
export const POSE_WITH_COVARIANCE = "geometry_msgs/msg/PoseWithCovarianceStamped";
export const ODOMETRY = "nav_msgs/msg/Odometry";
export const TF = "tf2_msgs/msg/TFMessage";
export const SCAN = "sensor_msgs/msg/LaserScan";
export const CLOUD = "sensor_msgs/msg/PointCloud2";
export const PATH = "nav_msgs/msg/Path";
export const POSE_ARRAY = "geometry_msgs/msg/PoseArray";
export const DIAGNOSTICS = "diagnostic_msgs/msg/DiagnosticArray";
export const CLOCK = "rosgraph_msgs/msg/Clock";
export const STRING = "std_msgs/msg/String";
export const FILTER_INFO = "nav2_msgs/msg/CostmapFilterInfo";
export const SPEED_LIMIT = "nav2_msgs/msg/SpeedLimit";
export const GET_PLAN = "nav_msgs/srv/GetPlan";
export const TRIGGER = "std_srvs/srv/Trigger";

export interface MessageHeader {
  readonly stamp: Stamp;
  readonly frame_id: string;
}

export interface PoseMessage {
  readonly position: Vector3;
  readonly orientation: Quaternion;
}

export interface PoseStamped {
  readonly header: MessageHeader;
  readonly pose: PoseMessage;
}

export interface PoseWithCovarianceStamped {
  readonly header: MessageHeader;
  readonly pose: { readonly pose: PoseMessage; readonly covariance: ArrayLike<number> };
}

export interface Odometry extends PoseWithCovarianceStamped {
  readonly child_frame_id: string;
  readonly twist: {
    readonly twist: { readonly linear: Vector3; readonly angular: Vector3 };
    readonly covariance: ArrayLike<number>;
  };
}

export interface TransformStamped {
  readonly header: MessageHeader;
  readonly child_frame_id: string;
  readonly transform: Transform;
}

interface GridMessage {
  readonly header: MessageHeader;
  readonly info: {
    readonly map_load_time: Stamp;
    readonly resolution: number;
    readonly width: number;
    readonly height: number;
    readonly origin: PoseMessage;
  };
  readonly data: Int8Array;
}

interface GridUpdateMessage extends GridPatch {
  readonly header: MessageHeader;
  readonly data: Int8Array;
}

export interface ScanMessage extends LaserScan {
  readonly header: MessageHeader;
  readonly angle_max: number;
  readonly time_increment: number;
  readonly scan_time: number;
  readonly ranges: Float32Array;
  readonly intensities: Float32Array;
}

interface CloudMessage {
  readonly header: MessageHeader;
  readonly height: number;
  readonly width: number;
  readonly fields: readonly { name: string; offset: number; datatype: number; count: number }[];
  readonly is_bigendian: boolean;
  readonly point_step: number;
  readonly row_step: number;
  readonly data: Uint8Array;
  readonly is_dense: boolean;
}

interface DiagnosticStatus {
  /** 0 fine, 1 warning, 2 error. */
  readonly level: number;
  readonly name: string;
  readonly message: string;
  readonly hardware_id: string;
  readonly values: readonly { readonly key: string; readonly value: string }[];
}

/** What each type decodes to. */
export interface Messages {
  [GRID]: GridMessage;
  [GRID_UPDATE]: GridUpdateMessage;
  [POSE]: PoseStamped;
  [POSE_WITH_COVARIANCE]: PoseWithCovarianceStamped;
  [ODOMETRY]: Odometry;
  [TF]: { readonly transforms: readonly TransformStamped[] };
  [SCAN]: ScanMessage;
  [CLOUD]: CloudMessage;
  [PATH]: { readonly header: MessageHeader; readonly poses: readonly PoseStamped[] };
  [POSE_ARRAY]: { readonly header: MessageHeader; readonly poses: readonly PoseMessage[] };
  [DIAGNOSTICS]: { readonly header: MessageHeader; readonly status: readonly DiagnosticStatus[] };
  [CLOCK]: { readonly clock: Stamp };
  [STRING]: { readonly data: string };
  "nav_msgs/srv/GetPlan_Request": {
    readonly start: PoseStamped;
    readonly goal: PoseStamped;
    readonly tolerance: number;
  };
  "nav_msgs/srv/GetPlan_Response": { readonly plan: Messages[typeof PATH] };
  "std_srvs/srv/Trigger_Response": { readonly success: boolean; readonly message: string };
}

export type MessageOf<Type extends string> = Type extends keyof Messages ? Messages[Type] : Record<string, unknown>;

/** A message to write. Fields left out take their defaults, and any array will do for a typed one. */
export type Draft<Message> = Message extends string
  ? Message
  : Message extends ArrayLike<infer Item>
    ? ArrayLike<Draft<Item>>
    : Message extends object
      ? { readonly [Field in keyof Message]?: Draft<Message[Field]> }
      : Message;
