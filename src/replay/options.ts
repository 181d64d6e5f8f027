import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";
import type { OccupancyGrid } from "../costmap/types.js";
import type { Point } from "../geometry/types.js";
import { isCoordinate } from "../geometry/types.js";
import type { Parameters } from "../parameters/schema.js";

/** A position in metres, with a heading in radians that defaults to 0. */
export interface Place extends Point {
  readonly yaw?: number;
}

/** Where `child` is fixed in `parent`, in metres and radians. What is left out is 0. */
export interface FixedTransform {
  readonly parent: string;
  readonly child: string;
  readonly x?: number;
  readonly y?: number;
  readonly z?: number;
  readonly roll?: number;
  readonly pitch?: number;
  readonly yaw?: number;
}

/** Topics to use in place of those found by type. "none" uses no topic of that kind. */
export interface TopicOverrides {
  readonly map?: string;
  readonly keepout?: string;
  readonly scan?: string | readonly string[];
  readonly cloud?: string | readonly string[];
  /** Another planner's paths, to take goals from and to compare with. */
  readonly plan?: string;
  readonly pose?: string;
  readonly goal?: string;
  readonly tf?: string | readonly string[];
}

export interface ReplayOptions {
  /** In place of the recording's goals. "end" is where the robot finished. */
  readonly goal?: Place | "end";
  /** Waypoints to pass, in turn, on the way to `goal`. */
  readonly via?: readonly Place[];
  /** Plans from here throughout, in place of the robot's pose. */
  readonly start?: Place;
  /** A map file or a grid, in place of the recording's maps. */
  readonly map?: string | URL | OccupancyGrid;
  /** The node's parameters. `global_frame` and `robot_base_frame` override the frames found. */
  readonly parameters?: Partial<Parameters>;
  /** Wayfront's or Nav2's. `parameters` apply after it. */
  readonly parameterFile?: string | URL;
  /** Runs the node as Nav2's planner_server. Unless given, that is so for a file with only Nav2's sections. */
  readonly nav2?: boolean;
  /** Where to write one HTML page that plays the run. */
  readonly report?: string | URL;
  readonly topics?: TopicOverrides;
  /** Each replaces the recording's transform to the same child, if it has one. */
  readonly transforms?: readonly FixedTransform[];
  /** Seconds from the start of the recording. Earlier maps, goals and static transforms still apply. */
  readonly from?: number;
  readonly to?: number;
  /** Checks every replan against a fresh search, and every path against the costmap. */
  readonly verify?: boolean;
}

export const isPath = (value: unknown): value is string | URL => typeof value === "string" || value instanceof URL;

/** Options may come from plain JavaScript, where a misspelt one would otherwise be ignored. */
export function checkOptions(options: ReplayOptions): void {
  const { map, goal, via = [], start, transforms = [], topics = {} } = options;
  refuseUnknown("option", options, [
    "goal",
    "via",
    "start",
    "map",
    "parameters",
    "parameterFile",
    "nav2",
    "report",
    "topics",
    "transforms",
    "from",
    "to",
    "verify",
  ]);
  refuseUnknown("kind of topic", topics, ["map", "keepout", "scan", "cloud", "plan", "pose", "goal", "tf"]);
  const refuseBoth = (name: "map" | "goal", isGiven: boolean): void => {
    if (isGiven && (topics[name] ?? "none") !== "none")
      throw new InputError(`Pass --${name} or --${name}-topic, not both.`);
  };
  refuseBoth("map", map !== undefined);
  refuseBoth("goal", goal !== undefined);
  if (via.length > 0 && !goal) throw new InputError("Waypoints lead to a goal. Pass --goal with --via.");
  const places = Object.entries({ goal: goal === "end" ? undefined : goal, start });
  for (const [name, place] of [...places, ...[via].flat().map((each) => ["via", each] as const)]) {
    if (place === undefined || [place?.x, place?.y, place?.yaw ?? 0].every(isCoordinate)) continue;
    throw new InputError(`--${name} cannot be ${JSON.stringify(place)}. Give x and y in metres.`);
  }
  for (const { parent, child, ...numbers } of transforms) {
    if (parent && child && Object.values(numbers).every((value = 0) => isCoordinate(value))) continue;
    throw new InputError(`--transform ${parent},${child} cannot be used. Give two frames, then metres and radians.`);
  }
}

function refuseUnknown<Values extends object>(
  what: string,
  values: Values,
  known: readonly (keyof Values & string)[],
): void {
  const unknown = Object.keys(values).find((name) => !known.some((key) => key === name));
  if (unknown !== undefined) throw new InputError(`Unknown ${what} "${unknown}". ${suggest(unknown, known)}`);
}
