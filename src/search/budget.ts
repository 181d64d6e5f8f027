import { requireCount } from "./require-number.js";

/** Bounds a search, which then ends with the status "timeout". */
export interface SearchBudget {
  /** 5 million by default, so that a search of an endless graph ends. */
  readonly maxIterations?: number;
  /** Polled every 256 iterations: a deadline or a cancellation. */
  readonly shouldStop?: () => boolean;
}

const DEFAULT_MAX_ITERATIONS = 5_000_000;

/** Counts iterations against a budget. */
export class Meter {
  iterations = 0;
  readonly #maxIterations: number;
  readonly #shouldStop: (() => boolean) | undefined;

  constructor({ maxIterations = DEFAULT_MAX_ITERATIONS, shouldStop }: SearchBudget) {
    requireCount("maxIterations", maxIterations);
    this.#maxIterations = maxIterations;
    this.#shouldStop = shouldStop;
  }

  /** Counts one iteration, or returns false if there is none left. */
  spend(): boolean {
    if (this.iterations >= this.#maxIterations) return false;
    if ((this.iterations & 255) === 255 && this.#shouldStop?.()) return false;
    this.iterations++;
    return true;
  }
}
