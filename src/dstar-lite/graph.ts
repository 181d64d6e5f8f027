import { InputError } from "../common/input-error.js";
import { nameOf } from "../search/problem.js";

/** A directed graph whose costs may change. */
export interface DStarLiteGraph<Node> {
  successors(node: Node): Iterable<Node>;
  /** Mirrors `successors` exactly. */
  predecessors(node: Node): Iterable<Node>;
  /** Above 0, or ∞ for an edge that is closed. */
  cost(from: Node, to: Node): number;
  /**
   * From the robot to any node, not to the goal. Under all future costs it must never overestimate, and must obey the
   * triangle inequality. The default, 0, is always safe.
   */
  heuristic?(from: Node, to: Node): number;
  /** Nodes with equal keys are the same node. By default they are compared as a Map compares them. */
  key?(node: Node): unknown;
}

/** A cycle of zero cost would keep stale values alive, so 0 is refused too. */
export function requireEdgeCost<Node>(graph: DStarLiteGraph<Node>, from: Node, to: Node, cost: number): number {
  if (typeof cost === "number" && cost > 0) return cost;
  const edge = `The edge from ${nameOf(graph, from)} to ${nameOf(graph, to)}`;
  throw new InputError(`${edge} costs ${cost}. D* Lite needs a cost above 0, or Infinity for a closed edge.`);
}

export function estimateBetween<Node>(graph: DStarLiteGraph<Node>, from: Node, to: Node): number {
  const value = graph.heuristic === undefined ? 0 : graph.heuristic(from, to);
  if (value >= 0 && value < Infinity) return value;
  const pair = `from ${nameOf(graph, from)} to ${nameOf(graph, to)}`;
  throw new InputError(`The heuristic ${pair} is ${value}. Give a finite number, 0 or more.`);
}
