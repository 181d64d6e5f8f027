import type { Stamp } from "../costmap/types.js";
import { quaternionOf, yawOf } from "../geometry/rigid.js";
import type { Pose } from "../geometry/types.js";
import type { MessageHeader, PoseMessage } from "./types.js";

const NS_PER_SECOND = 1_000_000_000n;

export function stampOf(timeNs: bigint): Stamp {
  return { sec: Number(timeNs / NS_PER_SECOND), nanosec: Number(timeNs % NS_PER_SECOND) };
}

export function nanosecondsOf(stamp: Stamp): bigint {
  return BigInt(stamp.sec) * NS_PER_SECOND + BigInt(stamp.nanosec);
}

/** Good to a quarter of a microsecond for today's dates. */
export function secondsOf(stamp: Stamp): number {
  return stamp.sec + stamp.nanosec / 1e9;
}

export function headerOf(frame: string, timeNs: bigint): MessageHeader {
  return { stamp: stampOf(timeNs), frame_id: frame };
}

/** ROS 1 wrote frames with a leading slash, which is no part of the name. */
export function frameName(frameId: string): string {
  return frameId.startsWith("/") ? frameId.slice(1) : frameId;
}

export function poseMessageOf({ x, y, yaw = 0 }: { x: number; y: number; yaw?: number }): PoseMessage {
  return { position: { x, y, z: 0 }, orientation: quaternionOf(yaw) };
}

/** A pose message seen from above. */
export function planarPose({ position, orientation }: PoseMessage): Pose {
  return { x: position.x, y: position.y, yaw: yawOf(orientation) };
}
