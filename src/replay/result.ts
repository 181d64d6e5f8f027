// What a replay reports. `wayfront/testing` exports these, so they name nothing of the node's.
import type { Point } from "../geometry/types.js";
import type { PlanStatus } from "../replanner/types.js";
import type { Outcome } from "./replan.js";

/** What a replay uses, in words and names. An input that it does without is absent. */
export interface Choices {
  /** Whether the node stands in for Nav2's planner_server. */
  readonly nav2: boolean;
  /** What paths keep from obstacles: the inscribed radius of the padded shape. */
  readonly robotRadiusMetres: number;
  readonly map?: string;
  readonly mapUpdates?: string;
  readonly keepout?: string;
  readonly scans: readonly string[];
  readonly clouds: readonly string[];
  /** The topic of the recorded plans that ours are compared with. */
  readonly plans?: string;
  readonly pose: string;
  readonly goal: string;
  readonly tf: readonly string[];
  readonly globalFrame: string;
  readonly baseFrame: string;
  readonly clock: string;
}

/** A time with no path, after the node had all its inputs. */
export interface Blockage {
  readonly fromSeconds: number;
  /** The end of the replay, if no path came again. */
  readonly toSeconds: number;
  /** As it began. */
  readonly status: PlanStatus;
  readonly reason: string;
  /** Where the robot was last seen. */
  readonly place?: Point;
}

export interface Totals {
  /** Answers for which the node had every input. */
  readonly replans: number;
  /** Those of them that had a path. */
  readonly found: number;
  /** Paths that took a different route from the last. */
  readonly switches: number;
  readonly blockages: readonly Blockage[];
  /** The wall time of a replan: the only thing here that differs between runs. */
  readonly latencyMs: { readonly mean: number; readonly median: number; readonly p99: number; readonly max: number };
  /** Of the status and path of every replan. */
  readonly digest: string;
}

/** What the node said of its mission. It stands until the next. */
export interface MissionState {
  /** From the start of the recording. */
  readonly seconds: number;
  readonly status: "waiting" | "planning" | "driving" | "acting" | "done" | "no-plan" | "timeout";
  /** Why there is no plan, or what is missing. */
  readonly reason: string;
  /** Those that remain. */
  readonly steps: readonly { readonly action: string; readonly place: string | null }[];
}

/** In metres, and null where there is nothing to measure. */
export interface PlanFigures {
  readonly meanLength: number | null;
  /** Of each path's least distance to an obstacle. */
  readonly meanClearance: number | null;
  readonly leastClearance: number | null;
  /** How often a path strays over a metre from the one before it. */
  readonly switches: number;
}

/** A recording's own plans beside ours, taken at the same moments and measured in the same way. */
export interface PlanComparison {
  readonly count: number;
  /** Those for which we had a path to the same goal. The figures cover only these. */
  readonly compared: number;
  readonly recorded: PlanFigures;
  readonly ours: PlanFigures;
}

export interface ReplaySummary extends Totals {
  /** The window that was replayed, from the start of the recording. */
  readonly fromSeconds: number;
  readonly toSeconds: number;
  readonly choices: Choices;
  /** Null unless the replay was verified. */
  readonly mismatches: number | null;
  readonly collisions: number | null;
  /** Scans and clouds left out for lack of a transform at their stamp. */
  readonly droppedScans: number;
  /** Null unless the recording has plans. */
  readonly comparison: PlanComparison | null;
  /** Empty without `mission_file`. */
  readonly mission: readonly MissionState[];
  /** Whether anything was planned, and what verifying found. */
  readonly checks: readonly Outcome[];
}
