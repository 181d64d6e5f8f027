import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { fixturePrefixOf, prefixOf, wheelEnvironment } from "./environment.js";
import { type Distro, FIXTURE_PACKAGES, type FixturePackage, interfaceFiles } from "./interfaces.js";

/** One part of making a prefix. It may be cut short at any point and run again. */
export interface Step {
  readonly name: string;
  /** The step, and those after it, run again when this changes. */
  readonly inputs: unknown;
  run(): void;
}

const JOBS = String(availableParallelism());

function run(command: string, args: string[], options: { env?: NodeJS.ProcessEnv; cwd?: string } = {}): string {
  try {
    return execFileSync(command, args, { ...options, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
  } catch (error) {
    const { code, stdout = "", stderr = "" } = error as { code?: string; stdout?: string; stderr?: string };
    if (code === "ENOENT") throw new Error(`${command} is not installed.`);
    throw new Error(`${command} failed:\n${`${stdout}${stderr}`.trim().split("\n").slice(-15).join("\n")}`);
  }
}

function write(path: string, text: string, mode?: number): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

function installWheels(distro: Distro, requirements: string): void {
  const prefix = prefixOf(distro);
  rmSync(prefix, { recursive: true, force: true });
  run("python3", ["-m", "venv", prefix]);
  run(join(prefix, "bin/python"), ["-m", "pip", "install", "--no-compile", "--requirement", requirements]);
}

function repairWheels(distro: Distro): void {
  const prefix = prefixOf(distro);
  // These are linked to Python's message libraries, whose symbols Node cannot resolve. Nothing calls into them.
  const patchelf = join(prefix, "bin/patchelf");
  for (const name of ["rcl", "rcl_action", "rcl_lifecycle"]) {
    const library = join(prefix, `lib/lib${name}.so`);
    const needed = run(patchelf, ["--print-needed", library]).split("\n");
    const removals = needed.filter((each) => each.endsWith("_generator_py.so"));
    if (removals.length > 0) run(patchelf, [...removals.flatMap((each) => ["--remove-needed", each]), library]);
  }
  // The CMake files name the Python of the machine that built the wheels.
  const query = "import numpy, sysconfig; print(numpy.get_include()); print(sysconfig.get_path('include'))";
  const [numpyHeaders, pythonHeaders] = run(join(prefix, "bin/python"), ["-c", query]).split("\n");
  for (const name of readdirSync(join(prefix, "share"), { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".cmake")) continue;
    const path = join(prefix, "share", name);
    const text = readFileSync(path, "utf8");
    const repaired = text.replace(/\/opt\/python\/[^;"]*/g, (old) =>
      old.includes("numpy") ? numpyHeaders : pythonHeaders,
    );
    if (repaired !== text) writeFileSync(path, repaired);
  }
  // rclnodejs finds the prefix by `which ros2`, and that command has no wheel.
  write(join(prefix, "bin/ros2"), '#!/bin/sh\necho "This prefix has no ros2 command." >&2\nexit 1\n', 0o755);
}

function buildInterfaces(distro: Distro, name: FixturePackage): void {
  const files = interfaceFiles(name, distro);
  const mentioned = Object.values(files).flatMap((text) => text.match(/^\w+(?=\/)/gm) ?? []);
  const dependencies = [...new Set(mentioned)].filter((each) => each !== name);
  const source = join(prefixOf(distro), "source", name);
  const overlay = fixturePrefixOf(distro, name);
  for (const folder of [source, overlay]) rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) write(join(source, path), text);
  write(
    join(source, "package.xml"),
    `<package format="3">
  <name>${name}</name><version>0.0.0</version><description>A test fixture.</description>
  <maintainer email="wayfront@example.org">Wayfront</maintainer><license>Apache-2.0</license>
  <member_of_group>rosidl_interface_packages</member_of_group>
</package>`,
  );
  write(
    join(source, "CMakeLists.txt"),
    `cmake_minimum_required(VERSION 3.20)
project(${name})
${["ament_cmake", "rosidl_default_generators", ...dependencies].map((each) => `find_package(${each} REQUIRED)`).join("\n")}
rosidl_generate_interfaces(${name} ${Object.keys(files).join(" ")} DEPENDENCIES ${dependencies.join(" ")})
ament_package()
`,
  );
  const options = { env: wheelEnvironment(distro, FIXTURE_PACKAGES), cwd: source };
  const python = join(prefixOf(distro), "bin/python");
  const settings = [`-DCMAKE_INSTALL_PREFIX=${overlay}`, `-DPython3_EXECUTABLE=${python}`, "-DBUILD_TESTING=OFF"];
  run("cmake", ["-S", ".", "-B", "build", ...settings], options);
  run("cmake", ["--build", "build", "--target", "install", "--parallel", JOBS], options);
  rmSync(source, { recursive: true });
}

/** In the prefix, where Wayfront looks first: the addon belongs to one distro. */
function buildRclnodejs(distro: Distro, version: string): void {
  const folder = join(prefixOf(distro), "lib/node_modules/rclnodejs");
  rmSync(dirname(folder), { recursive: true, force: true });
  run("npm", ["install", "--global", "--ignore-scripts", "--prefix", prefixOf(distro), `rclnodejs@${version}`]);
  // Node's own headers, where they came with it, save a download.
  const nodeRoot = join(process.execPath, "../..");
  const headers = existsSync(join(nodeRoot, "include/node/node_api.h")) ? [`--nodedir=${nodeRoot}`] : [];
  const build = ["node_modules/node-gyp/bin/node-gyp.js", "rebuild", "--jobs", JOBS, ...headers];
  run(process.execPath, build, { env: wheelEnvironment(distro, FIXTURE_PACKAGES), cwd: folder });
}

export function stepsFor(distro: Distro): Step[] {
  const requirements = join(import.meta.dirname, `${distro}.txt`);
  const manifest = JSON.parse(readFileSync(join(import.meta.dirname, "../../package.json"), "utf8"));
  const version: string = manifest.optionalDependencies.rclnodejs;
  return [
    {
      name: "wheels",
      // A virtual environment does not survive a move.
      inputs: [prefixOf(distro), readFileSync(requirements, "utf8")],
      run: () => {
        installWheels(distro, requirements);
        repairWheels(distro);
      },
    },
    { name: "rclnodejs", inputs: version, run: () => buildRclnodejs(distro, version) },
    ...FIXTURE_PACKAGES.map((name) => ({
      name,
      inputs: interfaceFiles(name, distro),
      run: () => buildInterfaces(distro, name),
    })),
  ];
}
