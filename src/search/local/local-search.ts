import { seededRandom } from "../../common/random.js";
import { Meter, type SearchBudget } from "../budget.js";
import { estimate, failure, type Move, movesFrom, type SearchProblem, type SearchResult } from "../problem.js";
import { requireFinite } from "../require-number.js";

export interface LocalSearchOptions extends SearchBudget {
  /** The same seed gives the same result. 1 by default. */
  readonly seed?: number;
}

export interface LocalSearchResult<Node> extends SearchResult<Node> {
  /** The goal, or else the node with the least heuristic that was seen. */
  readonly best: Node;
}

/** What the local searches share: a budget, chance, and the best node so far. */
export class LocalSearch<Node> {
  readonly meter: Meter;
  readonly random: () => number;
  readonly #problem: SearchProblem<Node>;
  #best: Pick<Move<Node>, "node" | "heuristic">;

  constructor(problem: SearchProblem<Node>, options: LocalSearchOptions) {
    const { seed = 1 } = options;
    requireFinite("seed", seed);
    this.meter = new Meter(options);
    this.random = seededRandom(seed);
    this.#problem = problem;
    this.#best = { node: problem.start, heuristic: estimate(problem, problem.start) };
  }

  notice(move: Move<Node>): void {
    if (move.heuristic < this.#best.heuristic) this.#best = move;
  }

  movesFrom(node: Node): Move<Node>[] {
    const moves = movesFrom(this.#problem, node);
    for (const move of moves) this.notice(move);
    return moves;
  }

  /** Undefined for an empty list. */
  pick<Item>(items: readonly Item[]): Item | undefined {
    return items[Math.floor(this.random() * items.length)];
  }

  succeed(result: SearchResult<Node>): LocalSearchResult<Node> {
    return { ...result, best: result.path[result.path.length - 1] };
  }

  fail(status: "no-path" | "cut-off" | "timeout"): LocalSearchResult<Node> {
    return { ...failure(status, this.meter.iterations), best: this.#best.node };
  }
}
