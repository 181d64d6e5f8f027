import { InputError } from "../../common/input-error.js";
import type { Point, Pose } from "../../geometry/types.js";
import type { Progress } from "../../mission/executor.js";
import { afterArrival, afterEvent, afterMove, afterPlan, beginMission } from "../../mission/executor.js";
import type { Job } from "../../mission/job.js";
import type { Mission } from "../../mission/mission.js";
import type { MissionPlan } from "../../mission/mission-planner.js";
import { MissionPlanner } from "../../mission/mission-planner.js";
import type { Parameters } from "../../parameters/schema.js";
import type { Replanner } from "../../replanner/replanner.js";
import type { Goal } from "../../replanner/types.js";
import type { MissionReport } from "./mission-report.js";
import { reportOn } from "./mission-report.js";
import type { Change, Emit } from "./protocol.js";

/** Carries out a mission on the planner's thread: it decides when to plan again, and does that work in slices. */
export class MissionSession {
  readonly #mission: Mission;
  readonly #replanner: Replanner;
  readonly #emit: Emit;
  #progress: Progress;
  #lastEventId = 0;
  #planning: { readonly planner: MissionPlanner; readonly parameters: Parameters } | undefined;
  #job: Job<MissionPlan> | undefined;
  /** What the newest plan began from. Anything else calls for another. */
  #planned: Pick<Progress, "facts" | "barred"> | undefined;
  #shouldYield: (() => boolean) | undefined;
  #warnings: string[] = [];
  #reported: MissionReport | undefined;

  constructor({ mission, progress }: Change & { kind: "mission" }, replanner: Replanner, emit: Emit) {
    this.#mission = mission;
    this.#replanner = replanner;
    this.#emit = emit;
    this.#progress = progress ?? beginMission(mission);
  }

  /** The remaining steps, in words. */
  get steps(): readonly string[] | undefined {
    return this.#reported?.steps;
  }

  /** An event that does not fit is ignored, with a warning in the next report. */
  handle({ event, id }: Change & { kind: "mission-event" }): void {
    this.#lastEventId = id;
    try {
      this.#progress = afterEvent(this.#mission, this.#progress, event);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#warnings.push(
        `Ignored ${JSON.stringify(event.text.slice(0, 80))} on mission/${event.kind}. ${error.message}`,
      );
      return;
    }
    // Facts can arrive faster than plans are made, so they wait for the next one. The end of a step cannot.
    if (event.kind === "done" || event.kind === "failed") this.#job = undefined;
  }

  arriveAt({ x, y, yaw = 0 }: Goal): void {
    this.#progress = afterArrival(this.#mission, this.#progress, { x, y, yaw }, { xy_goal_tolerance: 0 });
  }

  /** Sends a report if anything in it has changed. False if it has more to do. */
  advance(shouldYield: () => boolean): boolean {
    const robot = this.#replanner.pose;
    const hasMap = this.#replanner.costmap.geometry !== undefined;
    this.#shouldYield = shouldYield;
    if (robot !== undefined && hasMap) this.#work(robot);
    else this.#job = this.#planned = undefined;

    const missing = hasMap ? (robot ? undefined : "the robot's pose") : "a map";
    const report = reportOn(this.#mission, this.#progress, missing, this.#warnings);
    const last = this.#reported;
    const isNews =
      report.plan !== last?.plan || this.#warnings.length > 0 || !isSameRecord(report.progress, last.progress);
    this.#warnings = [];
    this.#reported = report;
    if (isNews) this.#emit({ kind: "mission", report, lastEventId: this.#lastEventId });
    return this.#job === undefined;
  }

  #work(robot: Pose): void {
    const mission = this.#mission;
    const planner = this.#currentPlanner();
    this.#progress = afterMove(mission, this.#progress, robot);
    if (this.#job === undefined) this.#beginIfDue(planner, robot);
    const step = this.#job?.next();
    if (step?.done) {
      this.#progress = afterPlan(this.#progress, step.value);
      this.#job = undefined;
    }
    this.#progress = afterArrival(mission, this.#progress, robot, this.#replanner.parameters);
    if (this.#progress.status === "acting") this.#job = undefined;
    else if (this.#job === undefined) this.#beginIfDue(planner, robot);
  }

  #beginIfDue(planner: MissionPlanner, robot: Point): void {
    const { status, facts, steps, barred } = this.#progress;
    // A move that counts makes new facts, so it is noticed here too.
    const hasChanged = facts !== this.#planned?.facts || barred !== this.#planned.barred;
    if (status === "acting" || !(hasChanged || (status !== "done" && planner.prices.isStale))) return;
    this.#planned = { facts, barred };
    this.#job = planner.plan({ robot, facts, held: steps, barred });
  }

  #currentPlanner(): MissionPlanner {
    const { pool, parameters } = this.#replanner;
    if (this.#planning?.parameters !== parameters) {
      this.#planning?.planner.dispose();
      const planner = new MissionPlanner(this.#mission, pool, parameters, () => this.#shouldYield?.() ?? false);
      this.#planning = { planner, parameters };
      this.#job = this.#planned = undefined;
    }
    return this.#planning.planner;
  }
}

/** What the plan's JSON leaves out, and a restart needs. */
function isSameRecord(a: Progress, b: Progress): boolean {
  return a.endedSteps === b.endedSteps && a.barred === b.barred;
}
