import { Meter, type SearchBudget } from "./budget.js";
import { frontierSearch, type Strategy } from "./frontier-search.js";
import { failure, type SearchProblem, type SearchResult } from "./problem.js";
import { requireCount } from "./require-number.js";

const DEPTH_FIRST: Strategy = { measure: "depth", soFarWeight: -1, usesHeuristic: false, reopens: false };

/** Under a limit, a node first met by a long way round must be taken again, or it would hide what lies behind it. */
const limitedTo = (depthLimit: number): Strategy => ({ ...DEPTH_FIRST, reopens: true, depthLimit });

/** Some path, found by always taking the deepest node. */
export function depthFirst<Node>(problem: SearchProblem<Node>, budget: SearchBudget = {}): SearchResult<Node> {
  return frontierSearch(problem, DEPTH_FIRST, new Meter(budget));
}

/** A path of at most `depthLimit` nodes, the start included, if there is one. */
export function depthLimited<Node>(
  problem: SearchProblem<Node>,
  options: SearchBudget & { readonly depthLimit: number },
): SearchResult<Node> {
  requireCount("depthLimit", options.depthLimit);
  return frontierSearch(problem, limitedTo(options.depthLimit), new Meter(options));
}

/** The path with the fewest moves, by depth limits that rise from `initialDepth` to just below `maxDepth`. */
export function iterativeDeepening<Node>(
  problem: SearchProblem<Node>,
  options: SearchBudget & { readonly initialDepth?: number; readonly maxDepth?: number } = {},
): SearchResult<Node> {
  const { initialDepth = 0, maxDepth = Infinity } = options;
  requireCount("initialDepth", initialDepth);
  requireCount("maxDepth", maxDepth);
  const meter = new Meter(options);
  for (let limit = initialDepth; limit < maxDepth; limit++) {
    const result = frontierSearch(problem, limitedTo(limit), meter);
    if (result.status !== "cut-off") return result;
  }
  return failure("cut-off", meter.iterations);
}
