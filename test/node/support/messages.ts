// Messages as plain objects, which both `encode` and the rclpy peer take.

import { transformOf } from "../../../src/geometry/rigid.js";
import { headerOf, poseMessageOf } from "../../../src/messages/convert.js";

export const header = (frame = "map", seconds = 0) => headerOf(frame, BigInt(Math.round(seconds * 1e9)));

export const posed = (x, y, { yaw = 0, frame = "map", seconds = 0 } = {}) => ({
  header: header(frame, seconds),
  pose: poseMessageOf({ x, y, yaw }),
});

export const link = (parent, child, { x = 0, y = 0, yaw = 0, seconds = 0 } = {}) => ({
  header: header(parent, seconds),
  child_frame_id: child,
  transform: transformOf({ x, y, yaw }),
});

export const START = { x: 1, y: 1 };
export const GOAL = { x: 9, y: 1 };
/** In cells. The near door is on the straight line from START to GOAL. */
export const DOORS = { near: { x: 50, y: 5, width: 1, height: 10 }, far: { x: 50, y: 45, width: 1, height: 10 } };

/** Two rooms of 5 × 6 m in cells of 0.1 m, with a wall at x = 5 and two doors in it. */
export function twoRooms({ frame = "map", seconds = 0, origin = { x: 0, y: 0, yaw: 0 } } = {}) {
  const [width, height] = [100, 60];
  const data = Array(width * height).fill(0);
  for (let row = 0; row < height; row++) {
    if (!Object.values(DOORS).some((door) => row >= door.y && row < door.y + door.height)) data[row * width + 50] = 100;
  }
  return {
    header: header(frame, seconds),
    info: { resolution: 0.1, width, height, origin: poseMessageOf(origin) },
    data,
  };
}

export const patch = (box, value, { frame = "map", seconds = 0 } = {}) => ({
  header: header(frame, seconds),
  ...box,
  data: Array(box.width * box.height).fill(value),
});

/** A keepout mask of one cell, 1 m square, over a door. */
export const zoneAt = (y, { frame = "map", value = 100 } = {}) => ({
  header: header(frame),
  info: { resolution: 1.2, width: 1, height: 1, origin: poseMessageOf({ x: 4.4, y: y - 0.6 }) },
  data: [value],
});

/** Which door a path takes. */
export function doorOf(points) {
  if (points.length === 0) return "none";
  const crossing = points.find(({ x }) => x >= 5);
  return crossing.y < 3 ? "near" : "far";
}

/** Sees a wall `metres` ahead, 1.6 m wide. */
export function wallScan(metres, { frame = "laser", seconds = 0 } = {}) {
  const half = Math.atan(0.8 / metres);
  const ranges = Array.from({ length: 61 }, (_, beam) => metres / Math.cos(half * (beam / 30 - 1)));
  return {
    header: header(frame, seconds),
    angle_min: -half,
    angle_increment: half / 30,
    range_min: 0.1,
    range_max: 10,
    ranges,
  };
}
