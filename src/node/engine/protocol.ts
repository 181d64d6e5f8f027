// What passes between the node and its engine. All of it is plain data, in the global frame.

import type { ClearRegion, SourceOptions } from "../../costmap/options.js";
import type { GridPatch, LaserScan, OccupancyGrid, PointCloud } from "../../costmap/types.js";
import type { GridGeometry } from "../../geometry/grid.js";
import type { Pose, Transform } from "../../geometry/types.js";
import type { MissionEvent, Progress } from "../../mission/executor.js";
import type { Mission } from "../../mission/mission.js";
import type { Settings } from "../../parameters/settings.js";
import type { JourneyOptions } from "../../replanner/journey.js";
import type { RouteParameters } from "../../replanner/route-planner.js";
import type { Goal, PlanResult, PlanStatus } from "../../replanner/types.js";
import type { MissionReport } from "./mission-report.js";

export const FIELD_NAMES = ["costmap", "potential", "gradient", "field"] as const;
export type FieldName = (typeof FIELD_NAMES)[number];

export type NodeStatus = PlanStatus | "arrived" | "not-followed" | "planner-failed";

/** One path that someone has asked for. */
export interface PlanRequest extends Omit<JourneyOptions, "parameters" | "lastSearch"> {
  /** Among the user's requests. One that the robot follows replaces the user's last, and the others queue. */
  readonly id: number;
  readonly start: Pose;
  /** In place of the node's own. */
  readonly parameters: Partial<RouteParameters>;
}

export type Reading = { readonly scan: LaserScan } | { readonly cloud: PointCloud };

export type Change =
  | { readonly kind: "settings"; readonly settings: Settings }
  | { readonly kind: "map"; readonly grid: OccupancyGrid }
  | { readonly kind: "patch"; readonly patch: GridPatch }
  | { readonly kind: "keepout"; readonly name: string; readonly grid: OccupancyGrid | undefined }
  | {
      readonly kind: "reading";
      /** The source and the frame, since several lasers may share a topic. */
      readonly sensor: string;
      readonly reading: Reading;
      readonly sensorToMap: Transform;
      readonly options: SourceOptions;
    }
  | { readonly kind: "clear"; readonly region?: ClearRegion }
  /** The standing route's. `id` tells goals that are sent again to a new engine from new goals at the same places. */
  | { readonly kind: "goals"; readonly goals: readonly Goal[]; readonly id: number }
  /** The pose that comes with it is worth a new path. */
  | { readonly kind: "moved" }
  /** The node has withdrawn the path on its own, and wants the current one. */
  | { readonly kind: "republish" }
  | { readonly kind: "fields"; readonly wanted: readonly FieldName[] }
  | { readonly kind: "local-field"; readonly isWanted: boolean }
  /** From now on, the node wants to hear of every change of the costs. */
  | { readonly kind: "watch-costs" }
  | { readonly kind: "mission"; readonly mission: Mission; readonly progress: Progress | undefined }
  | { readonly kind: "mission-event"; readonly event: MissionEvent; readonly id: number }
  /** The controller has reached this goal, by its own tolerances. */
  | { readonly kind: "arrived"; readonly goal: Goal }
  | { readonly kind: "request"; readonly request: PlanRequest }
  | { readonly kind: "cancel"; readonly user: string; readonly id: number };

/** Every change comes with the newest time and pose. */
export interface EngineInput {
  readonly change: Change;
  readonly timeNs: bigint;
  /** Absent while there can be no path: the robot is lost, or an input is missing. */
  readonly pose: Pose | undefined;
  /** On the node's own stopwatch. It comes back with the answer. */
  readonly sentMs: number;
}

export interface PlanSummary extends Omit<PlanResult, "path" | "status"> {
  readonly status: NodeStatus;
  readonly planMs: number;
  /** Of the oldest input that this answers. */
  readonly sentMs: number;
}

export type CostUpdate =
  | { readonly kind: "grid"; readonly shape: ConstructorParameters<typeof GridGeometry>[0]; readonly costs: Uint8Array }
  | { readonly kind: "cells"; readonly cells: Int32Array; readonly costs: Uint8Array };

export type EngineOutput =
  | CostUpdate
  /** Of the standing route. `path` is a nav_msgs/Path, unless the last one stands. */
  | {
      readonly kind: "plan";
      readonly summary: PlanSummary;
      readonly path: Uint8Array | undefined;
      readonly goalId: number;
      readonly goalsLeft: number;
      /** From the robot's heading to the goal's, in radians. 0 for a goal with none. */
      readonly turnLeft: number;
    }
  /** The last path differs enough from the one being followed to be sent to the controller. */
  | { readonly kind: "follow" }
  | {
      readonly kind: "answer";
      readonly user: string;
      readonly id: number;
      readonly summary: PlanSummary;
      readonly path: Uint8Array;
      /** How many of the goals have a way to them, and how many poses lead to the first. */
      readonly reachedCount: number;
      readonly firstLegPoses: number;
    }
  | { readonly kind: "field"; readonly name: FieldName | "localField"; readonly cdr: Uint8Array }
  | { readonly kind: "mission"; readonly report: MissionReport; readonly lastEventId: number }
  | { readonly kind: "warning"; readonly text: string };

/** `transfer` lists buffers of the output that the engine no longer needs, which then cross threads with no copy. */
export type Emit = (output: EngineOutput, transfer?: ArrayBuffer[]) => void;

/** The buffer of freshly written bytes, as a list to transfer. */
export function bufferOf(bytes: Uint8Array | undefined): ArrayBuffer[] {
  return bytes ? [bytes.buffer as ArrayBuffer] : [];
}
