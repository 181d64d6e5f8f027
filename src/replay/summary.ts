// A replay in words, as rows of a label and its value.

import { counted, placeText, rounded } from "../common/words.js";
import type { Outcome } from "./replan.js";
import type { Choices, MissionState, ReplaySummary } from "./result.js";

export type Row = readonly [label: string, value: string];

const MAX_LISTED_BLOCKAGES = 5;

export function choiceRows(choices: Choices): Row[] {
  const { map, mapUpdates, keepout, scans, pose, goal, tf, globalFrame, baseFrame, clock } = choices;
  const rows: [string, string | undefined][] = [
    ["map", map === undefined ? "built from scans" : [map, mapUpdates].filter(Boolean).join(", ")],
    ["keepout", keepout],
    ["scans", scans.join(", ")],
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
    ...summary.mission.slice(-1).map((state): Row => ["mission", missionText(state)]),
    ["digest", summary.digest],
  ];
}

function missionText({ seconds, status, reason, steps }: MissionState): string {
  const left = steps.map(({ action, place }) => (place ? `${action} at ${place}` : action)).join(", ");
  return `${status} since ${rounded(seconds)} s. ${reason || (left && `Left to do: ${left}.`)}`;
}

export function outcomeRows(outcomes: readonly Outcome[]): Row[] {
  return outcomes.map(({ name, failure }) => (failure ? ["FAILED", `${name}. ${failure.text}`] : ["passed", name]));
}
