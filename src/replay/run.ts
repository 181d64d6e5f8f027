import { counted, rounded } from "../common/words.js";
import type { Mission } from "../mission/mission.js";
import type { PlanEvent, PlanObserver } from "../node/engine/observer.js";
import { startInline } from "../node/host/inline-host.js";
import type { MemoryBus } from "../node/memory-bus.js";
import { PlannerServer } from "../node/nav2/planner-server.js";
import { WayfrontNode } from "../node/topics/wayfront-node.js";
import type { Recording } from "../recordings/types.js";
import { failedResult } from "../replanner/failure.js";
import type { Replanner } from "../replanner/replanner.js";
import type { Extras } from "../viewer/tap.js";
import { playBehaviourTree } from "./behaviour-tree.js";
import { clearanceOn } from "./clearance.js";
import { SOME_PATH } from "./expectations/checker.js";
import { fault } from "./expectations/rules.js";
import type { GivenFiles } from "./given-files.js";
import { MissionLog } from "./mission-log.js";
import { Player } from "./player.js";
import { RecordedPlans } from "./recorded-plans.js";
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
  readonly observer?: { onPlan(event: PlanEvent, extras: Extras): void };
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
  const { range, choices } = setup;
  const { runFile } = options;
  const secondsAt = (timeNs: bigint): number => secondsBetween(recording.startNs, timeNs);
  const tally = new Tally();
  const mission = new MissionLog();
  const verifier = options.verify ? new Verifier() : undefined;
  const recorded = choices.plans === undefined ? undefined : new RecordedPlans();

  const onPlan = (event: PlanEvent): void => {
    const timeNs = player.recorderNs;
    options.observer?.onPlan({ ...event, timeNs }, { recordedPath: recorded?.newest });
    // A mission takes its goal away both when it is done and when it is stuck. Only the second is a blockage.
    if (!event.goal && mission.isDone) return;
    const stuck = event.goal ? undefined : mission.problem;
    const answer = replanOf(event, secondsAt(timeNs), options.withClearance || recorded !== undefined);
    verifier?.check(event.replanner, answer);
    const replan: Replan = stuck === undefined ? answer : { ...answer, status: "no-path", reason: stuck };
    tally.add(replan, event.planMs);
    if (recorded) recorded.ours = replan;
    options.onReplan?.(replan);
  };
  let started!: ReturnType<typeof startNode>;
  const player: Player = new Player(setup, {
    grid: given.grid,
    onWarning: options.onWarning,
    onNodeWarning: (text) => options.onWarning(`At ${rounded(secondsAt(player.recorderNs))} s: ${text}`),
    onStart(bus) {
      runFile?.listen(bus, setup, () => player.recorderNs);
      mission.listen(bus, () => secondsAt(player.recorderNs));
      started = startNode(bus, setup, given.mission, { onPlan });
      recorded?.listen(bus, started.node.core, started.replanner.costmap, setup.takesGoalsFromPlans);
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
  const { sensors } = node.core.inputs;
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
    ...(["scan", "cloud"] as const)
      .filter((kind) => choices[`${kind}s`].length > 0)
      .map((kind) => {
        const ofKind = sensors.filter(({ source }) => source.isCloud === (kind === "cloud"));
        const areUsed = ofKind.every(({ usedCount, droppedCount }) => usedCount > 0 || droppedCount === 0);
        return {
          name: `the ${kind}s are used`,
          failure: unless(areUsed, `no ${kind} has had a transform at its stamp`),
        };
      }),
    ...(verifier?.outcomes() ?? []),
  ];
  const summary: ReplaySummary = {
    ...totals,
    mismatches: verifier?.mismatches ?? null,
    collisions: verifier?.collisions ?? null,
    droppedScans: sensors.reduce((sum, { droppedCount }) => sum + droppedCount, 0),
    comparison: recorded?.finish() ?? null,
    fromSeconds: secondsAt(range.fromNs),
    toSeconds,
    mission: mission.states,
    choices,
    checks,
  };
  return { summary, replanner };
}

function startNode(
  bus: MemoryBus,
  { parameters, nav2 }: Setup,
  mission: Mission | undefined,
  observer: PlanObserver,
): { node: WayfrontNode | PlannerServer; replanner: Replanner } {
  if (!nav2)
    return startInline(bus, observer, (startHost) => new WayfrontNode(bus, { parameters, mission, startHost }));
  const { global_frame, robot_base_frame, field_publish_frequency } = { ...nav2.parameters, ...parameters };
  const settings = {
    ...nav2,
    parameters: { ...nav2.parameters, global_frame, robot_base_frame, field_publish_frequency },
  };
  const { node, replanner } = startInline(
    bus,
    observer,
    (startHost) => new PlannerServer(bus, settings, { startHost }),
  );
  playBehaviourTree(bus, node, (reason) => {
    const result = failedResult({ status: "waiting", reason }, 0);
    observer.onPlan({ replanner, result, timeNs: bus.nowNs(), planMs: 0, pose: node.context.robot });
  });
  return { node, replanner };
}

function replanOf({ replanner, result, pose, goal }: PlanEvent, seconds: number, withClearance = false): Replan {
  const clearance =
    withClearance && result.status === "found" ? clearanceOn(replanner.costmap, result.path) : undefined;
  return { ...result, seconds, pose, goal, clearance };
}
