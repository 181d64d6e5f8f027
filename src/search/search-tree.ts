import { NodeNumbers } from "./node-numbers.js";
import type { SearchResult } from "./problem.js";

/** The nodes that a search has met, by number, each with the move that reached it. */
export class SearchTree<Node> {
  readonly numbers = new NodeNumbers();
  readonly nodes: Node[] = [];
  readonly #parents: number[] = [];
  readonly #moveCosts: number[] = [];

  /** Replaces the node itself too, since two nodes with one key may carry different data about how they were reached. */
  attach(number: number, node: Node, parent: number, moveCost: number): void {
    this.nodes[number] = node;
    this.#parents[number] = parent;
    this.#moveCosts[number] = moveCost;
  }

  /** The start's parent is -1. */
  resultAt(goal: number, iterations: number): SearchResult<Node> {
    const trail: number[] = [];
    for (let number = goal; number >= 0; number = this.#parents[number]) trail.push(number);
    trail.reverse();
    const cost = trail.reduce((sum, number) => sum + this.#moveCosts[number], 0);
    return { status: "found", path: trail.map((number) => this.nodes[number]), cost, iterations };
  }
}
