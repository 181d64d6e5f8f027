import { goalTest, type SearchProblem } from "../problem.js";
import { requireCount } from "../require-number.js";
import { Walk } from "../walk.js";
import { LocalSearch, type LocalSearchOptions, type LocalSearchResult } from "./local-search.js";

export interface HillClimbingOptions<Node> extends LocalSearchOptions {
  /** 1000 by default. */
  readonly restarts?: number;
  /** Where to restart, and so where the path may begin. Without it, restart n begins n random moves further on. */
  readonly randomStart?: (random: () => number) => Node;
}

/** Moves to the successor with the least heuristic while that is an improvement. An iteration is one expansion. */
export function hillClimbing<Node>(
  problem: SearchProblem<Node>,
  options: HillClimbingOptions<Node> = {},
): LocalSearchResult<Node> {
  const { restarts = 1000, randomStart } = options;
  requireCount("restarts", restarts);
  const search = new LocalSearch(problem, options);
  const isGoal = goalTest(problem);
  let walk = new Walk(problem, problem.start);
  let restarted = 0;
  let randomMovesLeft = 0;

  while (!isGoal(walk.end.node)) {
    if (!search.meter.spend()) return search.fail("timeout");
    const moves = search.movesFrom(walk.end.node);
    const here = walk.end.heuristic;
    const least = moves.reduce((lowest, { heuristic }) => Math.min(lowest, heuristic), here);
    const downhill = moves.filter(({ heuristic }) => heuristic === least && least < here);
    const move = search.pick(randomMovesLeft-- > 0 ? moves : downhill);
    if (move !== undefined) walk.advance(move);
    else if (restarted++ === restarts) return search.fail("cut-off");
    else if (randomStart !== undefined) {
      walk = new Walk(problem, randomStart(search.random));
      search.notice(walk.end);
    } else {
      if (moves.length === 0) walk = new Walk(problem, problem.start);
      randomMovesLeft = restarted;
    }
  }
  return search.succeed(walk.result(search.meter.iterations));
}
