import { z } from "zod";
import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";

const nonNegative = (fallback: number, meaning: string) => z.number().min(0).default(fallback).describe(meaning);
const flag = (fallback: boolean, meaning: string) => z.boolean().default(fallback).describe(meaning);
const frame = (fallback: string, meaning: string) => z.string().min(1).default(fallback).describe(meaning);

/** Every parameter of the node, the commands and the library. */
export const parameterSchema = z.strictObject({
  planner: z.enum(["estar", "dstar-lite"]).default("estar").describe("The incremental search to keep."),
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
});

export type Parameters = z.output<typeof parameterSchema>;

/** Checks values and fills in defaults. */
export function resolveParameters(values: Readonly<Record<string, unknown>> = {}): Parameters {
  const parsed = parameterSchema.safeParse(values);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  if (issue.code === "unrecognized_keys") {
    const [name] = issue.keys;
    throw new InputError(`Unknown parameter "${name}". ${suggest(name, Object.keys(parameterSchema.shape))}`);
  }
  const name = String(issue.path[0]);
  throw new InputError(`Parameter ${name} cannot be ${JSON.stringify(values[name])}. ${issue.message}.`);
}
