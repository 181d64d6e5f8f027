import { placeText } from "../common/words.js";
import { CLOCK, GRID, POSE, POSE_ARRAY, type TransformStamped } from "../messages/types.js";
import type { Topic } from "../node/bus.js";
import { INPUTS } from "../node/names.js";
import type { Nav2Settings } from "../node/nav2/settings/read-settings.js";
import type { Parameters } from "../parameters/schema.js";
import { resolveParameters } from "../parameters/schema.js";
import type { Extent, Settings } from "../parameters/settings.js";
import { settingsOf } from "../parameters/settings.js";
import type { RecordedTopic, Recording } from "../recordings/types.js";
import { chooseRobot } from "./choose-robot.js";
import { type ClockSource, chooseClock } from "./clock.js";
import type { GivenFiles } from "./given-files.js";
import { NOTHING_GIVEN } from "./given-files.js";
import type { WiredMask } from "./masks.js";
import { wireMasks } from "./masks.js";
import { MissingInputs, missingInputs } from "./missing.js";
import type { Place, ReplayOptions } from "./options.js";
import { placeRobot } from "./place-robot.js";
import { fixedStartWarnings, lastPoseOf } from "./recorded-poses.js";
import type { Choices } from "./result.js";
import { routesFor, updatesOf } from "./routes.js";
import { scopeByFrames, scopeByTf } from "./scope.js";
import type { SensorTopics } from "./sensors.js";
import { findSensorTopics, wireSensors } from "./sensors.js";
import { Survey } from "./survey.js";
import { type TimeRange, timeRangeOf } from "./time-range.js";
import {
  type Candidates,
  candidatesFor,
  chooseTfTopics,
  heardAs,
  isForeign,
  isWithin,
  type Kind,
  plainName,
  type Scope,
} from "./topic-kinds.js";

/** How one recording is wired to the node. */
export interface Setup {
  readonly range: TimeRange;
  readonly parameters: Partial<Parameters>;
  /** With these the node runs as Nav2's planner_server, and `parameters` only amend their own. */
  readonly nav2?: Nav2Settings;
  /** The node's input for each topic of the recording that is used. */
  readonly routes: ReadonlyMap<RecordedTopic, Topic>;
  /** Static transforms that the recording does not have. */
  readonly fixed: readonly TransformStamped[];
  /** The child frames of recorded transforms that are withheld. */
  readonly cutLinks: ReadonlySet<string>;
  /** The child frames of the moving transforms that place the robot and its lasers. */
  readonly neededLinks: ReadonlySet<string>;
  readonly clock?: ClockSource;
  /** Those that were given: any waypoints, then the goal. */
  readonly goals: readonly Place[];
  /** Whether the ends of the recorded plans are the goals. */
  readonly takesGoalsFromPlans: boolean;
  /** Whether a saved run leaves out the fields that the node repeats during a silence. */
  readonly thinsFields?: boolean;
  readonly choices: Choices;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Far enough for the walls of a room. Beams that clear further than they mark would wipe those out. */
const CARMEN_RANGE_METRES = 10;

/** Reads through a recording, and finds the topics and frames to use. Throws `InputError` if they are not enough. */
export async function chooseSetup(
  recording: Recording,
  options: ReplayOptions,
  given: GivenFiles = NOTHING_GIVEN,
  onProgress?: (timeNs: bigint) => void,
): Promise<Setup> {
  const range = timeRangeOf(recording, options);
  const { start, via = [] } = options;
  const settings = given.nav2 ?? settingsOf(resolveParameters(given.parameters));
  const mission = given.parameters.mission_file || undefined;
  const tf = chooseTfTopics(recording.topics, options.topics ?? {});
  const search = { recording, options, given, settings, tf, range, onProgress };
  const first = await findInputs(search, scopeByTf(tf, candidatesFor("tf", recording.topics, {}).topics));
  // Only now is it known which robot this is, and with it whose map and goal to take.
  const ownScope =
    first.scope.own === "" ? scopeByFrames(first.placed.robot, first.survey, recording.topics) : undefined;
  const found = ownScope ? await findInputs(search, ownScope) : first;
  const { scope, find, notes, warnings, poses, map, hasMap, sensors, masks, maskTopics, clockTopic, survey, placed } =
    found;
  const hasOwnGoals = Boolean(options.goal || mission);
  const goalTopics = hasOwnGoals ? [] : oneOfEachType(find("goal").topics);
  const plans = find("plan");
  const plan = hasOwnGoals && !plans.areGiven ? undefined : plans.topics.at(0);
  const { robot, poseTopic, neededLinks, fixed, cutLinks } = placed;
  const { globalFrame, baseFrame } = robot;
  const goal = options.goal === "end" ? await lastPoseOf(robot, survey, recording, range) : options.goal;
  const takesGoalsFromPlans = !hasOwnGoals && goalTopics.length === 0 && plan !== undefined;
  const hasGoal = Boolean(goal ?? goalTopics.at(0) ?? mission) || takesGoalsFromPlans;
  const grids = [["map", map] as const, ...maskTopics.map((topic) => ["keepout", topic] as const)];
  const missing = missingInputs({ survey, placed, options, grids, extent: settings.extent, hasMap, hasGoal });
  if (missing.length > 0) throw new MissingInputs(recording.path, missing);

  const clock = chooseClock(survey, {
    clockTopic,
    links: neededLinks,
    poseTopic,
    scans: [...robot.scans, ...robot.clouds],
  });
  const mapUpdates = updatesOf(map, recording.topics);
  const wired = wireSensors(settings.sources, sensors, robot);
  const routes = routesFor({
    tf,
    sensors: wired.routes,
    map,
    mapUpdates,
    masks,
    pose: poseTopic,
    goals: goalTopics,
    plan,
    clock: clock?.kind === "clock" ? clockTopic : undefined,
    missionEventsAmong: mission ? topicsWithin(scope, recording.topics) : [],
  });
  notes.push(...robot.notes);
  warnings.push(...robot.warnings);
  if (start) warnings.push(...(await fixedStartWarnings(robot, survey, poses.topics, recording, range)));
  if (given.parameters.follow_path) warnings.push("follow_path is set, but a replay has no controller, so it is off.");
  if (mission && range.fromNs > recording.startNs)
    notes.push("The mission starts afresh at --from. Earlier steps do not count.");
  const parameters = {
    // The summary says that the grid is built from scans.
    ...(hasMap ? {} : { require_map: false }),
    ...suitedParameters(recording, map, given, notes),
    ...wired.parameters,
    global_frame: globalFrame,
    robot_base_frame: placed.planningFrame,
  };
  const nav2 = given.nav2 && suitedNav2Settings(given.nav2, { parameters, hasMap, sensors, masks, poseTopic });
  const goals = goal ? [...via, goal] : [];
  const namesOf = (topics: readonly RecordedTopic[]): string[] => topics.map(({ name }) => name);
  const goalText = `${goals.map(placeText).join(", then ")}${options.goal === "end" ? ", where the robot finished" : ""}`;
  const otherGoals = mission ? `set by the mission ${mission}` : `the ends of the plans on ${plan?.name}`;
  const choices: Choices = {
    nav2: nav2 !== undefined,
    robotRadiusMetres: settings.parameters.robot_radius,
    map: given.mapPath ?? (given.grid ? "the grid given" : map?.name),
    mapUpdates: nav2?.extent.kind === "map" && !nav2.extent.hasUpdates ? undefined : mapUpdates?.name,
    keepout: namesOf(maskTopics).join(", ") || undefined,
    scans: namesOf(robot.scans),
    clouds: namesOf(robot.clouds),
    plans: plan?.name,
    pose: start ? `fixed at ${placeText(start)}` : (poseTopic?.name ?? "TF"),
    goal: goalText || namesOf(goalTopics).join(", ") || otherGoals,
    tf: namesOf(tf),
    globalFrame,
    baseFrame,
    clock: clock?.description ?? "the recorder's",
  };
  if (mapUpdates && !choices.mapUpdates)
    warnings.push(`${mapUpdates.name} is not used. Set the static layer's subscribe_to_updates.`);
  const wiring = { routes, fixed, cutLinks, neededLinks: new Set(neededLinks), clock };
  return { range, parameters, nav2, ...wiring, goals, takesGoalsFromPlans, choices, notes, warnings };
}

interface Search {
  readonly recording: Recording;
  readonly options: ReplayOptions;
  readonly given: GivenFiles;
  readonly settings: Settings;
  readonly tf: readonly RecordedTopic[];
  readonly range: TimeRange;
  readonly onProgress?: (timeNs: bigint) => void;
}

/** The map, the masks, the sensors and the robot, as seen from one namespace. */
async function findInputs({ recording, options, given, settings, tf, range, onProgress }: Search, scope: Scope) {
  const find = (kind: Kind): Candidates => candidatesFor(kind, recording.topics, options.topics ?? {}, scope);
  const namespace = scope.own;
  const notes = [...given.notes];
  const poses = find("pose");
  const map = given.grid ? undefined : chooseMap(settings.extent, find("map"), recording, { namespace, notes });
  const sensors = findSensorTopics(settings.sources, recording.topics, find, namespace);
  const warnings = [...sensors.warnings];
  const masks = await wireMasks(settings.masks, recording, find("keepout"), { namespace, warnings });
  const maskTopics = masks.flatMap(({ recorded }) => recorded ?? []);
  const clockTopic = recording.topics.find(({ type, count }) => type === CLOCK && count > 0);

  const { scans, clouds } = sensors;
  const surveyed = [tf, scans.topics, clouds.topics, poses.topics, map ?? [], maskTopics, clockTopic ?? []].flat();
  const survey = await Survey.of(recording, surveyed, range.toNs, onProgress);
  const hasMap = given.grid !== undefined || map !== undefined;
  const clues = {
    survey,
    scans,
    clouds,
    poses,
    hasMap,
    hasStart: Boolean(options.start),
    mapFrame: survey.frameOf(map),
  };
  const wishedFrames = given.nav2?.parameters;
  const placed = placeRobot(survey, options, () =>
    chooseRobot({ ...clues, parameters: given.parameters, wishedFrames }),
  );
  return { scope, find, notes, warnings, poses, map, hasMap, sensors, masks, maskTopics, clockTopic, survey, placed };
}

/** A robot's own first. */
function topicsWithin(scope: Scope, all: readonly RecordedTopic[]): RecordedTopic[] {
  return [...all.filter(({ name }) => isWithin(name, scope.own)), ...all.filter((topic) => !isForeign(topic, scope))];
}

/** Single goals and lists of waypoints come on topics of their own. */
function oneOfEachType(topics: readonly RecordedTopic[]): RecordedTopic[] {
  const isWaypoints = ({ name, type }: RecordedTopic) =>
    type === POSE_ARRAY && (topics.length === 1 || /goal_poses\/*$/.test(name));
  return [topics.find(({ type }) => type === POSE), topics.find(isWaypoints)].flatMap((topic) => topic ?? []);
}

function chooseMap(
  extent: Extent,
  { topics, areGiven }: Candidates,
  recording: Recording,
  { namespace, notes }: { namespace: string; notes: string[] },
): RecordedTopic | undefined {
  if (areGiven) return topics.at(0);
  const isUsual = extent.kind === "map" && extent.topic === INPUTS.map.name;
  const named =
    extent.kind === "map" && !isUsual ? heardAs(extent.topic, GRID, recording.topics, namespace) : undefined;
  const map = extent.kind === "map" ? (named ?? topics.at(0)) : undefined;
  const others = topics.filter((topic) => topic !== map).map(({ name }) => name);
  const taken = map ? `Took the map from ${map.name}. For another` : "The parameters have no static layer. For a map";
  if (others.length > 0) notes.push(`${taken} (${others.join(", ")}), pass --map-topic.`);
  return map;
}

/** The file's settings, with the inputs under the names that replay gives them. */
function suitedNav2Settings(
  settings: Nav2Settings,
  found: {
    parameters: Partial<Parameters>;
    hasMap: boolean;
    sensors: SensorTopics;
    masks: readonly WiredMask[];
    poseTopic?: RecordedTopic;
  },
): Nav2Settings {
  const mapType = found.parameters.map_type ?? settings.costmap.mapType;
  const hasUpdates = mapType === "costmap" || (settings.extent.kind === "map" && settings.extent.hasUpdates);
  return {
    ...settings,
    costmap: { ...settings.costmap, mapType },
    extent: found.hasMap ? { kind: "map", topic: INPUTS.map.name, hasUpdates, isRequired: true } : settings.extent,
    sources: settings.sources.filter((source) => found.sensors.heard?.has(source)),
    masks: found.masks.map((mask) => mask.settings),
    usesPoseTopics: found.poseTopic !== undefined,
    // Only `--out` could hear Nav2's costmap topics, and it saves `~/costmap` already.
    publishHertz: 0,
  };
}

/** The user's parameters, over those that this kind of recording calls for. */
function suitedParameters(
  { format }: Recording,
  map: RecordedTopic | undefined,
  { parameters, nav2 }: GivenFiles,
  notes: string[],
): Partial<Parameters> {
  const suited: Partial<Parameters> = {};
  const suit = (reason: string, values: Partial<Parameters>): void => {
    const unset = Object.entries(values).filter(([name]) => !(name in parameters));
    Object.assign(suited, Object.fromEntries(unset));
    if (unset.length > 0)
      notes.push(`${reason}, so this uses ${unset.map(([name, value]) => `-p ${name}=${value}`).join(" ")}.`);
  };
  if (map && /costmap$/.test(plainName(map.name)))
    suit(`By its name ${map.name} is already inflated`, { map_type: "costmap" });
  if (format === "carmen" && !nav2) {
    const range = parameters.obstacle_max_range ?? parameters.raytrace_max_range ?? CARMEN_RANGE_METRES;
    suit("The scans of a CARMEN log are far apart", {
      pose_timeout: 0,
      obstacle_max_range: range,
      raytrace_max_range: range,
    });
  }
  // A robot's own parameter file may ask for a controller, and a replay has none.
  return { ...suited, ...parameters, follow_path: false };
}
