import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError, messageOf } from "../common/input-error.js";
import type { Addon } from "./addon.js";
import { amentPrefixes, isRosSourced, MODULES_FOLDER } from "./ament.js";

const require = createRequire(import.meta.url);

export const RCLNODEJS_VERSION: string = require("../../package.json").optionalDependencies.rclnodejs;

/** An addon built for another distro may load and then crash. What it exports tells which it was built for. */
const FIRST_DISTRO_WITH = {
  configureServiceIntrospection: "iron",
  configureActionServerIntrospection: "kilted",
  isContentFilterSupported: "lyrical",
};

/** Distros are named in the order of the alphabet. */
const isBuiltFor = (addon: Addon, distro: string): boolean =>
  Object.entries(FIRST_DISTRO_WITH).every(([name, first]) => name in addon === distro >= first);

/** The addon that was compiled here, then the one that rclnodejs ships for this distro and Ubuntu release. */
function addonFilesIn(folder: string, distro: string): string[] {
  const manifest = join(folder, "package.json");
  if (!existsSync(manifest) || require(manifest).version !== RCLNODEJS_VERSION) return [];
  const release = existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "";
  const codename = /^VERSION_CODENAME=(\w+)/m.exec(release)?.[1];
  const shipped = `prebuilds/${process.platform}-${process.arch}/${distro}-${codename}-${process.arch}-node-rclnodejs.node`;
  return ["build/Release/rclnodejs.node", shipped].map((path) => join(folder, path)).filter((path) => existsSync(path));
}

/** The first addon that suits the sourced ROS 2: from `extraPrefixes`, a sourced prefix, or beside this package. */
export function findAddon(extraPrefixes: readonly string[] = []): { addon: Addon } | { problem: string } {
  const distro = process.env.ROS_DISTRO ?? "";
  const inPrefixes = [...extraPrefixes, ...amentPrefixes()].map((prefix) => join(prefix, MODULES_FOLDER));
  const folders = [...inPrefixes, ...(require.resolve.paths("rclnodejs") ?? [])];
  let problem: string | undefined;
  for (const file of folders.flatMap((folder) => addonFilesIn(join(folder, "rclnodejs"), distro))) {
    try {
      const addon: Addon = require(file);
      if (isBuiltFor(addon, distro)) return { addon };
      problem ??= `${file} was built for another distro than ${distro}.`;
    } catch (error) {
      problem ??= `${file} does not load with ROS 2 ${distro}: ${messageOf(error)}.`;
    }
  }
  const reason = "npm leaves it out when no ROS is sourced";
  return { problem: problem ?? `rclnodejs ${RCLNODEJS_VERSION} is not installed for ROS 2 ${distro}: ${reason}.` };
}

/** Loads rclnodejs's addon, or says in one message what is missing. */
export function loadAddon(): Addon {
  const install = "`wayfront install ~/wayfront_ros` and `source ~/wayfront_ros/setup.bash`";
  if (!isRosSourced()) {
    throw new InputError(
      `ROS 2 is not sourced. Run \`source /opt/ros/jazzy/setup.bash\` (or your distro's), and the first time also ${install}, which add rclnodejs. \`wayfront demo\`, \`plan\` and \`replay\` need no ROS.`,
    );
  }
  const found = findAddon();
  if ("addon" in found) return found.addon;
  throw new InputError(`${found.problem} Run ${install}.`);
}
