import * as z from "zod";
import { checkArgument, isRecord } from "../common/arguments.js";
import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";
import type { Footprint } from "./footprint.js";
import { FOOTPRINT_ADVICE, parseFootprint } from "./footprint.js";

const nonNegative = (fallback: number, meaning: string) => z.number().min(0).default(fallback).describe(meaning);
const flag = (fallback: boolean, meaning: string) => z.boolean().default(fallback).describe(meaning);
const frame = (fallback: string, meaning: string) => z.string().min(1).default(fallback).describe(meaning);
const text = (fallback: string, meaning: string) => z.string().default(fallback).describe(meaning);
const names = (fallback: string, meaning: string) =>
  z
    .custom<string | readonly string[]>(isNames, "Give names with spaces between them")
    .default(fallback)
    .describe(meaning);

function isNames(value: unknown): boolean {
  return [value].flat().every((name) => typeof name === "string");
}

/** Nav2 writes a list of names as one text, with spaces between them. */
export function namesIn(value: string | readonly string[]): string[] {
  return [...new Set([value].flat().flatMap((each) => each.split(/[\s,]+/)))].filter(Boolean);
}

/** Every parameter of the node, the commands and the library. */
export const parameterSchema = z.strictObject({
  planner: z
    .enum(["estar", "dstar-lite"])
    .default("estar")
    .describe("The incremental search to keep: estar or dstar-lite."),
  map_type: z
    .enum(["map", "costmap"])
    .default("map")
    .describe("map: inflate it here. costmap: it is already inflated, and 99 blocks."),
  map_file: text("", "A map file to plan on, in place of the map topic. Read once, at the start."),
  require_map: z
    .boolean()
    .optional()
    .describe("true: no path until a map has come. false: none is expected. Unset: a path without one is a warning."),
  require_keepout_mask: flag(false, "Whether there is no path until every keepout mask has come."),
  lethal_cost_threshold: z.int().min(1).max(100).default(65).describe("The lowest value of a map that is a wall."),
  robot_radius: nonNegative(0.22, "Cells within this many metres of an obstacle block."),
  footprint: z
    .custom<Footprint>((value) => parseFootprint(value) !== undefined, FOOTPRINT_ADVICE.slice(0, -1))
    .default("")
    .describe(
      "The robot's corners in metres, as [[x, y], ...]. With no turning radius, only its inscribed circle counts.",
    ),
  footprint_padding: nonNegative(0, "Metres added all round the footprint or the radius."),
  minimum_turning_radius: z
    .number()
    .min(0)
    .max(100)
    .optional()
    .describe("In metres. Set it to plan for the whole footprint. 0 turns on the spot. Unset: the inscribed circle."),
  allow_reverse: flag(false, "With a turning radius: whether the robot may drive backwards."),
  turn_in_place: flag(false, "With a turning radius above 0: whether the robot may also turn on the spot."),
  reverse_penalty: z.number().min(1).max(1000).default(2).describe("A metre in reverse costs this many forwards."),
  gear_change_penalty: z.number().min(0).max(1000).default(2).describe("A change of gear costs this many metres."),
  turn_penalty: z.number().min(0).max(1000).default(0.15).describe("A radian of turning costs this many metres."),
  goal_heading_mode: z
    .enum(["DEFAULT", "BIDIRECTIONAL", "ALL_DIRECTION"])
    .default("DEFAULT")
    .describe("DEFAULT: end with the goal's heading. BIDIRECTIONAL: or its opposite. ALL_DIRECTION: any."),
  max_planning_time: z
    .number()
    .min(0.001)
    .max(60)
    .default(5)
    .describe("With a turning radius: a search gives up after about this many seconds' worth of work."),
  inflation_radius: nonNegative(0.55, "Cells within this many metres of an obstacle cost more."),
  cost_scaling_factor: nonNegative(3, "How fast that cost decays, per metre."),
  allow_unknown: flag(true, "Whether a path may cross unknown space."),
  plan_beyond_map: flag(false, "Whether what lies past the map's edge is unknown space, where a goal may be."),
  tolerance: nonNegative(0.5, "How many metres the goal may move when it cannot be reached."),
  waypoint_tolerance: nonNegative(0.7, "A waypoint is passed once the way to it is no longer than this many metres."),
  switch_margin: nonNegative(0.05, "The fraction by which a different route must be better. 0 always gives the best."),
  global_frame: frame("map", "The frame that paths are planned in."),
  robot_base_frame: frame("base_link", "The robot's frame."),
  resolution: z
    .number()
    .min(0.001)
    .default(0.05)
    .describe("Metres per cell of the grid built from scans, with no map."),
  observation_sources: names("", "The names of the lasers and point clouds. With none, there is one laser on scan."),
  min_obstacle_height: z
    .number()
    .optional()
    .describe(
      "Returns below this height in the global frame mark nothing. Unset: 0.05 m for a cloud, none for a laser.",
    ),
  max_obstacle_height: z
    .number()
    .optional()
    .describe("Returns above this height mark nothing. Unset: 2 m for a cloud, none for a laser."),
  obstacle_min_range: nonNegative(0, "Returns nearer than this many metres mark nothing."),
  obstacle_max_range: nonNegative(2.5, "Returns beyond this many metres mark nothing."),
  raytrace_min_range: nonNegative(0, "Beams clear from this many metres."),
  raytrace_max_range: nonNegative(3, "Beams clear up to this many metres."),
  inf_is_valid: flag(false, "Whether a beam of +inf clears."),
  expected_update_rate: nonNegative(
    0,
    "The path is withdrawn once a sensor is silent for this many seconds. 0: never.",
  ),
  mark_lifetime: nonNegative(
    0,
    "A sensed obstacle that is not seen again is forgotten after this many seconds. 0: never.",
  ),
  relocalisation_distance: nonNegative(
    0.5,
    "Sensed obstacles are forgotten when the localiser jumps this many metres. 0: never.",
  ),
  inflate_keepout_zones: flag(false, "Whether zones are inflated as walls are, which keeps the whole body out."),
  keepout_mask_topics: names("keepout_filter_mask", "The topics of the keepout masks, which all apply."),
  speed_mask_topic: text("", "The topic of a speed mask. The limit where the robot stands goes out on speed_limit."),
  speed_mask_base: z.number().default(100).describe("The limit on a cell of value v is this, plus v multipliers."),
  speed_mask_multiplier: z.number().default(-1).describe("See speed_mask_base. A cell of 0 sets no limit."),
  speed_mask_is_percentage: flag(true, "Whether a limit is a percentage of the top speed, and not in m/s."),
  use_sim_time: flag(false, "Whether time comes from /clock."),
  transform_tolerance: nonNegative(
    0.3,
    "After this many seconds a scan makes do with a transform that far from its stamp.",
  ),
  pose_timeout: nonNegative(
    2,
    "The path is withdrawn after this many seconds without the robot's transform. 0: never.",
  ),
  replan_distance: nonNegative(0.1, "Motion alone gives a new path after this many metres, or else once a second."),
  xy_goal_tolerance: nonNegative(0.25, "The robot has arrived when its path is no longer than this many metres."),
  yaw_goal_tolerance: z
    .number()
    .positive()
    .optional()
    .describe(
      "The robot has arrived only within this many radians of the goal's heading. Unset: any, or 0.25 with a turning radius.",
    ),
  field_publish_frequency: z.number().min(0).max(100).default(1).describe("Fields and costmap per second. 0: none."),
  field_stride: z
    .int()
    .min(0)
    .default(0)
    .describe("Cells between samples of a published field. 0: the least that gives at most 250,000."),
  local_field_radius: z
    .number()
    .positive()
    .max(100)
    .default(3)
    .describe("The local field reaches this many metres from the robot, up to 999 cells."),
  follow_path: flag(false, "Whether to send each materially new path to the follow_path action."),
  controller_id: text("FollowPath", "The controller that follow_path is asked to use."),
  goal_checker_id: text("", "The goal checker that it is asked to use. Needed if the controller server has several."),
  progress_checker_id: text("", "Its progress checker, likewise."),
  mission_file: text("", "A mission to carry out. Read once, at the start."),
  mission_memory_mb: nonNegative(256, "Megabytes for the searches kept for a mission, waypoints and make_plan."),
});

/** What each of `observation_sources` may set for itself, as `NAME.topic`. The last eight default to the node's. */
const sourceSchema = z
  .strictObject({
    topic: z.string().min(1),
    data_type: z.enum(["LaserScan", "PointCloud2"]),
    sensor_frame: z.string(),
    marking: z.boolean(),
    clearing: z.boolean(),
    min_obstacle_height: z.number(),
    max_obstacle_height: z.number(),
    obstacle_min_range: z.number().min(0),
    obstacle_max_range: z.number().min(0),
    raytrace_min_range: z.number().min(0),
    raytrace_max_range: z.number().min(0),
    inf_is_valid: z.boolean(),
    expected_update_rate: z.number().min(0),
  })
  .partial();

export type SourceParameters = z.output<typeof sourceSchema>;

/** The node's parameters, by the names in docs/ros.md. */
export type Parameters = z.output<typeof parameterSchema> & {
  /** A parameter of one of `observation_sources`, such as `camera.topic`. */
  [name: `${string}.${string}`]: string | number | boolean | undefined;
};

export const PARAMETER_NAMES: readonly string[] = Object.keys(parameterSchema.shape);
export const SOURCE_KEYS: readonly string[] = Object.keys(sourceSchema.shape);

/** The source that a name such as `camera.topic` belongs to. */
export function sourceNameOf(name: string): string | undefined {
  return /^(.+)\.[^.]+$/.exec(name)?.[1];
}

/** Checks values and fills in defaults. A source's parameters may also be nested under its name. */
export function resolveParameters(values: Readonly<Record<string, unknown>> = {}): Parameters {
  checkArgument(isRecord(values), "The parameters", values, "an object, such as { robot_radius: 0.3 }");
  const { observation_sources = "" } = values;
  const sources = namesIn(checked(parameterSchema, { observation_sources }).observation_sources);
  const entries = Object.entries(values).flatMap(([name, value]): [string, unknown][] =>
    sources.includes(name) && typeof value === "object" && value !== null
      ? Object.entries(value).map(([key, inner]) => [`${name}.${key}`, inner])
      : [[name, value]],
  );
  const ofSources = entries.filter(([name]) => sourceNameOf(name));
  for (const [name, value] of ofSources) {
    const prefix = `${sourceNameOf(name)}.`;
    checked(sourceSchema, { [name.slice(prefix.length)]: value }, prefix);
  }
  const own = checked(parameterSchema, Object.fromEntries(entries.filter(([name]) => !sourceNameOf(name))));
  return { ...own, ...Object.fromEntries(ofSources) } as Parameters;
}

function checked<Schema extends z.ZodObject>(
  schema: Schema,
  values: Readonly<Record<string, unknown>>,
  prefix = "",
): z.output<Schema> {
  const parsed = schema.safeParse(values);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  if (issue.code === "unrecognized_keys") {
    const [name] = issue.keys;
    throw new InputError(`Unknown parameter "${prefix}${name}". ${suggest(name, Object.keys(schema.shape))}`);
  }
  const name = String(issue.path[0]);
  const value = values[name];
  const shown = typeof value === "number" ? value : JSON.stringify(value);
  throw new InputError(`Parameter ${prefix}${name} cannot be ${shown}. ${remedyFor(issue, value)}`);
}

const KINDS: Readonly<Record<string, string>> = {
  number: "a finite number, with a point for decimals and no quotes",
  int: "a whole number",
  boolean: "true or false, with no quotes",
  string: "text, in quotes if it looks like a number or a boolean",
};

export function remedyFor(issue: z.core.$ZodIssue, value: unknown): string {
  if (issue.code === "invalid_value") return suggest(String(value), issue.values.map(String));
  if (issue.code === "invalid_type") return `Give ${KINDS[issue.expected]}.`;
  if (issue.code === "too_small" && issue.origin === "string") return "Give a name.";
  if (issue.code === "too_small")
    return issue.inclusive ? `Give ${issue.minimum} or more.` : `Give more than ${issue.minimum}.`;
  return issue.code === "too_big" ? `Give ${issue.maximum} or less.` : `${issue.message}.`;
}
