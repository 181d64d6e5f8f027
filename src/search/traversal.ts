import { Meter, type SearchBudget } from "./budget.js";
import { nameOf } from "./problem.js";

/** Each node's successors, in order. A node that appears only as a successor counts too. */
export type Adjacency<Node> = ReadonlyMap<Node, readonly Node[]>;

/** Returning false stops the traversal. What it throws reaches the caller. */
export type Visitor<Node> = (node: Node) => unknown;

export interface TraversalResult {
  readonly status: "done" | "stopped" | "timeout";
  /** How many nodes were visited. */
  readonly iterations: number;
}

const NAMED_NODES = 20;

/** Thrown where a graph must have no cycle. It holds the one that was found. */
export class CycleError<Node = unknown> extends Error {
  override readonly name = "CycleError";
  /** Its first node is also its last. */
  readonly cycle: Node[];

  constructor(cycle: Node[]) {
    const names = cycle.slice(0, NAMED_NODES).map((node) => nameOf({}, node));
    super(`cycle detected: ${names.join(" -> ")}${cycle.length > NAMED_NODES ? " -> ..." : ""}`);
    this.cycle = cycle;
  }
}

function* levelOrder<Node>(graph: Adjacency<Node>, first: Node): Generator<Node> {
  // Iterating a Set also reaches what is added on the way.
  const met = new Set([first]);
  for (const node of met) {
    yield node;
    for (const next of graph.get(node) ?? []) met.add(next);
  }
}

function* postOrder<Node>(graph: Adjacency<Node>): Generator<Node> {
  const states = new Map<Node, "on-path" | "finished">();
  const path: Node[] = [];
  // One more than the path: the first runs through the roots.
  const pending: Iterator<Node>[] = [graph.keys()];
  while (pending.length > 0) {
    const { done, value: next } = pending[pending.length - 1].next();
    if (done) {
      pending.pop();
      for (const node of path.splice(-1)) {
        states.set(node, "finished");
        yield node;
      }
    } else if (states.get(next) === "on-path") {
      throw new CycleError([...path.slice(path.indexOf(next)), next]);
    } else if (!states.has(next)) {
      states.set(next, "on-path");
      path.push(next);
      pending.push((graph.get(next) ?? []).values());
    }
  }
}

function visitEach<Node>(nodes: Iterable<Node>, visit: Visitor<Node>, budget: SearchBudget): TraversalResult {
  // A Map is finite, so there is no need for a default limit.
  const meter = new Meter({ ...budget, maxIterations: budget.maxIterations ?? Infinity });
  for (const node of nodes) {
    if (!meter.spend()) return { status: "timeout", iterations: meter.iterations };
    if (visit(node) === false) return { status: "stopped", iterations: meter.iterations };
  }
  return { status: "done", iterations: meter.iterations };
}

/** Visits each node reachable from `first` once, level by level. Cycles do no harm. */
export function visitBreadthFirst<Node>(
  graph: Adjacency<Node>,
  first: Node,
  visit: Visitor<Node>,
  budget: SearchBudget = {},
): TraversalResult {
  return visitEach(levelOrder(graph, first), visit, budget);
}

/** Visits every node after all its successors, with roots in the Map's order. Throws a CycleError on meeting a cycle. */
export function visitDepthFirst<Node>(
  graph: Adjacency<Node>,
  visit: Visitor<Node>,
  budget: SearchBudget = {},
): TraversalResult {
  return visitEach(postOrder(graph), visit, budget);
}

/** Every node before all its successors. Throws a CycleError if there is no such order. */
export function topologicalSort<Node>(graph: Adjacency<Node>): Node[] {
  return [...postOrder(graph)].reverse();
}

/** One cycle, with its first node repeated at the end, or undefined if the graph has none. */
export function findCycle<Node>(graph: Adjacency<Node>): Node[] | undefined {
  try {
    topologicalSort(graph);
    return undefined;
  } catch (error) {
    if (error instanceof CycleError) return error.cycle;
    throw error;
  }
}

/** Whether any node can be reached from itself. */
export function isCyclic<Node>(graph: Adjacency<Node>): boolean {
  return findCycle(graph) !== undefined;
}
