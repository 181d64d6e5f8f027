import type { Meter } from "./budget.js";
import { PriorityQueue } from "./priority-queue.js";
import { estimate, failure, goalTest, keyOf, moveCost, type SearchProblem, type SearchResult } from "./problem.js";
import { SearchTree } from "./search-tree.js";

/** All that tells one frontier search from another. */
export interface Strategy {
  /** What "so far" adds up: costs, or nodes with the start as 1. */
  readonly measure: "cost" | "depth";
  /** The node with the least `soFarWeight × so far + heuristic` goes first. */
  readonly soFarWeight: -1 | 0 | 1;
  readonly usesHeuristic: boolean;
  /** Whether a node met before is taken again when it is reached with strictly less so far. */
  readonly reopens: boolean;
  readonly depthLimit?: number;
}

/** The same costs added in another order differ in their last bits, which is no reason to search again. */
const IMPROVEMENT = 1 - 1e-14;

/** Takes nodes from a frontier until a goal comes out. An iteration is one node taken. */
export function frontierSearch<Node>(
  problem: SearchProblem<Node>,
  strategy: Strategy,
  meter: Meter,
): SearchResult<Node> {
  const { soFarWeight, usesHeuristic, reopens, depthLimit = Infinity } = strategy;
  const byCost = strategy.measure === "cost";
  const isGoal = goalTest(problem);
  const tree = new SearchTree<Node>();
  const { numbers, nodes } = tree;
  const frontier = new PriorityQueue();
  const soFar = [byCost ? 0 : 1];
  if (depthLimit < 1) return failure("cut-off", meter.iterations);
  tree.attach(numbers.add(keyOf(problem, problem.start)), problem.start, -1, 0);
  frontier.set(0, 0);

  while (frontier.size > 0) {
    if (!meter.spend()) return failure("timeout", meter.iterations);
    const current = frontier.pop();
    const node = nodes[current];
    if (isGoal(node)) return tree.resultAt(current, meter.iterations);
    const base = soFar[current];
    if (base >= depthLimit) continue;
    for (const next of problem.successors(node)) {
      const cost = moveCost(problem, node, next);
      if (cost === Infinity) continue;
      const candidate = base + (byCost ? cost : 1);
      const key = keyOf(problem, next);
      let number = numbers.find(key);
      if (number >= 0 && !(reopens && candidate < soFar[number] * IMPROVEMENT)) continue;
      const heuristic = usesHeuristic ? estimate(problem, next) : 0;
      if (heuristic === Infinity) continue;
      if (number < 0 && numbers.isFull) return failure("timeout", meter.iterations);
      if (number < 0) number = numbers.add(key);
      soFar[number] = candidate;
      tree.attach(number, next, current, cost);
      // Among equals A* takes the node nearest the goal, which crosses open ground without fanning out.
      frontier.set(number, soFarWeight * candidate + heuristic, usesHeuristic && soFarWeight > 0 ? heuristic : number);
    }
  }
  return failure(soFar.includes(depthLimit) ? "cut-off" : "no-path", meter.iterations);
}
