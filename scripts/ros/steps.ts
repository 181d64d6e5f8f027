import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { compileRclnodejs, fetchRclnodejs } from "../../src/ros/install-rclnodejs.js";
import { RCLNODEJS_VERSION } from "../../src/ros/load.js";
import { runTool } from "../../src/ros/run-tool.js";
import { fixturePrefixOf, prefixOf, wheelEnvironment } from "./environment.js";
import { type Distro, FIXTURE_PACKAGES, type FixturePackage, interfaceFiles } from "./interfaces.js";

/** One part of making a prefix. It may be cut short at any point and run again. */
export interface Step {
  readonly name: string;
  /** The step, and those after it, run again when this changes. */
  readonly inputs: unknown;
  run(): void;
}

function write(path: string, text: string, mode?: number): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

function installWheels(distro: Distro, requirements: string): void {
  const prefix = prefixOf(distro);
  rmSync(prefix, { recursive: true, force: true });
  runTool("python3", ["-m", "venv", prefix]);
  runTool(join(prefix, "bin/python"), ["-m", "pip", "install", "--no-compile", "--requirement", requirements]);
}

function repairWheels(distro: Distro): void {
  const prefix = prefixOf(distro);
  // These are linked to Python's message libraries, whose symbols Node cannot resolve. Nothing calls into them.
  const patchelf = join(prefix, "bin/patchelf");
  for (const name of ["rcl", "rcl_action", "rcl_lifecycle"]) {
    const library = join(prefix, `lib/lib${name}.so`);
    const needed = runTool(patchelf, ["--print-needed", library]).split("\n");
    const removals = needed.filter((each) => each.endsWith("_generator_py.so"));
    if (removals.length > 0) runTool(patchelf, [...removals.flatMap((each) => ["--remove-needed", each]), library]);
  }
  // The CMake files name the Python of the machine that built the wheels.
  const query = "import numpy, sysconfig; print(numpy.get_include()); print(sysconfig.get_path('include'))";
  const [numpyHeaders, pythonHeaders] = runTool(join(prefix, "bin/python"), ["-c", query]).split("\n");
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
  runTool("cmake", ["-S", ".", "-B", "build", ...settings], options);
  runTool("cmake", ["--build", "build", "--target", "install", "--parallel", String(availableParallelism())], options);
  rmSync(source, { recursive: true });
}

export function stepsFor(distro: Distro): Step[] {
  const requirements = join(import.meta.dirname, `${distro}.txt`);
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
    {
      name: "rclnodejs",
      inputs: RCLNODEJS_VERSION,
      run: () => {
        fetchRclnodejs(prefixOf(distro));
        compileRclnodejs(prefixOf(distro), wheelEnvironment(distro, FIXTURE_PACKAGES));
      },
    },
    ...FIXTURE_PACKAGES.map((name) => ({
      name,
      inputs: interfaceFiles(name, distro),
      run: () => buildInterfaces(distro, name),
    })),
  ];
}
