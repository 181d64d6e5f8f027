import { Meter, type SearchBudget } from "./budget.js";
import { failure, goalTest, type Move, movesFrom, type SearchProblem, type SearchResult } from "./problem.js";
import { Walk } from "./walk.js";

interface Branch<Node> {
  readonly move: Move<Node>;
  /** No path through this move is cheaper. It rises each time the search backs out. */
  bound: number;
}

/** One level of what is usually recursion. Its first branch is the one being explored. */
interface Level<Node> {
  readonly branches: Branch<Node>[];
  /** The bound of the best alternative at any level above. */
  readonly limit: number;
}

/**
 * Recursive best-first search: A*'s answer in memory that grows only with the path's length. It pays by exploring
 * again, which is exponential where many paths cost about the same. An iteration is one expansion.
 */
export function rbfs<Node>(problem: SearchProblem<Node>, budget: SearchBudget = {}): SearchResult<Node> {
  const meter = new Meter(budget);
  const isGoal = goalTest(problem);
  const walk = new Walk(problem, problem.start);
  const levels: Level<Node>[] = [];
  let bound = walk.end.heuristic;
  let limit = Infinity;

  while (!isGoal(walk.end.node)) {
    if (!meter.spend()) return failure("timeout", meter.iterations);
    const branches = movesFrom(problem, walk.end.node)
      .filter((move) => !walk.has(move.node))
      .map((move) => ({ move, bound: Math.max(bound, walk.end.cost + move.cost + move.heuristic) }));
    let level: Level<Node> | undefined = { branches, limit };
    for (;;) {
      level.branches.sort((a, b) => a.bound - b.bound || a.move.heuristic - b.move.heuristic);
      bound = level.branches[0]?.bound ?? Infinity;
      if (bound <= level.limit && bound < Infinity) break;
      level = levels.pop();
      if (level === undefined) return failure("no-path", meter.iterations);
      level.branches[0].bound = bound;
      walk.retreat();
    }
    levels.push(level);
    limit = Math.min(level.limit, level.branches[1]?.bound ?? Infinity);
    walk.advance(level.branches[0].move);
  }
  return walk.result(meter.iterations);
}
