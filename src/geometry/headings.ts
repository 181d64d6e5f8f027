// Paths whose poses carry the robot's heading.

import { along, distanceBetween } from "./segments.js";
import type { Pose } from "./types.js";

export const FULL_TURN = 2 * Math.PI;
/** When poses are compared, a radian counts as this many metres. */
const METRES_PER_RADIAN = 0.5;

/** The same angle, between -π and π. */
export function wrapAngle(radians: number): number {
  return radians - FULL_TURN * Math.round(radians / FULL_TURN);
}

/** In metres, with the difference in heading counted too. */
export function gapBetween(a: Pose, b: Pose): number {
  return distanceBetween(a, b) + METRES_PER_RADIAN * Math.abs(wrapAngle(a.yaw - b.yaw));
}

/** The first of the poses that are nearest by that measure. A path that doubles back passes a point twice. */
export function nearestPoseIndex(path: readonly Pose[], pose: Pose): number {
  let [nearest, least] = [0, Infinity];
  for (const [index, each] of path.entries()) {
    const gap = gapBetween(each, pose);
    if (gap < least) [nearest, least] = [index, gap];
  }
  return nearest;
}

/** From one pose to the next: metres along and across the mean of their headings, and radians. */
export function motionBetween(from: Pose, to: Pose): { ahead: number; aside: number; turn: number } {
  const turn = wrapAngle(to.yaw - from.yaw);
  const [cos, sin] = [Math.cos(from.yaw + turn / 2), Math.sin(from.yaw + turn / 2)];
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  return { ahead: cos * dx + sin * dy, aside: cos * dy - sin * dx, turn };
}

export function poseBetween(from: Pose, to: Pose, share: number): Pose {
  const yaw = from.yaw + share * wrapAngle(to.yaw - from.yaw);
  const { x, y } = along(from, to, share);
  return { x, y, yaw };
}

/** A path cut at each change of gear. The pose at a change is in both stretches. */
export function stretchesOf(path: readonly Pose[]): { isReverse: boolean; poses: Pose[] }[] {
  const stretches: { isReverse: boolean; poses: Pose[] }[] = [];
  let first = 0;
  let gear = 0;
  for (let i = 1; i < path.length; i++) {
    const { ahead } = motionBetween(path[i - 1], path[i]);
    if (Math.abs(ahead) < 1e-6) continue;
    if (ahead * gear < 0) {
      stretches.push({ isReverse: gear < 0, poses: path.slice(first, i) });
      first = i - 1;
    }
    gear = Math.sign(ahead);
  }
  return path.length === 0 ? [] : [...stretches, { isReverse: gear < 0, poses: path.slice(first) }];
}
