// What passes between the node and its planning engine. All of it is plain data, in the global frame.
import type { GridPatch, OccupancyGrid } from "../../costmap/types.js";
import type { Pose } from "../../geometry/types.js";
import type { MissionEvent, Progress } from "../../mission/executor.js";
import type { Mission } from "../../mission/mission.js";
import type { Parameters } from "../../parameters/schema.js";
import type { Goal, PlanResult } from "../../replanner/types.js";
import type { MissionReport } from "../mission/report.js";
import type { PlacedScan } from "../observer.js";

export const FIELD_NAMES = ["costmap", "potential", "gradient", "field"] as const;
export type FieldName = (typeof FIELD_NAMES)[number];

export interface PlanRequest {
  readonly id: number;
  readonly start: Pose;
  readonly goal: Pose;
  readonly toleranceMetres: number;
}

export type Change =
  | { readonly kind: "parameters"; readonly parameters: Parameters }
  | { readonly kind: "map"; readonly grid: OccupancyGrid }
  | { readonly kind: "patch"; readonly patch: GridPatch }
  | { readonly kind: "keepout"; readonly grid: OccupancyGrid }
  | ({ readonly kind: "scan"; readonly frame: string } & PlacedScan)
  | { readonly kind: "clear-obstacles" }
  /** `id` tells a goal that is sent again to a new engine from a new goal at the same place. */
  | { readonly kind: "goal"; readonly goal: Goal | undefined; readonly id: number }
  /** The pose that comes with it is worth a new path. */
  | { readonly kind: "moved" }
  /** The node has withdrawn the path on its own, and wants the current one. */
  | { readonly kind: "republish" }
  | { readonly kind: "fields"; readonly wanted: readonly FieldName[] }
  | { readonly kind: "mission"; readonly mission: Mission; readonly progress: Progress | undefined }
  | { readonly kind: "mission-event"; readonly event: MissionEvent; readonly id: number }
  | { readonly kind: "request"; readonly request: PlanRequest }
  | { readonly kind: "forget-request"; readonly id: number };

/** Every change comes with the newest time and pose. */
export interface PlanningInput {
  readonly change: Change;
  readonly timeNs: bigint;
  /** Absent while there can be no path: the robot is lost, or a map cannot be placed. */
  readonly pose: Pose | undefined;
  /** On the node's own stopwatch. It comes back with the answer. */
  readonly sentMs: number;
}

export type PlanSummary = Omit<PlanResult, "path"> & { readonly planMs: number; readonly goalId: number };

export type PlanningOutput =
  | {
      readonly kind: "plan";
      readonly summary: PlanSummary;
      /** A nav_msgs/Path, unless the last one stands. */
      readonly path: Uint8Array | undefined;
      /** Of the oldest input that this answers. */
      readonly sentMs: number;
    }
  /** The last path differs enough from the one being followed to be sent to the controller. */
  | { readonly kind: "follow" }
  | { readonly kind: "field"; readonly name: FieldName; readonly cdr: Uint8Array }
  | { readonly kind: "answer"; readonly id: number; readonly path: Uint8Array; readonly reason: string }
  | { readonly kind: "mission"; readonly report: MissionReport; readonly lastEventId: number }
  | { readonly kind: "warning"; readonly text: string };

/** The buffer of freshly written bytes, as a list to transfer. */
export function bufferOf(bytes: Uint8Array | undefined): ArrayBuffer[] {
  return bytes ? [bytes.buffer as ArrayBuffer] : [];
}
