import { z } from "zod";
import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";

const nonNegative = (fallback: number, meaning: string) => z.number().min(0).default(fallback).describe(meaning);
const flag = (fallback: boolean, meaning: string) => z.boolean().default(fallback).describe(meaning);
const frame = (fallback: string, meaning: string) => z.string().min(1).default(fallback).describe(meaning);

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
  robot_radius: nonNegative(0.22, "Cells within this many metres of an obstacle block."),
  inflation_radius: nonNegative(0.55, "Cells within this many metres of an obstacle cost more."),
  cost_scaling_factor: nonNegative(3, "How fast that cost decays, per metre."),
  allow_unknown: flag(true, "Whether a path may cross unknown space."),
  tolerance: nonNegative(0.5, "How many metres the goal may move when it cannot be reached."),
  switch_margin: nonNegative(0.05, "The fraction by which a different route must be better. 0 always gives the best."),
  global_frame: frame("map", "The frame that paths are planned in."),
  robot_base_frame: frame("base_link", "The robot's frame."),
  resolution: z
    .number()
    .min(0.001)
    .default(0.05)
    .describe("Metres per cell of the grid built from scans, with no map."),
  obstacle_min_range: nonNegative(0, "Returns nearer than this many metres mark nothing."),
  obstacle_max_range: nonNegative(2.5, "Returns beyond this many metres mark nothing."),
  raytrace_min_range: nonNegative(0, "Beams clear from this many metres."),
  raytrace_max_range: nonNegative(3, "Beams clear up to this many metres."),
  inf_is_valid: flag(false, "Whether a beam of +inf clears."),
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
  field_publish_frequency: z.number().min(0).max(100).default(1).describe("Fields and costmap per second. 0: none."),
  field_stride: z
    .int()
    .min(0)
    .default(0)
    .describe("Cells between samples of a published field. 0: the least that gives at most 250,000."),
  follow_path: flag(false, "Whether to send each materially new path to the follow_path action."),
  controller_id: z.string().default("FollowPath").describe("The controller that follow_path is asked to use."),
  mission_file: z.string().default("").describe("A mission to carry out. Read once, at the start."),
  mission_memory_mb: nonNegative(256, "Megabytes for the fields that price a mission's travel. At least one is kept."),
});

export type Parameters = z.output<typeof parameterSchema>;

export const PARAMETER_NAMES: readonly string[] = Object.keys(parameterSchema.shape);

/** Checks values and fills in defaults. */
export function resolveParameters(values: Readonly<Record<string, unknown>> = {}): Parameters {
  const parsed = parameterSchema.safeParse(values);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  if (issue.code === "unrecognized_keys") {
    const [name] = issue.keys;
    throw new InputError(`Unknown parameter "${name}". ${suggest(name, PARAMETER_NAMES)}`);
  }
  const name = String(issue.path[0]);
  const value = values[name];
  const shown = typeof value === "number" ? value : JSON.stringify(value);
  throw new InputError(`Parameter ${name} cannot be ${shown}. ${remedyFor(issue, value)}`);
}

const KINDS: Readonly<Record<string, string>> = {
  number: "a finite number, with a point for decimals and no quotes",
  int: "a whole number",
  boolean: "true or false, with no quotes",
  string: "text, in quotes if it looks like a number or a boolean",
};

function remedyFor(issue: z.core.$ZodIssue, value: unknown): string {
  if (issue.code === "invalid_value") return suggest(String(value), issue.values.map(String));
  if (issue.code === "invalid_type") return `Give ${KINDS[issue.expected]}.`;
  if (issue.code === "too_small") return issue.origin === "string" ? "Give a name." : `Give ${issue.minimum} or more.`;
  return issue.code === "too_big" ? `Give ${issue.maximum} or less.` : `${issue.message}.`;
}
