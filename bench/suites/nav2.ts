// Nav2's 20 ms deadlines while large maps of changing size keep arriving, and memory over many goals. Live, over DDS.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { readyInstallation } from "../../scripts/ros/installations.js";
import type { Child } from "../../test/ros/support/child.js";
import { latch, link, TF } from "../../test/ros/support/room.js";
import { until } from "../../test/ros/support/until.js";
import { World } from "../../test/ros/support/world.js";
import { mean, percentile, printMachine, printTable, printTargets } from "../support/figures.js";

const CLIENT = join(import.meta.dirname, "../live/nav2_client.py");
const DEADLINE_MS = 20;
const MAP_SIDE_CELLS = 2000;
const MAP_PERIOD_SECONDS = 1;
const CHECKED_POSES = 2000;
const TIMED_GOALS = 300;
const WARM_UP_GOALS = 10;
const MEMORY_GOALS = 5000;
const MEMORY_SAMPLES = 10;
const FAR_GOAL = [92, 82];

const SETTINGS = [
  "autostart_node:=true",
  "robot_radius:=0.22",
  "track_unknown_space:=true",
  "inflation_layer.cost_scaling_factor:=3.0",
];

interface Answer {
  acceptMs: number;
  resultMs: number;
  validMs: number;
  isFound: boolean;
  isValid: boolean;
  poses: number;
}

type Ask = (goal: number[], checkedPoses?: number) => Promise<Answer>;

function clientOf(world: World): Ask {
  const child = world.start(["python3", "-u", CLIENT], false);
  const lines = createInterface({ input: child.process.stdout })[Symbol.asyncIterator]();
  return async (goal, checked_poses = 0) => {
    child.process.stdin.write(`${JSON.stringify({ goal, checked_poses })}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error(`The client exited:\n${child.stderr}`);
    return JSON.parse(value);
  };
}

async function timeDeadlines(ask: Ask): Promise<void> {
  const answers: Answer[] = [];
  for (let goal = 0; goal < WARM_UP_GOALS + TIMED_GOALS; goal++) answers.push(await ask(FAR_GOAL, CHECKED_POSES));
  if (!answers.every(({ isFound, isValid, poses }) => isFound && isValid && poses >= CHECKED_POSES)) {
    throw new Error("A goal had no path, or its path was short or not valid.");
  }
  const timed = answers.slice(WARM_UP_GOALS);
  console.log(
    `${TIMED_GOALS} goals, while a ${MAP_SIDE_CELLS}² map of a new size and origin arrives every ${MAP_PERIOD_SECONDS} s`,
  );
  const measures: [string, number[]][] = [
    ["Goal accepted", timed.map(({ acceptMs }) => acceptMs)],
    [`is_path_valid on ${CHECKED_POSES} poses`, timed.map(({ validMs }) => validMs)],
    ["A repeated goal's result", timed.map(({ resultMs }) => resultMs)],
  ];
  printTable(
    ["ms", "Median", "p99", "Worst"],
    measures.map(([name, times]) => [name, ...[0.5, 0.99, 1].map((share) => percentile(times, share))]),
  );
  printTargets(
    measures.map(([name, times]) => [`${name}, p99 in ms`, percentile(times, 0.99), "at most", DEADLINE_MS]),
  );
}

/** Every other goal is a new one. They are near, since Python takes long to convert a long path. */
async function watchMemory(ask: Ask, server: Child): Promise<void> {
  const residentMegabytes = () =>
    Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.process.pid}/status`, "utf8"))?.[1]) / 1024;
  const means = new Array<number>(MEMORY_SAMPLES).fill(0);
  const goalsEach = MEMORY_GOALS / MEMORY_SAMPLES;
  for (let goal = 0; goal < MEMORY_GOALS; goal++) {
    const { isFound } = await ask([3 + (goal >> 1) / MEMORY_GOALS, 2]);
    if (!isFound) throw new Error(`Goal ${goal} had no path:\n${server.stderr}`);
    means[Math.floor(goal / goalsEach)] += residentMegabytes() / goalsEach;
  }
  console.log(
    `Mean resident MB over each ${goalsEach} goals, with the maps still arriving: ${means.map(Math.round).join(" ")}\n`,
  );
  const growth = mean(means.slice(-3)) / mean(means.slice(1, 4));
  printTargets([[`Memory late in ${MEMORY_GOALS} goals, over early`, growth, "at most", 1.1]]);
}

printMachine();
const parts = process.argv.length > 2 ? process.argv.slice(2) : ["deadlines", "memory"];
const world = await World.open((await readyInstallation()).environment());
try {
  const server = world.node(["--nav2", "--ros-args", ...SETTINGS.flatMap((setting) => ["-p", setting])]);
  await latch(world.peer(), "/tf_static", TF, { transforms: [link("map", "base_link", 0, { x: 2, y: 2 })] });
  world.python(CLIENT, ["maps", `${MAP_SIDE_CELLS}`, `${MAP_PERIOD_SECONDS}`]);
  await server.logged(/Now active/);
  const ask = clientOf(world);
  await until("a first path", async () => (await ask(FAR_GOAL)).isFound);
  if (parts.includes("deadlines")) await timeDeadlines(ask);
  if (parts.includes("memory")) await watchMemory(ask, server);
} finally {
  await world.close();
}
