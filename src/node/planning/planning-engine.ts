import type { Pose } from "../../geometry/types.js";
import { frameName, headerOf } from "../../messages/convert.js";
import type { MessageHeader } from "../../messages/types.js";
import { writePath } from "../../messages/write.js";
import { findCollision } from "../../replanner/collision.js";
import { Replanner } from "../../replanner/replanner.js";
import type { Goal, PlanResult } from "../../replanner/types.js";
import type { Emit, Engine } from "../host/engine.js";
import type { PlacedScan, PlanObserver } from "../observer.js";
import { FieldBuilder } from "./field-builder.js";
import { isMateriallyNew } from "./followed-path.js";
import { mergeInputs } from "./merge.js";
import { MissionRunner } from "./mission-runner.js";
import { PlanRequests } from "./plan-requests.js";
import { bufferOf, type Change, type PlanningInput, type PlanningOutput } from "./protocol.js";

/** A path that has become wrong stands this long at most. Most repairs are quicker, and replace it with no gap. */
const GRACE_MS = 100;
const STILL_SEARCHING = "The old path no longer holds. Searching for another.";

/** The work from a change until its answer. */
interface Cycle {
  readonly sentMs: number;
  readonly startMs: number;
  planMs: number;
  expansions: number;
  /** Whether the path goes out even if it is the same as the last. */
  mustPublish: boolean;
}

/** The node's half that lives beside the planner: changes in, finished messages out. */
export class PlanningEngine implements Engine<PlanningInput> {
  readonly replanner = new Replanner();
  readonly #emit: Emit<PlanningOutput>;
  readonly #observer: PlanObserver | undefined;
  readonly #fields: FieldBuilder;
  readonly #requests: PlanRequests;
  #mission: MissionRunner | undefined;
  #timeNs = 0n;
  #pose: Pose | undefined;
  #goal: Goal | undefined;
  #goalId = 0;
  #idleCount = 0;
  #scan: PlacedScan | undefined;
  #cycle: Cycle | undefined;
  #published: { path: readonly Pose[]; goal: Goal | undefined } = { path: [], goal: undefined };
  #followed: readonly Pose[] = [];
  #goalOffset = 0;
  /** Whether anything but the robot's jitter has changed since the last result. */
  #hasChanged = false;

  constructor(emit: Emit<PlanningOutput>, observer?: PlanObserver) {
    this.#emit = emit;
    this.#observer = observer;
    this.#fields = new FieldBuilder(this.replanner, emit);
    this.#requests = new PlanRequests(this.replanner, emit);
    this.replanner.on("warning", (text) => emit({ kind: "warning", text }));
    this.replanner.costmap.subscribe(() => {
      this.#hasChanged = true;
      this.#fields.markChanged();
    });
  }

  merge = mergeInputs;

  accept(inputs: readonly PlanningInput[]): void {
    const startMs = performance.now();
    for (const { change, sentMs } of inputs) {
      if (this.#acceptAside(change)) continue;
      this.#cycle ??= { sentMs, startMs, planMs: 0, expansions: 0, mustPublish: false };
      this.#cycle.mustPublish ||= change.kind !== "scan" && change.kind !== "moved";
      this.#hasChanged ||= change.kind !== "scan";
      this.#apply(change);
    }
    const { timeNs, pose } = inputs[inputs.length - 1];
    this.#timeNs = timeNs;
    if (!this.#cycle) return;
    this.#pose = pose;
    if (pose) this.replanner.setPose(pose);
    else this.replanner.clearPose();
    this.#cycle.planMs += performance.now() - startMs;
  }

  work(shouldYield: () => boolean): boolean {
    const cycle = this.#cycle;
    if (!cycle) return true;
    const startMs = performance.now();
    const slice = this.replanner.replan({ shouldYield });
    cycle.planMs += performance.now() - startMs;
    cycle.expansions += slice.expansions;
    const result = { ...slice, expansions: cycle.expansions };
    if (result.status === "timeout") {
      const mustWithdraw = performance.now() - cycle.startMs > GRACE_MS && this.#isPublishedWrong();
      if (mustWithdraw) this.#publish({ ...result, reason: STILL_SEARCHING }, cycle, true);
      return false;
    }
    this.#cycle = undefined;
    this.#publish(result, cycle, this.#isWorthPublishing(result, cycle));
    if (result.goalOffset !== this.#goalOffset) this.#fields.markChanged();
    this.#goalOffset = result.goalOffset;
    this.#hasChanged = false;
    const { replanner } = this;
    const { planMs } = cycle;
    const event = {
      replanner,
      result,
      planMs,
      timeNs: this.#timeNs,
      pose: this.#pose,
      goal: this.#goal,
      scan: this.#scan,
      missionSteps: this.#mission?.steps,
    };
    this.#observer?.onPlan(event);
    return true;
  }

  idle(shouldYield: () => boolean): boolean {
    const header = this.#header();
    const jobs = [
      () => this.#mission?.advance(this.#pose, shouldYield) ?? true,
      () => this.#requests.answer(header, shouldYield),
      () => this.#fields.build(header, shouldYield),
    ];
    // Each is called even when time is up, and they take turns to go first, so that none can starve another.
    const first = this.#idleCount++ % jobs.length;
    return [...jobs.slice(first), ...jobs.slice(0, first)].map((job) => job()).every(Boolean);
  }

  /** Takes a change that has no bearing on the robot's path. */
  #acceptAside(change: Change): boolean {
    if (change.kind === "fields") this.#fields.request(change.wanted);
    else if (change.kind === "request") this.#requests.add(change.request);
    else if (change.kind === "forget-request") this.#requests.forget(change.id);
    else if (change.kind === "mission") this.#mission = new MissionRunner(change, this.replanner, this.#emit);
    else if (change.kind === "mission-event") this.#mission?.handle(change);
    else return false;
    return true;
  }

  #apply(change: Change): void {
    const { replanner } = this;
    switch (change.kind) {
      case "map":
        replanner.setMap(change.grid);
        return;
      case "patch":
        replanner.applyPatch(change.patch);
        return;
      case "keepout":
        replanner.setKeepoutMask(change.grid);
        return;
      case "clear-obstacles":
        replanner.clearObstacles();
        return;
      case "scan":
        if (replanner.applyScan(change.scan, change.sensorToMap)) this.#scan = change;
        return;
      case "goal":
        this.#goal = change.goal;
        this.#goalId = change.id;
        this.#followed = [];
        this.#fields.markChanged();
        if (change.goal) replanner.setGoal(change.goal);
        else replanner.clearGoal();
        return;
      case "republish":
        this.#followed = [];
        return;
      case "parameters":
        this.#followed = [];
        this.#fields.markChanged();
        replanner.setParameters(change.parameters);
    }
  }

  #isWorthPublishing({ status, path }: PlanResult, { mustPublish }: Cycle): boolean {
    const standing = this.#published.path;
    if (path.length === 0) return standing.length > 0 || (mustPublish && status !== "waiting");
    if (mustPublish || standing.length === 0) return true;
    const isSame = (pose: Pose, index: number) => pose.x === standing[index].x && pose.y === standing[index].y;
    return this.#hasChanged && !(path.length === standing.length && path.every(isSame));
  }

  #isPublishedWrong(): boolean {
    const { path, goal } = this.#published;
    if (path.length === 0) return false;
    if (goal?.x !== this.#goal?.x || goal?.y !== this.#goal?.y) return true;
    return findCollision(this.replanner.costmap, path, this.replanner.parameters.allow_unknown) !== undefined;
  }

  #publish({ path: poses, ...result }: PlanResult, { planMs, sentMs }: Cycle, withPath: boolean): void {
    const path = withPath ? writePath(this.#header(), poses) : undefined;
    this.#emit({ kind: "plan", summary: { ...result, planMs, goalId: this.#goalId }, path, sentMs }, bufferOf(path));
    if (!withPath) return;
    this.#published = { path: poses, goal: this.#goal };
    const { costmap, parameters } = this.replanner;
    if (poses.length === 0 || !parameters.follow_path) this.#followed = [];
    else if (isMateriallyNew(poses, this.#followed, { costmap, allowUnknown: parameters.allow_unknown })) {
      this.#followed = poses;
      this.#emit({ kind: "follow" });
    }
  }

  #header(): MessageHeader {
    return headerOf(frameName(this.replanner.parameters.global_frame), this.#timeNs);
  }
}
