import type { GridGeometry } from "../geometry/grid.js";
import type { CellBox, Pose } from "../geometry/types.js";
import type { DriveParameters } from "../parameters/drive.js";
import type { Parameters } from "../parameters/schema.js";

export type { Budget } from "../common/work.js";

export type PlanStatus =
  | "found"
  | "no-path"
  | "goal-occupied"
  | "start-occupied"
  | "start-outside-map"
  | "goal-outside-map"
  | "waiting"
  | "timeout"
  | "gave-up";

export interface PlanResult {
  readonly status: PlanStatus;
  /** Why there is no path, in words. Empty when one was found. */
  readonly reason: string;
  /** From the robot's point to the goal's, in the map's frame. Empty unless found. */
  readonly path: Pose[];
  /** In metres of free floor: the best cost-to-goal, or with a turning radius the path's own. Infinite unless found. */
  readonly cost: number;
  /** Of `path`, in metres. */
  readonly length: number;
  /** How much of `path` lies in unknown space, in metres. */
  readonly unknownLength: number;
  /** Cells the search worked on during this call. */
  readonly expansions: number;
  /** How far `tolerance` moved the goal, in metres. */
  readonly goalOffset: number;
  /** Whether the path takes a different route from the last one to this goal, not just a local adjustment of it. */
  readonly switched: boolean;
}

export interface FieldRequest {
  readonly strideCells: number;
  readonly withGradient?: boolean;
  /** The whole grid, unless given. */
  readonly box?: CellBox;
}

/** The cost-to-goal field at every `strideCells`-th cell. Sample (0, 0) is the first cell of the box asked for. */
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

/** Where the robot should end. With no `yaw`, it keeps the heading that it arrives with. */
export interface Goal {
  readonly x: number;
  readonly y: number;
  readonly yaw?: number;
}

/** Which search a field uses, and whether it may trade memory for quicker repairs. */
export interface SearchKind {
  readonly planner: Parameters["planner"];
  readonly favoursSpeed: boolean;
}

/** What one search reads of the parameters. */
export type RouteParameters = Pick<Parameters, "planner" | "allow_unknown" | "tolerance" | "switch_margin"> &
  DriveParameters;
