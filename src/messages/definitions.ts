import { ros2jazzy } from "@foxglove/rosmsg-msgs-common";
import type { MessageReader } from "@foxglove/rosmsg2-serialization";
import { InputError } from "../common/input-error.js";

export type Definition = ConstructorParameters<typeof MessageReader>[0][number];

const PLAN_REQUEST = ["geometry_msgs/PoseStamped start", "string planner_id", "bool use_start"];
const PLAN_RESULT = [
  "nav_msgs/Path path",
  "builtin_interfaces/Duration planning_time",
  "uint16 error_code",
  "string error_msg",
];

/** Types that the common definitions lack, in Jazzy's layout. Names leave out `/msg`, as theirs do. */
const OTHER_FIELDS: Readonly<Record<string, readonly string[]>> = {
  "map_msgs/OccupancyGridUpdate": [
    "std_msgs/Header header",
    "int32 x",
    "int32 y",
    "uint32 width",
    "uint32 height",
    "int8[] data",
  ],
  "nav_msgs/srv/GetPlan_Request": [
    "geometry_msgs/PoseStamped start",
    "geometry_msgs/PoseStamped goal",
    "float32 tolerance",
  ],
  "nav_msgs/srv/GetPlan_Response": ["nav_msgs/Path plan"],
  "nav2_msgs/action/ComputePathToPose_Goal": ["geometry_msgs/PoseStamped goal", ...PLAN_REQUEST],
  "nav2_msgs/action/ComputePathToPose_Result": PLAN_RESULT,
  "nav2_msgs/action/ComputePathThroughPoses_Goal": ["geometry_msgs/PoseStamped[] goals", ...PLAN_REQUEST],
  "nav2_msgs/action/ComputePathThroughPoses_Result": PLAN_RESULT,
  "nav2_msgs/CostmapFilterInfo": [
    "std_msgs/Header header",
    "uint8 type",
    "string filter_mask_topic",
    "float32 base",
    "float32 multiplier",
  ],
  "nav2_msgs/SpeedLimit": ["std_msgs/Header header", "bool percentage", "float64 speed_limit"],
  "std_srvs/srv/Trigger_Request": [],
  "std_srvs/srv/Trigger_Response": ["bool success", "string message"],
};

/** The common definitions spell these two as ROS 1's primitives. */
const ROS2_NAMES: Readonly<Record<string, string>> = {
  time: "builtin_interfaces/Time",
  duration: "builtin_interfaces/Duration",
};

const known = new Map<string, Definition>(Object.entries(ros2jazzy));
for (const [name, fields] of Object.entries(OTHER_FIELDS)) defineType(name, fields);

/** Adds a type from its fields in wire order, each as `TYPE name` or `TYPE[] name` with the package spelt out. */
function defineType(type: string, fields: readonly string[]): void {
  const definitions = fields.map((field) => {
    const [fieldType, name] = field.split(" ");
    return {
      name,
      type: fieldType.replace("[]", ""),
      isArray: fieldType.endsWith("[]"),
      isComplex: fieldType.includes("/"),
    };
  });
  known.set(shortName(type), { name: shortName(type), definitions });
}

function shortName(type: string): string {
  return type.replace("/msg/", "/");
}

export function isKnownType(type: string): boolean {
  return known.has(shortName(type));
}

/** A type's definition, then those of all the types inside it. */
export function definitionsOf(type: string): Definition[] {
  const names = new Set([shortName(type)]);
  const found: Definition[] = [];
  // A set's iterator also visits what is added on the way.
  for (const name of names) {
    const definition = known.get(name);
    if (!definition) throw new InputError(`Wayfront has no definition of the message type ${name}.`);
    found.push(definition);
    for (const field of definition.definitions) {
      if (field.isComplex || field.type in ROS2_NAMES) names.add(ROS2_NAMES[field.type] ?? field.type);
    }
  }
  return found;
}

function fieldText(field: Definition["definitions"][number]): string {
  const type = ROS2_NAMES[field.type] ?? field.type;
  if (field.isConstant) return `${type} ${field.name}=${field.valueText ?? field.value}`;
  const bound = field.arrayUpperBound === undefined ? "" : `<=${field.arrayUpperBound}`;
  const fallback = field.defaultValue === undefined ? "" : ` ${JSON.stringify(field.defaultValue)}`;
  return `${type}${field.isArray ? `[${field.arrayLength ?? bound}]` : ""} ${field.name}${fallback}`;
}

/** A type's schema in the `ros2msg` encoding that rosbag2 stores. */
export function definitionText(type: string): string {
  return definitionsOf(type)
    .map(({ name, definitions }, index) => {
      const heading = index === 0 ? [] : ["=".repeat(80), `MSG: ${name}`];
      return [...heading, ...definitions.map(fieldText), ""].join("\n");
    })
    .join("");
}
