import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PNG } from "pngjs";
import { expect, it } from "vitest";
import { saveFiles } from "../maps/fixtures.js";
import { wayfront } from "../support/cli.js";
import { saved } from "../support/saved.js";

/** Cells of one metre, with the lower left corner at (-4, 0). */
function mapOf(rows: string[]) {
  const pixels = [...rows.join("")].map((cell) => (cell === "#" ? 0 : 254));
  return saveFiles(`P2 ${rows[0].length} ${rows.length} 255 ${pixels.join(" ")}`, {
    resolution: 1,
    origin: "[-4, 0, 0]",
  });
}

const ROOM = ["....#....", "....#....", "........."];
const TRIP = ["--start", "-3.5,2.5", "--goal", "4.5,2.5"];

it("prints the path round a wall, with parameters taken in order", () => {
  const parameters = saved(
    "/**:\n  ros__parameters:\n    planner: dstar-lite\n    robot_radius: 5\n    inflation_radius: 0",
  );
  const run = wayfront([
    "plan",
    mapOf(ROOM),
    ...TRIP,
    "-p",
    "planner=estar",
    "--params-file",
    parameters,
    "-p",
    "robot_radius:=0",
    "--json",
  ]);
  const { status, cost, path } = run.json();
  expect([run.status, run.stderr, status]).toEqual([0, "", "found"]);
  expect(cost).toBeCloseTo(4 + 4 * Math.SQRT2, 4);
  expect([path[0], path.at(-1)]).toMatchObject([
    { x: -3.5, y: 2.5 },
    { x: 4.5, y: 2.5 },
  ]);
  expect(path.filter(({ x, y }) => x >= 0 && x <= 1 && y >= 1)).toEqual([]);
});

it("exits 1 with the reason when a keepout zone shuts the door, and still draws", () => {
  const map = mapOf(ROOM);
  const image = join(dirname(map), "route.png");
  const run = wayfront(["plan", map, ...TRIP, "--keepout", mapOf(ROOM.toReversed()), "--image", image]);
  expect([run.status, run.stdout]).toEqual([1, expect.stringMatching(/^status +no-path\nreason +\S/)]);
  expect(PNG.sync.read(readFileSync(image)).width).toBeGreaterThan(400);
});

it("gives the map's extent when the goal is outside it", () => {
  const run = wayfront(["plan", mapOf(ROOM), ...TRIP, "--goal", "90,30"]);
  expect([run.status, run.stdout]).toEqual([1, expect.stringContaining("extent  x -4 to 5, y 0 to 3")]);
});

it.each([
  [["--goal", "1;2"], /--goal.*X,Y in metres/],
  [["-p", "robot_raduis=1"], /Did you mean "robot_radius"/],
  [["-p", "robot_radius"], /NAME=VALUE/],
  [["--params-file", "absent.yaml"], /Cannot read absent.yaml/],
  [["--image", "map.pgm"], /would replace the input/],
  [["--image", "route.svg"], /End the name with .png/],
  [["--keepout", ""], /an empty name/],
])("exits 2 for %j", (args, message) => {
  const map = mapOf(ROOM);
  const run = wayfront(["plan", map, ...TRIP, ...args], { cwd: dirname(map) });
  expect([run.status, run.stdout, run.stderr.trim().split("\n")]).toEqual([2, "", [expect.stringMatching(message)]]);
});
