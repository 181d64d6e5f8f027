// `npm test [-- vitest's arguments]`: makes a real ROS 2 where none is sourced, then runs the tests.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { messageOf } from "../src/common/input-error.js";
import { chosenInstallations } from "./ros/installations.js";

const root = join(import.meta.dirname, "..");
const skipped: string[] = [];

for (const installation of chosenInstallations()) {
  try {
    await installation.ensure();
  } catch (error) {
    skipped.push(`The live tests on ROS 2 ${installation.distro} could not run: ${messageOf(error)}`);
  }
}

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
