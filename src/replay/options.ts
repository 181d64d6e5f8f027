import { checkArgument, isRecord } from "../common/arguments.js";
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

/** The command's flags, for `replay()`. Unless given, each input is found in the recording. */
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

const isNumber = (value: unknown): boolean => typeof value === "number" && !Number.isNaN(value);
const isText = (value: unknown): boolean => typeof value === "string";
const isSeconds = (value: unknown): boolean => isNumber(isText(value) ? Number(value) : value);
const isPlace = (value: unknown): boolean => isRecord(value) && [value.x, value.y, value.yaw ?? 0].every(isNumber);
const isTransform = (value: unknown): boolean => isRecord(value) && [value.parent, value.child].every(isText);
const listOf = (isItem: (item: unknown) => boolean) => (value: unknown) => Array.isArray(value) && value.every(isItem);

export function checkPlace(name: string, place: Place): void {
  checkArgument(isPlace(place), name, place, "metres, as in { x: 1, y: 2 }");
}

/** What each option takes, and how to say so. */
const SHAPES: Readonly<Record<keyof ReplayOptions, readonly [isRight: (value: unknown) => boolean, wanted: string]>> = {
  goal: [(value) => value === "end" || isPlace(value), 'metres, as in goal: { x: 1, y: 2 }, or goal: "end"'],
  via: [listOf(isPlace), "a list, as in via: [{ x: 1, y: 2 }]"],
  start: [isPlace, "metres, as in start: { x: 1, y: 2 }"],
  map: [(value) => isPath(value) || isRecord(value), 'a grid or a file, as in map: "depot.yaml"'],
  parameters: [isRecord, 'values, as in parameters: { robot_radius: 0.3 }, or a file as parameterFile: "params.yaml"'],
  parameterFile: [isPath, 'a file, as in parameterFile: "params.yaml", or values as parameters: { robot_radius: 0.3 }'],
  nav2: [(value) => !isPath(value), 'nav2: true, and the file as parameterFile: "nav2_params.yaml"'],
  report: [isPath, 'a file to write, as in report: "run.html"'],
  topics: [
    (value) => isRecord(value) && Object.values(value).every((names = []) => [names].flat().every(isText)),
    'names by kind, as in topics: { scan: "/front/scan" }',
  ],
  transforms: [listOf(isTransform), 'a list, as in transforms: [{ parent: "base_link", child: "laser", x: 0.2 }]'],
  from: [isSeconds, "seconds from the recording's start, as in from: 20"],
  to: [isSeconds, "seconds from the recording's start, as in to: 50"],
  verify: [() => true, ""],
};

/** Options may come from plain JavaScript, where a misspelt one would otherwise be ignored. */
export function checkOptions(options: ReplayOptions): void {
  checkArgument(isRecord(options), "The options", options, 'an object, such as { goal: "end" }');
  const names = Object.keys(SHAPES) as (keyof ReplayOptions)[];
  refuseUnknown("option", options, names);
  for (const name of names) {
    const [isRight, wanted] = SHAPES[name];
    checkArgument(options[name] === undefined || isRight(options[name]), name, options[name], wanted);
  }
  const { map, goal, via = [], start, transforms = [], topics = {} } = options;
  refuseUnknown("kind of topic", topics, ["map", "keepout", "scan", "cloud", "plan", "pose", "goal", "tf"]);
  const refuseBoth = (name: "map" | "goal", isGiven: boolean): void => {
    if (isGiven && (topics[name] ?? "none") !== "none")
      throw new InputError(`Pass --${name} or --${name}-topic, not both.`);
  };
  refuseBoth("map", map !== undefined);
  refuseBoth("goal", goal !== undefined);
  if (via.length > 0 && !goal) throw new InputError("Waypoints lead to a goal. Pass --goal with --via.");
  const places = Object.entries({ goal: goal === "end" ? undefined : goal, start });
  for (const [name, place] of [...places, ...via.map((each) => ["via", each] as const)]) {
    if (place === undefined || [place.x, place.y, place.yaw ?? 0].every(isCoordinate)) continue;
    throw new InputError(`--${name} cannot be ${JSON.stringify(place)}. Give x and y in metres.`);
  }
  for (const { parent, child, ...numbers } of transforms) {
    if (parent && child && Object.values(numbers).every((value = 0) => isCoordinate(value))) continue;
    throw new InputError(
      `The transform from ${parent} to ${child} cannot be used. Give two frames, then metres and radians.`,
    );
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
