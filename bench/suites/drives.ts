// Footprints and turning radii on real maps, against what Nav2's Smac Hybrid did. It takes about a minute.
// Options: --only NAME (such as rover, or depot for a quick run), --part first|others|replans.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { loadMap, type OccupancyGrid, type PlanResult, type Pose, Replanner } from "wayfront";
import { seededRandom } from "../../dist/common/random.js";
import { brokenPromises, coveredCell, measure, type Robot } from "../../test/kinematic/checker.js";
import { mean, median, percentile, printMachine, printTable, printTargets, type Target } from "../support/figures.js";
import { boxPatch, DATA_FOLDER } from "../support/journey.js";
import { marchingMs } from "../support/peers.js";

interface Problem {
  readonly start: Pose;
  readonly goal: Pose;
  readonly smac: { ms: number; length: number; cusps: number; clear?: boolean; at_goal?: boolean };
}

interface Drives {
  readonly name: string;
  readonly map: OccupancyGrid;
  readonly parameters: Robot;
  readonly marchingMs: number;
  readonly problems: Problem[];
}

const STEP_METRES = 0.2;
const BOXES_AT_ONCE = 4;
/** One drive in this many is followed to its end. */
const FOLLOWED_EVERY = 4;

const { values: options } = parseArgs({ options: { only: { type: "string" }, part: { type: "string" } } });
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const smacSolved = ({ smac }: Problem): boolean => smac.clear === true && smac.at_goal === true;
let brokenPaths = 0;

async function readDrives(folder: string, file: string): Promise<Drives> {
  const { map, parameters, marching_ms, problems } = JSON.parse(readFileSync(join(folder, file), "utf8"));
  const poseOf = ([x, y, yaw]: number[]): Pose => ({ x, y, yaw });
  return {
    name: file.slice(0, -".json".length),
    map: await loadMap(join(DATA_FOLDER, map), { onWarning() {} }),
    parameters,
    marchingMs: marching_ms,
    problems: problems.map((each: { start: number[]; goal: number[] }) => ({
      ...each,
      start: poseOf(each.start),
      goal: poseOf(each.goal),
    })),
  };
}

/** As Smac was, it is handed the map before the clock starts. */
function replannerFor({ map, parameters }: Drives): Replanner {
  const replanner = new Replanner(parameters);
  replanner.setMap(map);
  return replanner;
}

function timed(replanner: Replanner, change: () => void): { ms: number; result: PlanResult } {
  const startMs = performance.now();
  change();
  const result = replanner.replan();
  return { ms: performance.now() - startMs, result };
}

function firstPath(replanner: Replanner, { start, goal }: Problem): { ms: number; result: PlanResult } {
  return timed(replanner, () => {
    replanner.setPose(start);
    replanner.setGoal(goal);
  });
}

function judge({ name, map, parameters }: Drives, path: Pose[], start: Pose, goal?: Pose): void {
  const [fault] = brokenPromises(map, parameters, path, start, goal);
  if (fault === undefined) return;
  console.error(`${name}, from ${JSON.stringify(start)}: ${fault}`);
  brokenPaths++;
}

/** Every problem is planned once to warm the compiler and check the path, and once more on a new replanner. */
function firstPaths(all: readonly Drives[]): Target[] {
  const rows = all.map((drives) => {
    const problems = drives.problems.filter(smacSolved);
    const warm = replannerFor(drives);
    for (const problem of problems) judge(drives, firstPath(warm, problem).result.path, problem.start, problem.goal);
    const replanner = replannerFor(drives);
    const runs = problems.map((problem) => firstPath(replanner, problem));
    const paths = runs.map(({ result }) => measure(result.path));
    const scale = marchingMs(replanner, drives.problems[0].goal) / drives.marchingMs;
    return {
      name: drives.name,
      count: problems.length,
      solved: runs.filter(({ result }) => result.status === "found").length,
      ms: sum(runs.map(({ ms }) => ms)),
      smacMs: scale * sum(problems.map(({ smac }) => smac.ms)),
      scale,
      length: sum(paths.map(({ length }) => length)),
      smacLength: sum(problems.map(({ smac }) => smac.length)),
      gears: sum(paths.map(({ gearChanges }) => gearChanges)),
      smacGears: sum(problems.map(({ smac }) => smac.cusps)),
    };
  });
  printTable(
    ["Problems", "Solved", "Mean ms", "Smac's, scaled", "Scale", "Length of Smac's", "Gear changes", "Smac's"],
    rows.map((row) => [
      row.name,
      `${row.solved} of ${row.count}`,
      row.ms / row.count,
      row.smacMs / row.count,
      row.scale,
      row.length / row.smacLength,
      row.gears / row.count,
      row.smacGears / row.count,
    ]),
  );
  const total = (key: Exclude<keyof (typeof rows)[number], "name">): number => sum(rows.map((row) => row[key]));
  return [
    ["Solved, of those that Smac solved", total("solved"), "at least", total("count")],
    ["Mean length, as a share of Smac's", total("length") / total("smacLength"), "at most", 1.05],
    ["Mean changes of gear", total("gears") / total("count"), "at most", total("smacGears") / total("count")],
    ["First paths, times faster than Smac", total("smacMs") / total("ms"), "at least", 2],
  ];
}

function others(all: readonly Drives[]): Target[] {
  const runs = all.flatMap((drives) => {
    const replanner = replannerFor(drives);
    return drives.problems.flatMap((problem) => {
      if (smacSolved(problem)) return [];
      const run = firstPath(replanner, problem);
      if (run.result.status === "found") judge(drives, run.result.path, problem.start, problem.goal);
      return [run];
    });
  });
  printTable(
    ["Where Smac had no clear path to the goal", "Problems", "Median ms", "Longest ms"],
    [...new Set(runs.map(({ result }) => result.status))].map((status) => {
      const times = runs.filter(({ result }) => result.status === status).map(({ ms }) => ms);
      return [status, times.length, median(times), Math.max(...times)];
    }),
  );
  return [];
}

/**
 * Follows a path in steps. As in the near journeys, every tenth step puts a box on the path 1 to 3 m ahead, and 30% of
 * the others put one as near in any direction. A box that leaves no way is taken off again, and both replans count.
 */
function follow(drives: Drives, problem: Problem, random: () => number, isChecked: boolean) {
  const { info } = drives.map;
  const world = { info, data: Int8Array.from(drives.map.data) };
  const replanner = replannerFor(drives);
  const first = firstPath(replanner, problem);
  const replans: { ms: number; hasChange: boolean }[] = [];
  const boxes: number[][] = [];
  const rowsOf = ([column, row, width, height]: number[]): Int8Array[] =>
    Array.from({ length: height }, (_, i) => world.data.subarray((row + i) * info.width + column).subarray(0, width));
  const paint = (box: number[], value: number): number[] => {
    for (const row of rowsOf(box)) row.fill(value);
    return [...box, value];
  };
  const boxAt = ({ x, y }: { x: number; y: number }, robot: Pose): number[] | undefined => {
    const [width, height] = [0, 1].map(() => Math.round((0.3 + 0.3 * random()) / info.resolution));
    const column = Math.floor((x - info.origin.position.x) / info.resolution - width / 2);
    const row = Math.floor((y - info.origin.position.y) / info.resolution - height / 2);
    const box = [column, row, width, height];
    if (column < 0 || row < 0 || column + width > info.width || row + height > info.height) return undefined;
    if (rowsOf(box).some((cells) => cells.some((cell) => cell !== 0))) return undefined;
    paint(box, 100);
    const isInTheWay = [robot, problem.goal].some((pose) => coveredCell(world, drives.parameters, pose));
    paint(box, 0);
    return isInTheWay ? undefined : box;
  };
  const replan = (pose: Pose, changes: number[][]): PlanResult => {
    const patches = changes.map(boxPatch);
    const { ms, result } = timed(replanner, () => {
      replanner.setPose(pose);
      for (const patch of patches) replanner.applyPatch(patch);
    });
    replans.push({ ms, hasChange: patches.length > 0 });
    if (isChecked && patches.length > 0 && result.status === "found")
      judge({ ...drives, map: world }, result.path, pose, problem.goal);
    return result;
  };

  let { path } = first.result;
  const posesPerMetre = path.length / first.result.length;
  const stride = Math.round(STEP_METRES * posesPerMetre);
  for (let step = 1; path.length > 2 * stride; step++) {
    const pose = path[stride];
    const [angle, range] = [2 * Math.PI * random(), 1 + 2 * random()];
    const beside =
      random() < 0.3 ? { x: pose.x + range * Math.cos(angle), y: pose.y + range * Math.sin(angle) } : undefined;
    const place = step % 10 === 0 ? path[stride + Math.round(range * posesPerMetre)] : beside;
    const box = place && boxAt(place, pose);
    const gone = box && boxes.length === BOXES_AT_ONCE ? [paint(boxes.shift() as number[], 0)] : [];
    let result = replan(pose, box ? [...gone, paint(box, 100)] : []);
    if (box && result.status === "found") boxes.push(box);
    else if (box) result = replan(pose, [paint(box, 0)]);
    path = result.path;
  }
  return { firstMs: first.ms, replans };
}

function replans(all: readonly Drives[]): Target[] {
  const rows = all.map((drives) => {
    const problems = drives.problems.filter(smacSolved).filter((_, i) => i % FOLLOWED_EVERY === 0);
    follow(drives, problems[0], seededRandom(0), true);
    const runs = problems.map((problem, i) => follow(drives, problem, seededRandom(i), false));
    const every = runs.flatMap((run) => run.replans);
    return {
      name: drives.name,
      // Each replan is set against the first path of its own drive.
      firstMs: runs.flatMap(({ firstMs, replans }) => replans.map(() => firstMs)),
      ms: every.map(({ ms }) => ms),
      changedMs: every.filter(({ hasChange }) => hasChange).map(({ ms }) => ms),
    };
  });
  printTable(
    ["Drives", "First path, ms", "Replans", "Mean ms", "99th percentile", "With a change: median ms", "Mean ms"],
    rows.map(({ name, firstMs, ms, changedMs }) => [
      name,
      mean(firstMs),
      ms.length,
      mean(ms),
      percentile(ms, 0.99),
      median(changedMs),
      mean(changedMs),
    ]),
  );
  const meanOf = (key: "firstMs" | "ms" | "changedMs"): number => mean(rows.flatMap((row) => row[key]));
  return [
    ["A replan, times faster than the first path", meanOf("firstMs") / meanOf("ms"), "at least", 10],
    ["The same, for just those with a change", meanOf("firstMs") / meanOf("changedMs"), "at least", 10],
  ];
}

const folder = join(DATA_FOLDER, "drives");
if (existsSync(folder)) {
  const files = readdirSync(folder).filter((file) => file.endsWith(".json") && file.includes(options.only ?? ""));
  const all = await Promise.all(files.map((file) => readDrives(folder, file)));
  printMachine();
  const targets = Object.entries({ first: firstPaths, others, replans }).flatMap(([part, run]) =>
    (options.part ?? part) === part ? run(all) : [],
  );
  printTargets([["Paths that break a promise", brokenPaths, "at most", 0], ...targets]);
} else console.log("Skipped: ../shared/data/drives is absent.");
