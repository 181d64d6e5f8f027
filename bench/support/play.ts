import { type PlanResult, Replanner } from "wayfront";
import { mean, median, percentile } from "./figures.js";
import { JOURNEY_PARAMETERS, type Journey, type Step } from "./journey.js";

export type Planner = "estar" | "dstar-lite";

/** Times are in milliseconds. The figures for a step count only those that change a cost. */
export interface Played {
  readonly firstMs: number;
  readonly meanMs: number;
  readonly medianMs: number;
  readonly p99Ms: number;
  readonly worstMs: number;
  readonly firstExpansions: number;
  readonly meanExpansions: number;
  readonly bytesPerCell: number;
  /** Of each step that changes a cost. */
  readonly stepsMs: readonly number[];
}

export interface PlayOptions {
  /** Another build's, to play with in place of this one's. */
  readonly Library?: typeof Replanner;
  /** Timed with each step. */
  readonly alsoDo?: (replanner: Replanner) => void;
}

type Observer = (replanner: Replanner, result: PlanResult, step: number) => void;

/** A collection that leaves no planner alive also discards their compiled code, which a running node never sees. */
const lastPlayed = new Map<unknown, Replanner>();

export function applyStep(replanner: Replanner, { pose, patches, scan }: Step): void {
  for (const patch of patches) replanner.applyPatch(patch);
  if (scan) replanner.applyScan(scan, { yaw: 0, ...pose });
  replanner.setPose(pose);
}

/** Plays a journey on a new Replanner. A step is its patches or its scan, inflation, repair and the finished path. */
export function play(journey: Journey, planner: Planner, observe?: Observer, options: PlayOptions = {}): Played {
  const { Library = Replanner, alsoDo } = options;
  const replanner = new Library({ ...JOURNEY_PARAMETERS, planner });
  replanner.setMap(journey.map);
  let hasChanged = false;
  replanner.costmap.subscribe(() => {
    hasChanged = true;
  });
  globalThis.gc?.();
  const timesMs: number[] = [];
  const expansions: number[] = [];
  for (const [index, step] of journey.steps.entries()) {
    hasChanged = index === 0;
    const startMs = performance.now();
    if (index === 0) replanner.setGoal(journey.goal);
    applyStep(replanner, step);
    const result = replanner.replan();
    alsoDo?.(replanner);
    const elapsedMs = performance.now() - startMs;
    if (hasChanged) {
      timesMs.push(elapsedMs);
      expansions.push(result.expansions);
    }
    observe?.(replanner, result, index);
  }
  lastPlayed.set(Library, replanner);
  const stepsMs = timesMs.slice(1);
  return {
    firstMs: timesMs[0],
    meanMs: mean(stepsMs),
    medianMs: median(stepsMs),
    p99Ms: percentile(stepsMs, 0.99),
    worstMs: Math.max(...stepsMs),
    firstExpansions: expansions[0],
    meanExpansions: mean(expansions.slice(1)),
    bytesPerCell: replanner.memoryBytes / journey.map.data.length,
    stepsMs,
  };
}

/** The median of each figure, and of each step's time. */
export function medianPlay(plays: readonly Played[]): Played {
  const { stepsMs, ...figures } = plays[0];
  const names = Object.keys(figures) as (keyof typeof figures)[];
  const medians = Object.fromEntries(names.map((name) => [name, median(plays.map((played) => played[name]))]));
  return {
    ...(medians as typeof figures),
    stepsMs: stepsMs.map((_, step) => median(plays.map((played) => played.stepsMs[step]))),
  };
}

export function playRepeatedly(journey: Journey, planner: Planner, observe?: Observer, count = 5): Played {
  return medianPlay(Array.from({ length: count }, () => play(journey, planner, observe)));
}

/** Plays in each way by turns, so that a drift in the machine's speed touches all alike. Three more rounds go first, to warm up. */
export function playByTurns(journey: Journey, ways: readonly PlayOptions[], rounds: number): Played[] {
  const plays = Array.from({ length: rounds + 3 }, () => ways.map((way) => play(journey, "estar", undefined, way)));
  return ways.map((_, way) => medianPlay(plays.slice(3).map((round) => round[way])));
}
