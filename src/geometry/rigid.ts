import type { Point, Pose, Quaternion, Transform, Vector3 } from "./types.js";

export const IDENTITY: Transform = { translation: { x: 0, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };

export function squaredNorm({ x, y, z, w }: Quaternion): number {
  return x * x + y * y + z * z + w * w;
}

export function normalised(q: Quaternion): Quaternion {
  const norm = Math.sqrt(squaredNorm(q));
  return { x: q.x / norm, y: q.y / norm, z: q.z / norm, w: q.w / norm };
}

function rotate(q: Quaternion, v: Vector3): Vector3 {
  const tx = 2 * (q.y * v.z - q.z * v.y);
  const ty = 2 * (q.z * v.x - q.x * v.z);
  const tz = 2 * (q.x * v.y - q.y * v.x);
  return {
    x: v.x + q.w * tx + q.y * tz - q.z * ty,
    y: v.y + q.w * ty + q.z * tx - q.x * tz,
    z: v.z + q.w * tz + q.x * ty - q.y * tx,
  };
}

/** `inner` first, then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  if (inner === IDENTITY) return outer;
  if (outer === IDENTITY) return inner;
  const { rotation: a, translation: offset } = outer;
  const { rotation: b } = inner;
  const { x, y, z } = rotate(a, inner.translation);
  return {
    translation: { x: x + offset.x, y: y + offset.y, z: z + offset.z },
    rotation: {
      x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
      y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
      z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
      w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
    },
  };
}

export function invert(transform: Transform): Transform {
  if (transform === IDENTITY) return IDENTITY;
  const { x, y, z, w } = transform.rotation;
  const rotation = { x: -x, y: -y, z: -z, w };
  const back = rotate(rotation, transform.translation);
  return { translation: { x: -back.x, y: -back.y, z: -back.z }, rotation };
}

/** A straight line for the translation, and the shorter arc for the rotation. */
export function interpolate(from: Transform, to: Transform, share: number): Transform {
  const { rotation: a, translation: p } = from;
  const { rotation: b, translation: q } = to;
  const dot = a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
  const angle = Math.acos(Math.min(1, Math.abs(dot)));
  const weight = (part: number) => (angle < 1e-6 ? part : Math.sin(part * angle) / Math.sin(angle));
  const u = weight(1 - share);
  const v = dot < 0 ? -weight(share) : weight(share);
  return {
    translation: { x: p.x + share * (q.x - p.x), y: p.y + share * (q.y - p.y), z: p.z + share * (q.z - p.z) },
    rotation: { x: u * a.x + v * b.x, y: u * a.y + v * b.y, z: u * a.z + v * b.z, w: u * a.w + v * b.w },
  };
}

/** Where a transform puts its child frame, seen from above. */
export function poseOf({ translation, rotation }: Transform): Pose {
  return { x: translation.x, y: translation.y, yaw: yawOf(rotation) };
}

/** The heading of a rotation. The quaternion need not have unit length, and all zeros give 0. */
export function yawOf({ x, y, z, w }: Quaternion): number {
  return Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
}

export function quaternionOf(yaw: number): Quaternion {
  return { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) };
}

export function transformOf({ x, y, yaw = 0 }: Point & { readonly yaw?: number }): Transform {
  return { translation: { x, y, z: 0 }, rotation: quaternionOf(yaw) };
}
