import type { Pose, Transform } from "../geometry/types.js";
import { headerOf } from "../messages/convert.js";
import { readPose } from "../messages/read.js";
import { framedPose } from "../node/inputs/frames.js";
import type { RecordedMessage, Recording } from "../recordings/types.js";
import type { Robot } from "./choose-robot.js";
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
  for await (const message of recording.messages({ topics: [pose.name], endNs: toNs })) {
    if (message.type === pose.type) last = usablePoseIn(message) ?? last;
  }
  return last && survey.tree.lastPose(globalFrame, survey.frameOf(pose) || globalFrame, last);
}

function usablePoseIn({ type, cdr }: RecordedMessage): Transform | undefined {
  try {
    return framedPose(type === BARE_POSE ? stampBarePose(cdr, headerOf("", 0n)) : readPose(type, cdr)).transform;
  } catch {
    return undefined;
  }
}
