import { InputError } from "../../common/input-error.js";
import { suggest } from "../../common/suggest.js";
import * as search from "../../search/index.js";

/** The values of `--params`. */
export type Settings = Readonly<Partial<Record<string, number>>>;

export interface Algorithm {
  /** The names that it takes in `--params`. */
  readonly settings: readonly string[];
  run(world: search.Environment, settings: Settings, budget: search.SearchBudget): search.SearchResult<string>;
}

const plain = (run: typeof search.aStar): Algorithm => ({
  settings: [],
  run: (world, _, budget) => run(world, budget),
});

export const ALGORITHMS: Readonly<Record<string, Algorithm>> = {
  "a*": plain(search.aStar),
  uniform_cost: plain(search.dijkstra),
  greedy_best_first: plain(search.greedyBestFirst),
  breadth_first: plain(search.breadthFirst),
  depth_first: plain(search.depthFirst),
  depth_limited: {
    settings: ["depth_limit"],
    run(world, { depth_limit: depthLimit }, budget) {
      if (depthLimit === undefined)
        throw new InputError("depth_limited needs a limit. Add --params depth_limit=50, say.");
      return search.depthLimited(world, { ...budget, depthLimit });
    },
  },
  iterative_deepening: {
    settings: ["initial_depth", "max_depth"],
    run: (world, { initial_depth: initialDepth, max_depth: maxDepth }, budget) =>
      search.iterativeDeepening(world, { ...budget, initialDepth, maxDepth: maxDepth === -1 ? undefined : maxDepth }),
  },
  rbfs: plain(search.rbfs),
  hill_climbing: {
    settings: ["seed", "restarts"],
    run: (world, { seed, restarts }, budget) => search.hillClimbing(world, { ...budget, seed, restarts }),
  },
  simulated_annealing: {
    settings: ["seed", "temperature", "cooling"],
    run: (world, { seed, temperature, cooling }, budget) =>
      search.simulatedAnnealing(world, { ...budget, seed, temperature, cooling }),
  },
  beam: {
    settings: ["seed", "width"],
    run: (world, { seed, width }, budget) => search.beamSearch(world, { ...budget, seed, width }),
  },
};

/** `astar` needs no quotes in a shell. */
const ALIASES = new Map([
  ["astar", "a*"],
  ["dijkstra", "uniform_cost"],
]);

/** The keys that `--with` stands for. */
export function chooseAlgorithms(given: string): string[] {
  const key = ALIASES.get(given.toLowerCase()) ?? given.toLowerCase();
  const keys = Object.keys(ALGORITHMS);
  if (key === "all") return keys;
  if (keys.includes(key)) return [key];
  throw new InputError(`Unknown algorithm "${given}". ${suggest(given, [...keys, ...ALIASES.keys(), "all"])}`);
}
