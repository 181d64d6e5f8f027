import type { GridGeometry } from "../costmap/geometry.js";
import type { Pose } from "../costmap/types.js";

export type PlanStatus =
  | "found"
  | "no-path"
  | "goal-occupied"
  | "start-occupied"
  | "start-outside-map"
  | "goal-outside-map"
  | "waiting"
  | "timeout";

export interface PlanResult {
  readonly status: PlanStatus;
  /** Why there is no path, in words. Empty when one was found. */
  readonly reason: string;
  /** From the robot's point to the goal's, in the map's frame. Empty unless found. Poses are shared between results. */
  readonly path: readonly Pose[];
  /** The best cost-to-goal at the robot, in metres of free floor. Infinite unless found. */
  readonly cost: number;
  /** Of `path`, in metres. */
  readonly length: number;
  /** Cells the search worked on during this call. */
  readonly expansions: number;
  /** How far `tolerance` moved the goal, in metres. */
  readonly goalOffset: number;
  /** Whether the path takes a different route from the last one to this goal, not just a local adjustment of it. */
  readonly switched: boolean;
}

/** Bounds one call. Work cut short is kept, and the next call carries on from it. */
export interface Budget {
  readonly maxExpansions?: number;
  /** Polled a few times each millisecond of work. */
  readonly shouldYield?: () => boolean;
}

/** The cost-to-goal field at every `strideCells`-th cell. Sample (i, j) is cell (i, j) × `strideCells`. */
export interface FieldSamples {
  readonly geometry: GridGeometry;
  readonly strideCells: number;
  readonly columns: number;
  readonly rows: number;
  /** Row-major. Infinite where blocked or unreachable, NaN where the search has not settled: never a stale value. */
  readonly costsMetres: Float32Array;
  /** The gradient of the cost in the map's frame, if asked for. It points away from the goal. */
  readonly gradientX?: Float32Array;
  readonly gradientY?: Float32Array;
}
