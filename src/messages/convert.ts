import type { Pose, Quaternion, Stamp, Transform } from "../costmap/types.js";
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

/** The heading of a rotation. The quaternion need not have unit length, and all zeros give 0. */
export function yawOf({ x, y, z, w }: Quaternion): number {
  return Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
}

function quaternionOf(yaw: number): Quaternion {
  return { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) };
}

export function poseMessageOf({ x, y, yaw = 0 }: { x: number; y: number; yaw?: number }): PoseMessage {
  return { position: { x, y, z: 0 }, orientation: quaternionOf(yaw) };
}

export function transformOf({ x, y, yaw }: Pose): Transform {
  return { translation: { x, y, z: 0 }, rotation: quaternionOf(yaw) };
}

/** A pose message seen from above. */
export function planarPose({ position, orientation }: PoseMessage): Pose {
  return { x: position.x, y: position.y, yaw: yawOf(orientation) };
}
