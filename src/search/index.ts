/**
 * Searches on any graph. Import from `wayfront/search`.
 * @module search
 */
export { InputError } from "../common/input-error.js";
export { aStar, breadthFirst, dijkstra, greedyBestFirst } from "./best-first.js";
export type { SearchBudget } from "./budget.js";
export { depthFirst, depthLimited, iterativeDeepening } from "./depth-first.js";
export { euclideanDistance, manhattanDistance, type XY } from "./distances.js";
export { builtInEnvironment } from "./environments/built-in.js";
export { createEnvironment, type EnvironmentDefinition } from "./environments/definition.js";
export type { Environment } from "./environments/environment.js";
export { beamSearch } from "./local/beam-search.js";
export { type HillClimbingOptions, hillClimbing } from "./local/hill-climbing.js";
export type { LocalSearchOptions, LocalSearchResult } from "./local/local-search.js";
export { type AnnealingOptions, simulatedAnnealing } from "./local/simulated-annealing.js";
export {
  findOperators,
  type Operator,
  type OperatorProblem,
  type OperatorResult,
  type OperatorStep,
} from "./operators.js";
export { PriorityQueue } from "./priority-queue.js";
export type { SearchProblem, SearchResult, SearchStatus } from "./problem.js";
export { rbfs } from "./rbfs.js";
export {
  type Adjacency,
  CycleError,
  findCycle,
  isCyclic,
  type TraversalResult,
  topologicalSort,
  type Visitor,
  visitBreadthFirst,
  visitDepthFirst,
} from "./traversal.js";
