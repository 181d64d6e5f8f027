import type { GridGeometry } from "../geometry/grid.js";
import { along } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import type { Mission } from "../mission/mission.js";
import type { Goal } from "../replanner/types.js";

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
  readonly goal?: Goal;
  readonly mission?: Mission;
}

export const middleOf = ({ low, high }: Box): Point => along(low, high, 0.5);
