import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ensurePython } from "../../scripts/python-env.js";
import { GridGeometry } from "../../src/geometry/grid.js";
import { loadMap } from "../../src/maps/index.js";
import { RecordingBuilder, replay } from "../../src/testing/index.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { doorsRun, hall, laserRun } from "./support.js";

async function folderWith(log: RecordingBuilder, files: Record<string, string> = {}) {
  const cwd = scratchFolder();
  await log.save(join(cwd, "in.mcap"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return { cwd, run: (...args: string[]) => wayfront(["replay", "in.mcap", ...args], { cwd }) };
}

const python = (...args: string[]) =>
  JSON.parse(execFileSync(ensurePython("rosbags", ["rosbags==0.11.9"]), args, { encoding: "utf8" }));

it("gives the library's result as JSON, and says what it chose on standard error", async () => {
  const { status, stderr, json } = (await folderWith(doorsRun())).run("--verify", "--json");
  const { replans, found, digest } = await replay(doorsRun());
  expect(json()).toMatchObject({ replans, found, digest, mismatches: 0, collisions: 0, passed: true });
  expect(stderr).toMatch(/map +\/map, \/map_updates\n[\s\S]*goal +\/goal_pose\n/);
  expect(status).toBe(0);
});

it("adds every path to the JSON when asked", async () => {
  const { plans, passed } = (await folderWith(doorsRun())).run("--paths").json();
  const expected = (await replay(doorsRun())).plans;
  expect(plans).toEqual(JSON.parse(JSON.stringify(expected)));
  expect([passed, plans.find(({ seconds }) => seconds === 2).path.at(-1)]).toMatchObject([true, hall.at("G")]);
});

it("warns of an option that is given twice, unless it may repeat", async () => {
  const { run } = await folderWith(doorsRun());
  const { stderr } = run(
    ..."--goal 2,2 --goal 3,3 --to 2 --to 1 --via 2,3 --via 3,2 -p tolerance=1 -p tolerance=2".split(" "),
  );
  expect(stderr.match(/^warning.*/gm)).toEqual([
    expect.stringMatching(/--goal .*--via/),
    expect.stringMatching(/--to is/),
  ]);
});

it("exits 1 on a failed expectation, and still writes JUnit XML and the report", async () => {
  const expectations = '- { name: "<a> & \\"b\\" \\e[2J", path_throughout: true }\n- { path_by: 1 }';
  const { cwd, run } = await folderWith(doorsRun(), { "e.yaml": expectations });
  const { status, stdout } = run("--expect", "e.yaml", "--junit", "j.xml", "--report", "r.html");
  expect(status).toBe(1);
  expect(stdout).toMatch(/FAILED .*At 4 s, with the robot at \(1.5, 4.5\), there is no path/);
  expect(stdout).not.toContain("\x1b");
  const script = `import json, sys, xml.etree.ElementTree as xml
root = xml.parse(sys.argv[1]).getroot()
print(json.dumps([root.get("tests"), root.get("failures"), [case.get("name") for case in root.iter("testcase") if len(case)]]))`;
  expect(python("-c", script, join(cwd, "j.xml"))).toEqual(["3", "1", ['<a> & "b"  [2J: a path throughout']]);
  expect(readFileSync(join(cwd, "r.html"), "utf8")).toContain("At 4 s, with the robot at (1.5, 4.5)");
});

it("exits 1, and says why, when nothing was planned", async () => {
  const { run } = await folderWith(new RecordingBuilder().map(hall).goal(hall.at("G"), "elsewhere"));
  const { status, stdout } = run("--start", "1.5,4.5");
  expect(stdout).toMatch(/FAILED .*no path in 0 replans.*elsewhere/);
  expect(status).toBe(1);
});

it("saves a run that Python's rosbags reads, and that replays to the same paths", async () => {
  const { cwd, run } = await folderWith(doorsRun());
  const { digest } = run("--out", "out.mcap", "--json").json();
  const { counts, paths } = python(join(import.meta.dirname, "read-run.py"), join(cwd, "out.mcap"));
  expect(counts).toMatchObject({ "/map": 1, "/map_updates": 3, "/pose": 2, "/goal_pose": 1 });
  const outputs = ["costmap", "field", "gradient", "potential", "status"].map((name) => `/wayfront/${name}`);
  expect(Object.keys(counts)).toEqual(expect.arrayContaining([...outputs, "/diagnostics"]));
  const result = await replay(doorsRun());
  const pathAt = (seconds: number) => ({
    seconds,
    frame: "map",
    points: result.at(seconds)!.path.map(({ x, y }) => [x, y]),
  });
  expect(paths.slice(0, 4)).toEqual([0, 2, 4, 6].map(pathAt));
  expect([digest, (await replay(join(cwd, "out.mcap"))).digest]).toEqual([result.digest, result.digest]);
});

it("saves the map that an upside-down laser built, with no inflation", async () => {
  const { cwd, run } = await folderWith(laserRun("laser"));
  expect(
    run("--goal", "end", "--transform", "base_link,laser,0,0,0,3.14159265,0,0", "--save-map", "seen.yaml").status,
  ).toBe(0);
  const { info, data } = await loadMap(join(cwd, "seen.yaml"));
  const geometry = new GridGeometry({
    ...info,
    metresPerCell: info.resolution,
    origin: { ...info.origin.position, yaw: 0 },
  });
  const column = (ys: number[]) => ys.map((y) => data[geometry.cellAt({ x: 2.52, y })]);
  // The wall at y = 5 is mirrored to y = 4 about the robot's line.
  expect(column([3.82, 3.97, 4.07, 5.52])).toEqual([-1, 100, 0, 0]);
});

describe("bad input", () => {
  it.each([
    [["--out", "in.mcap"], /would replace the input/],
    [["--expect", "e.yaml", "--junit", "./e.yaml"], /would replace the input/],
    [["--out", "same", "--report", "./same"], /Two outputs/],
    [["--out", "out.mcap", "--report", "absent/r.html"], /no such file or folder/],
    [["--out", "out.mcap", "--expect", "typo.yaml"], /typo.yaml:1: .*Did you mean "path_by"/],
    [["--transform", "a,b,1"], /PARENT,CHILD,X,Y/],
    [["--robot-radius", "0.3"], /Set it with -p '?robot_radius=0.3/],
    [["-p", "tolerance=1", "--robotRaduis=0.3"], /Set it with -p '?robot_radius=0.3/],
    [["use_sim_time:=true"], /Set it with -p '?use_sim_time=true/],
    [["--verfy"], /Did you mean --verify\?\)\n$/],
    [["--goal", "there"], /X,Y.*or end/],
  ])("%j exits 2 and writes nothing", async (args, message) => {
    const { cwd, run } = await folderWith(doorsRun(), { "e.yaml": "path_by: 1", "typo.yaml": "pathby: 1" });
    const { status, stderr } = run(...args);
    expect(stderr).toMatch(message);
    expect([status, readdirSync(cwd).sort()]).toEqual([2, ["e.yaml", "in.mcap", "typo.yaml"]]);
  });
});
