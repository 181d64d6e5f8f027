import type { Work } from "../common/work.js";

/** Yields the expansions that it has just made, and returns its answer. */
export type Steps<Answer> = Generator<number, Answer>;

/**
 * Runs a search that cannot be repaired, over as many calls as it takes. Input that comes faster than it can finish
 * would start it again for ever, so until a plan is complete, each new start goes twice as far before it yields.
 */
export class Resumable<Answer> {
  /** Undefined until the search has finished. */
  answer: Answer | undefined;
  #steps: Steps<Answer> | undefined;
  #expansions = 0;
  #expansionsBeforeYielding = 0;

  /** With no steps, it only forgets. */
  restart(steps?: Steps<Answer>): void {
    this.#expansionsBeforeYielding = Math.max(this.#expansionsBeforeYielding, 2 * this.#expansions);
    this.#expansions = 0;
    this.#steps = steps;
    this.answer = undefined;
  }

  /** Undefined if the work was interrupted. */
  run(work: Work): Answer | undefined {
    if (this.#expansions === 0) work.postponePoll(this.#expansionsBeforeYielding);
    while (this.#steps && !work.mustStop()) {
      const step = this.#steps.next();
      if (step.done) [this.answer, this.#steps] = [step.value, undefined];
      else {
        this.#expansions += step.value;
        work.expansions += step.value;
      }
    }
    return this.answer;
  }

  notePlanComplete(): void {
    this.#expansions = this.#expansionsBeforeYielding = 0;
  }
}
