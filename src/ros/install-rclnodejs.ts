// rclnodejs's own install script fails without ROS, fetches a tool with npx, and generates classes that we do not use.
import { existsSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { MODULES_FOLDER } from "./ament.js";
import { findAddon, RCLNODEJS_VERSION } from "./load.js";
import { runTool } from "./run-tool.js";

const folderIn = (prefix: string): string => join(prefix, MODULES_FOLDER, "rclnodejs");

/** Puts rclnodejs in an ament prefix, where `loadAddon` looks first. It ships addons for Ubuntu only. */
export function fetchRclnodejs(prefix: string): void {
  rmSync(folderIn(prefix), { recursive: true, force: true });
  const options = ["--global", "--ignore-scripts", "--no-bin-links", "--prefix", prefix];
  runTool("npm", ["install", ...options, `rclnodejs@${RCLNODEJS_VERSION}`]);
}

/** Compiles its addon for the ROS 2 that `env` has sourced. */
export function compileRclnodejs(prefix: string, env: NodeJS.ProcessEnv): void {
  // Node's own headers, where they came with it, save a download.
  const nodeRoot = join(process.execPath, "../..");
  const headers = existsSync(join(nodeRoot, "include/node/node_api.h")) ? [`--nodedir=${nodeRoot}`] : [];
  const build = ["rebuild", "--jobs", String(availableParallelism()), ...headers];
  runTool(process.execPath, ["node_modules/node-gyp/bin/node-gyp.js", ...build], { env, cwd: folderIn(prefix) });
}

/** Does as little as it takes for the addon to load once `prefix` is sourced over the present ROS 2. */
export function ensureRclnodejs(prefix: string, onProgress: (text: string) => void): void {
  if ("addon" in findAddon([prefix])) return;
  onProgress(`Fetching rclnodejs ${RCLNODEJS_VERSION}.`);
  fetchRclnodejs(prefix);
  if ("addon" in findAddon([prefix])) return;
  onProgress("rclnodejs has no ready-made addon for this system. Compiling one takes g++, make and a minute or two.");
  compileRclnodejs(prefix, process.env);
}
