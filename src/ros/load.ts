import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError, messageOf } from "../common/input-error.js";
import type { Addon } from "./addon.js";
import { amentPrefixes } from "./ament.js";

const require = createRequire(import.meta.url);

export const RCLNODEJS_VERSION: string = require("../../package.json").optionalDependencies.rclnodejs;

/** The addon that rclnodejs ships for this distro and Ubuntu release, then one that was compiled here. */
export function addonFilesIn(rclnodejsFolder: string): string[] {
  const release = existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "";
  const codename = /^VERSION_CODENAME=(\w+)/m.exec(release)?.[1];
  const { platform, arch, env } = process;
  const shipped = `prebuilds/${platform}-${arch}/${env.ROS_DISTRO}-${codename}-${arch}-node-rclnodejs.node`;
  return [shipped, "build/Release/rclnodejs.node"]
    .map((path) => join(rclnodejsFolder, path))
    .filter((path) => existsSync(path));
}

/** Copies of the pinned rclnodejs. One in a sourced prefix comes first, since it was built for that ROS. */
export function rclnodejsFolders(): string[] {
  const inPrefixes = amentPrefixes().map((prefix) => join(prefix, "lib/node_modules"));
  return [...inPrefixes, ...(require.resolve.paths("rclnodejs") ?? [])]
    .map((folder) => join(folder, "rclnodejs"))
    .filter((folder) => existsSync(join(folder, "package.json")))
    .filter((folder) => require(join(folder, "package.json")).version === RCLNODEJS_VERSION);
}

export function requireSourcedRos(): void {
  if (process.env.ROS_DISTRO && amentPrefixes().length > 0) return;
  throw new InputError(
    "ROS 2 is not sourced. Run `source /opt/ros/jazzy/setup.bash` (or your distro's) and try again. " +
      "`wayfront demo`, `plan` and `replay` need no ROS.",
  );
}

/** Loads rclnodejs's addon, or says in one message what is missing. */
export function loadAddon(): Addon {
  requireSourcedRos();
  const remedy = `With ROS 2 sourced, run \`npm install rclnodejs@${RCLNODEJS_VERSION}\` where you installed Wayfront.`;
  const [file] = rclnodejsFolders().flatMap(addonFilesIn);
  if (file === undefined) {
    throw new InputError(
      `rclnodejs ${RCLNODEJS_VERSION} is not installed for ROS 2 ${process.env.ROS_DISTRO}: npm leaves it out when no ROS is sourced. ${remedy}`,
    );
  }
  try {
    return require(file);
  } catch (error) {
    throw new InputError(
      `${file} does not load with ROS 2 ${process.env.ROS_DISTRO} (${messageOf(error)}). If it was built for another distro, remove rclnodejs first. ${remedy}`,
    );
  }
}
