import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { CellGraph, DStarLite } from "../../src/dstar-lite/index.js";
import { dijkstra, euclideanDistance } from "../../src/search/index.js";
import { costMatrices, costOfPath, costsTo } from "../search/graphs.js";
import { dataPath, describeWithData } from "../support/shared-data.js";

const matrixGraph = (matrix: number[][]) => ({
  successors: () => matrix.keys(),
  predecessors: () => matrix.keys(),
  cost(from: number, to: number) {
    if (from === to) throw new Error("asked for the cost from a node to itself");
    return matrix[from][to];
  },
});

const dijkstraOn = (graph, start, goal) =>
  dijkstra({
    start,
    goal,
    successors: graph.successors.bind(graph),
    cost: graph.cost.bind(graph),
    key: graph.key?.bind(graph),
  });

it("repairs to Bellman-Ford's cost on directed graphs, with edits in the middle of a search", () => {
  const edit = fc.record({
    from: fc.nat(7),
    to: fc.nat(7),
    cost: fc.constantFrom(0.1, 0.2, 0.3, 4, Infinity, Infinity),
    next: fc.constantFrom("nothing", "plan", "plan", "move", "begin"),
  });
  fc.assert(
    fc.property(costMatrices([0.1, 0.2, 0.3, 4]), fc.array(edit, { minLength: 20, maxLength: 40 }), (given, edits) => {
      const matrix = given.map((row) => [...row]);
      const planner = new DStarLite(matrixGraph(matrix), matrix.length - 1, 0);
      for (const edit of edits) {
        const [from, to] = [edit.from % matrix.length, edit.to % matrix.length];
        const oldCost = matrix[from][to];
        matrix[from][to] = edit.cost;
        planner.flagChanged(from, to, oldCost, edit.cost);
        if (edit.next === "move") planner.updateStart(to);
        if (edit.next === "begin") planner.plan({ maxIterations: 2 });
        if (edit.next !== "plan") continue;
        const { status, path, cost } = planner.plan();
        const best = costsTo(matrix, 0)[planner.start];
        expect([status, cost]).toEqual([best < Infinity ? "found" : "no-path", best]);
        if (best < Infinity)
          expect([path[0], path.at(-1), costOfPath(matrix, path)]).toEqual([planner.start, 0, expect.closeTo(best, 9)]);
      }
    }),
  );
});

describe("on a grid", () => {
  it("crosses changing maps with costs of 1 and √2, where rounding splits ties", () => {
    const random = seededRandom(4);
    const anyCell = () => ({ x: Math.floor(14 * random()), y: Math.floor(14 * random()) });
    for (let journey = 0; journey < 60; journey++) {
      const graph = new CellGraph({ width: 14, height: 14, diagonals: true });
      const planner = new DStarLite(graph, { x: 0, y: 0 }, { x: 13, y: 13 });
      for (let step = 0; step < 14; step++) {
        for (let i = 0; i < 4; i++)
          for (const change of graph.set(anyCell(), random() < 0.7 ? -1 : 0)) planner.flagChanged(...change);
        const { path, cost } = planner.plan();
        expect(cost).toBeCloseTo(dijkstraOn(graph, planner.start, planner.goal).cost, 9);
        planner.updateStart(path[1] ?? anyCell());
      }
    }
  });

  it("changes 8 edges with a wall, or 24 with diagonals", () => {
    const changed = (diagonals) => new CellGraph({ width: 5, height: 5, diagonals }).set({ x: 2, y: 2 }, -1).length;
    expect([changed(false), changed(true)]).toEqual([8, 24]);
  });

  it("joins cells never set, averages values, and ends exactly at its edge", () => {
    const graph = new CellGraph({ width: 3, height: 1 });
    graph.set({ x: 1, y: 0 }, 3);
    expect(new DStarLite(graph, { x: 0, y: 0 }, { x: 2, y: 0 }).plan().cost).toBe(5);
    expect(graph.set({ x: 1, y: 0 }, 0)).toHaveLength(4);
    expect(() => graph.set({ x: 3, y: 0 }, 0)).toThrow("(3, 0) is not a cell");
    expect(() => graph.set({ x: 0, y: 0 }, NaN)).toThrow("cannot be NaN");
  });

  it("repairs a change near the robot cheaply, and expands a node at most twice for one near the goal", () => {
    const graph = new CellGraph({ width: 30, height: 30 });
    const planner = new DStarLite(graph, { x: 0, y: 0 }, { x: 29, y: 29 });
    const iterationsAfter = (cell) => {
      for (const change of graph.set(cell, -1)) planner.flagChanged(...change);
      return planner.plan().iterations;
    };
    expect(planner.plan().iterations).toBe(900);
    expect(iterationsAfter({ x: 1, y: 0 })).toBeLessThan(10);
    expect(iterationsAfter({ x: 28, y: 29 })).toBeLessThanOrEqual(1800);
  });
});

describe("its contract", () => {
  const line = () => [0, 1, 2].map((from) => [0, 1, 2].map((to) => (Math.abs(from - to) === 1 ? 1 : Infinity)));

  it("asks the heuristic from the robot, and gives one node at the goal", () => {
    const origins = new Set();
    const heuristic = (from) => origins.add(from) && 0;
    const planner = new DStarLite({ ...matrixGraph(line()), heuristic }, 2, 0);
    expect([planner.plan().path, [...origins]]).toEqual([[2, 1, 0], [2]]);
    planner.updateStart(0);
    expect(planner.plan()).toMatchObject({ path: [0], cost: 0 });
  });

  it("carries on after a timeout", () => {
    const planner = new DStarLite(matrixGraph(line()), 2, 0);
    expect([1, 2, 3].map(() => planner.plan({ maxIterations: 1 }).status)).toEqual(["timeout", "timeout", "found"]);
  });

  it.each([0, -1, NaN])("names an edge that costs %d, and recovers once it is mended", (cost) => {
    const matrix = line();
    matrix[2][1] = cost;
    const planner = new DStarLite(matrixGraph(matrix), 2, 0);
    expect(() => planner.plan()).toThrow(`edge from 2 to 1 costs ${cost}`);
    expect(() => planner.flagChanged(2, 1, 1, cost)).toThrow(`edge from 2 to 1 costs ${cost}`);
    matrix[2][1] = 5;
    expect(planner.plan().cost).toBe(6);
  });

  it("fails, and does not loop, when a change was never flagged", () => {
    const matrix = line();
    const planner = new DStarLite(matrixGraph(matrix), 2, 0);
    planner.plan();
    matrix[1][0] = Infinity;
    expect(() => planner.plan()).toThrow("no longer matches the graph at 1");
  });
});

describeWithData("on Nav2's one-way route graphs", () => {
  it("matches Dijkstra while edges close and reopen", () => {
    const random = seededRandom(9);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const names = readdirSync(dataPath("graphs"));
    const statuses = new Set();
    for (const name of names) {
      const { features } = JSON.parse(readFileSync(dataPath("graphs", name), "utf8"));
      const points = features.filter(({ geometry }) => geometry.type === "Point");
      const at = new Map<number, any>(
        points.map(
          ({
            properties,
            geometry: {
              coordinates: [x, y],
            },
          }) => [properties.id, { x, y }],
        ),
      );
      const edges = features.map(({ properties }) => properties).filter(({ startid }) => startid !== undefined);
      const closed = new Map<string, number[]>();
      const heuristic = (from, to) => euclideanDistance(at.get(from), at.get(to));
      const graph = {
        successors: (node) => edges.filter(({ startid }) => startid === node).map(({ endid }) => endid),
        predecessors: (node) => edges.filter(({ endid }) => endid === node).map(({ startid }) => startid),
        cost: (from, to) => (closed.has(`${[from, to]}`) ? Infinity : 0.01 + heuristic(from, to)),
        heuristic,
      };
      for (let goals = 0; goals < 10; goals++) {
        const planner = new DStarLite<number>(graph, pick([...at.keys()]), pick([...at.keys()]));
        for (let step = 0; step < 40; step++) {
          const { status, path, cost } = planner.plan();
          statuses.add(status);
          expect(cost).toBeCloseTo(dijkstraOn(graph, planner.start, planner.goal).cost, 9);
          const index = Math.floor(random() * (path.length - 1));
          const edge = path.length > 1 && random() < 0.7 ? path.slice(index, index + 2) : pick([...closed.values()]);
          if (edge !== undefined) {
            const oldCost = graph.cost(edge[0], edge[1]);
            if (!closed.delete(`${edge}`)) closed.set(`${edge}`, edge);
            planner.flagChanged(edge[0], edge[1], oldCost, graph.cost(edge[0], edge[1]));
          }
          planner.updateStart(path.length > 2 ? path[1] : pick([...at.keys()]));
        }
      }
    }
    expect([names.length, statuses]).toEqual([5, new Set(["found", "no-path"])]);
  });
});
