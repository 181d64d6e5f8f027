import { InputError } from "../../common/input-error.js";
import type { MessageHeader } from "../../messages/types.js";
import { writePath } from "../../messages/write.js";
import { FAILURES, failedResult } from "../../replanner/failure.js";
import { Journey } from "../../replanner/journey.js";
import type { Replanner } from "../../replanner/replanner.js";
import type { PlanResult, PlanStatus } from "../../replanner/types.js";
import type { Answer } from "./observer.js";
import type { Emit, PlanRequest } from "./protocol.js";
import { bufferOf } from "./protocol.js";

interface Open {
  readonly request: PlanRequest;
  readonly sentMs: number;
  journey?: Journey;
  planMs: number;
  expansions: number;
}

/** Answers `make_plan` and Nav2's actions, with searches from the pool, so that a repeated request is a repair. */
export class Requests {
  readonly #replanner: Replanner;
  readonly #emit: Emit;
  readonly #onAnswer: (answer: Answer, header: MessageHeader) => void;
  #open: Open[] = [];

  /** `onAnswer` hears of the requests that the robot follows. */
  constructor(replanner: Replanner, emit: Emit, onAnswer: (answer: Answer, header: MessageHeader) => void) {
    this.#replanner = replanner;
    this.#emit = emit;
    this.#onAnswer = onAnswer;
  }

  add(request: PlanRequest, sentMs: number): void {
    if (request.isFollowed) this.#open = this.#open.filter((open) => open.request.user !== request.user);
    this.#open.push({ request, sentMs, planMs: 0, expansions: 0 });
  }

  cancel({ user, id }: Pick<PlanRequest, "user" | "id">): void {
    this.#open = this.#open.filter(({ request }) => request.user !== user || request.id !== id);
  }

  /** Works on the requests that the robot follows, or on the others. False if it yielded. */
  answer(areFollowed: boolean, header: MessageHeader, shouldYield: () => boolean): boolean {
    const due = this.#open.filter(({ request }) => Boolean(request.isFollowed) === areFollowed);
    for (const [index, open] of due.entries()) {
      if (index > 0 && shouldYield()) return false;
      const startMs = performance.now();
      const { path: poses, ...result } = this.#advance(open, shouldYield);
      open.planMs += performance.now() - startMs;
      open.expansions += result.expansions;
      const { request, journey, sentMs, planMs, expansions } = open;
      if (result.status === "timeout" && !areFollowed) return false;
      this.cancel(request);
      if (result.status === "timeout") {
        // It goes to the back, so that the other action gets the next slice.
        this.#open.push(open);
        return false;
      }
      const reached = journey?.legs.filter((leg) => leg.result.status === "found") ?? [];
      const path = writePath(header, poses);
      const summary = { ...result, expansions, planMs, sentMs };
      const legs = { reachedCount: reached.length, firstLegPoses: reached[0]?.result.path.length ?? 0 };
      this.#emit({ kind: "answer", user: request.user, id: request.id, summary, path, ...legs }, bufferOf(path));
      if (!areFollowed || result.status === "planner-failed") continue;
      this.#replanner.journey = journey;
      const whole = { ...result, status: result.status, expansions, path: poses };
      this.#onAnswer({ result: whole, planMs, pose: request.start, goal: request.goals.at(-1) }, header);
    }
    return true;
  }

  #advance(
    open: Open,
    shouldYield: () => boolean,
  ): Omit<PlanResult, "status"> & { status: PlanStatus | "planner-failed" } {
    const { costmap, pool, settings, pose } = this.#replanner;
    const { request } = open;
    try {
      if (!open.journey) {
        if (settings.extent.kind === "rolling") costmap.centreOn(pose ?? request.start);
        for (const place of [request.start, ...request.goals]) costmap.include(place);
        if (request.isFollowed) this.#replanner.prepareCostmap();
      }
      open.journey ??= new Journey(pool, { ...request, parameters: { ...settings.parameters, ...request.parameters } });
      return open.journey.advance(request.start, { shouldYield });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...failedResult(FAILURES.cutOff, 0), status: "planner-failed", reason: error.message };
    }
  }
}
