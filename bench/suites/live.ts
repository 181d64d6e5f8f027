// From a patch published by rclpy until the new path is back, beside an rclpy node that has its answer ready.
// Each patch is a box on the path, 2.5 m ahead of a robot that crosses the map.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadMap } from "../../dist/maps/index.js";
import { headerOf } from "../../dist/messages/convert.js";
import { writeGrid } from "../../dist/messages/write.js";
import { readyInstallation } from "../../scripts/ros/installations.js";
import { World } from "../../test/ros/support/world.js";

const TRIALS = 50;
const DATA = join(import.meta.dirname, "../../../shared/data");
const PROGRAM = join(import.meta.dirname, "../live/patch_to_path.py");

interface Trial {
  oursMs: number;
  theirsMs: number;
  poses: number;
  isClear: boolean;
}

async function warehouseTrip() {
  const { map, goal, steps } = JSON.parse(readFileSync(join(DATA, "journeys/warehouse-near.json"), "utf8"));
  const poses = Array.from({ length: TRIALS + 1 }, (_, trial) => steps[2 * trial].pose);
  return { name: "warehouse", grid: await loadMap(join(DATA, map)), goal, poses };
}

/** A hall of the warehouse's size, with rows of racks. */
function generatedTrip() {
  const [width, height] = [1000, 1670];
  const isRack = (cell: number): boolean => (cell % width) % 250 > 150 && Math.floor(cell / width) % 200 > 160;
  const data = Int8Array.from({ length: width * height }, (_, cell) => (isRack(cell) ? 100 : 0));
  const grid = { info: { resolution: 0.03, width, height, origin: { position: { x: 0, y: 0 } } }, data };
  const poses = Array.from({ length: TRIALS + 1 }, (_, trial) => [2, 2 + trial / 4]);
  return { name: "generated hall", grid, goal: [24, 45], poses };
}

const quantile = (values: number[], fraction: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(fraction * (values.length - 1))];

const { name, grid, goal, poses } = existsSync(DATA) ? await warehouseTrip() : generatedTrip();
const installation = await readyInstallation();
const world = await World.open(installation.environment());
const folder = mkdtempSync(join(tmpdir(), "wayfront-bench-"));
try {
  const mapFile = join(folder, "map.cdr");
  writeFileSync(mapFile, writeGrid(headerOf("map", 0n), grid));
  const node = world.node(["-p", "allow_unknown=false"]);
  world.python(PROGRAM);
  const client = world.python(PROGRAM, [mapFile, JSON.stringify({ goal, poses })]);
  if ((await client.exited).code !== 0) throw new Error(`${client.stderr}\n${node.stderr}`);
  const trials: Trial[] = client.stdout.match(/^\{.*/gm)?.map((line) => JSON.parse(line)) ?? [];
  if (trials.some((trial) => !trial.isClear || trial.poses === 0)) throw new Error("A path did not go round its box.");

  const of = (key: "oursMs" | "theirsMs" | "poses", fraction: number): number =>
    quantile(
      trials.map((trial) => trial[key]),
      fraction,
    );
  const times = (key: "oursMs" | "theirsMs"): string =>
    `median ${of(key, 0.5).toFixed(2)} ms, p90 ${of(key, 0.9).toFixed(2)} ms, worst ${of(key, 1).toFixed(2)} ms`;
  const ratio = of("oursMs", 0.5) / of("theirsMs", 0.5);
  console.log(
    `Patch to path on ROS 2 ${installation.distro}: ${name}, ${trials.length} boxes, ${of("poses", 0.5)} poses a path`,
  );
  console.log(`  Wayfront          ${times("oursMs")}`);
  console.log(`  rclpy, ready-made ${times("theirsMs")}`);
  console.log(`  Ratio of medians  ${ratio.toFixed(2)} (target: at most 1, ${ratio <= 1 ? "met" : "MISSED"})`);
} finally {
  await world.close();
  rmSync(folder, { recursive: true, force: true });
}
