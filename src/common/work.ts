/** Bounds one call. Work cut short is kept, and the next call carries on from it. */
export interface Budget {
  readonly maxExpansions?: number;
  /** Polled a few times each millisecond of work. */
  readonly shouldYield?: () => boolean;
}

const EXPANSIONS_BETWEEN_POLLS = 2048;

/** Counts one call's expansions against its budget. */
export class Work {
  /** With no instance alive, each full garbage collection would make V8 discard the searches' compiled loops. */
  static readonly keptAlive: Work = new Work();

  expansions = 0;
  /** Once true it stays true, so a caller can check it after several searches. */
  interrupted = false;
  #budget: Budget;
  #nextPoll = EXPANSIONS_BETWEEN_POLLS;

  constructor(budget: Budget = {}) {
    this.#budget = budget;
  }

  /** For the little work that is left once an answer is certain. */
  liftBudget(): void {
    this.#budget = {};
  }

  /** Does at least this much more before it next asks whether to yield. */
  postponePoll(expansions: number): void {
    this.#nextPoll = Math.max(this.#nextPoll, this.expansions + expansions);
  }

  /** Asked before each step. The first poll comes after some work, so that every call makes progress. */
  mustStop(): boolean {
    if (this.expansions >= (this.#budget.maxExpansions ?? Infinity)) this.interrupted = true;
    else if (this.expansions >= this.#nextPoll) {
      this.#nextPoll = this.expansions + EXPANSIONS_BETWEEN_POLLS;
      this.interrupted ||= this.#budget.shouldYield?.() ?? false;
    }
    return this.interrupted;
  }
}
