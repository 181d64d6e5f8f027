import { estimate, keyOf, type Move, type SearchProblem, type SearchResult } from "./problem.js";

/** A path that grows and shrinks at its end, and never holds a node twice. */
export class Walk<Node> {
  readonly #problem: SearchProblem<Node>;
  /** Here a move's `cost` is the whole walk's up to its node. */
  readonly #stops: Move<Node>[] = [];
  readonly #keys = new Set<unknown>();

  constructor(problem: SearchProblem<Node>, start: Node) {
    this.#problem = problem;
    this.#stops.push({ node: start, cost: 0, heuristic: estimate(problem, start) });
    this.#keys.add(keyOf(problem, start));
  }

  get end(): Move<Node> {
    return this.#stops[this.#stops.length - 1];
  }

  has(node: Node): boolean {
    return this.#keys.has(keyOf(this.#problem, node));
  }

  /** A move onto the walk itself erases the loop that it closes. */
  advance(move: Move<Node>): void {
    const key = keyOf(this.#problem, move.node);
    if (this.#keys.has(key)) {
      while (keyOf(this.#problem, this.end.node) !== key) this.retreat();
      return;
    }
    this.#keys.add(key);
    this.#stops.push({ node: move.node, cost: this.end.cost + move.cost, heuristic: move.heuristic });
  }

  retreat(): void {
    this.#keys.delete(keyOf(this.#problem, this.end.node));
    this.#stops.pop();
  }

  result(iterations: number): SearchResult<Node> {
    return { status: "found", path: this.#stops.map((stop) => stop.node), cost: this.end.cost, iterations };
  }
}
