import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";
import { quote } from "../common/words.js";
import { frameName } from "../messages/convert.js";
import type { Parameters } from "../parameters/schema.js";
import { resolveParameters } from "../parameters/schema.js";
import type { RecordedTopic } from "../recordings/types.js";
import type { Survey } from "./survey.js";
import { type Candidates, plainName } from "./topic-kinds.js";

const DEFAULTS = resolveParameters();
const BASE_NAMES = [/(^|[/_])base_link$/, /(^|[/_])base(_footprint)?$/];

type Frames = Pick<Parameters, "global_frame" | "robot_base_frame">;

interface RobotClues {
  readonly survey: Survey;
  readonly parameters: Partial<Parameters>;
  /** Those of a Nav2 file, which count if the recording has them. */
  readonly wishedFrames?: Frames;
  readonly scans: Candidates;
  readonly clouds: Candidates;
  readonly poses: Candidates;
  readonly hasMap: boolean;
  /** Whether the user fixes the robot's place, so that the recording need not give one. */
  readonly hasStart: boolean;
  /** Empty for a map from a file, which goes in whichever frame is chosen. */
  readonly mapFrame: string;
}

export interface Robot {
  readonly baseFrame: string;
  readonly globalFrame: string;
  /** Where its pose in the global frame comes from. Absent if from nowhere. */
  readonly pose?: "tf" | RecordedTopic;
  /** With no `pose`: a frame in which the robot moves, but which nothing links to the global one. */
  readonly adriftIn?: string;
  /** With neither: a frame that the recording does place, and that the base is probably fixed to. */
  readonly apartFrom?: string;
  /** The top frames of the other robots in the recording. */
  readonly others: readonly string[];
  readonly scans: readonly RecordedTopic[];
  readonly clouds: readonly RecordedTopic[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Picks one robot out of a recording, and the frame to plan in. */
export function chooseRobot(clues: RobotClues): Robot {
  const notes: string[] = [];
  const baseFrame = chooseBaseFrame(clues, notes);
  const poses = posesOf(baseFrame, clues);
  const globalFrame = chooseGlobalFrame(baseFrame, poses, clues, notes);
  const { tree } = clues.survey;
  const isOnTf = globalFrame !== baseFrame && tree.areJoined(globalFrame, baseFrame) && !isPoseForced(clues);
  const topic = poses.find((pose) => tree.areJoined(clues.survey.frameOf(pose) || globalFrame, globalFrame));
  const scans = chooseScans(baseFrame, clues, notes);
  const clouds = chooseClouds(baseFrame, scans.length > 0 || clues.scans.areGiven, clues, notes);
  const pose = isOnTf ? "tf" : topic;
  const adriftIn = pose
    ? undefined
    : (worldOf(baseFrame, clues) ?? poses.map((other) => tree.rootOf(clues.survey.frameOf(other))).at(0));
  const others = robotsIn(clues).filter((body) => body !== tree.bodyOf(baseFrame));
  const apartFrom = pose || adriftIn ? undefined : others.at(0);
  const warnings = overriddenFrames(clues, { global_frame: globalFrame, robot_base_frame: baseFrame });
  return { baseFrame, globalFrame, pose, adriftIn, apartFrom, others, scans, clouds, notes, warnings };
}

function overriddenFrames({ parameters }: RobotClues, used: Frames): string[] {
  return (["global_frame", "robot_base_frame"] as const).flatMap((name) => {
    const given = frameName(parameters[name] ?? used[name]);
    if (given === used[name]) return [];
    return `${name} is set to ${quote(given)}, but the recording has no such frame, so ${used[name]} is used instead.`;
  });
}

const odometryFramesOf = ({ survey, poses }: RobotClues): string[] =>
  poses.topics.map(({ name }) => survey.topics.get(name)?.childFrame ?? "").filter(Boolean);

/** What TF or odometry places. With no `/tf_static`, pieces of a robot are left over that nothing does. */
function robotsIn(clues: RobotClues): string[] {
  const { tree } = clues.survey;
  const onTf = tree.bodies().filter((body) => tree.rootOf(body) !== body);
  return [...new Set([...onTf, ...odometryFramesOf(clues).map((frame) => tree.bodyOf(frame))])];
}

function isPlaced(frame: string, clues: RobotClues): boolean {
  const { tree } = clues.survey;
  return tree.rootOf(frame) !== tree.bodyOf(frame) || posesOf(frame, clues).length > 0;
}

/** The root of the robot's TF tree, unless that is a part of the robot or TF is not to place it. */
function worldOf(baseFrame: string, clues: RobotClues): string | undefined {
  const { tree } = clues.survey;
  const root = tree.rootOf(baseFrame);
  return root === tree.bodyOf(baseFrame) || isPoseForced(clues) ? undefined : root;
}

const isPoseForced = ({ poses }: RobotClues): boolean => poses.areGiven && poses.topics.length > 0;

/** A parameter file often spells out the default, which is then no reason to refuse a recording that lacks it. */
function givenFrame(
  name: "global_frame" | "robot_base_frame",
  { parameters, wishedFrames, survey, mapFrame }: RobotClues,
  notes: string[],
): string | undefined {
  const given = parameters[name] ?? wishedFrames?.[name];
  if (given === undefined) return undefined;
  const inTopics = [...survey.topics.values()].flatMap(({ frame, childFrame }) => [frame, childFrame]);
  const known = [...new Set([...survey.tree.frames(), ...inTopics, mapFrame])].filter(Boolean);
  if (known.includes(frameName(given)) || survey.tree.frames().length === 0) return frameName(given);
  if (given === DEFAULTS[name]) return undefined;
  if (parameters[name] === undefined) {
    notes.push(`The recording has no frame ${quote(given)}, which is the file's ${name}, so its own is used.`);
    return undefined;
  }
  throw new InputError(`${name} is "${given}", but the recording has no such frame. ${suggest(given, known)}`);
}

function chooseBaseFrame(clues: RobotClues, notes: string[]): string {
  const given = givenFrame("robot_base_frame", clues, notes);
  if (given !== undefined) return given;
  const { survey, scans, poses } = clues;
  const { tree } = survey;
  const frames = tree.frames();
  const odometryFrames = odometryFramesOf(clues);
  const laserFrames = scans.topics.map((scan) => clues.survey.frameOf(scan));
  // What the user named comes first, then the usual base, then whatever carries a sensor or moves.
  const inOrder = [
    poses.areGiven ? odometryFrames : [],
    scans.areGiven ? laserFrames : [],
    [DEFAULTS.robot_base_frame],
    laserFrames,
    odometryFrames,
    tree.bodies(),
    frames.filter((frame) => BASE_NAMES[0].test(frame)),
  ];
  const onTf = inOrder.flat().filter((frame) => frames.includes(frame));
  const part = onTf.find((frame) => clues.hasStart || isPlaced(frame, clues)) ?? onTf.at(0);
  const laserBase = laserFrames.find((frame) => BASE_NAMES.some((name) => name.test(frame)));
  if (part === undefined) return odometryFrames[0] ?? laserBase ?? DEFAULTS.robot_base_frame;

  const body = tree.bodyOf(part);
  const parts = frames.filter((frame) => tree.bodyOf(frame) === body);
  // The body's own base, not that of an arm on it, is the one nearest the top.
  const byDepth = parts.toSorted((a, b) => tree.ancestry(a).length - tree.ancestry(b).length);
  const base = BASE_NAMES.map((name) => byDepth.find((frame) => name.test(frame))).find(Boolean) ?? body;
  const others = robotsIn(clues).filter((other) => other !== body && frames.includes(other));
  if (others.length > 0 && base !== DEFAULTS.robot_base_frame) {
    notes.push(
      `Took ${base} for the robot. For another (${others.slice(0, 5).join(", ")}), pass -p robot_base_frame=FRAME.`,
    );
  }
  return base;
}

/** Leaves out the odometry of other robots. */
function posesOf(baseFrame: string, { survey, poses }: RobotClues): readonly RecordedTopic[] {
  const { tree } = survey;
  return poses.topics.filter(({ name }) => {
    const facts = survey.topics.get(name);
    if (!facts) return false;
    const isOfAnother =
      tree.frames().includes(facts.childFrame) && tree.bodyOf(facts.childFrame) !== tree.bodyOf(baseFrame);
    // A pose within the robot's own frame is of something that it sees.
    return poses.areGiven || !(isOfAnother || tree.bodyOf(facts.frame) === tree.bodyOf(baseFrame));
  });
}

function chooseGlobalFrame(
  baseFrame: string,
  poses: readonly RecordedTopic[],
  clues: RobotClues,
  notes: string[],
): string {
  const { tree } = clues.survey;
  const { mapFrame } = clues;
  const usual = DEFAULTS.global_frame;
  const given = givenFrame("global_frame", clues, notes);
  if (given !== undefined) return given;
  const world = worldOf(baseFrame, clues);
  // A local map rides on the robot, and a goal in its frame would ride along.
  const isMapOnRobot = world !== undefined && tree.bodyOf(mapFrame) === tree.bodyOf(baseFrame);
  if (mapFrame !== "" && !isMapOnRobot) return tree.areJoined(mapFrame, usual) ? usual : mapFrame;

  // Odometry on TF places scans better than a localiser's sparse poses, but only those fit a map file.
  const poseFrames = poses.map((pose) => clues.survey.frameOf(pose));
  if (poseFrames.includes(usual) && (clues.hasMap || world === undefined)) return usual;
  const frame = world ?? tree.rootOf(poseFrames[0] || usual);
  if (tree.areJoined(frame, usual)) return usual;
  const what = tree.frames().includes(frame) ? "the root of its TF tree" : `the frame of ${poses[0].name}`;
  const note = `The recording does not place the robot in a "${usual}" frame, so this plans in ${frame}, ${what}.`;
  const advice = `The map is taken to be in that frame: if it is not, pass --transform ${usual},${frame},X,Y,YAW.`;
  notes.push(clues.hasMap && mapFrame === "" ? `${note} ${advice}` : note);
  return frame;
}

/** The topic that the live node would hear, or else one topic for each laser on the robot. */
function chooseScans(baseFrame: string, clues: RobotClues, notes: string[]): readonly RecordedTopic[] {
  const { topics, areGiven } = clues.scans;
  if (areGiven) return topics;
  const { tree } = clues.survey;
  const onRobot = topics.filter((scan) => tree.bodyOf(clues.survey.frameOf(scan)) === tree.bodyOf(baseFrame));
  const perLaser = onRobot.filter(
    (scan) => onRobot.find((other) => clues.survey.frameOf(other) === clues.survey.frameOf(scan)) === scan,
  );
  const usual = onRobot.filter(({ name }) => plainName(name) === "scan");
  const bodies = robotsIn(clues);
  const ofNoRobot = topics.filter((scan) => !bodies.includes(tree.bodyOf(clues.survey.frameOf(scan))));
  const chosen = [usual, perLaser].find((list) => list.length > 0) ?? ofNoRobot.slice(0, 1);
  const unused = topics.filter((scan) => !chosen.includes(scan)).map(({ name }) => name);
  if (unused.length > 0)
    notes.push(`Scans on ${unused.join(", ")} are not used. To choose, pass --scan-topic once for each topic.`);
  return chosen;
}

/** A laser and a camera on one robot rarely suit the same settings, so a cloud is taken unasked only in a laser's place. */
function chooseClouds(
  baseFrame: string,
  hasLaser: boolean,
  clues: RobotClues,
  notes: string[],
): readonly RecordedTopic[] {
  const { topics, areGiven } = clues.clouds;
  if (areGiven) return topics;
  const { tree } = clues.survey;
  const onRobot = topics.filter((cloud) => tree.bodyOf(clues.survey.frameOf(cloud)) === tree.bodyOf(baseFrame));
  const chosen = hasLaser ? [] : onRobot.slice(0, 1);
  const unused = topics.filter((cloud) => !chosen.includes(cloud)).map(({ name }) => name);
  if (unused.length > 0) {
    notes.push(
      `Point clouds on ${unused.join(", ")} are not used. To use one, pass --cloud-topic or list it in observation_sources.`,
    );
  }
  return chosen;
}
