import { counted } from "../common/words.js";
import type { Work } from "../viewer/scene.js";
import type { Demo } from "./demo.js";

const round = (value: number) => Number(value.toPrecision(4));

function statistics(works: readonly Work[]) {
  const times = works.map(({ ms }) => ms).sort((a, b) => a - b);
  const mean = (values: number[]) => round(values.reduce((a, b) => a + b, 0) / Math.max(1, values.length));
  return {
    count: works.length,
    mean_ms: mean(times),
    median_ms: round(times[times.length >> 1] ?? 0),
    worst_ms: round(times.at(-1) ?? 0),
    mean_expansions: Math.round(mean(works.map(({ expansions }) => expansions))),
  };
}

/** The run so far, as `--json` prints it. */
export function summarise({ simulator, tally, latest, replanner, hands, isFinished }: Demo) {
  return {
    arrived: isFinished,
    status: latest?.result.status ?? "waiting",
    reason: hands?.plan.reason || (latest?.result.reason ?? ""),
    steps: hands?.doneSteps,
    planner: replanner.parameters.planner,
    seconds: round(simulator.elapsedSeconds),
    distance: round(simulator.distanceMetres),
    reversed: round(simulator.reversedMetres),
    collisions: simulator.collisions,
    least_clearance: round(simulator.leastClearanceMetres),
    switches: tally.abandonedPaths.length,
    first_searches: statistics(tally.firstSearches),
    repairs: statistics(tally.repairs),
    fresh_searches: statistics(tally.freshSearches),
  };
}

type Summary = ReturnType<typeof summarise>;

export function describeTrip(summary: Summary): string {
  const { arrived, reason, steps, seconds, distance, reversed, collisions, least_clearance, switches } = summary;
  const backwards = reversed > 0 ? ` (${reversed.toFixed(1)} m in reverse)` : "";
  const trip = `${distance.toFixed(1)} m${backwards} in ${seconds.toFixed(1)} s, least clearance ${least_clearance.toFixed(2)} m`;
  const events = `${counted(switches, "route switch", "route switches")}, ${counted(collisions, "collision")}`;
  const [success, failure] = steps
    ? ["Finished the mission", "The mission is unfinished"]
    : ["Reached the goal", "Stopped short of the goal"];
  const done = steps?.map(({ action, place }) => (place === null ? action : `${action} at ${place}`)).join(", ");
  return [`${arrived ? success : failure}: ${trip}, ${events}.`, done && `Steps done: ${done}.`, !arrived && reason]
    .filter(Boolean)
    .join("\n");
}

/** A table of what planning cost, with a heading row. */
export function costRows({ planner, first_searches, repairs, fresh_searches }: Summary): string[][] {
  const kinds = { "first search": first_searches, repair: repairs, "fresh search, to compare": fresh_searches };
  return [
    [planner === "estar" ? "E*" : "D* Lite", "count", "mean ms", "median ms", "worst ms", "cells expanded"],
    ...Object.entries(kinds)
      .filter(([, { count }]) => count > 0)
      .map(([name, work]) => [
        name,
        String(work.count),
        ...[work.mean_ms, work.median_ms, work.worst_ms].map((ms) => ms.toFixed(2)),
        work.mean_expansions.toLocaleString("en"),
      ]),
  ];
}
