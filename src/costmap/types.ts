import type { Point, Quaternion } from "../geometry/types.js";

export interface Stamp {
  readonly sec: number;
  readonly nanosec: number;
}

export interface Header {
  readonly stamp?: Stamp;
  readonly frame_id?: string;
}

/** The shape of nav_msgs/OccupancyGrid: 0 is free, 100 occupied, -1 unknown, and row 0 is the bottom row. */
export interface OccupancyGrid {
  readonly header?: Header;
  readonly info: {
    readonly resolution: number;
    readonly width: number;
    readonly height: number;
    readonly origin: { readonly position: Point & { readonly z?: number }; readonly orientation?: Quaternion };
  };
  readonly data: ArrayLike<number>;
}

/** The shape of map_msgs/OccupancyGridUpdate: a rectangle of the last whole grid, in cells. */
export interface GridPatch {
  readonly header?: Header;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly data: ArrayLike<number>;
}

/** The fields of sensor_msgs/LaserScan that matter to a costmap. */
export interface LaserScan {
  readonly angle_min: number;
  readonly angle_increment: number;
  readonly range_min: number;
  readonly range_max: number;
  readonly ranges: ArrayLike<number>;
}

export interface CellChanges {
  readonly kind: "cells";
  /** In row-major order, fours of a first column, a row, a length and a trend. Cells inside a run may have kept their cost. */
  readonly runs: Int32Array;
  /** Of one run's cells after another's. */
  readonly previousCosts: Uint8Array;
  /** Visits just the cells whose cost changed. */
  forEach(visit: (cell: number, previousCost: number) => void): void;
}

/** What one update did to a costmap. The arrays are reused by the next update. */
export type CostChanges =
  | CellChanges
  /**
   * The grid has a new size or origin, and each cell that it kept lies so many columns and rows further, with the cost
   * that it had. What that does to their costs comes as the next change.
   */
  | { readonly kind: "moved"; readonly columns: number; readonly rows: number }
  /** The cells no longer line up, or so much has changed that listing cells would cost more than starting again. */
  | { readonly kind: "everything" };

/** The fields of sensor_msgs/PointCloud2 that matter to a costmap. */
export interface PointCloud {
  readonly width: number;
  readonly height: number;
  readonly fields: readonly { readonly name: string; readonly offset: number; readonly datatype: number }[];
  readonly is_bigendian: boolean;
  readonly point_step: number;
  readonly row_step: number;
  readonly data: Uint8Array;
}
