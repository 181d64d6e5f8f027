// Things as they really are, and sensors that measure them. Nothing here knows of cells or of the costmap.
import { quaternionOf } from "../../src/geometry/rigid.js";
import { cloudOf } from "../support/clouds.js";

/** An upright disc of a radius, or a slab of a half length and a half width, between two heights. */
export type Thing = { x: number; y: number; bottom: number; top: number } & (
  | { radius: number }
  | { cos: number; sin: number; halfLength: number; halfWidth: number }
);

export const post = (x, y, radius, top = 1.7): Thing => ({ x, y, radius, bottom: 0, top });

export function slab(x0, y0, x1, y1, width = 0.04, top = 2.5, bottom = 0): Thing {
  const length = Math.hypot(x1 - x0, y1 - y0);
  const axis = { cos: (x1 - x0) / length, sin: (y1 - y0) / length };
  return { x: (x0 + x1) / 2, y: (y0 + y1) / 2, ...axis, halfLength: length / 2, halfWidth: width / 2, bottom, top };
}

export const room = (width, height) => [
  slab(0, 0.05, width, 0.05, 0.1),
  slab(0, height - 0.05, width, height - 0.05, 0.1),
  slab(0.05, 0, 0.05, height, 0.1),
  slab(width - 0.05, 0, width - 0.05, height, 0.1),
];

/** Seen from above, from a point to the nearest thing. */
export function gapTo(things, x, y) {
  let least = Infinity;
  for (const thing of things) {
    const dx = x - thing.x;
    const dy = y - thing.y;
    if ("radius" in thing) least = Math.min(least, Math.sqrt(dx * dx + dy * dy) - thing.radius);
    else {
      const along = Math.max(0, Math.abs(dx * thing.cos + dy * thing.sin) - thing.halfLength);
      const aside = Math.max(0, Math.abs(dy * thing.cos - dx * thing.sin) - thing.halfWidth);
      least = Math.min(least, Math.sqrt(along * along + aside * aside));
    }
  }
  return least;
}

export function mapOf(things, width, height, { x = 0, y = 0 } = {}) {
  const info = {
    width: Math.round(20 * width),
    height: Math.round(20 * height),
    resolution: 0.05,
    origin: { position: { x, y } },
  };
  const gapAt = (cell) =>
    gapTo(things, x + ((cell % info.width) + 0.5) / 20, y + (Math.floor(cell / info.width) + 0.5) / 20);
  return { info, data: new Int8Array(info.width * info.height).map((_, cell) => (gapAt(cell) < 0.025 ? 100 : 0)) };
}

/** Where a bearing enters and leaves each thing that it crosses, in metres over the floor. */
export function crossings(things, { x, y }, bearing) {
  const cos = Math.cos(bearing);
  const sin = Math.sin(bearing);
  const found = [];
  for (const thing of things) {
    const dx = thing.x - x;
    const dy = thing.y - y;
    let enter = 0;
    let leave = 0;
    if ("radius" in thing) {
      const half = Math.sqrt(thing.radius ** 2 - (dx * sin - dy * cos) ** 2);
      enter = dx * cos + dy * sin - half;
      leave = enter + 2 * half;
    } else {
      const along = cos * thing.cos + sin * thing.sin || 1e-12;
      const aside = sin * thing.cos - cos * thing.sin || 1e-12;
      const toMiddle = (dx * thing.cos + dy * thing.sin) / along;
      const toAxis = (dy * thing.cos - dx * thing.sin) / aside;
      enter = Math.max(toMiddle - thing.halfLength / Math.abs(along), toAxis - thing.halfWidth / Math.abs(aside));
      leave = Math.min(toMiddle + thing.halfLength / Math.abs(along), toAxis + thing.halfWidth / Math.abs(aside));
    }
    if (enter > 0 && enter <= leave) found.push({ thing, enter, leave });
  }
  return found;
}

/** How far over the floor a beam goes from a height at a slope, and what stops it. The floor is no thing. */
export function firstHit(crossed, z, slope) {
  let metres = slope < 0 ? -z / slope : Infinity;
  let hit: Thing | undefined;
  for (const { thing, enter, leave } of crossed) {
    const height = z + slope * enter;
    const at =
      height > thing.top ? (thing.top - z) / slope : height < thing.bottom ? (thing.bottom - z) / slope : enter;
    if (at < enter || at > leave || at >= metres) continue;
    metres = at;
    hit = thing;
  }
  return { metres, thing: hit };
}

/** A fan of beams at a height. With `elevations` it is a camera or a 3D lidar, and without, a level laser. */
export interface Sensor {
  z: number;
  beams: number;
  span: number;
  elevations?: number[];
  maxMetres?: number;
  /** What a laser reports for no return. */
  nothing?: number;
}

export const laser = (beams = 360, z = 0.2, span = 2 * Math.PI): Sensor => ({ z, beams, span });

export function camera(z = 0.6, beams = 120, rows = 90, [lowest, highest] = [-0.6, 0.3]): Sensor {
  const elevations = Array.from({ length: rows }, (_, row) => lowest + ((highest - lowest) * row) / (rows - 1));
  return { z, beams, span: 1.2, elevations };
}

export const mount = ({ x, y, yaw = 0 }, z) => ({ translation: { x, y, z }, rotation: quaternionOf(yaw) });

/** A LaserScan or a PointCloud2. `onHit` hears the true point and range of each return from a thing. */
export function measure(things, sensor: Sensor, pose, { noise = () => 0, onHit = undefined }: any = {}): any {
  const { z, beams, span, elevations, maxMetres = 20, nothing = Infinity } = sensor;
  const angles = (elevations ?? [0]).map((angle) => ({
    slope: Math.tan(angle),
    run: Math.cos(angle),
    rise: Math.sin(angle),
  }));
  const ranges = new Float32Array(beams);
  const points = [];
  for (let beam = 0; beam < beams; beam++) {
    const angle = span * (beam / beams - 0.5);
    const bearing = (pose.yaw ?? 0) + angle;
    const crossed = crossings(things, pose, bearing);
    const [cos, sin, ahead, left] = [Math.cos(bearing), Math.sin(bearing), Math.cos(angle), Math.sin(angle)];
    for (const { slope, run, rise } of angles) {
      const { metres, thing } = firstHit(crossed, z, slope);
      const range = metres / run < maxMetres ? metres / run + noise() : NaN;
      if (thing && range)
        onHit?.(thing, pose.x + metres * cos, pose.y + metres * sin, z + metres * slope, metres / run);
      if (elevations) points.push(range * run * ahead, range * run * left, range * rise);
      else ranges[beam] = range || nothing;
    }
  }
  if (elevations) return cloudOf(Float32Array.from(points));
  return { angle_min: -span / 2, angle_increment: span / beams, range_min: 0.05, range_max: maxMetres, ranges };
}
