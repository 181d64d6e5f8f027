import { InputError } from "../common/input-error.js";
import { CLOCK, GRID_UPDATE, type TransformStamped } from "../messages/types.js";
import type { Topic } from "../node/bus.js";
import { INPUTS } from "../node/topics.js";
import type { Parameters } from "../parameters/schema.js";
import type { RecordedTopic, Recording } from "../recordings/types.js";
import { chooseRobot } from "./choose-robot.js";
import { type ClockSource, chooseClock } from "./clock.js";
import type { Place, ReplayOptions } from "./options.js";
import { placeRobot } from "./place-robot.js";
import { Survey } from "./survey.js";
import { type TimeRange, timeRangeOf } from "./time-range.js";
import {
  type Candidates,
  candidatesFor,
  chooseTfTopics,
  isStaticTf,
  type Kind,
  namespaceOf,
  plainName,
} from "./topic-kinds.js";
import { placeText } from "./words.js";

/** What a replay uses, in words and names. An input that it does without is absent. */
export interface Choices {
  readonly map?: string;
  readonly mapUpdates?: string;
  readonly keepout?: string;
  readonly scans: readonly string[];
  readonly pose: string;
  readonly goal: string;
  readonly tf: readonly string[];
  readonly globalFrame: string;
  readonly baseFrame: string;
  readonly clock: string;
}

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

export type Need = "map" | "pose" | "goal" | "transform";

/** A recording lacks what a replay needs. Each sentence names the option that supplies it. */
export class MissingInputs extends InputError {
  readonly missing: ReadonlyMap<Need, string>;

  constructor(name: string, missing: ReadonlyMap<Need, string>) {
    super([`Cannot replay ${name}.`, ...missing.values()].join(" "));
    this.missing = missing;
  }
}

export const CLOCK_INPUT: Topic = { name: "/clock", type: CLOCK, delivery: "sensor", depth: 1 };

/** Reads a recording once, and finds the topics and frames to use. Throws `InputError` if they are not enough. */
export async function chooseSetup(
  recording: Recording,
  options: ReplayOptions,
  onProgress?: (timeNs: bigint) => void,
): Promise<Setup> {
  const range = timeRangeOf(recording, options);
  const overrides = options.topics ?? {};
  if (options.map !== undefined && (overrides.map ?? "none") !== "none")
    throw new InputError("Pass --map or --map-topic, not both.");
  const tf = chooseTfTopics(recording.topics, overrides);
  const find = (kind: Kind): Candidates =>
    candidatesFor(kind, recording.topics, overrides, namespaceOf(tf[0]?.name ?? ""));
  const [maps, scans, poses] = [find("map"), find("scan"), find("pose")];
  const map = options.map === undefined ? maps.topics.at(0) : undefined;
  const clockTopic = recording.topics.find(({ type, count }) => type === CLOCK && count > 0);
  const surveyed = [...tf, ...scans.topics, ...poses.topics, map, clockTopic].flatMap((topic) => topic?.name ?? []);
  const survey = await Survey.of(recording, { topics: surveyed, endNs: range.toNs }, onProgress);

  const hasMap = options.map !== undefined || map !== undefined;
  const mapFrame = survey.topics.get(map?.name ?? "")?.frame ?? "";
  const placed = placeRobot(survey, options, () => chooseRobot({ survey, options, scans, poses, hasMap, mapFrame }));
  const { robot, missing } = placed;
  const { globalFrame } = robot;
  const notes = [...robot.notes];
  if (!hasMap && robot.scans.length === 0)
    missing.set("map", "It has no map and no laser scans to plan on: pass --map FILE.yaml.");
  if (mapFrame !== "" && !survey.tree.areJoined(mapFrame, globalFrame)) {
    const remedy = `--transform ${globalFrame},${survey.tree.rootOf(mapFrame)},X,Y,YAW`;
    missing.set(
      "transform",
      `No transform links the frame "${mapFrame}" of ${map?.name} to ${globalFrame}: pass ${remedy}.`,
    );
  }
  if (map && !maps.areGiven && maps.topics.length > 1) {
    notes.push(
      `Took the map from ${map.name}. For another (${maps.topics
        .slice(1)
        .map(({ name }) => name)
        .join(", ")}), pass --map-topic.`,
    );
  }

  const mission = options.parameters?.mission_file || undefined;
  if (mission && options.goal) throw new InputError("A mission sets its own goals. Leave out --goal or mission_file.");
  const goalTopic = options.goal || mission ? undefined : find("goal").topics.at(0);
  const goal = options.goal === "end" ? placed.lastPose : options.goal;
  if (!goal && !goalTopic && !mission) {
    const end = placed.lastPose ? ", or --goal end for where the robot finished" : "";
    missing.set(
      "goal",
      `It has no ${options.goal === "end" ? "last pose for --goal end" : "goal"}: pass --goal X,Y${end}.`,
    );
  }
  if (missing.size > 0) throw new MissingInputs(recording.path, missing);

  const derived: Partial<Parameters> = {};
  if (map && /costmap$/.test(plainName(map.name)) && options.parameters?.map_type === undefined) {
    derived.map_type = "costmap";
    notes.push(`By its name ${map.name} is already inflated. If it is not, pass -p map_type=map.`);
  }
  // These logs are thinned to one pose for each scan that moved far enough.
  if (recording.format === "carmen") derived.pose_timeout = 0;

  const isUpdates = ({ name, type }: RecordedTopic): boolean =>
    type === GRID_UPDATE && plainName(name) === `${plainName(map?.name ?? "")}_updates`;
  const mapUpdates = recording.topics.find(isUpdates);
  const keepout = find("keepout").topics.at(0);
  const poseTopic = placed.poseTopic;
  const clock = chooseClock(survey, {
    clockTopic,
    links: placed.neededLinks,
    topics: [...robot.scans, ...(poseTopic ? [poseTopic] : [])],
  });
  const poseInput = [INPUTS.amclPose, INPUTS.odom].find(({ type }) => type === poseTopic?.type) ?? INPUTS.pose;
  const routes: (readonly [RecordedTopic | undefined, Topic])[] = [
    ...tf.map((topic) => [topic, isStaticTf(topic.name) ? INPUTS.tfStatic : INPUTS.tf] as const),
    ...robot.scans.map((topic) => [topic, INPUTS.scan] as const),
    [map, INPUTS.map],
    [mapUpdates, INPUTS.mapUpdates],
    [keepout, INPUTS.keepoutMask],
    [poseTopic, poseInput],
    [goalTopic, INPUTS.goal],
    [clock?.kind === "clock" ? clockTopic : undefined, CLOCK_INPUT],
  ];
  const givenMap = typeof options.map === "string" ? options.map : options.map && "the grid given";
  return {
    range,
    parameters: {
      ...derived,
      ...options.parameters,
      global_frame: globalFrame,
      robot_base_frame: placed.planningFrame,
      follow_path: false,
    },
    routes: new Map(routes.flatMap(([topic, input]) => (topic ? [[topic, input]] : []))),
    fixed: placed.fixed,
    cutLinks: placed.cutLinks,
    neededLinks: new Set(placed.neededLinks),
    clock,
    goal,
    choices: {
      map: givenMap ?? map?.name,
      mapUpdates: mapUpdates?.name,
      keepout: keepout?.name,
      scans: robot.scans.map(({ name }) => name),
      pose: options.start ? `fixed at ${placeText(options.start)}` : (poseTopic?.name ?? "TF"),
      goal: goal
        ? `${placeText(goal)}${options.goal === "end" ? ", where the robot finished" : ""}`
        : (goalTopic?.name ?? `the mission ${mission}`),
      tf: tf.map(({ name }) => name),
      globalFrame,
      baseFrame: robot.baseFrame,
      clock: clock?.description ?? "the recorder's",
    },
    notes,
  };
}
