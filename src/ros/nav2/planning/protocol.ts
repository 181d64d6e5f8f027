// What the ROS thread and the planning thread say to each other.

import type { ClearRegion, SourceOptions } from "../../../costmap/options.js";
import type { GridPatch, LaserScan, OccupancyGrid, PointCloud } from "../../../costmap/types.js";
import type { GridGeometry } from "../../../geometry/grid.js";
import type { CellBox, Pose, Transform } from "../../../geometry/types.js";
import type { Nav2Settings } from "../settings/types.js";

/** In the order of Nav2's error codes, which count up from each action's first. */
export const PLAN_ERRORS = [
  "UNKNOWN",
  "INVALID_PLANNER",
  "TF_ERROR",
  "START_OUTSIDE_MAP",
  "GOAL_OUTSIDE_MAP",
  "START_OCCUPIED",
  "GOAL_OCCUPIED",
  "TIMEOUT",
  "NO_VALID_PATH",
  "NO_VIAPOINTS_GIVEN",
] as const;

export interface PlanFailure {
  readonly error: (typeof PLAN_ERRORS)[number];
  readonly reason: string;
}

export interface PlanRequest {
  /** The action's name. Each has one request at a time, and a new one replaces it. */
  readonly action: string;
  readonly id: number;
  readonly plannerId: string;
  readonly start: Pose;
  readonly goals: readonly Pose[];
  readonly robot: Pose | undefined;
  readonly mayBePartial: boolean;
  readonly timeNs: bigint;
}

export interface PlannedPath {
  /** x, y and yaw of each pose: an array crosses threads far faster than objects do. */
  readonly poses: Float64Array;
  /** For each goal that was reached, how many poses the path has up to there. */
  readonly legEnds: readonly number[];
}

export type Reading = { readonly scan: LaserScan } | { readonly cloud: PointCloud };

export type EngineInput =
  | { readonly kind: "settings"; readonly settings: Nav2Settings }
  | { readonly kind: "map"; readonly grid: OccupancyGrid }
  | { readonly kind: "patch"; readonly patch: GridPatch }
  | { readonly kind: "keepout"; readonly name: string; readonly grid: OccupancyGrid | undefined }
  | {
      readonly kind: "reading";
      readonly source: string;
      readonly reading: Reading;
      readonly toMap: Transform;
      readonly options: SourceOptions;
      readonly robot: Pose | undefined;
    }
  | { readonly kind: "clear"; readonly region: ClearRegion | undefined }
  | { readonly kind: "plan"; readonly request: PlanRequest }
  | { readonly kind: "cancel"; readonly action: string };

export type CostUpdate =
  | { readonly kind: "grid"; readonly shape: ConstructorParameters<typeof GridGeometry>[0]; readonly costs: Uint8Array }
  | { readonly kind: "cells"; readonly cells: Int32Array; readonly costs: Uint8Array; readonly box: CellBox };

export type EngineOutput =
  | CostUpdate
  | {
      readonly kind: "answer";
      readonly action: string;
      readonly id: number;
      readonly answer: PlannedPath | PlanFailure;
    }
  | { readonly kind: "cleared" }
  | { readonly kind: "warning"; readonly text: string };

export function packPoses(poses: readonly Pose[]): Float64Array<ArrayBuffer> {
  const values = new Float64Array(3 * poses.length);
  poses.forEach(({ x, y, yaw }, index) => {
    values[3 * index] = x;
    values[3 * index + 1] = y;
    values[3 * index + 2] = yaw;
  });
  return values;
}

export function unpackPoses(values: Float64Array): Pose[] {
  const poses: Pose[] = [];
  for (let at = 0; at < values.length; at += 3) poses.push({ x: values[at], y: values[at + 1], yaw: values[at + 2] });
  return poses;
}
