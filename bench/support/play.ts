import { type PlanResult, Replanner } from "wayfront";
import { mean, median, percentile } from "./figures.js";
import { JOURNEY_PARAMETERS, type Journey } from "./journey.js";

export type Planner = "estar" | "dstar-lite";

/** Times are in milliseconds. */
export interface Played {
  readonly firstMs: number;
  readonly meanMs: number;
  readonly medianMs: number;
  readonly p99Ms: number;
  readonly worstMs: number;
  readonly firstExpansions: number;
  readonly meanExpansions: number;
  readonly bytesPerCell: number;
}

type Observer = (replanner: Replanner, result: PlanResult, step: number) => void;

/** A collection that leaves no planner alive also discards their compiled code, which a running node never sees. */
const lastPlayed: Replanner[] = [];

/** Plays a journey on a new Replanner. A step is patches, inflation, repair and the finished path. */
export function play(journey: Journey, planner: Planner, observe?: Observer): Played {
  const replanner = new Replanner({ ...JOURNEY_PARAMETERS, planner });
  replanner.setMap(journey.map);
  globalThis.gc?.();
  const timesMs: number[] = [];
  const expansions: number[] = [];
  for (const [step, { pose, patches }] of journey.steps.entries()) {
    const startMs = performance.now();
    if (step === 0) replanner.setGoal(journey.goal);
    for (const patch of patches) replanner.applyPatch(patch);
    replanner.setPose(pose);
    const result = replanner.replan();
    timesMs.push(performance.now() - startMs);
    expansions.push(result.expansions);
    observe?.(replanner, result, step);
  }
  lastPlayed[0] = replanner;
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
  };
}

/** The median of each figure over several plays. */
export function playRepeatedly(journey: Journey, planner: Planner, observe?: Observer): Played {
  const plays = Array.from({ length: 5 }, () => play(journey, planner, observe));
  const names = Object.keys(plays[0]) as (keyof Played)[];
  return Object.fromEntries(
    names.map((name) => [name, median(plays.map((played) => played[name]))]),
  ) as unknown as Played;
}
