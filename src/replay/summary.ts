// A replay in words, as rows of a label and its value.

import { counted, placeText, rounded } from "../common/words.js";
import type { Outcome } from "./replan.js";
import type { Choices, MissionState, PlanComparison, PlanFigures, ReplaySummary } from "./result.js";

export type Row = readonly [label: string, value: string];

const MAX_LISTED_BLOCKAGES = 5;

export function choiceRows(choices: Choices): Row[] {
  const { map, mapUpdates, keepout, scans, clouds, plans, pose, goal, tf, globalFrame, baseFrame, clock } = choices;
  const rows: [string, string | undefined][] = [
    ["planner", choices.nav2 ? "as Nav2's planner_server, asked once a second" : undefined],
    ["radius", `${rounded(choices.robotRadiusMetres, 3)} m`],
    ["map", map === undefined ? "built from scans" : [map, mapUpdates].filter(Boolean).join(", ")],
    ["keepout", keepout],
    ["scans", scans.join(", ")],
    ["clouds", clouds.join(", ")],
    ["plans", plans],
    ["transforms", tf.join(", ")],
    ["frames", `${baseFrame} in ${globalFrame}`],
    ["pose", pose],
    ["goal", goal],
    ["time", clock],
  ];
  return rows.flatMap(([label, value]) => (value ? [[label, value]] : []));
}

export function summaryRows(summary: ReplaySummary, elapsedSeconds: number): Row[] {
  const { replans, found, switches, blockages, latencyMs, mismatches, collisions, droppedScans } = summary;
  const recordedSeconds = summary.toSeconds - summary.fromSeconds;
  const blockedSeconds = blockages.reduce((sum, { fromSeconds, toSeconds }) => sum + toSeconds - fromSeconds, 0);
  const listed = blockages
    .slice(0, MAX_LISTED_BLOCKAGES)
    .map(({ fromSeconds, toSeconds, place, status, reason }): Row => {
      const where = place ? `, from ${placeText(place)}` : "";
      return ["", `${rounded(fromSeconds)} to ${rounded(toSeconds)} s${where}: ${status}. ${reason}`];
    });
  const unlisted = blockages.length - listed.length;
  const latency = Object.entries(latencyMs).map(([name, ms]) => `${name} ${rounded(ms)} ms`);
  const when = (isShown: boolean, row: Row): Row[] => (isShown ? [row] : []);
  return [
    ["replayed", `${rounded(recordedSeconds, 1)} s of recording in ${rounded(elapsedSeconds)} s`],
    ["replans", `${replans}, ${found} with a path, ${counted(switches, "route switch", "route switches")}`],
    ["blockages", blockages.length === 0 ? "none" : `${blockages.length}, ${rounded(blockedSeconds)} s in all`],
    ...listed,
    ...when(unlisted > 0, ["", `and ${unlisted} more, which --json lists`]),
    ...when(replans > 0, ["latency", latency.join(", ")]),
    ...when(droppedScans > 0, ["dropped", `${counted(droppedScans, "scan")}, for lack of a transform`]),
    ...when(mismatches !== null, [
      "verified",
      `${counted(mismatches ?? 0, "mismatch", "mismatches")}, ${counted(collisions ?? 0, "collision")}`,
    ]),
    ...comparisonRows(summary.comparison),
    ...summary.mission.slice(-1).map((state): Row => ["mission", missionText(state)]),
    ["digest", summary.digest],
  ];
}

function comparisonRows(comparison: PlanComparison | null): Row[] {
  if (!comparison) return [];
  const { count, compared, recorded, ours } = comparison;
  const metres = (value: number | null): string => (value === null ? "none" : `${rounded(value)} m`);
  const both = (text: (figures: PlanFigures) => string): string => `recorded ${text(recorded)}; ours ${text(ours)}`;
  const head: Row = [
    "compared",
    `${compared} of ${counted(count, "recorded plan")}: those for which we had a path too`,
  ];
  if (compared === 0) return [head];
  return [
    head,
    ["length", both(({ meanLength }) => `${metres(meanLength)} on average`)],
    ["clearance", both((each) => `${metres(each.meanClearance)} on average, ${metres(each.leastClearance)} at least`)],
    ["switches", both(({ switches }) => String(switches))],
  ];
}

function missionText({ seconds, status, reason, steps }: MissionState): string {
  const left = steps.map(({ action, place }) => (place ? `${action} at ${place}` : action)).join(", ");
  return `${status} since ${rounded(seconds)} s. ${reason || (left && `Left to do: ${left}.`)}`;
}

export function outcomeRows(outcomes: readonly Outcome[]): Row[] {
  return outcomes.map(({ name, failure }) => (failure ? ["FAILED", `${name}. ${failure.text}`] : ["passed", name]));
}
