import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Point, Replanner } from "wayfront";
import type { CellChanges } from "../../dist/costmap/types.js";
import { ensurePython } from "../../scripts/python-env.js";
import { JOURNEY_PARAMETERS, type Journey } from "./journey.js";
import { applyStep } from "./play.js";

const MAX_ASTAR_STEPS = 70;
const PEERS = ["numpy==2.2.6", "pyastar2d==1.1.4", "scikit-fmm==2025.6.23"];

export interface PeerAnswers {
  /** pyastar2d: for the first path, and then for steps that change a cost, spread evenly over the journey. */
  readonly astarMs: number[];
  /** scikit-fmm, for the steps asked for: its time, and its value at the robot's cell, in free cells. */
  readonly fieldMs: number[];
  readonly fieldValues: number[];
}

/** Hands the peers each step's inflated costmap, and times only their own calls. */
export function runPeers(journey: Journey, fieldSteps: readonly number[], withAstar: boolean): PeerAnswers {
  const replanner = new Replanner(JOURNEY_PARAMETERS);
  replanner.setMap(journey.map);
  const { costmap } = replanner;
  const { geometry } = costmap;
  const firstCosts = costmap.costs.slice();
  let cells: number[] = [];
  costmap.subscribe((changes: CellChanges) => {
    changes.forEach((cell) => {
      cells.push(cell);
    });
  });
  replanner.setGoal(journey.goal);
  const steps = journey.steps.map((step, index) => {
    cells = [];
    applyStep(replanner, step);
    const { status, goalOffset } = replanner.replan();
    const start = geometry.cellAt(step.pose);
    // pyastar2d has no way out of inflation, and no tolerance.
    const isPlain = status === "found" && goalOffset === 0 && costmap.costs[start] < 253;
    const costs = cells.map((cell) => costmap.costs[cell]);
    return { start, cells, costs, withField: fieldSteps.includes(index), withAstar: isPlain && cells.length > 0 };
  });
  const candidates = steps.filter((step) => step.withAstar);
  const every = Math.ceil(candidates.length / MAX_ASTAR_STEPS);
  for (const [index, step] of candidates.entries()) step.withAstar = withAstar && index % every === every >> 1;
  steps[0].withAstar = withAstar;
  const { width, height } = geometry;
  return runJob(firstCosts, { width, height, goal: geometry.cellAt(journey.goal), steps });
}

/** One scikit-fmm field on a replanner's costmap, the quickest of three. It carries times between machines. */
export function marchingMs({ costmap }: Replanner, point: Point): number {
  const { width, height } = costmap.geometry;
  const goal = costmap.geometry.cellAt(point);
  const steps = Array(3).fill({ start: goal, cells: [], costs: [], withField: true, withAstar: false });
  return Math.min(...runJob(costmap.costs, { width, height, goal, steps }).fieldMs);
}

function runJob(costs: Uint8Array, job: object): PeerAnswers {
  const folder = mkdtempSync(join(tmpdir(), "wayfront-peers-"));
  try {
    writeFileSync(join(folder, "costs"), costs);
    writeFileSync(join(folder, "job.json"), JSON.stringify(job));
    const script = join(import.meta.dirname, "peers.py");
    return JSON.parse(execFileSync(ensurePython("peers", PEERS), [script, folder], { encoding: "utf8" }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
