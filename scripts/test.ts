// `npm test [-- vitest's arguments]`: makes a real ROS 2 where none is sourced, then runs the tests.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { messageOf } from "../src/common/input-error.js";
import { chosenInstallations } from "./ros/installations.js";

const root = join(import.meta.dirname, "..");
const skipped: string[] = [];

const isWhole = process.argv.slice(2).every((argument) => argument.startsWith("-"));
if (isWhole)
  console.error(
    "The whole suite takes about 15 minutes on two cores. `npm run test:quick` takes one, and needs no ROS.",
  );

for (const installation of chosenInstallations()) {
  if (!installation.isReady())
    console.error(
      `Waiting for ROS 2 ${installation.distro} to be set up for the live tests: about 5 minutes, and only once.`,
    );
  try {
    await installation.ensure();
  } catch (error) {
    skipped.push(`The live tests on ROS 2 ${installation.distro} could not run: ${messageOf(error)}`);
  }
}

if (isWhole)
  console.error("Running the tests. Those on real ROS 2 wait for DDS discovery, and may print nothing for a minute.");
const vitest = join(root, "node_modules/vitest/vitest.mjs");
const { status } = spawnSync(process.execPath, [vitest, "run", ...process.argv.slice(2)], {
  cwd: root,
  stdio: "inherit",
});

if (skipped.length > 0) {
  console.error(`\n${skipped.join("\n")}`);
  console.error(
    "Source your own ROS 2, or install Python 3.10 to 3.13 with venv and its headers, CMake, make and g++.",
  );
}
process.exitCode = skipped.length > 0 && process.env.CI ? 1 : (status ?? 1);
