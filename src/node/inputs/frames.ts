import { InputError } from "../../common/input-error.js";
import { compose, IDENTITY, normalised, poseOf, squaredNorm } from "../../geometry/rigid.js";
import type { Pose, Transform } from "../../geometry/types.js";
import { isCoordinate } from "../../geometry/types.js";
import { frameName, headerOf, secondsOf } from "../../messages/convert.js";
import type { MessageHeader, PoseStamped } from "../../messages/types.js";
import type { Parameters } from "../../parameters/schema.js";
import type { Lookup } from "./tf/transform-buffer.js";
import type { TransformListener } from "./tf/transform-listener.js";

/** A checked pose in some frame. An empty frame means the global one, and a stamp of 0 the latest time. */
export interface FramedPose {
  readonly frame: string;
  readonly stampSeconds: number;
  readonly transform: Transform;
}

/** Throws `InputError` for numbers that are not finite. A quaternion left all zero is no rotation. */
export function framedPose({ header, pose: { position, orientation } }: PoseStamped): FramedPose {
  const { x, y, z } = position;
  if (![x, y, z].every(isCoordinate)) throw new InputError(`Its position is (${x}, ${y}, ${z}). Give finite metres.`);
  const norm = squaredNorm(orientation);
  if (!Number.isFinite(norm)) throw new InputError("Its orientation is not finite. Give a unit quaternion.");
  return {
    frame: frameName(header.frame_id),
    stampSeconds: secondsOf(header.stamp),
    transform: { translation: position, rotation: norm < 1e-12 ? IDENTITY.rotation : normalised(orientation) },
  };
}

/** Carries things into the global frame. */
export class Frames {
  readonly listener: TransformListener;
  parameters: Parameters;

  constructor(listener: TransformListener, parameters: Parameters) {
    this.listener = listener;
    this.parameters = parameters;
  }

  get global(): string {
    return frameName(this.parameters.global_frame);
  }

  /** Where a frame is now, unless its transform has stopped arriving. */
  latest(frame: string): Lookup {
    return this.listener.latest(this.global, frame || this.global, this.parameters.pose_timeout);
  }

  header(): MessageHeader {
    return headerOf(this.global, this.listener.bus.nowNs());
  }

  /** A message's pose, or why it cannot be placed. Throws `InputError` for numbers that are not finite. */
  locate(pose: PoseStamped): Pose | string {
    const found = this.place(framedPose(pose));
    return "problem" in found ? found.problem : poseOf(found.transform);
  }

  /** At the pose's stamp if TF has that time, else now: RViz stamps goals by the wall clock, whatever TF runs on. */
  place({ frame, stampSeconds, transform }: FramedPose): Lookup {
    const latest = this.latest(frame);
    if ("problem" in latest) return latest;
    const stamped = this.listener.buffer.lookup(this.global, frame || this.global, stampSeconds);
    return { transform: compose(("problem" in stamped ? latest : stamped).transform, transform) };
  }
}
