// Compiles the package into dist/. Plain JavaScript, because in a fresh clone it runs before anything is installed.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const builtMarker = join(root, "dist/.built");
const compiler = join(root, "node_modules/typescript/bin/tsc");

/** Standard output belongs to the command that runs after the build. */
function run(command, ...args) {
  execFileSync(command, args, { cwd: root, stdio: ["ignore", 2, 2] });
}

function isStale() {
  if (!existsSync(builtMarker)) return true;
  const builtMs = statSync(builtMarker).mtimeMs;
  const source = join(root, "src");
  return readdirSync(source, { recursive: true }).some((name) => statSync(join(source, name)).mtimeMs > builtMs);
}

function build() {
  console.error("Compiling: about 10 s.");
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run(process.execPath, "scripts/compile.mjs");
  run(process.execPath, "scripts/build-page.mjs");
  run(process.execPath, "scripts/build-worker.mjs");
  chmodSync(join(root, "dist/cli/main.js"), 0o755);
  writeFileSync(builtMarker, "");
}

// No dependency needs its install script, and rclnodejs's would fail without ROS and take its addons with it.
if (!existsSync(compiler)) {
  console.error("Installing the dependencies from npm: under a minute, and only once.");
  run("npm", "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}
if (!process.argv.includes("--if-stale") || isStale()) build();
