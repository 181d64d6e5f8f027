// `npm run soak [-- --short] [-- --seed N]`: the live node under a long stream of changes and faults, over DDS on loopback.
import { join } from "node:path";
import { Command } from "commander";
import { World } from "../test/ros/support/world.js";
import { readyInstallation } from "./ros/installations.js";
import { ROBOT_RADIUS_METRES } from "./soak/floor.js";

const TIME_LIMIT_MS = 15 * 60_000;

const options = new Command("npm run soak --")
  .option("--short", "10,000 updates instead of 100,000, with no limit on latency")
  .option("--seed <number>", "which changes are made", "1")
  .option("--planner <name>", "estar or dstar-lite", "estar")
  .parse()
  .opts<{ short?: true; seed: string; planner: string }>();

const parameters = {
  planner: options.planner,
  use_sim_time: true,
  robot_radius: ROBOT_RADIUS_METRES,
  inflation_radius: 0.3,
  field_publish_frequency: 5,
};
const world = await World.open((await readyInstallation()).environment());
const node = world.node([
  "--ros-args",
  ...Object.entries(parameters).flatMap(([name, value]) => ["-p", `${name}:=${value}`]),
]);
// The driver is a process of its own because ROS's libraries are found through the environment that it starts with.
const driver = world.start([
  process.execPath,
  "--import",
  join(import.meta.dirname, "../register.mjs"),
  join(import.meta.dirname, "soak/driver.ts"),
  JSON.stringify({ isShort: options.short === true, seed: Number(options.seed), nodePid: node.process.pid }),
]);
driver.process.stdout.pipe(process.stdout);
driver.process.stderr.pipe(process.stderr);

const timer = setTimeout(() => {
  console.error(`The soak did not end within ${TIME_LIMIT_MS / 60_000} minutes.`);
  driver.stop();
}, TIME_LIMIT_MS);
await Promise.race([driver.exited, node.exited]);
clearTimeout(timer);
await world.close();
const hasPassed = (await driver.exited).code === 0 && (await node.exited).code === 0;
if (!hasPassed) console.error(`The node's log ends:\n${node.stderr.split("\n").slice(-20).join("\n")}`);
process.exitCode = hasPassed ? 0 : 1;
