import type { Point, Pose, Transform } from "../geometry/types.js";
import { headerOf } from "../messages/convert.js";
import { readPose } from "../messages/read.js";
import { framedPose } from "../node/inputs/frames.js";
import type { RecordedMessage, RecordedTopic, Recording } from "../recordings/types.js";
import type { Robot } from "./choose-robot.js";
import { TRAVEL_METRES } from "./frame-tree.js";
import { stampBarePose } from "./headers.js";
import type { Survey } from "./survey.js";
import type { TimeRange } from "./time-range.js";
import { BARE_POSE } from "./topic-kinds.js";

/** Where the robot finished, in the global frame. */
export async function lastPoseOf(
  { pose, globalFrame, baseFrame }: Robot,
  survey: Survey,
  recording: Recording,
  { toNs }: TimeRange,
): Promise<Pose | undefined> {
  if (pose === undefined) return undefined;
  if (pose === "tf") return survey.tree.lastPose(globalFrame, baseFrame);
  let last: Transform | undefined;
  for await (const each of posesOn(pose, recording, toNs)) last = each;
  return last && survey.tree.lastPose(globalFrame, survey.frameOf(pose) || globalFrame, last);
}

/** What to tell a user who fixes the start of a robot that the recording shows moving. */
export async function fixedStartWarnings(
  robot: Robot,
  { tree }: Survey,
  poseTopics: readonly RecordedTopic[],
  recording: Recording,
  { toNs }: TimeRange,
): Promise<string[]> {
  const { pose, baseFrame, apartFrom, scans, clouds } = robot;
  const topics = pose === undefined ? poseTopics : pose === "tf" ? [] : [pose];
  let moves = tree.hasTravelled(apartFrom ?? baseFrame);
  for (const topic of topics) moves ||= await travels(posesOn(topic, recording, toNs));
  if (!moves) return [];
  const link = apartFrom ? ` and pass --transform ${apartFrom},${tree.rootOf(baseFrame)},X,Y,YAW` : "";
  const isPiled = !pose && scans.length + clouds.length > 0;
  const effect = isPiled ? "all its scans pile up on that spot" : "every path begins there";
  return [`The recorded robot moves, but --start fixes it, so ${effect}. To follow it, leave out --start${link}.`];
}

async function travels(poses: AsyncIterable<Transform>): Promise<boolean> {
  let first: Point | undefined;
  for await (const { translation } of poses) {
    first ??= translation;
    if (Math.hypot(translation.x - first.x, translation.y - first.y) > TRAVEL_METRES) return true;
  }
  return false;
}

async function* posesOn({ name, type }: RecordedTopic, recording: Recording, endNs: bigint): AsyncGenerator<Transform> {
  for await (const message of recording.messages({ topics: [name], endNs })) {
    const pose = message.type === type && usablePoseIn(message);
    if (pose) yield pose;
  }
}

function usablePoseIn({ type, cdr }: RecordedMessage): Transform | undefined {
  try {
    return framedPose(type === BARE_POSE ? stampBarePose(cdr, headerOf("", 0n)) : readPose(type, cdr)).transform;
  } catch {
    return undefined;
  }
}
