import { InputError } from "../../common/input-error.js";
import { goalTest, type SearchProblem } from "../problem.js";
import { requirePositive } from "../require-number.js";
import { Walk } from "../walk.js";
import { LocalSearch, type LocalSearchOptions, type LocalSearchResult } from "./local-search.js";

export interface AnnealingOptions extends LocalSearchOptions {
  /** To begin with, in the heuristic's unit. By default the size of the start's heuristic, and at least 1. */
  readonly temperature?: number;
  /** Multiplies the temperature at each iteration. 0.9999 by default. */
  readonly cooling?: number;
}

/** The search ends at this fraction of its first temperature. */
const FROZEN = 1e-4;

/** Tries random moves, and takes one that worsens the heuristic by d with probability exp(−d / temperature). */
export function simulatedAnnealing<Node>(
  problem: SearchProblem<Node>,
  options: AnnealingOptions = {},
): LocalSearchResult<Node> {
  const search = new LocalSearch(problem, options);
  const isGoal = goalTest(problem);
  let walk = new Walk(problem, problem.start);
  if (walk.end.heuristic === Infinity) return search.fail("no-path");
  const { temperature = Math.max(1, Math.abs(walk.end.heuristic)), cooling = 0.9999 } = options;
  requirePositive("temperature", temperature);
  if (!(cooling > 0 && cooling <= 1)) throw new InputError(`cooling is ${cooling}. Give a number above 0, up to 1.`);

  for (let heat = temperature; !isGoal(walk.end.node); heat *= cooling) {
    if (heat < temperature * FROZEN) return search.fail("cut-off");
    if (!search.meter.spend()) return search.fail("timeout");
    const move = search.pick(search.movesFrom(walk.end.node));
    if (move === undefined) walk = new Walk(problem, problem.start);
    else if (search.random() < Math.exp((walk.end.heuristic - move.heuristic) / heat)) walk.advance(move);
  }
  return search.succeed(walk.result(search.meter.iterations));
}
