import type { OccupancyGrid, Point } from "../costmap/types.js";
import type { Parameters } from "../parameters/schema.js";

/** A position in metres, with a heading in radians that defaults to 0. */
export interface Place extends Point {
  readonly yaw?: number;
}

/** Where `child` is fixed in `parent`, in metres and radians. What is left out is 0. */
export interface FixedTransform {
  readonly parent: string;
  readonly child: string;
  readonly x?: number;
  readonly y?: number;
  readonly z?: number;
  readonly roll?: number;
  readonly pitch?: number;
  readonly yaw?: number;
}

/** Topics to use in place of those found by type. "none" uses no topic of that kind. */
export interface TopicOverrides {
  readonly map?: string;
  readonly keepout?: string;
  readonly scan?: string | readonly string[];
  readonly pose?: string;
  readonly goal?: string;
  readonly tf?: string | readonly string[];
}

export interface ReplayOptions {
  /** In place of the recording's goals. "end" is where the robot finished. */
  readonly goal?: Place | "end";
  /** Plans from here throughout, in place of the robot's pose. */
  readonly start?: Place;
  /** A map file or a grid, in place of the recording's maps. */
  readonly map?: string | OccupancyGrid;
  /** The node's parameters. `global_frame` and `robot_base_frame` override the frames found. */
  readonly parameters?: Partial<Parameters>;
  readonly topics?: TopicOverrides;
  /** Each replaces the recording's transform to the same child, if it has one. */
  readonly transforms?: readonly FixedTransform[];
  /** Seconds from the start of the recording. Earlier maps, goals and static transforms still apply. */
  readonly from?: number;
  readonly to?: number;
  /** Checks every replan against a fresh search, and every path against the costmap. */
  readonly verify?: boolean;
}
