import { Meter, type SearchBudget } from "./budget.js";
import { frontierSearch, type Strategy } from "./frontier-search.js";
import type { SearchProblem, SearchResult } from "./problem.js";

const A_STAR: Strategy = { measure: "cost", soFarWeight: 1, usesHeuristic: true, reopens: true };
const DIJKSTRA: Strategy = { ...A_STAR, usesHeuristic: false };
const GREEDY: Strategy = { ...A_STAR, soFarWeight: 0, reopens: false };
const BREADTH_FIRST: Strategy = { ...DIJKSTRA, measure: "depth" };

/** The cheapest path, provided that the heuristic never overestimates. It need not be consistent. */
export function aStar<Node>(problem: SearchProblem<Node>, budget: SearchBudget = {}): SearchResult<Node> {
  return frontierSearch(problem, A_STAR, new Meter(budget));
}

/** The cheapest path, without the heuristic. Also known as uniform-cost search. */
export function dijkstra<Node>(problem: SearchProblem<Node>, budget: SearchBudget = {}): SearchResult<Node> {
  return frontierSearch(problem, DIJKSTRA, new Meter(budget));
}

/** Some path, found by always taking the node with the least heuristic. */
export function greedyBestFirst<Node>(problem: SearchProblem<Node>, budget: SearchBudget = {}): SearchResult<Node> {
  return frontierSearch(problem, GREEDY, new Meter(budget));
}

/** The path with the fewest moves. */
export function breadthFirst<Node>(problem: SearchProblem<Node>, budget: SearchBudget = {}): SearchResult<Node> {
  return frontierSearch(problem, BREADTH_FIRST, new Meter(budget));
}
