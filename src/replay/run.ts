import { startInlineNode } from "../node/inline.js";
import type { PlanEvent } from "../node/observer.js";
import type { Recording } from "../recordings/types.js";
import type { Replanner } from "../replanner/replanner.js";
import { measureClearance } from "./clearance.js";
import { SOME_PATH } from "./expectations/checker.js";
import { fault } from "./expectations/rules.js";
import type { GivenFiles } from "./given-files.js";
import { Player } from "./player.js";
import type { Outcome, Replan } from "./replan.js";
import type { RunFile } from "./run-file.js";
import type { Choices, Setup } from "./setup.js";
import { Tally, type Totals } from "./tally.js";
import { secondsBetween } from "./time-range.js";
import { Verifier } from "./verifier.js";
import { counted } from "./words.js";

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
  /** Whether anything was planned, and what verifying found. */
  readonly checks: readonly Outcome[];
}

export interface RunOptions {
  readonly verify?: boolean;
  readonly withClearance?: boolean;
  readonly stopAtFirstPath?: boolean;
  readonly runFile?: RunFile;
  readonly onWarning: (text: string) => void;
  readonly onProgress?: (timeNs: bigint) => void;
  /** The event's time is the recorder's, and its replanner is still in the state that it planned on. */
  readonly onReplan?: (replan: Replan, event: PlanEvent) => void;
}

/** Runs the node on a recording. */
export async function runReplay(
  recording: Recording,
  setup: Setup,
  given: GivenFiles,
  options: RunOptions,
): Promise<{ summary: ReplaySummary; replanner: Replanner }> {
  const { range, parameters, choices } = setup;
  const { runFile, onWarning } = options;
  const secondsAt = (timeNs: bigint): number => secondsBetween(recording.startNs, timeNs);
  const tally = new Tally();
  const verifier = options.verify ? new Verifier() : undefined;

  let hasPlacedScan = false;
  const onPlan = (event: PlanEvent): void => {
    const { replanner, result, pose, goal } = event;
    const timeNs = player.recorderNs;
    const clearance = options.withClearance && result.status === "found" ? clearanceOf(event) : undefined;
    const replan = { ...result, seconds: secondsAt(timeNs), pose, goal, clearance, missionSteps: event.missionSteps };
    hasPlacedScan ||= event.scan !== undefined;
    tally.add(replan, event.planMs);
    verifier?.check(replanner, replan);
    options.onReplan?.(replan, { ...event, timeNs });
  };
  let started!: ReturnType<typeof startInlineNode>;
  const player: Player = new Player(setup, {
    grid: given.grid,
    onWarning,
    onStart(bus) {
      runFile?.listen(bus, () => player.recorderNs);
      started = startInlineNode(bus, { parameters, mission: given.mission, observer: { onPlan } });
    },
  });

  for await (const message of recording.messages({ topics: player.topics, endNs: range.toNs })) {
    player.play(message);
    options.onProgress?.(message.timeNs);
    if (runFile) await runFile.flush();
    if (options.stopAtFirstPath && tally.found > 0) break;
  }
  player.finish();
  const { node, replanner } = started;
  const waitingFor = node.waitingFor();

  const toSeconds = secondsAt(range.toNs);
  const totals = tally.finish(toSeconds);
  const why =
    totals.blockages.at(0)?.reason ??
    (waitingFor.length > 0 ? `still waiting for ${waitingFor.join("; ")}` : tally.last?.reason);
  const nothing = `the replay ended with no path in ${counted(totals.replans, "replan")}${why ? `: ${why.replace(/\.$/, "")}` : ""}`;
  const checks: Outcome[] = [
    { name: SOME_PATH, failure: totals.found > 0 ? undefined : fault(toSeconds, undefined, nothing) },
    ...(verifier?.outcomes() ?? []),
  ];
  if (node.droppedScans > 0 && !hasPlacedScan) {
    checks.push({
      name: "scans were used",
      failure: fault(toSeconds, undefined, "no scan has had a transform at its stamp"),
    });
  }
  const summary: ReplaySummary = {
    ...totals,
    mismatches: verifier?.mismatches ?? null,
    collisions: verifier?.collisions ?? null,
    droppedScans: node.droppedScans,
    fromSeconds: secondsAt(range.fromNs),
    toSeconds,
    choices,
    checks,
  };
  return { summary, replanner };
}

function clearanceOf({ replanner: { costmap }, result }: PlanEvent): Replan["clearance"] {
  const { geometry } = costmap;
  return geometry && measureClearance({ geometry, isObstacle: (cell) => costmap.isObstacle(cell) }, result.path);
}
