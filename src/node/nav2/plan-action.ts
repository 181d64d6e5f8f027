import type { Codec } from "../../messages/codec.js";
import { stampOf } from "../../messages/convert.js";
import { writePath } from "../../messages/write.js";
import type { GoalEnding, Publisher, ServerGoal } from "../bus.js";
import type { EngineOutput, NodeStatus, PlanRequest } from "../engine/protocol.js";
import type { ServerContext } from "./context.js";
import type { GoalMessage, PlanActionType, PlanFailure } from "./plan-request.js";
import { errorOf, PLAN_ERRORS, prepareRequest } from "./plan-request.js";

const RETRY_SECONDS = 0.01;
const ALL_GOALS = -1;

interface Job {
  readonly goal: ServerGoal;
  readonly startSeconds: number;
  /** Stops whatever it is waiting for. */
  stopTimer?: () => void;
  /** Once it has gone to the engine. */
  request?: PlanRequest;
}

/** One of the two planning actions. As in Nav2, one goal runs and one waits, and a third displaces the one waiting. */
export class PlanAction {
  readonly #context: ServerContext;
  readonly #action: PlanActionType;
  readonly #plans: Publisher;
  readonly #onEnd: (status: NodeStatus, reason: string) => void;
  readonly #goals: Codec<GoalMessage>;
  readonly #results: Codec<Record<string, unknown>>;
  #running: Job | undefined;
  #waiting: ServerGoal | undefined;
  #lastRequest: PlanRequest | undefined;

  /** `onEnd` hears how each goal ended, unless it was cancelled or displaced. */
  constructor(
    context: ServerContext,
    action: PlanActionType,
    plans: Publisher,
    onEnd: (status: NodeStatus, reason: string) => void,
  ) {
    const { core, handle } = context;
    this.#context = context;
    this.#action = action;
    this.#plans = plans;
    this.#onEnd = onEnd;
    this.#goals = handle.bus.codecOf(`${action.type}_Goal`);
    this.#results = handle.bus.codecOf(`${action.type}_Result`);
    handle.own(
      handle.bus.serveAction(action, { accepts: () => context.isActive, execute: (goal) => this.#take(goal) }),
    );
    core.on("output", (output) => output.kind === "answer" && output.user === action.name && this.#hear(output));
    core.on("failure", (cause) => {
      const reason = `No plan: the planning thread stopped (${cause}).`;
      if (this.#running?.request) this.#fail({ error: "UNKNOWN", reason }, "planner-failed");
    });
  }

  abortAll(reason: string): void {
    this.#dropWaiting("aborted", reason);
    if (this.#running) this.#fail({ error: "UNKNOWN", reason }, "waiting");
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
    this.#running = goal && { goal, startSeconds: this.#context.handle.bus.steadySeconds() };
    if (this.#running) this.#attempt(this.#running);
  }

  #attempt(job: Job): void {
    const { handle, core, settings } = this.#context;
    const prepared = prepareRequest(this.#context, this.#goals.decode(job.goal.request));
    if ("error" in prepared) {
      if (this.#secondsOf(job) >= (prepared.patienceSeconds ?? 0)) this.#fail(prepared, "waiting");
      else job.stopTimer = handle.after(RETRY_SECONDS, () => this.#attempt(job));
      return;
    }
    const request = { ...prepared, user: this.#action.name, id: (this.#lastRequest?.id ?? 0) + 1 };
    job.request = this.#lastRequest = request;
    core.inputs.send({ kind: "request", request });
    const limitSeconds = settings.planners.find(({ id }) => id === request.family)?.maxPlanningSeconds;
    if (limitSeconds) {
      const reason = `No plan within max_planning_time (${limitSeconds} s). The same goal again carries on from here.`;
      job.stopTimer = handle.after(limitSeconds, () => this.#fail({ error: "TIMEOUT", reason }, "timeout"));
    }
  }

  #hear(answer: EngineOutput & { kind: "answer" }): void {
    const request = this.#lastRequest;
    if (answer.id !== request?.id) return;
    const { summary, path, reachedCount } = answer;
    const isWhole = reachedCount === request.goals.length;
    this.#context.core.diagnostics.countPlan(summary);
    if (request !== this.#running?.request) return;
    if (summary.status === "found") this.#succeed(path, isWhole ? ALL_GOALS : reachedCount - 1);
    else this.#fail({ error: errorOf(answer, request, this.#context), reason: summary.reason }, summary.status);
  }

  #succeed(path: Uint8Array, lastReached: number): void {
    this.#finish("succeeded", path, { last_reached_index: lastReached });
    if (this.#plans.hasSubscribers()) this.#plans.publish(path);
    this.#onEnd("found", "");
    this.#startNext();
  }

  #fail({ error, reason }: PlanFailure, status: NodeStatus): void {
    this.#context.handle.warn(`${this.#action.name} failed with ${error}. ${reason}`);
    this.#onEnd(status, reason);
    this.#stop("aborted", { error_code: this.#action.firstErrorCode + PLAN_ERRORS.indexOf(error), error_msg: reason });
  }

  /** Ends the running goal with no path. */
  #stop(ending: GoalEnding, fields: Record<string, unknown>): void {
    const request = this.#running?.request;
    if (request) this.#context.core.inputs.send({ kind: "cancel", user: request.user, id: request.id });
    this.#finish(ending, writePath(this.#context.frames.header(), []), fields);
    this.#startNext();
  }

  #finish(ending: GoalEnding, path: Uint8Array, fields: Record<string, unknown>): void {
    const job = this.#running;
    if (!job) return;
    job.stopTimer?.();
    const planning_time = stampOf(BigInt(Math.round(1e9 * this.#secondsOf(job))));
    job.goal.finish(ending, this.#results.encodeAfter(path, { ...fields, planning_time }));
  }

  #secondsOf(job: Job): number {
    return this.#context.handle.bus.steadySeconds() - job.startSeconds;
  }

  #dropWaiting(ending: GoalEnding, reason: string): void {
    this.#waiting?.finish(ending, this.#results.encode({ error_msg: reason }));
    this.#waiting = undefined;
  }
}
