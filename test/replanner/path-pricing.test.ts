import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { GridGeometry } from "../../src/geometry/grid.js";
import { nearestIndex } from "../../src/geometry/segments.js";
import { Polyline } from "../../src/replanner/polyline.js";
import { Terrain } from "../../src/replanner/terrain.js";
import { emptyGrid, replannerOn } from "./world.js";

function terrainOf(width, costs, allowUnknown = true) {
  const shape = { width, height: costs.length / width, metresPerCell: 1, origin: { x: 0, y: 0, yaw: 0 } };
  return new Terrain(new GridGeometry(shape), Uint8Array.from(costs), allowUnknown);
}

it("prices a diagonal step by its own two cells, whichever others meet at its middle", () => {
  for (const hair of [-1e-12, 0, 1e-12]) {
    expect(terrainOf(2, [0, 200, 200, 50]).stepCost(0.5 + hair, 0.5, 1.5, 1.5 - hair)).toBeCloseTo(1.4 * Math.SQRT2, 9);
    expect(terrainOf(2, [200, 0, 50, 200]).stepCost(1.5 + hair, 0.5, 0.5, 1.5 + hair)).toBeCloseTo(1.4 * Math.SQRT2, 9);
  }
});

it("finds the nearest point of a winding line as a look at every point does", () => {
  const property = fc.property(fc.integer(), (seed) => {
    const random = seededRandom(seed);
    const line = new Polyline();
    line.push(100 * random(), 100 * random());
    for (let [x, y, heading] = [50, 50, 0]; line.length < 300; heading += 2 * random() - 1) {
      const step = 1.95 * random();
      [x, y] = [x + step * Math.cos(heading), y + step * Math.sin(heading)];
      line.push(x, y);
    }
    const target = { x: 100 * random(), y: 100 * random() };
    const [xs, ys] = [line.xs, line.ys].map((all) => [...all.subarray(0, line.length)]);
    expect(line.nearestTo(target)).toBe(nearestIndex({ xs, ys }, target));
  });
  fc.assert(property);
});

it("gives each result plain poses of its own, which its caller may change", () => {
  const replanner = replannerOn(emptyGrid(60, 20, 0.1), { x: 0.55, y: 1.05 }, { x: 5.55, y: 1.05 }, {});
  const [first, second] = [replanner.replan().path, replanner.replan().path];
  const copy = JSON.parse(JSON.stringify(second));
  for (const pose of first) Object.assign(pose, { x: pose.x + 100, yaw: 2 });
  assert.deepEqual(second, copy);
  assert.deepEqual(replanner.replan().path, copy);
  expect(copy).toHaveLength(51);
});
