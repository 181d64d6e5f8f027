import { counted, rounded } from "../common/words.js";
import { startInlineNode } from "../node/inline.js";
import type { PlanEvent, PlanObserver } from "../node/observer.js";
import type { Recording } from "../recordings/types.js";
import type { Replanner } from "../replanner/replanner.js";
import { measureClearance } from "./clearance.js";
import { SOME_PATH } from "./expectations/checker.js";
import { fault } from "./expectations/rules.js";
import type { GivenFiles } from "./given-files.js";
import { MissionLog } from "./mission-log.js";
import { Player } from "./player.js";
import type { Outcome, Replan } from "./replan.js";
import type { ReplaySummary } from "./result.js";
import type { RunFile } from "./run-file.js";
import type { Setup } from "./setup.js";
import { Tally } from "./tally.js";
import { secondsBetween } from "./time-range.js";
import { Verifier } from "./verifier.js";

interface RunOptions {
  readonly verify?: boolean;
  readonly withClearance?: boolean;
  readonly stopAtFirstPath?: boolean;
  readonly runFile?: RunFile;
  /** Its events are in the recorder's time. */
  readonly observer?: PlanObserver;
  readonly onWarning: (text: string) => void;
  readonly onProgress?: (timeNs: bigint) => void;
  readonly onReplan?: (replan: Replan) => void;
}

/** Runs the node on a recording. */
export async function runReplay(
  recording: Recording,
  setup: Setup,
  given: GivenFiles,
  options: RunOptions,
): Promise<{ summary: ReplaySummary; replanner: Replanner }> {
  const { range, parameters, choices } = setup;
  const { runFile } = options;
  const secondsAt = (timeNs: bigint): number => secondsBetween(recording.startNs, timeNs);
  const tally = new Tally();
  const mission = new MissionLog();
  const verifier = options.verify ? new Verifier() : undefined;
  let hasPlacedScan = false;

  const onPlan = (event: PlanEvent): void => {
    const timeNs = player.recorderNs;
    options.observer?.onPlan({ ...event, timeNs });
    hasPlacedScan ||= event.scan !== undefined;
    // A mission takes its goal away both when it is done and when it is stuck. Only the second is a blockage.
    if (!event.goal && mission.isDone) return;
    const stuck = event.goal ? undefined : mission.problem;
    const answer = replanOf(event, secondsAt(timeNs), options.withClearance);
    verifier?.check(event.replanner, answer);
    const replan: Replan = stuck === undefined ? answer : { ...answer, status: "no-path", reason: stuck };
    tally.add(replan, event.planMs);
    options.onReplan?.(replan);
  };
  let started!: ReturnType<typeof startInlineNode>;
  const player: Player = new Player(setup, {
    grid: given.grid,
    onWarning: options.onWarning,
    onNodeWarning: (text) => options.onWarning(`At ${rounded(secondsAt(player.recorderNs))} s: ${text}`),
    onStart(bus) {
      runFile?.listen(bus, () => player.recorderNs);
      mission.listen(bus, () => secondsAt(player.recorderNs));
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
  const toSeconds = secondsAt(range.toNs);
  const totals = tally.finish(toSeconds);
  const why = totals.blockages.at(0)?.reason ?? mission.problem ?? `Still waiting for ${node.waitingFor().join("; ")}`;
  const unless = (passed: boolean, what: string) =>
    passed ? undefined : fault(toSeconds, undefined, what.replace(/\.$/, ""));
  const checks: Outcome[] = [
    {
      name: SOME_PATH,
      failure: unless(
        totals.found > 0,
        `the replay ended with no path in ${counted(totals.replans, "replan")}. ${why}`,
      ),
    },
    ...(choices.scans.length > 0
      ? [
          {
            name: "the scans are used",
            failure: unless(hasPlacedScan || node.droppedScans === 0, "no scan has had a transform at its stamp"),
          },
        ]
      : []),
    ...(verifier?.outcomes() ?? []),
  ];
  const summary: ReplaySummary = {
    ...totals,
    mismatches: verifier?.mismatches ?? null,
    collisions: verifier?.collisions ?? null,
    droppedScans: node.droppedScans,
    fromSeconds: secondsAt(range.fromNs),
    toSeconds,
    mission: mission.states,
    choices,
    checks,
  };
  return { summary, replanner };
}

function replanOf(
  { replanner: { costmap }, result, pose, goal }: PlanEvent,
  seconds: number,
  withClearance = false,
): Replan {
  const { geometry, costs } = costmap;
  const isObstacle = (cell: number): boolean => costmap.isObstacle(cell);
  const isMeasured = withClearance && geometry && result.status === "found";
  return {
    ...result,
    seconds,
    pose,
    goal,
    clearance: isMeasured ? measureClearance({ geometry, costs, isObstacle }, result.path) : undefined,
  };
}
