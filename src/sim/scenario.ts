import type { GridGeometry } from "../costmap/geometry.js";
import type { Point, Pose } from "../costmap/types.js";
import type { Mission } from "../mission/mission.js";

export const FREE = 0;

export interface Box {
  readonly low: Point;
  readonly high: Point;
}

/** Someone who walks to and fro. */
export interface Walk {
  readonly from: Point;
  readonly to: Point;
  readonly metresPerSecond: number;
}

/** A place for the simulated robot, and a trip through it. */
export interface Scenario {
  readonly geometry: GridGeometry;
  /** The map that the node is given, as occupancy values. Its occupied cells are solid. */
  readonly map: Int8Array;
  /** Solid, but missing from the map. */
  readonly unmapped: readonly Box[];
  /** On the map, but gone. */
  readonly gone: readonly Box[];
  readonly walks: readonly Walk[];
  /** It shuts when the robot comes this near, and the building reports that as a map patch. */
  readonly door?: { readonly box: Box; readonly triggerMetres: number };
  readonly start: Pose;
  /** Absent when a mission sets the goals. */
  readonly goal?: Point;
  readonly mission?: Mission;
}

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

export function between(from: Point, to: Point, fraction: number): Point {
  return { x: from.x + (to.x - from.x) * fraction, y: from.y + (to.y - from.y) * fraction };
}

export const middleOf = ({ low, high }: Box): Point => between(low, high, 0.5);

/** How far along a segment, from 0 to 1, its nearest point to `point` lies. */
export function nearestFraction(point: Point, from: Point, to: Point): number {
  const along = (point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y);
  return Math.min(1, Math.max(0, along / distance(from, to) ** 2 || 0));
}
