import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { expect, it } from "vitest";
import { saveMap } from "../../src/maps/index.js";
import { DELIVERY, hall } from "../mission/support.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { testExamples } from "../support/docs.js";

async function mission(contents: string | Buffer, args: string[] = [], map = hall()) {
  const cwd = scratchFolder();
  await saveMap(join(cwd, "hall.yaml"), map);
  writeFileSync(join(cwd, "ma tâche.yaml"), contents);
  return { cwd, ...wayfront(["mission", "ma tâche.yaml", "--map", "hall.yaml", ...args], { cwd }) };
}

it("gives the steps as JSON and draws them, from a file saved on Windows", async () => {
  const text = `\ufeff%YAML:1.0\n${DELIVERY.replace(", yaw: 1.57", "").replace("[delivered]", "[delivered, told]")}  - { name: tell, requires: delivered, effects: told }\n`;
  const { status, json, cwd } = await mission(Buffer.from(text.replaceAll("\n", "\r\n"), "utf16le"), [
    "--json",
    "--image",
    "m.png",
    "--start",
    "9,1",
  ]);
  expect([status, json()]).toMatchObject([
    0,
    {
      status: "found",
      cost: expect.closeTo(1 + 2 + 4 + 1 + 1, 0),
      steps: [
        { action: "pick", place: "east" },
        { action: "drop", place: "dock" },
        { action: "tell", place: null, travel: 0 },
      ],
    },
  ]);
  expect(PNG.sync.read(readFileSync(join(cwd, "m.png"))).width).toBeGreaterThan(500);
});

it("exits 1 and names the place that cannot be reached", async () => {
  const map = hall();
  for (let row = 0; row < 40; row++) map.data[row * 120 + 40] = 100;
  const result = await mission(DELIVERY.replace("[west, east]", "west"), [], map);
  expect(result).toMatchObject({ status: 1, stdout: expect.stringContaining('cannot reach "west"') });
});

it("exits 1 at its budget", async () => {
  const { status, json } = await mission(DELIVERY, ["--budget", "1", "--json"]);
  expect([status, json()]).toMatchObject([1, { status: "timeout", cost: null, steps: [] }]);
});

it.each([
  ["x: 3, y: 1", "x: 4.05, y: 2.5", [], 'ma tâche.yaml:4: "west" at (4.05, 2.5) is inside a wall or obstacle. Move it'],
  ["x: 3, y: 1", "x: 3.9, y: 2.5", [], "is too near an obstacle for the robot"],
  ["x: 3, y: 1", "x: 1e300, y: 1", [], "is outside the map"],
  ["at: dock, facts", "facts", [], "Add start.at, or pass --start"],
  ["", "", ["--start", "-1,0"], "--start is outside the map"],
  ["", "", ["--image", "ma tâche.yaml"], "would replace the input"],
])("exits 2 for %j as %j with %j", async (from, to, args, message) => {
  expect(await mission(DELIVERY.replace(from, to), args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

testExamples("docs/missions.md");
