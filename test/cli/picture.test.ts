import { PNG } from "pngjs";
import { expect, it } from "vitest";
import { View } from "../../src/cli/drawing/view.js";
import { drawPicture } from "../../src/cli/picture.js";
import { GridGeometry } from "../../src/geometry/grid.js";
import { Replanner } from "../../src/index.js";
import { COLOURS, rampColour, toRgb } from "../../src/viewer/page/palette.js";
import { at, drive, FORKLIFT, room } from "../kinematic/support.js";

function draw(picture) {
  const { width, data } = PNG.sync.read(drawPicture(picture));
  const view = new View(picture.costmap.geometry, picture.costmap.costs, []);
  const colourAt = (point) => {
    const { x, y } = view.toPixels(point);
    const at = 4 * (Math.floor(y) * width + Math.floor(x));
    return [...data.subarray(at, at + 3)];
  };
  return { view, colourAt };
}

it("puts walls, the field and the path where they are, with y upwards", () => {
  const replanner = new Replanner({ robot_radius: 0, inflation_radius: 0 });
  const data = new Int8Array(200).fill(100, 190);
  replanner.setMap({ info: { width: 20, height: 10, resolution: 1, origin: { position: { x: 0, y: 0 } } }, data });
  replanner.setPose({ x: 18.5, y: 2.5, yaw: 0 });
  replanner.setGoal({ x: 1.5, y: 2.5 });
  const { costmap, route } = replanner;
  const { view, colourAt } = draw({ costmap, route, paths: [{ points: replanner.replan().path }] });
  expect(view.toPixels({ x: 0, y: 9 }).y).toBeLessThan(view.toPixels({ x: 0, y: 1 }).y);
  expect(colourAt({ x: 15, y: 9.5 })).toEqual(toRgb(COLOURS.wall));
  expect(colourAt({ x: 10, y: 2.5 })).toEqual(toRgb(COLOURS.path));
  const distanceTo = (colour, point) => Math.hypot(...colourAt(point).map((value, channel) => value - colour[channel]));
  expect(distanceTo(rampColour(0), { x: 1.2, y: 2.5 })).toBeLessThan(20);
  expect(distanceTo(rampColour(1), { x: 19.5, y: 8.5 })).toBeLessThan(20);
});

it("keeps a wall one cell thick on a map that is much larger than the picture", () => {
  const geometry = new GridGeometry({ width: 9000, height: 40, metresPerCell: 1, origin: { x: 0, y: 0, yaw: 0 } });
  const walls = [1000, 2001, 3002, 4003];
  const costs = Uint8Array.from({ length: 9000 * 40 }, (_, cell) => (walls.includes(cell % 9000) ? 254 : 0));
  const { colourAt } = draw({ costmap: { geometry, costs, isObstacle: () => true } });
  for (const x of walls) expect(colourAt({ x: x + 0.5, y: 20 })).toEqual(toRgb(COLOURS.wall));
});

it("hatches a keepout zone, but not a wall that lies in it", () => {
  const replanner = new Replanner();
  replanner.setMap(room(4, 2, [1, 0.5, 1.5, 1]));
  replanner.setKeepoutMask(room(4, 2, [0.5, 0, 3, 2]));
  replanner.costmap.update();
  const { colourAt } = draw({ costmap: replanner.costmap });
  const coloursAlong = (x) => new Set(Array.from({ length: 40 }, (_, i) => `${colourAt({ x: x + i / 100, y: 0.75 })}`));
  expect([...coloursAlong(1.05)]).toEqual([`${toRgb(COLOURS.wall)}`]);
  expect(coloursAlong(2).size).toBe(2);
  expect(coloursAlong(2)).toContain(`${toRgb(COLOURS.keepout)}`);
});

it.each([
  ["path", 4.5],
  ["reverse", 1.5],
])("draws a path and its last footprint in the colour for %s", (name, x) => {
  const { replanner, result } = drive(room(6, 3), FORKLIFT, at(3, 1.5), at(x, 1.5));
  const { costmap, parameters } = replanner;
  const { colourAt } = draw({ costmap, parameters, paths: [{ points: result.path }] });
  const colour = toRgb(COLOURS[name]);
  expect(colourAt({ x: (3 + x) / 2, y: 1.5 })).toEqual(colour);
  const isTinted = (point) => Math.hypot(...colourAt(point).map((value, i) => value - colour[i])) < 200;
  // The middle of its front edge would be under the path, so these are beside it: on the edge, and clear of it.
  expect([0.8, 0.7].map((ahead) => isTinted({ x: x + ahead, y: 1.65 }))).toEqual([true, false]);
});

it("crops unknown space, but not the points that lie in it", () => {
  const geometry = new GridGeometry({ width: 100, height: 100, metresPerCell: 1, origin: { x: 0, y: 0, yaw: 0 } });
  const costs = new Uint8Array(10_000).fill(255).fill(0, 5040, 5050);
  expect(new View(geometry, costs, [{ x: 45, y: 70 }]).box).toEqual({ column: 39, row: 49, width: 12, height: 23 });
});
