// A room 10 m by 6 m, and the messages that a robot stack would send about it.
import type { Peer } from "./peer.js";

export const GRID = "nav_msgs/msg/OccupancyGrid";
export const PATCH = "map_msgs/msg/OccupancyGridUpdate";
export const POSE = "geometry_msgs/msg/PoseStamped";
export const PATH = "nav_msgs/msg/Path";
export const TF = "tf2_msgs/msg/TFMessage";

const [WIDTH, HEIGHT, METRES_PER_CELL] = [100, 60, 0.1];
export const START = { x: 1.05, y: 3.05 };
export const GOAL = { x: 9.05, y: 3.05 };

type Point = { x: number; y: number };

export const stampAt = (seconds: number) => ({ sec: Math.floor(seconds), nanosec: Math.floor((seconds % 1) * 1e9) });
export const wallSeconds = () => Date.now() / 1000;
const header = (frame_id: string, seconds: number) => ({ frame_id, stamp: stampAt(seconds) });

export const emptyRoom = () => ({
  header: header("map", 0),
  info: { resolution: METRES_PER_CELL, width: WIDTH, height: HEIGHT },
  data: new Int8Array(WIDTH * HEIGHT),
});

/** Fills cells from y = `fromMetres` to `toMetres` of a wall that stands between x = 5 and 5.2. */
export function wall(fromMetres: number, toMetres: number, occupancy = 100) {
  const height = Math.round((toMetres - fromMetres) / METRES_PER_CELL);
  const y = Math.round(fromMetres / METRES_PER_CELL);
  return { header: header("map", 0), x: 50, y, width: 2, height, data: new Int8Array(2 * height).fill(occupancy) };
}

export const poseAt = (position: Point, frame = "map", seconds = 0) => ({
  header: header(frame, seconds),
  pose: { position },
});

export const link = (parent: string, child: string, seconds: number, { x, y }: Point, yaw = 0) => ({
  header: header(parent, seconds),
  child_frame_id: child,
  transform: { translation: { x, y }, rotation: { z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) } },
});

export const pointsOf = (path: any): Point[] => path.poses.map(({ pose }: any) => pose.position);
export const isNear = (a: Point | undefined, b: Point) => a !== undefined && Math.hypot(a.x - b.x, a.y - b.y) < 1e-3;
export const endsAt = (goal: Point) => (path: any) => isNear(pointsOf(path).at(-1), goal);
export const isWithdrawn = (path: any) => path.poses.length === 0;

/** The y at which a path passes the wall. */
export function crossing(path: any) {
  const points = pointsOf(path);
  const index = points.findIndex(({ x }) => x >= 5.1);
  if (index < 1) return Number.NaN;
  const [a, b] = [points[index - 1], points[index]];
  return a.y + ((b.y - a.y) * (5.1 - a.x)) / (b.x - a.x);
}

/** Publishes once, as soon as the node listens. */
export async function send(peer: Peer, name: string, type: string, message: object) {
  const publisher = await peer.advertise(name, type);
  await publisher.matched();
  await publisher.publish(message);
  return publisher;
}

export async function latch(peer: Peer, name: string, type: string, message: object) {
  await (await peer.advertise(name, type, { delivery: "latched" })).publish(message);
}

export const pathsOn = (peer: Peer, name = "plan") => peer.subscribe(name, PATH, { delivery: "latched" });

/** The least that gives a path: a map, a pose and a goal. */
export async function planAcross(peer: Peer, { prefix = "", goal = GOAL } = {}) {
  const paths = await pathsOn(peer, `${prefix}plan`);
  await latch(peer, `${prefix}map`, GRID, emptyRoom());
  await latch(peer, `${prefix}pose`, POSE, poseAt(START));
  await send(peer, `${prefix}goal_pose`, POSE, poseAt(goal));
  return { paths, path: await paths.next(endsAt(goal)) };
}
