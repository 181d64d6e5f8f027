import { InputError } from "../common/input-error.js";
import { Meter, type SearchBudget } from "../search/budget.js";
import { NodeNumbers } from "../search/node-numbers.js";
import { PriorityQueue } from "../search/priority-queue.js";
import { failure, keyOf, nameOf, type SearchResult } from "../search/problem.js";
import { type DStarLiteGraph, estimateBetween, requireEdgeCost } from "./graph.js";

const GOAL = 0;
/** Keys that are equal on paper can differ in their last bit. Only the stopping test may allow for it: a heap cannot. */
const TIE_TOLERANCE = 1 + 1e-9;

/**
 * The optimised D* Lite of Koenig and Likhachev. It searches back from a fixed goal, so that when the robot moves and
 * edges change, `plan` repairs what it knows. Nodes are numbered as they are met, the goal first.
 */
export class DStarLite<Node> {
  readonly goal: Node;
  readonly #graph: DStarLiteGraph<Node>;
  readonly #numbers = new NodeNumbers();
  readonly #nodes: Node[] = [];
  /** The cost to the goal as last expanded, and as the successors now suggest. */
  readonly #g: number[] = [];
  readonly #rhs: number[] = [];
  readonly #queue = new PriorityQueue();
  #start: Node;
  /** The heuristic distance the robot has covered. Adding it to new keys saves lowering all the old ones. */
  #keyOffset = 0;

  constructor(graph: DStarLiteGraph<Node>, start: Node, goal: Node) {
    this.#graph = graph;
    this.#start = start;
    this.goal = goal;
    this.#numberOf(goal);
    this.#rhs[GOAL] = 0;
    this.#requeue(GOAL);
  }

  get start(): Node {
    return this.#start;
  }

  /** Moves the robot, to any node. Does no search. */
  updateStart(start: Node): void {
    this.#keyOffset += estimateBetween(this.#graph, this.#start, start);
    this.#start = start;
  }

  /** Reports one directed edge, once the graph gives its new cost. `oldCost` is exactly the last one. Does no search. */
  flagChanged(from: Node, to: Node, oldCost: number, newCost: number): void {
    requireEdgeCost(this.#graph, from, to, oldCost);
    requireEdgeCost(this.#graph, from, to, newCost);
    const [tail, head] = [this.#numberOf(from), this.#numberOf(to)];
    if (tail === GOAL || tail === head) return;
    if (newCost < oldCost) this.#offer(tail, newCost + this.#g[head]);
    else this.#withdraw(tail, oldCost + this.#g[head]);
  }

  /** The cheapest path from the robot to the goal. After a "timeout", the next call carries on. */
  plan(budget: SearchBudget = {}): SearchResult<Node> {
    const meter = new Meter(budget);
    const start = this.#numberOf(this.#start);
    while (this.#queue.size > 0 && this.#isUnsettled(start)) {
      if (!meter.spend()) return failure("timeout", meter.iterations);
      this.#expand(this.#queue.top);
    }
    // The search may stop before the start's own g is set, so its rhs is the cost.
    const cost = this.#rhs[start];
    if (cost === Infinity) return failure("no-path", meter.iterations);
    return { status: "found", path: this.#pathFrom(start), cost, iterations: meter.iterations };
  }

  #isUnsettled(start: number): boolean {
    return this.#queue.topKey <= this.#keyOf(start) * TIE_TOLERANCE || this.#rhs[start] > this.#g[start];
  }

  #expand(number: number): void {
    if (this.#queue.topKey < this.#keyOf(number)) {
      this.#requeue(number);
      return;
    }
    const node = this.#nodes[number];
    // Costs are read before anything changes, so that a bad one leaves the search as it was.
    const edges = this.#edgesOf(number, this.#graph.predecessors(node), (other) => this.#costOf(other, node));
    const oldG = this.#g[number];
    const isLowering = oldG > this.#rhs[number];
    this.#g[number] = isLowering ? this.#rhs[number] : Infinity;
    this.#requeue(number);
    for (const { other, cost } of edges) {
      if (other === GOAL) continue;
      if (isLowering) this.#offer(other, cost + this.#g[number]);
      else this.#withdraw(other, cost + oldG);
    }
  }

  #offer(number: number, cost: number): void {
    if (cost >= this.#rhs[number]) return;
    this.#rhs[number] = cost;
    this.#requeue(number);
  }

  /** Successors are scanned again only when the way that got worse was the best one. */
  #withdraw(number: number, cost: number): void {
    if (cost !== this.#rhs[number] || cost === Infinity) return;
    this.#rhs[number] = this.#bestSuccessor(number).cost;
    this.#requeue(number);
  }

  /** The first on a tie. */
  #bestSuccessor(number: number): { other: number; cost: number } {
    const node = this.#nodes[number];
    let best = { other: -1, cost: Infinity };
    for (const { other, cost } of this.#edgesOf(number, this.#graph.successors(node), (next) =>
      this.#costOf(node, next),
    )) {
      if (cost + this.#g[other] < best.cost) best = { other, cost: cost + this.#g[other] };
    }
    return best;
  }

  #pathFrom(start: number): Node[] {
    const trail = new Set([start]);
    for (let number = start; number !== GOAL; ) {
      const { other, cost } = this.#bestSuccessor(number);
      if (other < 0 || trail.has(other) || cost > this.#rhs[number] * TIE_TOLERANCE) {
        throw new InputError(
          `The search no longer matches the graph at ${nameOf(this.#graph, this.#nodes[number])}. Flag every changed edge ` +
            "with its exact old cost, mirror successors in predecessors, and use a heuristic that never overestimates.",
        );
      }
      trail.add(other);
      number = other;
    }
    return Array.from(trail, (number) => this.#nodes[number]);
  }

  /** Leaves out loops, so the graph is never asked the cost from a node to itself. */
  #edgesOf(number: number, nodes: Iterable<Node>, costOf: (node: Node) => number): { other: number; cost: number }[] {
    const edges = [];
    for (const node of nodes) {
      const other = this.#numberOf(node);
      if (other !== number) edges.push({ other, cost: costOf(node) });
    }
    return edges;
  }

  #costOf(from: Node, to: Node): number {
    return requireEdgeCost(this.#graph, from, to, this.#graph.cost(from, to));
  }

  #keyOf(number: number): number {
    const estimate = estimateBetween(this.#graph, this.#start, this.#nodes[number]);
    return Math.min(this.#g[number], this.#rhs[number]) + estimate + this.#keyOffset;
  }

  #requeue(number: number): void {
    if (this.#g[number] === this.#rhs[number]) this.#queue.delete(number);
    else this.#queue.set(number, this.#keyOf(number), Math.min(this.#g[number], this.#rhs[number]));
  }

  #numberOf(node: Node): number {
    const key = keyOf(this.#graph, node);
    const number = this.#numbers.find(key);
    if (number >= 0) return number;
    this.#nodes.push(node);
    this.#g.push(Infinity);
    this.#rhs.push(Infinity);
    return this.#numbers.add(key);
  }
}
