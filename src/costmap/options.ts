import type { Point, Vector3 } from "../geometry/types.js";

export interface CostmapOptions {
  /** A costmap is already inflated, so only sensed obstacles are inflated on top of it. */
  readonly mapType: "map" | "costmap";
  /** Cells this near an obstacle block, whatever the inflation radius. */
  readonly inscribedRadiusMetres: number;
  readonly inflationRadiusMetres: number;
  readonly costScalingFactor: number;
  /** Of the grid that is built from scans while there is no map. */
  readonly scanGridMetresPerCell: number;
  /** False reads unknown space as free. Default true. */
  readonly trackUnknownSpace?: boolean;
  /** False grades the values of a map below `lethalThreshold`, instead of reading them as free. Default true. */
  readonly trinary?: boolean;
  /** The lowest value of a map that is an obstacle. Default 100. */
  readonly lethalThreshold?: number;
  /** Whether graded inflation replaces unknown cost. Default false. */
  readonly inflateUnknown?: boolean;
  /** Whether unknown cells are inflated as obstacles are. Default false. */
  readonly inflateAroundUnknown?: boolean;
  /** The outline that `clearFootprint` clears, in the robot's frame. Default: the inscribed circle. */
  readonly footprint?: readonly Point[];
  /** A mark that no return has renewed for this long is forgotten. 0, the default, is never. */
  readonly markLifetimeSeconds?: number;
}

/** How one sensor's readings are used: Nav2's observation source. */
export interface SourceOptions {
  readonly obstacleMinRangeMetres: number;
  readonly obstacleMaxRangeMetres: number;
  readonly raytraceMinRangeMetres: number;
  readonly raytraceMaxRangeMetres: number;
  /** Whether a reading of +inf, or of `range_max` or more, clears. It never marks. Default false. */
  readonly infIsValid?: boolean;
  /** Default true. */
  readonly marking?: boolean;
  /** Default true. */
  readonly clearing?: boolean;
  /** Returns outside this band of heights in the map's frame mark nothing, but their beams clear. Default: no band. */
  readonly minHeightMetres?: number;
  readonly maxHeightMetres?: number;
  /** Where the beams start, in the map's frame, for readings that are given in another frame than the sensor's. */
  readonly origin?: Vector3;
  /** A beam clears only the marks of its own channel, which is any whole number. Default 0. */
  readonly channel?: number;
}

export const OBSTACLE_CHANNELS = 5;

/** A square along the map frame's axes, or everything outside it. */
export interface ClearRegion {
  readonly centre: Point;
  readonly sideMetres: number;
  readonly outside?: boolean;
}
