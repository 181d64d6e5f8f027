import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Point, Replanner } from "wayfront";
import { ensurePython } from "../../scripts/python-env.js";
import { JOURNEY_PARAMETERS, type Journey } from "./journey.js";

const PEERS = ["numpy==2.2.6", "pyastar2d==1.1.4", "scikit-fmm==2025.6.23"];

export interface PeerAnswers {
  /** pyastar2d, for every step. */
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
  costmap.subscribe((changes: { cells: Int32Array }) => {
    cells = [...changes.cells];
  });
  const steps = journey.steps.map(({ pose, patches }, step) => {
    cells = [];
    for (const patch of patches) replanner.applyPatch(patch);
    costmap.update();
    const costs = cells.map((cell) => costmap.costs[cell]);
    return { start: geometry.cellAt(pose), cells, costs, withField: fieldSteps.includes(step) };
  });
  const { width, height } = geometry;
  return runJob(firstCosts, { width, height, goal: geometry.cellAt(journey.goal), withAstar, steps });
}

/** One scikit-fmm field on a replanner's costmap, the quickest of three. It carries times between machines. */
export function marchingMs({ costmap }: Replanner, point: Point): number {
  const { width, height } = costmap.geometry;
  const goal = costmap.geometry.cellAt(point);
  const steps = Array(3).fill({ start: goal, cells: [], costs: [], withField: true });
  return Math.min(...runJob(costmap.costs, { width, height, goal, withAstar: false, steps }).fieldMs);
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
