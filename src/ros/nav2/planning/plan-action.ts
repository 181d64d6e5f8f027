import type { Pose } from "../../../geometry/types.js";
import { stampOf } from "../../../messages/convert.js";
import { writePath } from "../../../messages/write.js";
import type { Publisher } from "../../../node/bus.js";
import type { GoalEnding } from "../../action.js";
import { type ServerGoal, serveAction } from "../../action-server.js";
import { type Codec, installedCodec } from "../../interfaces.js";
import type { Context } from "../context.js";
import type { GoalMessage, PlanActionType } from "./actions.js";
import { prepareRequest } from "./prepare-request.js";
import { PLAN_ERRORS, type PlanFailure, type PlannedPath, type PlanRequest, unpackPoses } from "./protocol.js";
import { Standby } from "./standby.js";

const RETRY_MS = 10;
const ALL_GOALS = -1;

interface Job {
  readonly goal: ServerGoal;
  readonly startMs: number;
  /** Stops whatever it is waiting for. */
  timer?: NodeJS.Timeout;
  /** Once it has gone to the planning thread. */
  request?: PlanRequest;
}

/** One of the two planning actions. As in Nav2, one goal runs and one waits, and a third displaces the one waiting. */
export class PlanAction {
  readonly #context: Context;
  readonly #action: PlanActionType;
  readonly #plans: Publisher;
  readonly #standby: Standby;
  readonly #goals: Codec<GoalMessage>;
  readonly #results: Codec<Record<string, unknown>>;
  #running: Job | undefined;
  #waiting: ServerGoal | undefined;
  #lastRequest: PlanRequest | undefined;

  constructor(context: Context, action: PlanActionType, plans: Publisher) {
    this.#context = context;
    this.#action = action;
    this.#plans = plans;
    this.#standby = new Standby(context);
    context.on("input", (input) => {
      this.#standby.notice(input);
      // A map that comes just behind a goal may be inflated before that goal is planned.
      if (input.kind === "map") this.#answerFromStandby();
    });
    this.#goals = installedCodec(`${action.type}_Goal`);
    this.#results = installedCodec(`${action.type}_Result`);
    context.own(
      serveAction(context.node, action, { accepts: () => context.isActive, execute: (goal) => this.#take(goal) }),
    );
    context.on("output", (output) => {
      if (output.kind === "answer" && output.action === action.name) this.#hear(output.id, output.answer);
    });
    context.on(
      "failure",
      (reason) => this.#running?.request && this.#fail({ error: "UNKNOWN", reason: `No plan: ${reason}.` }),
    );
  }

  abortAll(reason: string): void {
    this.#dropWaiting("aborted", reason);
    if (this.#running) this.#fail({ error: "UNKNOWN", reason });
  }

  #take(goal: ServerGoal): void {
    goal.onCancel(() => {
      if (goal === this.#waiting) this.#dropWaiting("canceled", "");
      else if (goal === this.#running?.goal) this.#stop("canceled", {});
    });
    const displaced = "A newer goal took its place.";
    this.#dropWaiting("aborted", displaced);
    this.#waiting = goal;
    // A goal that is still waiting for the costmap or a transform has nothing to lose.
    if (!this.#running) this.#startNext();
    else if (!this.#running.request) this.#stop("aborted", { error_msg: displaced });
  }

  #startNext(): void {
    const goal = this.#waiting;
    this.#waiting = undefined;
    this.#running = goal && { goal, startMs: performance.now() };
    if (this.#running) this.#attempt(this.#running);
  }

  #attempt(job: Job): void {
    const context = this.#context;
    const prepared = prepareRequest(context, this.#goals.decode(job.goal.request));
    if ("error" in prepared) {
      if (performance.now() - job.startMs >= 1000 * prepared.patienceSeconds) this.#fail(prepared);
      else job.timer = setTimeout(() => this.#attempt(job), RETRY_MS);
      return;
    }
    const request = { ...prepared, action: this.#action.name, id: (this.#lastRequest?.id ?? 0) + 1 };
    job.request = request;
    this.#lastRequest = request;
    context.emit("input", { kind: "plan", request });
    const limitSeconds = context.settings.planners.find(({ id }) => id === request.plannerId)?.maxPlanningSeconds;
    if (!this.#answerFromStandby() && limitSeconds) {
      const reason = `No plan within max_planning_time (${limitSeconds} s). The same goal again carries on from here.`;
      job.timer = setTimeout(() => this.#fail({ error: "TIMEOUT", reason }), 1000 * limitSeconds);
    }
  }

  /** The planning thread carries on regardless, and its answer stands by for the next goal. */
  #answerFromStandby(): boolean {
    const path = this.#running?.request && this.#standby.pathFor(this.#running.request);
    if (path) this.#succeed(path, ALL_GOALS);
    return path !== undefined;
  }

  #hear(id: number, answer: PlannedPath | PlanFailure): void {
    const request = this.#lastRequest;
    if (id !== request?.id) return;
    const isAwaited = request === this.#running?.request;
    if ("error" in answer) {
      this.#standby.forget();
      if (isAwaited) this.#fail(answer);
      return;
    }
    const poses = unpackPoses(answer.poses);
    const isWhole = answer.legEnds.length === request.goals.length;
    if (isWhole) this.#standby.keep(request, poses, answer.legEnds[0]);
    else this.#standby.forget();
    if (isAwaited) this.#succeed(poses, isWhole ? ALL_GOALS : answer.legEnds.length - 1);
  }

  #succeed(poses: readonly Pose[], lastReached: number): void {
    const path = writePath(this.#context.header(), poses);
    this.#finish("succeeded", path, { last_reached_index: lastReached });
    if (this.#plans.hasSubscribers()) this.#plans.publish(path);
    this.#startNext();
  }

  #fail({ error, reason }: PlanFailure): void {
    this.#context.intake.warn(`${this.#action.name} failed with ${error}. ${reason}`);
    this.#stop("aborted", { error_code: this.#action.firstErrorCode + PLAN_ERRORS.indexOf(error), error_msg: reason });
  }

  /** Ends the running goal with no path. */
  #stop(ending: GoalEnding, fields: Record<string, unknown>): void {
    if (this.#running?.request) this.#context.emit("input", { kind: "cancel", action: this.#action.name });
    this.#finish(ending, writePath(this.#context.header(), []), fields);
    this.#startNext();
  }

  #finish(ending: GoalEnding, path: Uint8Array, fields: Record<string, unknown>): void {
    const job = this.#running;
    if (!job) return;
    clearTimeout(job.timer);
    const planning_time = stampOf(BigInt(Math.round(1e6 * (performance.now() - job.startMs))));
    job.goal.finish(ending, this.#results.encodeAfter(path, { ...fields, planning_time }));
  }

  #dropWaiting(ending: GoalEnding, reason: string): void {
    this.#waiting?.finish(ending, this.#results.encode({ error_msg: reason }));
    this.#waiting = undefined;
  }
}
