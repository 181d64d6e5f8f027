import { goalTest, keyOf, type Move, type SearchProblem } from "../problem.js";
import { requireCount, requirePositive } from "../require-number.js";
import { SearchTree } from "../search-tree.js";
import { LocalSearch, type LocalSearchOptions, type LocalSearchResult } from "./local-search.js";

/**
 * Goes level by level, and keeps only the `width` nodes (10 by default) with the least heuristic of each. Chance
 * breaks ties. An iteration is one node of a beam.
 */
export function beamSearch<Node>(
  problem: SearchProblem<Node>,
  options: LocalSearchOptions & { readonly width?: number } = {},
): LocalSearchResult<Node> {
  const { width = 10 } = options;
  requirePositive("width", width);
  requireCount("width", width);
  const search = new LocalSearch(problem, options);
  const isGoal = goalTest(problem);
  const tree = new SearchTree<Node>();
  let beam = [tree.numbers.add(keyOf(problem, problem.start))];
  tree.attach(0, problem.start, -1, 0);
  let hasDropped = false;

  while (beam.length > 0) {
    const candidates = new Map<unknown, { move: Move<Node>; parent: number; luck: number }>();
    for (const parent of beam) {
      if (!search.meter.spend()) return search.fail("timeout");
      if (isGoal(tree.nodes[parent])) return search.succeed(tree.resultAt(parent, search.meter.iterations));
      for (const move of search.movesFrom(tree.nodes[parent])) {
        const key = keyOf(problem, move.node);
        if (tree.numbers.find(key) < 0 && !candidates.has(key))
          candidates.set(key, { move, parent, luck: search.random() });
      }
    }
    hasDropped ||= candidates.size > width;
    const ranked = [...candidates].sort(([, a], [, b]) => a.move.heuristic - b.move.heuristic || a.luck - b.luck);
    beam = [];
    for (const [key, { move, parent }] of ranked.slice(0, width)) {
      if (tree.numbers.isFull) return search.fail("timeout");
      const number = tree.numbers.add(key);
      tree.attach(number, move.node, parent, move.cost);
      beam.push(number);
    }
  }
  return search.fail(hasDropped ? "cut-off" : "no-path");
}
