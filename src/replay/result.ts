// What a replay reports. `wayfront/testing` exports these, so they name nothing of the node's.
import type { Point } from "../geometry/types.js";
import type { PlanStatus } from "../replanner/types.js";
import type { Outcome } from "./replan.js";

/** What a replay uses, in words and names. An input that it does without is absent. */
export interface Choices {
  readonly map?: string;
  readonly mapUpdates?: string;
  readonly keepout?: string;
  readonly scans: readonly string[];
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

export interface ReplaySummary extends Totals {
  /** The window that was replayed, from the start of the recording. */
  readonly fromSeconds: number;
  readonly toSeconds: number;
  readonly choices: Choices;
  /** Null unless the replay was verified. */
  readonly mismatches: number | null;
  readonly collisions: number | null;
  /** Scans left out for lack of a transform at their stamp. */
  readonly droppedScans: number;
  /** Empty without `mission_file`. */
  readonly mission: readonly MissionState[];
  /** Whether anything was planned, and what verifying found. */
  readonly checks: readonly Outcome[];
}
