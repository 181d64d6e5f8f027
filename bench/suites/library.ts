// General A* against two npm packages, GOAP's example, and every Moving AI problem in ../shared/data.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import createGraph from "ngraph.graph";
import ngraphPath from "ngraph.path";
import pathfinding from "pathfinding";
import { Bench } from "tinybench";
import { alignColumns } from "../../dist/cli/output.js";
import { seededRandom } from "../../dist/common/random.js";
import { planActions } from "../../dist/goap/index.js";
import { aStar } from "../../dist/search/index.js";

const SIDE = 512;
const ROUNDS = 5;
const root = join(import.meta.dirname, "../..");
const verdict = (isMet: boolean): string => (isMet ? "met" : "MISSED");
const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];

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

function compareAStar(name: string, isWall: (x: number, y: number) => boolean): void {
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
  const results = Object.entries(solvers).map(([solver, solve]) => {
    const rounds = Array.from({ length: ROUNDS }, () => trips.map(({ start, goal }) => solve(start, goal)));
    const isSame = rounds.every((round) => round.every(({ cost }, trip) => cost === trips[trip].cost));
    return {
      solver,
      isSame,
      ms: median(rounds.map((round) => round.reduce((sum, { ms }) => sum + ms, 0))) / trips.length,
    };
  });
  const rows = results.map(({ solver, isSame, ms }, index) => [
    `  ${solver}`,
    `${ms.toFixed(1)} ms`,
    index === 0 ? "" : `${(ms / results[0].ms).toFixed(1)}x our time (target 1x: ${verdict(ms >= results[0].ms)})`,
    index === 0 ? "" : isSame ? "same cost" : "DIFFERENT COST",
  ]);
  console.log(
    [`A* on ${SIDE} x ${SIDE}, ${name}: mean of ${trips.length} trips`, ...alignColumns(rows, [1])].join("\n"),
  );
  if (results.some(({ isSame }) => !isSame)) process.exitCode = 1;
}

function timeGoap(): void {
  const problem = {
    start: ["hunger=80", "!food", "!tired"],
    goal: ["food>80"],
    actions: [
      { name: "eat", requires: ["food>0"], effects: ["hunger-50", "food-5"] },
      { name: "forage", requires: ["tired<50"], effects: ["tired+20", "food+10", "hunger+5"] },
      { name: "sleep", requires: ["tired>30"], effects: ["tired-30"] },
    ],
  };
  for (const heuristic of ["none", "distance"] as const) {
    const [{ result }] = new Bench({ time: 500 })
      .add(heuristic, () => void planActions(problem, { heuristic }))
      .runSync();
    const ms = "latency" in result ? result.latency.mean : NaN;
    const steps = planActions(problem, { heuristic }).actions.length;
    console.log(
      `GOAP, heuristic ${heuristic}: ${steps} steps in ${ms.toFixed(3)} ms (target 1 ms: ${verdict(ms < 1)})`,
    );
  }
}

function runMovingAi(): void {
  const folder = join(root, "../shared/data/movingai");
  if (!existsSync(folder)) return void console.log("Moving AI: skipped, since ../shared/data is absent.");
  console.log("Moving AI (targets: D* Lite matches every published length; E*'s mean ratio is below 1)");
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".scen"))) {
    const [dstar, estar] = ["dstar-lite", "estar"].map((planner) => {
      const args = [join(root, "dist/cli/main.js"), "scen", join(folder, name), "-p", `planner=${planner}`, "--json"];
      const { status, stdout } = spawnSync(process.execPath, args, {
        encoding: "utf8",
        stdio: ["ignore", "pipe", "inherit"],
      });
      if (status !== 0) process.exitCode = 1;
      return JSON.parse(stdout);
    });
    const matched = `${dstar.optimal}/${dstar.problems} (${verdict(dstar.optimal === dstar.problems)})`;
    console.log(
      `  ${name.padEnd(36)} D* Lite ${matched}, E* ${estar.mean_ratio.toFixed(4)} (${verdict(estar.mean_ratio < 1)})`,
    );
  }
}

const PARTS: Record<string, () => void> = {
  astar() {
    const random = seededRandom(1);
    compareAStar("a fifth of the cells blocked", () => random() < 0.2);
    compareAStar("long walls to go round", (x, y) => x % 64 === 32 && (x % 128 === 32 ? y > 20 : y < SIDE - 20));
  },
  goap: timeGoap,
  movingai: runMovingAi,
};

const chosen = process.argv.slice(2).filter((name) => name in PARTS);
for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) PARTS[name]();
