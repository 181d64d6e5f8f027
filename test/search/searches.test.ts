import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as search from "../../src/search/index.js";
import { costMatrices, costOfPath, costsTo, weighted } from "./graphs.js";

const { aStar, dijkstra, rbfs, breadthFirst, iterativeDeepening, depthLimited, builtInEnvironment } = search;
const COMPLETE = {
  aStar,
  dijkstra,
  rbfs,
  breadthFirst,
  iterativeDeepening,
  greedyBestFirst: search.greedyBestFirst,
  depthFirst: search.depthFirst,
  depthLimited: (problem, budget?) => depthLimited(problem, { ...budget, depthLimit: 1e7 }),
};
const LOCAL = {
  hillClimbing: search.hillClimbing,
  simulatedAnnealing: search.simulatedAnnealing,
  beamSearch: search.beamSearch,
};
const ALL = Object.entries({ ...COMPLETE, ...LOCAL });

describe("on random graphs with loops, free moves and an inconsistent heuristic", () => {
  it.each(ALL)("%s keeps its guarantee", (name, run) => {
    const fractions = fc.array(fc.constantFrom(0, 0.5, 1), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(costMatrices([0, 1, 2.5, 7]), fractions, (matrix, fractions) => {
        const goal = matrix.length - 1;
        const costs = costsTo(matrix, goal);
        const problem = {
          start: 0,
          goal,
          successors: () => matrix.keys(),
          cost: (from, to) => matrix[from][to],
          heuristic: (node) => Math.min(costs[node], 20) * fractions[node],
        };
        const { status, path, cost } = run(problem, name in LOCAL ? { maxIterations: 300 } : {});
        if (name in COMPLETE) expect(status).toBe(costs[0] < Infinity ? "found" : "no-path");
        if (status !== "found") return void expect([path, cost]).toEqual([[], Infinity]);
        expect([path[0], path.at(-1), new Set(path).size, cost]).toEqual([
          0,
          goal,
          path.length,
          costOfPath(matrix, path),
        ]);
        expect(cost).toBeLessThan(Infinity);
        if (["aStar", "dijkstra", "rbfs"].includes(name)) expect(cost).toBe(costs[0]);
        const moves = costsTo(
          matrix.map((row) => row.map((cost) => (cost < Infinity ? 1 : cost))),
          goal,
        )[0];
        if (["breadthFirst", "iterativeDeepening"].includes(name)) expect(path).toHaveLength(moves + 1);
      }),
      { numRuns: 200 },
    );
  });
});

describe.each(ALL)("%s", (_, run) => {
  const line = { start: 0, successors: (node) => [node + 1], heuristic: (node) => -node };

  it("gives one node when the start is the goal", () => {
    expect(run({ ...line, goal: 0 })).toMatchObject({ status: "found", path: [0], cost: 0 });
  });

  it("stops on an endless graph at its budget, or when told to", () => {
    expect(run({ ...line, goal: -1 }, { maxIterations: 40 })).toMatchObject({ status: "timeout", iterations: 40 });
    expect(run({ ...line, goal: -1 }, { shouldStop: () => true })).toMatchObject({
      status: "timeout",
      iterations: 255,
    });
  });

  it.each([-1, NaN, undefined, "2"])("names a move that costs %s", (cost: any) => {
    expect(() => run({ start: "a", goal: "c", ...weighted({ a: { b: cost } }) })).toThrow(
      `move from a to b costs ${cost}`,
    );
  });
});

// One for each loop. The other searches share one of these.
it.each(["aStar", "iterativeDeepening", "rbfs", "hillClimbing", "beamSearch"])(
  "%s walks a chain of a million nodes",
  (name) => {
    const chain = { start: 999_999, goal: 0, successors: (node) => [node - 1], heuristic: (node) => node };
    const { path, cost } = { ...COMPLETE, ...LOCAL }[name](chain, { initialDepth: 1e6 });
    expect([path.length, cost]).toEqual([1e6, 999_999]);
  },
);

describe("the shape of a problem", () => {
  it("adds the weight of the node entered to the edge's", () => {
    const roads = weighted({ a: { b: 5, c: 2 }, b: { d: 8 }, c: { b: 7, d: 4, e: 8 }, d: { e: 6, f: 4 }, e: { f: 3 } });
    const problem = { start: "a", goal: "f", ...roads, nodeCost: (node) => 6 - "abcdef".indexOf(node) };
    expect(dijkstra(problem)).toMatchObject({ path: ["a", "c", "d", "f"], cost: 18 });
    expect(() => dijkstra({ ...problem, nodeCost: () => -1 })).toThrow("Entering b costs -1");
  });

  it("is misled by a heuristic that overestimates, and not by Manhattan distance", () => {
    const goal = { x: 2, y: 0 };
    const problem = {
      start: { x: 0, y: 0 },
      goal,
      key: ({ x, y }) => `${x},${y}`,
      successors: ({ x, y }) =>
        [
          { x: x + 1, y },
          { x, y: 1 - y },
        ].filter((cell) => cell.x < 3),
      nodeCost: ({ x, y }) => (x === 1 && y === 0 ? 4 : 1),
    };
    expect(aStar({ ...problem, heuristic: (cell) => search.euclideanDistance(cell, goal) ** 2 }).cost).toBe(5);
    expect(aStar({ ...problem, heuristic: (cell) => search.manhattanDistance(cell, goal) }).cost).toBe(4);
  });

  it("tells keys of every kind apart in a large search", () => {
    const nodes = Array.from({ length: 6000 }, (_, i) => [i, -i, i + 0.5, 2 ** 32 + i, String(i - 4), {}][i % 6]);
    const indexes = new Map(nodes.map((node, index) => [node, index]));
    const successors = (node) => nodes.slice(Math.max(0, indexes.get(node)! - 7), indexes.get(node)! + 2);
    expect(dijkstra({ start: nodes[0], goal: nodes[5999], successors })).toMatchObject({
      cost: 5999,
      iterations: 6000,
    });
  });

  it("refuses a missing goal, a NaN heuristic and a bad budget", () => {
    const problem = { start: 0, successors: () => [1] };
    expect(() => aStar(problem)).toThrow("one of goal and isGoal");
    expect(() => aStar({ ...problem, goal: 2, heuristic: () => NaN })).toThrow("heuristic of 1 is NaN");
    expect(() => aStar({ ...problem, goal: 2 }, { maxIterations: NaN })).toThrow("maxIterations is NaN");
  });
});

it("A* and Dijkstra are optimal on weighted grids", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 36, maxLength: 36 }), (weights) => {
      const at = (cell: number) => ({ x: cell % 6, y: Math.floor(cell / 6) });
      const distance = (a: number, b: number) => search.manhattanDistance(at(a), at(b));
      const matrix = weights.map((_, from) =>
        weights.map((weight, to) => (distance(from, to) === 1 ? weight : Infinity)),
      );
      const successors = (from) => [...weights.keys()].filter((to) => distance(from, to) === 1);
      const problem = {
        start: 0,
        goal: 35,
        successors,
        nodeCost: (cell) => weights[cell],
        heuristic: (cell) => distance(cell, 35),
      };
      const [best] = costsTo(matrix, 35);
      expect([aStar, dijkstra].map((run) => costOfPath(matrix, run(problem).path))).toEqual([best, best]);
    }),
    { numRuns: 30 },
  );
});

describe("the built-in worlds", () => {
  it.each([
    ["aStar", "maze", 60, 135],
    ["aStar", "bucharest", 418, 6],
    ["dijkstra", "maze", 60, 135],
    ["dijkstra", "corners", 38, 300],
    ["dijkstra", "bucharest", 418, 13],
    ["breadthFirst", "maze", 60, 135],
    ["breadthFirst", "corners", 38, 300],
    ["greedyBestFirst", "corners", 38, 39],
    ["greedyBestFirst", "bucharest", 450, 4],
    ["rbfs", "corners", 38, 38],
    ["rbfs", "bucharest", 418, 6],
  ])("%s on %s costs %d in %d iterations", (name, world, cost, iterations) => {
    expect(COMPLETE[name](builtInEnvironment(world))).toMatchObject({ cost, iterations });
  });

  it.each([
    ["maze", 61, 60],
    ["bucharest", 4, 450],
  ])("%s needs a depth of %d nodes", (name, depth, cost) => {
    const world = builtInEnvironment(name);
    expect(depthLimited(world, { depthLimit: depth - 1 }).status).toBe("cut-off");
    expect(depthLimited(world, { depthLimit: depth }).cost).toBe(cost);
    expect(iterativeDeepening(world, { maxDepth: depth }).status).toBe("cut-off");
    expect(iterativeDeepening(world, { maxDepth: depth + 1 }).cost).toBe(cost);
  });

  it("can be searched twice, with the same result", () => {
    const world = builtInEnvironment("maze");
    expect(search.depthFirst(world)).toEqual(search.depthFirst(world));
  });

  it("gives each kind of cell its cost", () => {
    expect(aStar(search.createEnvironment({ type: "grid", grid: ["*.,#!"] })).cost).toBe(1 + 2 + 3 + 1);
    expect(() => search.createEnvironment({ type: "grid", grid: ["*.", "!"] })).toThrow(
      "grid[1]: This row has 1 cells",
    );
  });
});

describe("local search", () => {
  /** One queen in each column. A move shifts one of them. */
  const attacks = (rows: number[]) =>
    rows.flatMap((row, i) => rows.filter((other, j) => j > i && (other === row || Math.abs(other - row) === j - i)))
      .length;
  const queens = {
    start: Array(6).fill(0),
    isGoal: (rows) => attacks(rows) === 0,
    heuristic: attacks,
    key: (rows) => rows.join(),
    successors: (rows) => rows.flatMap((_, column) => rows.map((_, row) => rows.with(column, row))),
  };

  it.each(Object.entries(LOCAL))("%s places six queens, the same way for the same seed", (_, run) => {
    const [first, again, other] = [1, 1, 2].map((seed) => run(queens, { seed, temperature: 0.3 } as object));
    expect([first.status, attacks(first.best)]).toEqual(["found", 0]);
    expect(again).toEqual(first);
    expect(other.path).not.toEqual(first.path);
  });

  it("hill climbing stops in a local minimum, and restarts get it out", () => {
    const heights = [3, 1, 2, 1, 0];
    const problem = {
      start: 0,
      goal: 4,
      heuristic: (x) => heights[x],
      successors: (x) => [x - 1, x + 1].filter((x) => x in heights),
    };
    expect(search.hillClimbing(problem, { restarts: 0 })).toMatchObject({ status: "cut-off", best: 1 });
    expect(search.hillClimbing(problem).path).toEqual([0, 1, 2, 3, 4]);
    expect(search.hillClimbing(problem, { randomStart: () => 3 }).path).toEqual([3, 4]);
    expect(search.simulatedAnnealing(problem, { temperature: 1e-3, cooling: 0.9 })).toMatchObject({
      status: "cut-off",
      best: 1,
    });
  });

  it("a narrow beam can lose the only way", () => {
    const problem = {
      start: "a",
      goal: "d",
      ...weighted({ a: { b: 1, c: 1 }, c: { d: 1 } }),
      heuristic: (node) => Number(node === "c"),
    };
    expect([1, 2].map((width) => search.beamSearch(problem, { width }).status)).toEqual(["cut-off", "found"]);
  });
});
