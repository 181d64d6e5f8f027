import { placeText } from "../common/words.js";
import { CLOCK, type TransformStamped } from "../messages/types.js";
import type { Topic } from "../node/bus.js";
import type { Parameters } from "../parameters/schema.js";
import type { RecordedTopic, Recording } from "../recordings/types.js";
import { chooseRobot } from "./choose-robot.js";
import { type ClockSource, chooseClock } from "./clock.js";
import { lastPoseOf } from "./last-pose.js";
import { MissingInputs, missingInputs } from "./missing.js";
import { isPath, type Place, type ReplayOptions } from "./options.js";
import { placeRobot } from "./place-robot.js";
import type { Choices } from "./result.js";
import { routesFor, updatesOf } from "./routes.js";
import { Survey } from "./survey.js";
import { type TimeRange, timeRangeOf } from "./time-range.js";
import { type Candidates, candidatesFor, chooseTfTopics, type Kind, namespaceOf, plainName } from "./topic-kinds.js";

/** How one recording is wired to the node. */
export interface Setup {
  readonly range: TimeRange;
  readonly parameters: Partial<Parameters>;
  /** The node's input for each topic of the recording that is used. */
  readonly routes: ReadonlyMap<RecordedTopic, Topic>;
  /** Static transforms that the recording does not have. */
  readonly fixed: readonly TransformStamped[];
  /** The child frames of recorded transforms that are withheld. */
  readonly cutLinks: ReadonlySet<string>;
  /** The child frames of the moving transforms that place the robot and its lasers. */
  readonly neededLinks: ReadonlySet<string>;
  readonly clock?: ClockSource;
  readonly goal?: Place;
  readonly choices: Choices;
  readonly notes: readonly string[];
}

/** Far enough for the walls of a room. Beams that clear further than they mark would wipe those out. */
const CARMEN_RANGE_METRES = 10;

/** Reads a recording once, and finds the topics and frames to use. Throws `InputError` if they are not enough. */
export async function chooseSetup(
  recording: Recording,
  options: ReplayOptions,
  onProgress?: (timeNs: bigint) => void,
): Promise<Setup> {
  const range = timeRangeOf(recording, options);
  const { topics: overrides = {}, start } = options;
  const mission = options.parameters?.mission_file || undefined;
  const tf = chooseTfTopics(recording.topics, overrides);
  const namespace = namespaceOf(tf.at(0)?.name ?? "");
  const find = (kind: Kind): Candidates => candidatesFor(kind, recording.topics, overrides, namespace);
  const [maps, scans, poses] = [find("map"), find("scan"), find("pose")];
  const map = options.map === undefined ? maps.topics.at(0) : undefined;
  const keepout = find("keepout").topics.at(0);
  const goalTopic = options.goal || mission ? undefined : find("goal").topics.at(0);
  const clockTopic = recording.topics.find(({ type, count }) => type === CLOCK && count > 0);

  const surveyed = [...tf, ...scans.topics, ...poses.topics, map, keepout, clockTopic].flatMap((topic) => topic ?? []);
  const survey = await Survey.of(recording, surveyed, range.toNs, onProgress);
  const hasMap = options.map !== undefined || map !== undefined;
  const mapFrame = survey.frameOf(map);
  const placed = placeRobot(survey, options, () => chooseRobot({ survey, options, scans, poses, hasMap, mapFrame }));
  const { robot, poseTopic, neededLinks } = placed;
  const { globalFrame, baseFrame } = robot;
  const goal = options.goal === "end" ? await lastPoseOf(robot, survey, recording, range) : options.goal;
  const hasGoal = Boolean(goal ?? goalTopic ?? mission);
  const missing = missingInputs({ survey, placed, options, grids: { map, keepout }, hasMap, hasGoal });
  if (missing.length > 0) throw new MissingInputs(recording.path, missing);

  const clock = chooseClock(survey, {
    clockTopic,
    links: neededLinks,
    poseTopic,
    scans: robot.scans,
  });
  const mapUpdates = updatesOf(map, recording.topics);
  const routes = routesFor({
    tf,
    scans: robot.scans,
    map,
    mapUpdates,
    keepout,
    pose: poseTopic,
    goal: goalTopic,
    clock: clock?.kind === "clock" ? clockTopic : undefined,
    missionEventsAmong: mission ? recording.topics.filter(({ name }) => plainName(name).startsWith(namespace)) : [],
  });
  const notes = [...robot.notes];
  const otherMaps = map && !maps.areGiven ? maps.topics.slice(1).map(({ name }) => name) : [];
  if (otherMaps.length > 0)
    notes.push(`Took the map from ${map?.name}. For another (${otherMaps.join(", ")}), pass --map-topic.`);
  if (mission && range.fromNs > recording.startNs)
    notes.push("The mission starts afresh at --from. Earlier steps do not count.");
  const parameters = {
    ...suitedParameters(recording, map, options, notes),
    global_frame: globalFrame,
    robot_base_frame: placed.planningFrame,
  };
  const goalText = goal && `${placeText(goal)}${options.goal === "end" ? ", where the robot finished" : ""}`;
  const choices: Choices = {
    map: isPath(options.map) ? String(options.map) : options.map ? "the grid given" : map?.name,
    mapUpdates: mapUpdates?.name,
    keepout: keepout?.name,
    scans: robot.scans.map(({ name }) => name),
    pose: start ? `fixed at ${placeText(start)}` : (poseTopic?.name ?? "TF"),
    goal: goalText ?? goalTopic?.name ?? `set by the mission ${mission}`,
    tf: tf.map(({ name }) => name),
    globalFrame,
    baseFrame,
    clock: clock?.description ?? "the recorder's",
  };
  const { fixed, cutLinks } = placed;
  return { range, parameters, routes, fixed, cutLinks, neededLinks: new Set(neededLinks), clock, goal, choices, notes };
}

/** The user's parameters, over those that this kind of recording calls for. */
function suitedParameters(
  { format }: Recording,
  map: RecordedTopic | undefined,
  { parameters = {} }: ReplayOptions,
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
  if (format === "carmen") {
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
