import { resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../common/input-error.js";
import { shellQuote } from "../../common/shell-quote.js";
import { withFileErrors } from "../../files/file-errors.js";
import { isRosSourced } from "../../ros/ament.js";
import { ensureRclnodejs } from "../../ros/install-rclnodejs.js";
import { writeAmentPackage } from "../ament-package.js";
import { addJsonOption } from "../options.js";
import { printJson, printLines, printWarning } from "../output.js";

const EXAMPLES = `
Run it with ROS 2 sourced, and again after upgrading Wayfront or changing distro.

Examples:
  wayfront install ~/wayfront_ros
  source ~/wayfront_ros/setup.bash
  ros2 launch wayfront wayfront.launch.py`;

function install(folder: string, options: { json?: boolean }): void {
  if (folder === "") throw new InputError("The folder's name is empty. Give one, such as ~/wayfront_ros.");
  const prefix = resolve(folder);
  const { setupFile } = withFileErrors("write", prefix, () => writeAmentPackage(prefix));
  if (isRosSourced()) ensureRclnodejs(prefix, console.error);
  else printWarning("ROS 2 is not sourced, so rclnodejs was not set up. Source ROS 2 and run this again.");
  if (options.json) {
    printJson({ prefix, setup: setupFile ?? null });
    return;
  }
  const next = setupFile
    ? `In each shell, after ROS 2's own setup: source ${shellQuote(setupFile)}`
    : "That folder has setup files of its own, which were left alone. It must be on AMENT_PREFIX_PATH.";
  printLines([`Installed the ament package wayfront in ${prefix}.`, next]);
}

export function define(command: Command): void {
  addJsonOption(command.argument("<folder>", "the ament prefix to make or add to"))
    .addHelpText("after", EXAMPLES)
    .action(install);
}
