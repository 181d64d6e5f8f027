import type { Point, Vector3 } from "../geometry/types.js";

export interface Inflation {
  readonly inflationRadiusMetres: number;
  readonly costScalingFactor: number;
}

/** An inflation that comes after keepout zones, and so spreads from them as well as from obstacles. */
export interface ZoneInflation extends Inflation {
  /** The names of the masks that it comes after. Default: all. */
  readonly masks?: readonly string[];
}

/** Nav2's voxel grid, where a cell is an obstacle only with returns in more voxels than the threshold. */
export interface Voxels {
  readonly originMetres: number;
  readonly heightMetres: number;
  readonly markThreshold: number;
}

export interface CostmapOptions extends Inflation {
  /** A costmap is already inflated, so only sensed obstacles are inflated on top of it. */
  readonly mapType: "map" | "costmap";
  /** Cells this near an obstacle block, whatever the inflation radius. */
  readonly inscribedRadiusMetres: number;
  /** By default zones are not inflated. */
  readonly zoneInflation?: ZoneInflation;
  /** Of the grid that is built from scans while there is no map. */
  readonly scanGridMetresPerCell: number;
  /** Whether unknown space goes on past the map's edge. Default false. */
  readonly goesBeyondMap?: boolean;
  /** False reads unknown space as free. Default true. */
  readonly trackUnknownSpace?: boolean;
  /** False grades the values of a map below `lethalThreshold`, instead of reading them as free. Default true. */
  readonly trinary?: boolean;
  /** The lowest value of a map that is an obstacle. Default 100. */
  readonly lethalThreshold?: number;
  /** A value of a map that blocks, but is no obstacle and is not inflated. Default: none. */
  readonly inscribedValue?: number;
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
  /** The same for all the sources of a channel that have it. By default one return marks a cell. */
  readonly voxels?: Voxels;
}

/** A square along the map frame's axes, or everything outside it. */
export interface ClearRegion {
  readonly centre: Point;
  readonly sideMetres: number;
  readonly outside?: boolean;
}
