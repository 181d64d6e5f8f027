// General A* against two npm packages, GOAP's example, and every Moving AI problem in ../shared/data.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import createGraph from "ngraph.graph";
import ngraphPath from "ngraph.path";
import pathfinding from "pathfinding";
import { Bench } from "tinybench";
import { planActions } from "wayfront/goap";
import { aStar } from "wayfront/search";
import { seededRandom } from "../../dist/common/random.js";
import { mean, median, printMachine, printTable, printTargets, type Target } from "../support/figures.js";

const SIDE = 512;
const ROUNDS = 5;
const root = join(import.meta.dirname, "../..");

type Solver = (start: number, goal: number) => { cost: number; ms: number };

function timed(solve: () => number): ReturnType<Solver> {
  const startedMs = performance.now();
  return { cost: solve(), ms: performance.now() - startedMs };
}

/** Each gets the same four-connected grid in its own best form, made before the clock starts. */
function solversFor(walls: Uint8Array): Record<string, Solver> {
  const column = (cell: number): number => cell % SIDE;
  const row = (cell: number): number => Math.floor(cell / SIDE);
  const manhattan = (a: number, b: number): number => Math.abs(column(a) - column(b)) + Math.abs(row(a) - row(b));
  const successors = (cell: number): number[] => {
    const cells = [];
    if (column(cell) > 0 && walls[cell - 1] === 0) cells.push(cell - 1);
    if (column(cell) < SIDE - 1 && walls[cell + 1] === 0) cells.push(cell + 1);
    if (cell >= SIDE && walls[cell - SIDE] === 0) cells.push(cell - SIDE);
    if (cell < walls.length - SIDE && walls[cell + SIDE] === 0) cells.push(cell + SIDE);
    return cells;
  };

  const graph = createGraph();
  for (let cell = 0; cell < walls.length; cell++) {
    if (walls[cell] === 0) for (const next of successors(cell)) if (next > cell) graph.addLink(cell, next);
  }
  const ngraph = (make: typeof ngraphPath.aStar): Solver => {
    const finder = make(graph, { heuristic: (a, b) => manhattan(a.id as number, b.id as number) });
    return (start, goal) => timed(() => finder.find(start, goal).length - 1);
  };
  const matrix = Array.from({ length: SIDE }, (_, y) => [...walls.subarray(y * SIDE, (y + 1) * SIDE)]);

  return {
    wayfront: (start, goal) =>
      timed(() => aStar({ start, goal, successors, heuristic: (cell) => manhattan(cell, goal) }).cost),
    "ngraph.path aStar": ngraph(ngraphPath.aStar),
    "ngraph.path nba": ngraph(ngraphPath.nba),
    pathfinding(start, goal) {
      // It uses up its grid. Making a new one is left out of its time.
      const grid = new pathfinding.Grid(matrix);
      const finder = new pathfinding.AStarFinder();
      return timed(() => finder.findPath(column(start), row(start), column(goal), row(goal), grid).length - 1);
    },
  };
}

function compareAStar(name: string, isWall: (x: number, y: number) => boolean): Target[] {
  const walls = Uint8Array.from({ length: SIDE * SIDE }, (_, cell) =>
    Number(isWall(cell % SIDE, Math.floor(cell / SIDE))),
  );
  const solvers = solversFor(walls);
  const random = seededRandom(2);
  const trips: { start: number; goal: number; cost: number }[] = [];
  while (trips.length < 4) {
    const [start, goal] = [0, 1].map(() => Math.floor(random() * walls.length));
    const { cost } = solvers.wayfront(start, goal);
    if (walls[start] === 0 && cost > SIDE / 2 && cost < Infinity) trips.push({ start, goal, cost });
  }
  const times = Object.entries(solvers).map(([solver, solve]): [string, number] => {
    const rounds = Array.from({ length: ROUNDS }, () => trips.map(({ start, goal }) => solve(start, goal)));
    if (rounds.some((round) => round.some(({ cost }, trip) => cost !== trips[trip].cost)))
      throw new Error(`${solver} found another cost.`);
    return [solver, median(rounds.map((round) => mean(round.map(({ ms }) => ms))))];
  });
  printTable([`A* on ${SIDE} × ${SIDE}, ${name}`, "ms a trip"], times);
  return times
    .slice(1)
    .map(([solver, ms]) => [`A*, ${name}: times faster than ${solver}`, ms / times[0][1], "at least", 1]);
}

function timeGoap(): Target[] {
  const problem = {
    start: ["hunger=80", "!food", "!tired"],
    goal: ["food>80"],
    actions: [
      { name: "eat", requires: ["food>0"], effects: ["hunger-50", "food-5"] },
      { name: "forage", requires: ["tired<50"], effects: ["tired+20", "food+10", "hunger+5"] },
      { name: "sleep", requires: ["tired>30"], effects: ["tired-30"] },
    ],
  };
  return (["none", "distance"] as const).map((heuristic) => {
    const [{ result }] = new Bench({ time: 500 })
      .add(heuristic, () => void planActions(problem, { heuristic }))
      .runSync();
    const ms = "latency" in result ? result.latency.mean : NaN;
    const steps = planActions(problem, { heuristic }).actions.length;
    return [`GOAP, ${steps} steps, heuristic ${heuristic}: ms`, ms, "at most", 1];
  });
}

function runMovingAi(): Target[] {
  const folder = join(root, "../shared/data/movingai");
  if (!existsSync(folder)) {
    console.log("Skipped Moving AI: ../shared/data is absent.\n");
    return [];
  }
  const names = readdirSync(folder).filter((file) => file.endsWith(".scen"));
  const sets = names.map((name) => {
    const [dstar, estar] = ["dstar-lite", "estar"].map((planner) => {
      const args = [join(root, "dist/cli/main.js"), "scen", join(folder, name), "-p", `planner=${planner}`, "--json"];
      const { status, stdout } = spawnSync(process.execPath, args, {
        encoding: "utf8",
        stdio: ["ignore", "pipe", "inherit"],
      });
      if (status !== 0) process.exitCode = 1;
      return JSON.parse(stdout);
    });
    return { name, dstar, estar };
  });
  printTable(
    ["Moving AI set", "D* Lite matches", "E* mean_ratio", "E* mean_cost_ratio"],
    sets.map(({ name, dstar, estar }) => [
      name,
      `${dstar.optimal} of ${dstar.problems}`,
      estar.mean_ratio.toFixed(4),
      estar.mean_cost_ratio.toFixed(4),
    ]),
  );
  return [
    [
      "Moving AI: lengths that D* Lite misses",
      sets.reduce((sum, { dstar }) => sum + dstar.problems - dstar.optimal, 0),
      "at most",
      0,
    ],
    [
      "Moving AI: E*'s mean_ratio on its worst set",
      Math.max(...sets.map(({ estar }) => estar.mean_ratio)),
      "at most",
      1,
    ],
  ];
}

const PARTS: Record<string, () => Target[]> = {
  astar() {
    const random = seededRandom(1);
    return [
      ...compareAStar("scattered obstacles", () => random() < 0.2),
      ...compareAStar("long walls", (x, y) => x % 64 === 32 && (x % 128 === 32 ? y > 20 : y < SIDE - 20)),
    ];
  },
  goap: timeGoap,
  movingai: runMovingAi,
};

const chosen = process.argv.slice(2).filter((name) => name in PARTS);
printMachine();
printTargets((chosen.length > 0 ? chosen : Object.keys(PARTS)).flatMap((name) => PARTS[name]()));
