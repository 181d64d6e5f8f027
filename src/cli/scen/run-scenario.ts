import { existsSync } from "node:fs";
import { dirname, join, win32 } from "node:path";
import { InputError } from "../../common/input-error.js";
import { readText } from "../../files/text.js";
import { loadMap } from "../../maps/index.js";
import type { Parameters } from "../../parameters/schema.js";
import { Replanner } from "../../replanner/replanner.js";
import type { XY } from "../../search/distances.js";
import { printWarning } from "../output.js";
import { startProgress } from "../progress.js";
import { parseScenario, type ScenarioProblem } from "./scenario.js";

/** The benchmarks' robot is a point, and their goals are exact. */
const POINT_ROBOT = { robot_radius: 0, inflation_radius: 0, tolerance: 0, switch_margin: 0 };

export interface ScenarioOutcome {
  readonly problem: ScenarioProblem;
  readonly status: string;
  /** In cells. Infinite unless found. */
  readonly length: number;
  /** The field's value at the start. */
  readonly cost: number;
  readonly elapsedMs: number;
}

/** The map that a scenario names, as written from the scenario's folder or the current one, or else beside it. */
function findMap(path: string, { mapName }: ScenarioProblem): string {
  const found = [join(dirname(path), mapName), mapName, join(dirname(path), win32.basename(mapName))].find(existsSync);
  if (found !== undefined) return found;
  throw new InputError(`${path} is for the map ${mapName}, which is not beside it. Name the file with --map.`);
}

export async function runScenario(
  path: string,
  givenMapPath: string | undefined,
  parameters: Partial<Parameters>,
): Promise<{ planner: Parameters["planner"]; outcomes: ScenarioOutcome[] }> {
  const problems = parseScenario(readText(path), path);
  const mapPath = givenMapPath ?? findMap(path, problems[0]);
  const map = await loadMap(mapPath, { onWarning: printWarning });
  const { width, height } = map.info;
  for (const { line, mapName, ...size } of problems) {
    if (mapName !== problems[0].mapName) {
      throw new InputError(`${path}:${line}: This problem is for another map, ${mapName}. Keep one map to a file.`);
    }
    if (size.width === width && size.height === height) continue;
    const sizes = `a map of ${size.width} × ${size.height}, but ${mapPath} is ${width} × ${height}`;
    throw new InputError(`${path}:${line}: This problem is for ${sizes}. Name ${mapName} with --map.`);
  }

  const replanner = new Replanner({ ...POINT_ROBOT, ...parameters });
  // A metre to a cell, whatever the file says, so that a cost is a length in cells.
  replanner.setMap({ info: { width, height, resolution: 1, origin: { position: { x: 0, y: 0 } } }, data: map.data });
  const centreOf = ({ x, y }: XY): XY => ({ x: x + 0.5, y: height - y - 0.5 });
  const progress = startProgress(replanner.parameters.planner, problems.length);
  const outcomes = problems.map((problem, index) => {
    const startedMs = performance.now();
    replanner.setGoal(centreOf(problem.goal));
    replanner.setPose(centreOf(problem.start));
    const { status, cost, length: smoothed } = replanner.replan();
    // The published lengths are of eight-connected moves, which D* Lite's path has before it is smoothed.
    const length = status === "found" && replanner.parameters.planner === "estar" ? smoothed : cost;
    progress.update(index + 1);
    return { problem, status, length, cost, elapsedMs: performance.now() - startedMs };
  });
  progress.stop();
  return { planner: replanner.parameters.planner, outcomes };
}
