import { InputError } from "../common/input-error.js";

/** The one shape that every search takes. Give `goal` or `isGoal`. */
export interface SearchProblem<Node> {
  readonly start: Node;
  readonly goal?: Node;
  isGoal?(node: Node): boolean;
  /** The nodes one move away. Their order breaks ties. */
  successors(node: Node): Iterable<Node>;
  /** Of one move: 0 or more, or ∞ for none. By default 1, or 0 when there is a `nodeCost`. */
  cost?(from: Node, to: Node): number;
  /** Of entering a node. It is added to `cost`. */
  nodeCost?(node: Node): number;
  /** Estimates the cost that is left: 0 by default, and ∞ for a dead end. */
  heuristic?(node: Node): number;
  /** Nodes with equal keys are the same node. By default they are compared as a Map compares them. */
  key?(node: Node): unknown;
}

/**
 * "no-path": there is none. "cut-off": the method ended without looking everywhere (a depth limit, a beam, a local
 * minimum). "timeout": the budget ran out.
 */
export type SearchStatus = "found" | "no-path" | "cut-off" | "timeout";

export interface SearchResult<Node> {
  readonly status: SearchStatus;
  /** From the start to the goal, both included. Empty unless found. */
  readonly path: Node[];
  /** Of `path`. Infinite unless found. */
  readonly cost: number;
  readonly iterations: number;
}

export function failure<Node>(status: Exclude<SearchStatus, "found">, iterations: number): SearchResult<Node> {
  return { status, path: [], cost: Infinity, iterations };
}

export function keyOf<Node>(graph: { key?(node: Node): unknown }, node: Node): unknown {
  return graph.key === undefined ? node : graph.key(node);
}

/** A node's name in an error. */
export function nameOf<Node>(graph: { key?(node: Node): unknown }, node: Node): string {
  const key = keyOf(graph, node);
  if (typeof key !== "object") return String(key);
  try {
    return JSON.stringify(key).slice(0, 80);
  } catch {
    // It has a cycle or a BigInt in it.
    return String(key);
  }
}

export function goalTest<Node>(problem: SearchProblem<Node>): (node: Node) => boolean {
  const { goal, isGoal } = problem;
  if (isGoal !== undefined && goal === undefined) return isGoal.bind(problem);
  if (isGoal !== undefined || goal === undefined) throw new InputError("Give the problem one of goal and isGoal.");
  const goalKey = keyOf(problem, goal);
  return (node) => keyOf(problem, node) === goalKey;
}

export function moveCost<Node>(problem: SearchProblem<Node>, from: Node, to: Node): number {
  const ofEdge = problem.cost === undefined ? Number(problem.nodeCost === undefined) : problem.cost(from, to);
  const ofNode = problem.nodeCost === undefined ? 0 : problem.nodeCost(to);
  const cost = ofEdge + ofNode;
  if (ofEdge >= 0 && ofNode >= 0 && typeof cost === "number") return cost;
  const [what, value] =
    ofEdge >= 0 && typeof ofEdge === "number"
      ? [`Entering ${nameOf(problem, to)}`, ofNode]
      : [`The move from ${nameOf(problem, from)} to ${nameOf(problem, to)}`, ofEdge];
  throw new InputError(`${what} costs ${value}. A cost is a number, 0 or more.`);
}

export function estimate<Node>(problem: SearchProblem<Node>, node: Node): number {
  const value = problem.heuristic === undefined ? 0 : problem.heuristic(node);
  if (value > -Infinity) return value;
  throw new InputError(`The heuristic of ${nameOf(problem, node)} is ${value}. It must be a number.`);
}

export interface Move<Node> {
  readonly node: Node;
  readonly cost: number;
  readonly heuristic: number;
}

/** The moves from a node that are neither blocked nor into a dead end. */
export function movesFrom<Node>(problem: SearchProblem<Node>, from: Node): Move<Node>[] {
  const moves: Move<Node>[] = [];
  for (const node of problem.successors(from)) {
    const move = { node, cost: moveCost(problem, from, node), heuristic: estimate(problem, node) };
    if (move.cost < Infinity && move.heuristic < Infinity) moves.push(move);
  }
  return moves;
}
