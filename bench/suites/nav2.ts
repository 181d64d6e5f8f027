// `--nav2` live, over DDS: Nav2's 20 ms deadlines on a busy computer, the cost of standing by, and memory.
// `npm run bench -- nav2 [deadlines] [idle] [resident] [growth] [--map FILE]`. All but growth, which is slow, run by default.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { loadMap } from "wayfront";
import { readyInstallation } from "../../scripts/ros/installations.js";
import { seededRandom } from "../../src/common/random.js";
import type { Child } from "../../test/ros/support/child.js";
import { GRID, latch } from "../../test/ros/support/room.js";
import { until } from "../../test/ros/support/until.js";
import { World } from "../../test/ros/support/world.js";
import { mean, percentile, printMachine, printTable, printTargets } from "../support/figures.js";
import { DATA_FOLDER } from "../support/journey.js";

const CLIENT = join(import.meta.dirname, "../live/nav2_client.py");
const WAREHOUSE = join(DATA_FOLDER, "maps/nav2_warehouse/warehouse.yaml");
const DEADLINE_MS = 20;
const BUSY_PROCESSES = 2;
const TIMED_ROUNDS = 200;
/** V8 goes on compiling for about this long, which costs up to 2% of a core more. */
const COMPILING_SECONDS = 60;
const IDLE_SECONDS = 10;
/** What Nav2's planner_server uses. */
const IDLE_PERCENT = 3;
const RESIDENT_GOALS = 30;
const RESIDENT_MEGABYTES = 160;
const GROWTH_GOALS = 5000;
const GROWTH_SAMPLES = 10;

const START = [2, 2];
const SMALL = { sideCells: 200, periodSeconds: 3600, goal: [9, 7], checkedPoses: 100, how: "sent once" };
const LARGE = {
  sideCells: 2000,
  periodSeconds: 1,
  goal: [92, 82],
  checkedPoses: 2000,
  how: "sent each second with a new size and origin",
};
/** As in Jazzy's stock file. */
const SETTINGS = [
  "autostart_node:=true",
  "robot_radius:=0.22",
  "track_unknown_space:=true",
  "always_send_full_costmap:=true",
  "inflation_layer.inflation_radius:=0.7",
  "inflation_layer.cost_scaling_factor:=3.0",
  "obstacle_layer.observation_sources:=scan",
  "obstacle_layer.scan.max_obstacle_height:=2.0",
  "obstacle_layer.scan.clearing:=true",
];
const CALLS = {
  acceptMs: "compute_path_to_pose accepted",
  throughMs: "compute_path_through_poses accepted",
  cancelMs: "A cancellation answered",
  clearMs: "clear_entirely_global_costmap",
  validMs: "is_path_valid",
};

type Timed = keyof typeof CALLS | "resultMs";
type Answer = Record<Timed | "poses", number> & Record<"isFound" | "isValid", boolean>;

interface Stack {
  readonly world: World;
  readonly server: Child;
  ask(goal: number[], checkedPoses?: number): Promise<Answer>;
}

/** Runs `use` once a robot at `start` can be given a path on the map that `sendMap` publishes. */
async function withStack(start: number[], sendMap: (world: World) => unknown, use: (stack: Stack) => Promise<void>) {
  const world = await World.open((await readyInstallation()).environment());
  try {
    const server = world.node(["--nav2", "--ros-args", ...SETTINGS.flatMap((setting) => ["-p", setting])]);
    world.python(CLIENT, ["robot", ...start.map(String)]);
    await sendMap(world);
    await server.logged(/Now active/);
    const client = world.start(["python3", "-u", CLIENT], false);
    const lines = createInterface({ input: client.process.stdout })[Symbol.asyncIterator]();
    const ask: Stack["ask"] = async (goal, checked_poses = 0) => {
      client.process.stdin.write(`${JSON.stringify({ goal, checked_poses })}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error(`The client exited:\n${client.stderr}`);
      return JSON.parse(value);
    };
    await until("a first path", async () => (await ask(start)).isFound);
    await use({ world, server, ask });
  } finally {
    await world.close();
  }
}

const onShelves = ({ sideCells, periodSeconds }: typeof SMALL, use: (stack: Stack) => Promise<void>) =>
  withStack(START, (world) => world.python(CLIENT, ["maps", `${sideCells}`, `${periodSeconds}`]), use);

const residentMegabytes = ({ process: { pid } }: Child): number =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;

function cpuSeconds({ process: { pid } }: Child): number {
  const nanosecondsOf = (thread: string) =>
    Number.parseFloat(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8"));
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + nanosecondsOf(thread), 0) / 1e9;
}

/** There is no warm-up: a tree gives the first call no longer than the others. */
async function timeDeadlines({ world, ask }: Stack, map: typeof SMALL): Promise<void> {
  for (let count = 0; count < BUSY_PROCESSES; count++) world.start([process.execPath, "-e", "for (;;);"]);
  const answers: Answer[] = [];
  for (let round = 0; round < TIMED_ROUNDS; round++) answers.push(await ask(map.goal, map.checkedPoses));
  if (!answers.every(({ isFound, isValid, poses }) => isFound && isValid && poses >= map.checkedPoses)) {
    throw new Error("A goal had no path, or its path was short or not valid.");
  }
  const timeOf = (key: string, share: number) =>
    percentile(
      answers.map((answer) => answer[key as Timed]),
      share,
    );
  console.log(
    `${TIMED_ROUNDS} rounds beside ${BUSY_PROCESSES} busy processes, on a ${map.sideCells}² map ${map.how}. ` +
      `is_path_valid checks ${map.checkedPoses} poses.`,
  );
  const rows = Object.entries({ ...CALLS, resultMs: "A repeated goal's result, which has no deadline" });
  printTable(
    ["ms", "Median", "p99", "Worst"],
    rows.map(([key, name]) => [name, ...[0.5, 0.99, 1].map((share) => timeOf(key, share))]),
  );
  const slowestMs = Math.max(...Object.keys(CALLS).map((key) => timeOf(key, 0.99)));
  printTargets([[`The slowest call's p99 on the ${map.sideCells}² map, in ms`, slowestMs, "at most", DEADLINE_MS]]);
}

async function watchIdle({ server }: Stack): Promise<void> {
  await sleep(1000 * COMPILING_SECONDS);
  const [beforeSeconds, startMs] = [cpuSeconds(server), performance.now()];
  await sleep(1000 * IDLE_SECONDS);
  const percent = (1e5 * (cpuSeconds(server) - beforeSeconds)) / (performance.now() - startMs);
  printTargets([["Idle, hearing 100 transforms and 10 scans a second: % of a core", percent, "at most", IDLE_PERCENT]]);
}

async function measureResident(path: string): Promise<void> {
  const map = await loadMap(path, { onWarning() {} });
  const { width, resolution, origin } = map.info;
  const random = seededRandom(1);
  const reach = Math.ceil(2 / resolution);
  const isOpen = (cell: number): boolean => {
    for (let dy = -reach; dy <= reach; dy++)
      for (let dx = -reach; dx <= reach; dx++) if (map.data[cell + dy * width + dx] !== 0) return false;
    return true;
  };
  const openPoint = (): number[] => {
    for (let tries = 0; tries < 1e6; tries++) {
      const cell = Math.floor(random() * map.data.length);
      if (isOpen(cell))
        return [origin.position.x + resolution * (cell % width), origin.position.y + (resolution * cell) / width];
    }
    throw new Error(`${path} has no free square of 4 m. Give a roomier map.`);
  };
  const sendMap = (world: World) => latch(world.peer(), "map", GRID, { ...map, header: { frame_id: "map" } });
  await withStack(openPoint(), sendMap, async ({ server, ask }) => {
    const before = residentMegabytes(server);
    for (let goal = 0; goal < RESIDENT_GOALS; goal++) {
      if (!(await ask(openPoint())).isFound) throw new Error(`Goal ${goal} had no path:\n${server.stderr}`);
    }
    console.log(`Resident with the ${width} × ${map.info.height} map and no search: ${Math.round(before)} MB\n`);
    printTargets([
      [`Resident MB after ${RESIDENT_GOALS} different goals`, residentMegabytes(server), "at most", RESIDENT_MEGABYTES],
    ]);
  });
}

/** Every other goal is a new one. They are near, since Python takes long to convert a long path. */
async function watchGrowth({ server, ask }: Stack): Promise<void> {
  const means = new Array<number>(GROWTH_SAMPLES).fill(0);
  const goalsEach = GROWTH_GOALS / GROWTH_SAMPLES;
  for (let goal = 0; goal < GROWTH_GOALS; goal++) {
    const { isFound } = await ask([3 + (goal >> 1) / GROWTH_GOALS, 2]);
    if (!isFound) throw new Error(`Goal ${goal} had no path:\n${server.stderr}`);
    means[Math.floor(goal / goalsEach)] += residentMegabytes(server) / goalsEach;
  }
  console.log(
    `Mean resident MB over each ${goalsEach} goals, with the maps still arriving: ${means.map(Math.round).join(" ")}\n`,
  );
  const growth = mean(means.slice(-3)) / mean(means.slice(1, 4));
  printTargets([[`Memory late in ${GROWTH_GOALS} goals, over early`, growth, "at most", 1.1]]);
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { map: { type: "string" } } });
const PARTS: Record<string, () => Promise<void>> = {
  async deadlines() {
    for (const map of [SMALL, LARGE]) await onShelves(map, (stack) => timeDeadlines(stack, map));
  },
  idle: () => onShelves(SMALL, watchIdle),
  async resident() {
    if (values.map || existsSync(WAREHOUSE)) await measureResident(values.map ?? WAREHOUSE);
    else console.log("Skipped resident memory. Give --map the maps/warehouse.yaml of Nav2's nav2_bringup.\n");
  },
  growth: () => onShelves(LARGE, watchGrowth),
};
const parts = positionals.length > 0 ? positionals : ["deadlines", "idle", "resident"];
const unknown = parts.find((part) => !(part in PARTS));
if (unknown) throw new Error(`There is no part "${unknown}". Name any of: ${Object.keys(PARTS).join(", ")}.`);
printMachine();
for (const part of parts) await PARTS[part]();
