import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { saveMap } from "../../src/maps/index.js";
import { drawGrid, matchers, RecordingBuilder, replay } from "../../src/testing/index.js";
import { doorsRun, goal, hall, start } from "../replay/support.js";
import { repositoryRoot, scratchFolder } from "../support/cli.js";

expect.extend(matchers);

describe.each(["estar", "dstar-lite"] as const)("with %s", (planner) => {
  const options = { verify: true, parameters: { planner } };

  it("takes the far door, is blocked, and comes back", async () => {
    const result = await replay(doorsRun(), options);
    expect(result).toMatchObject({
      mismatches: 0,
      collisions: 0,
      blockages: [{ fromSeconds: 4, toSeconds: 6, place: start }],
    });
    expect(result).toHavePathBy(0);
    expect(result).toHavePathThroughout({ to: 3.9 });
    expect(result).toHaveNoPath({ from: 4, to: 5.9 });
    expect(result).toHaveLengthBetween(6, 6.2, { to: 1 });
    expect(result).toHaveLengthBetween(8, Infinity, { from: 2, to: 3 });
    expect(result).toNeverEnter({ box: [4, 1, 5, 2] }, { to: 1.9 });
    expect(result).toMeet({ min_switches: 1, to: 3 });
    // The doors are 1 m wide, and the walls' first cells have their centres 0.05 m further.
    expect(result).toKeepClearance(0.3);
    expect(result).not.toKeepClearance(0.56);
    expect(result).not.toSwitchRouteAtMost(0);
  });

  it("gives the same digest for the same paths only", async () => {
    const digestOf = async (more = {}) => (await replay(doorsRun(), { ...options, ...more })).digest;
    expect(await digestOf({ verify: false })).toBe(await digestOf());
    expect(await digestOf({ goal: { x: goal.x, y: goal.y + 0.001 } })).not.toBe(await digestOf());
  });
});

it("says when and where an expectation fails", async () => {
  const result = await replay(doorsRun());
  expect(() => expect(result).toHavePathThroughout()).toThrow("At 4 s, with the robot at (1.5, 4.5), there is no path");
  expect(() => result.assert({ never_enter: [{ name: "far door", box: [4, 1, 5, 2] }] })).toThrow(
    /enters "far door"\. At 2 s.* \(4, 1\.\d+\)/,
  );
  expect(() => expect(result).not.toHavePathBy(1)).toThrow(/all of these passed/);
  expect(() => result.assert({ min_clearence: 1 } as any)).toThrow(/Did you mean "min_clearance"/);
  expect(() => expect(replay(doorsRun())).toHavePathBy(1)).toThrow(/await replay/);
});

it("fails a replay that never had a path, unless that is what was expected", async () => {
  const result = await replay(new RecordingBuilder().map(hall).patch(hall.close("a")).patch(hall.close("b")), {
    start,
    goal,
  });
  expect(() => result.assert()).toThrow(/ended with no path/);
  expect(result).toHaveNoPath();
});

it("takes a recording, a map and expectations by URL", async () => {
  const folder = pathToFileURL(`${scratchFolder()}/`);
  const [bag, map, expectations] = ["my run.mcap", "map.yaml", "e.yaml"].map((name) => new URL(name, folder));
  await doorsRun().save(bag);
  await saveMap(fileURLToPath(map), hall);
  writeFileSync(expectations, "path_throughout: true");
  expect(await replay(bag)).not.toMeet(expectations);
  expect(await replay(bag, { map })).toMeet(expectations);
});

it("draws a grid with its top row first", () => {
  const grid = drawGrid(["#?a", "S.a"], { metresPerCharacter: 2, cellsPerCharacter: 1 });
  expect([...grid.data]).toEqual([0, 0, 0, 100, -1, 0]);
  expect([grid.at("S"), grid.at("a")]).toEqual([
    { x: 1, y: 1 },
    { x: 5, y: 2 },
  ]);
  expect(grid.close("a")).toEqual({ x: 2, y: 0, width: 1, height: 2, data: Int8Array.of(100, 100) });
  const { ranges } = grid.scanFrom({ x: 1, y: 1, yaw: Math.PI / 2 }, "a");
  expect([ranges[0], ranges[90], ranges[270]]).toEqual([1, Infinity, 3]);
  expect(() => drawGrid(["..", "."])).toThrow(/\[2, 1\]/);
  expect(() => grid.at("z")).toThrow(/no "z"/);
});

it("has types that compile in a project without vitest", () => {
  const folder = scratchFolder();
  const installed = join(folder, "node_modules/wayfront");
  cpSync(join(repositoryRoot, "dist"), join(installed, "dist"), {
    recursive: true,
    filter: (path) => !path.endsWith(".js"),
  });
  cpSync(join(repositoryRoot, "package.json"), join(installed, "package.json"));
  symlinkSync(join(repositoryRoot, "node_modules/zod"), join(folder, "node_modules/zod"));
  writeFileSync(
    join(folder, "use.mts"),
    'import { replay } from "wayfront/testing";\n(await replay("bag")).assert({ path_by: 1 });',
  );
  const compiler = join(repositoryRoot, "node_modules/typescript/bin/tsc");
  const flags = "--noEmit --strict --module nodenext --target es2023 --skipDefaultLibCheck use.mts".split(" ");
  expect(spawnSync(process.execPath, [compiler, ...flags], { cwd: folder, encoding: "utf8" })).toMatchObject({
    stdout: "",
    status: 0,
  });
});
