// From a patch published by rclpy until the new path is back, beside an rclpy node that has its answer ready.
// Each patch is a box on the path, 2.5 m ahead of a robot that crosses the map. Before that, new nodes' first goals.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { headerOf } from "../../dist/messages/convert.js";
import { writeGrid } from "../../dist/messages/write.js";
import { readyInstallation } from "../../scripts/ros/installations.js";
import { World } from "../../test/ros/support/world.js";
import { median, percentile, printTable, printTargets } from "../support/figures.js";
import { generatedJourney, generatedMap } from "../support/generate.js";
import { recordedJourneys } from "../support/journey.js";

const TRIALS = 50;
const NEW_NODES = 9;
const PROGRAM = join(import.meta.dirname, "../live/patch_to_path.py");

interface Trial {
  oursMs: number;
  theirsMs: number;
  poses: number;
  isClear: boolean;
}

const journey =
  (await recordedJourneys()).find(({ name }) => name === "warehouse-near") ??
  generatedJourney("generated", generatedMap(1300), "near", 2 * TRIALS + 1);
const pairOf = ({ x, y }: { x: number; y: number }): number[] => [x, y];
const poses = journey.steps.filter((_, step) => step % 2 === 0 && step <= 2 * TRIALS).map(({ pose }) => pairOf(pose));
const installation = await readyInstallation();
const world = await World.open(installation.environment());
const folder = mkdtempSync(join(tmpdir(), "wayfront-bench-"));
try {
  const mapFile = join(folder, "map.cdr");
  writeFileSync(mapFile, writeGrid(headerOf("map", 0n), journey.map));
  const trip = JSON.stringify({ goal: pairOf(journey.goal), poses });
  const goalTimesMs: number[][] = [];
  for (let run = 0; run < NEW_NODES; run++) {
    const fresh = world.node(["-p", "allow_unknown=false"]);
    const asker = world.python(PROGRAM, [mapFile, trip, "first-goal"]);
    if ((await asker.exited).code !== 0) throw new Error(`${asker.stderr}\n${fresh.stderr}`);
    goalTimesMs.push(JSON.parse(asker.stdout.slice(asker.stdout.indexOf("{"))).timesMs);
    await fresh.stop();
  }
  const firstMs = median(goalTimesMs.map(([first]) => first));
  const laterMs = median(goalTimesMs.flatMap((times) => times.slice(1)));
  printTable(
    ["Goal to path, ms", "The first, 3 s after the map", "The same goal later"],
    [[journey.name, firstMs, laterMs]],
  );

  const node = world.node(["-p", "allow_unknown=false"]);
  world.python(PROGRAM);
  const client = world.python(PROGRAM, [mapFile, trip]);
  if ((await client.exited).code !== 0) throw new Error(`${client.stderr}\n${node.stderr}`);
  const trials: Trial[] = client.stdout.match(/^\{.*/gm)?.map((line) => JSON.parse(line)) ?? [];
  if (trials.some((trial) => !trial.isClear || trial.poses === 0)) throw new Error("A path did not go round its box.");

  const [ours, theirs] = [trials.map(({ oursMs }) => oursMs), trials.map(({ theirsMs }) => theirsMs)];
  const pathPoses = median(trials.map((trial) => trial.poses));
  console.log(`${journey.name} on ROS 2 ${installation.distro}: ${trials.length} boxes, ${pathPoses} poses a path\n`);
  const row = (name: string, times: number[]) => [name, ...[0.5, 0.9, 1].map((share) => percentile(times, share))];
  printTable(
    ["Patch to path, ms", "Median", "p90", "Worst"],
    [row("Wayfront", ours), row("rclpy, ready-made", theirs)],
  );
  printTargets([
    ["Live: our median over the ready-made answer's", median(ours) / median(theirs), "at most", 1],
    ["Live: the first goal over a later one", firstMs / laterMs, "at most", 1.3],
  ]);
} finally {
  await world.close();
  rmSync(folder, { recursive: true, force: true });
}
