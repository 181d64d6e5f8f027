// `npm run demo:ros [-- options of wayfront node]`: the node and the simulated robot as two ROS 2 processes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { messageOf } from "../src/common/input-error.js";
import { claimDomain } from "./ros/environment.js";
import { readyInstallation } from "./ros/installations.js";

const installation = await readyInstallation().catch((error) => {
  console.error(`ROS 2 could not be set up: ${messageOf(error)}\n\`npm start\` runs the same robot without it.`);
  process.exit(2);
});
const { variables } = await claimDomain();
const env = { ...installation.environment(), ...variables };
console.error(`ROS 2 ${installation.distro} on loopback, with ROS_DOMAIN_ID=${variables.ROS_DOMAIN_ID}.`);

const inRepository = (path: string): string => join(import.meta.dirname, "..", path);
const start = (...args: string[]) => spawn(process.execPath, args, { env, stdio: "inherit" });
const node = start(inRepository("dist/cli/main.js"), "node", ...process.argv.slice(2));
const robot = start("--import", inRepository("register.mjs"), inRepository("scripts/ros/demo-robot.ts"));

function stopBoth(): void {
  for (const child of [node, robot]) child.kill("SIGINT");
}

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, stopBoth);
const exits = [node, robot].map((child) => once(child, "exit"));
await Promise.race(exits);
stopBoth();
const [[nodeCode], [robotCode]] = await Promise.all(exits);
process.exitCode = nodeCode || (robotCode ?? 1);
