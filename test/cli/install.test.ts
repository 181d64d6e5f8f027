import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { INPUTS, OUTPUTS } from "../../src/node/names.js";
import { describeLive } from "../ros/support/live.js";
import { planAcross } from "../ros/support/room.js";
import { repositoryRoot, scratchFolder, wayfront } from "../support/cli.js";
import { testExamples } from "../support/docs.js";

const withoutRos = { env: { PATH: process.env.PATH } };
const read = (...parts: string[]) => readFileSync(join(...parts), "utf8");

it("lays out a package that a shell can source, whatever its folder is called, and can do so twice", () => {
  const prefix = join(scratchFolder(), "l'été $(touch oops) *");
  expect(wayfront(["install", prefix], withoutRos).stderr).toContain("ROS 2 is not sourced");
  expect(wayfront(["install", prefix, "--json"], withoutRos).json()).toEqual({ prefix, setup: `${prefix}/setup.bash` });
  expect(readdirSync(join(prefix, "share/wayfront/launch"))).toEqual(
    ["beside_nav2", "navigation", "wayfront"].map((name) => `${name}.launch.py`),
  );
  expect(readdirSync(join(prefix, "share/wayfront/config"))).toEqual(readdirSync(join(repositoryRoot, "config")));

  const script = 'AMENT_PREFIX_PATH=/underlay; . ./setup.sh; echo "$AMENT_PREFIX_PATH"; wayfront --version';
  const { version } = JSON.parse(read(repositoryRoot, "package.json"));
  expect(execFileSync("sh", ["-c", script], { ...withoutRos, cwd: prefix, encoding: "utf8" })).toBe(
    `${prefix}:/underlay\n${version}\n`,
  );
  expect(existsSync(join(prefix, "oops"))).toBe(false);
  expect(read(prefix, "share/wayfront/package.xml")).toContain(`<version>${version}</version>`);
});

it("leaves a prefix's own setup files alone", () => {
  const prefix = scratchFolder();
  writeFileSync(join(prefix, "setup.bash"), "# colcon's");
  expect(wayfront(["install", prefix], withoutRos).stdout).toContain("AMENT_PREFIX_PATH");
  expect(read(prefix, "setup.bash")).toBe("# colcon's");
});

it("refuses a folder that cannot work", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "file"), "");
  mkdirSync(join(folder, "taken/lib/node_modules/wayfront"), { recursive: true });
  for (const [name, cause] of Object.entries({ file: "not a folder", "a:b": '":"', taken: "another copy" })) {
    const { status, stderr } = wayfront(["install", join(folder, name)], withoutRos);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(cause) });
  }
});

it("has an RViz layout whose topics are the node's", () => {
  const { Displays, Tools } = parse(read(repositoryRoot, "config/wayfront.rviz"))["Visualization Manager"];
  const topics = [...Displays, ...Tools].flatMap(({ Topic }) => Topic?.Value ?? []);
  const ours = Object.values({ ...INPUTS, ...OUTPUTS }).map(({ name }) => name.replace("~", "wayfront"));
  expect(ours).toEqual(expect.arrayContaining(topics));
  expect(topics).toEqual(expect.arrayContaining(["plan", "wayfront/potential", "wayfront/gradient"]));
});

describeLive("the installed package", (ros) => {
  it("is found by ROS's own index, and its executable plans and stops", async () => {
    const world = await ros.world();
    const prefix = scratchFolder();
    expect(wayfront(["install", prefix], { env: world.env })).toMatchObject({ status: 0, stderr: "" });
    const find = `python3 -c "import ament_index_python as index; print(index.get_package_prefix('wayfront'))"`;
    const script = `source "$0"; exec "$(${find})/lib/wayfront/wayfront_node" --ros-args -r __ns:=/robot`;
    const node = world.start(["bash", "-c", script, join(prefix, "setup.bash")]);
    await planAcross(world.peer(), { prefix: "/robot/" });
    expect(await node.stop()).toEqual({ code: 0, signal: null });
  });
});

testExamples("docs/launch.md");

it("has launch files that Python can read, with every argument in the docs", () => {
  const script = `import ast, sys; [ast.parse(open(name).read()) for name in sys.argv[1:]]`;
  const files = readdirSync(join(repositoryRoot, "launch")).map((name) => join(repositoryRoot, "launch", name));
  execFileSync("python3", ["-c", script, ...files]);
  const declared = files.flatMap((file) => read(file).match(/(?<=^ +(DeclareLaunchArgument)?\(")\w+/gm) ?? []);
  const documented = read(repositoryRoot, "docs/launch.md").match(/(?<=^\| `)\w+(?=` \|)/gm) ?? [];
  expect(declared.sort()).toEqual(documented.sort());
});
