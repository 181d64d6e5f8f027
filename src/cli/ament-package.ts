import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { InputError } from "../common/input-error.js";
import { shellQuote } from "../common/shell-quote.js";
import { MODULES_FOLDER } from "../ros/ament.js";

const PACKAGE_ROOT = join(import.meta.dirname, "../..");
const SETUP_HEADING = "# Written by `wayfront install`. Source it after ROS 2's own.";
const SETUP_FILES = ["setup.sh", "setup.bash", "setup.zsh"];

/** `exec` lets the signals of `ros2 launch` reach the node. */
const RUN_NODE = 'exec "$(dirname "$0")/../../bin/wayfront" node';
const EXECUTABLES = {
  wayfront_node: `#!/bin/sh\n${RUN_NODE} "$@"\n`,
  planner_server: `#!/bin/sh
# navigation.launch.py puts this in front of Nav2's own command.
case "$1" in */planner_server) shift ;; esac
${RUN_NODE} --nav2 "$@"
`,
};

/** Clears the way for a file or link of ours. A link is removed, not followed. */
function prepare(path: string): string {
  mkdirSync(dirname(path), { recursive: true });
  if (lstatSync(path, { throwIfNoEntry: false })) rmSync(path);
  return path;
}

/** colcon has copied the package there already. Otherwise it stays where npm put it. */
function linkPackage(prefix: string): void {
  const path = join(prefix, MODULES_FOLDER, "wayfront");
  if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) symlinkSync(PACKAGE_ROOT, prepare(path));
  else if (realpathSync(path) !== realpathSync(PACKAGE_ROOT)) {
    throw new InputError(`${path} holds another copy of Wayfront. Remove it, or choose another folder.`);
  }
  symlinkSync(join("..", MODULES_FOLDER, "wayfront/dist/cli/main.js"), prepare(join(prefix, "bin/wayfront")));
}

/** Copies, because `ros2 launch` does not look inside a linked folder. */
function copySharedFiles(prefix: string): void {
  for (const name of ["package.xml", "launch", "config"]) {
    const path = join(prefix, "share/wayfront", name);
    if (name === "package.xml") prepare(path);
    cpSync(join(PACKAGE_ROOT, name), path, { recursive: true, filter: (source) => !source.endsWith("__pycache__") });
  }
}

/** False, with nothing written, if the prefix has setup files of its own. */
function writeSetupFiles(prefix: string): boolean {
  const paths = SETUP_FILES.map((name) => join(prefix, name));
  if (paths.some((path) => existsSync(path) && !readFileSync(path, "utf8").startsWith(SETUP_HEADING))) return false;
  const prepend = (name: string, folder: string): string =>
    `export ${name}=${shellQuote(folder)}"\${${name}:+:$${name}}"`;
  const lines = [SETUP_HEADING, prepend("AMENT_PREFIX_PATH", prefix), prepend("PATH", join(prefix, "bin")), ""];
  for (const path of paths) writeFileSync(path, lines.join("\n"));
  return true;
}

/** Lays Wayfront out under the absolute path `prefix`, where ROS 2 looks for a package. Running it again renews it. */
export function writeAmentPackage(prefix: string): { setupFile: string | undefined } {
  if (prefix.includes(delimiter)) {
    throw new InputError(`ROS 2 cannot search ${prefix}, because of the "${delimiter}". Choose another folder.`);
  }
  linkPackage(prefix);
  copySharedFiles(prefix);
  for (const [name, text] of Object.entries(EXECUTABLES)) {
    writeFileSync(prepare(join(prefix, "lib/wayfront", name)), text, { mode: 0o755 });
  }
  writeFileSync(prepare(join(prefix, "share/ament_index/resource_index/packages/wayfront")), "");
  return { setupFile: writeSetupFiles(prefix) ? join(prefix, "setup.bash") : undefined };
}
