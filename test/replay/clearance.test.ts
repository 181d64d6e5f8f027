import fc from "fast-check";
import { expect, it } from "vitest";
import { GridGeometry } from "../../src/geometry/grid.js";
import { measureClearance } from "../../src/replay/clearance.js";

/** Every seventh cell is a keepout zone, which must not count. */
const world = (cells: number[], origin = { x: 0, y: 0, yaw: 0 }) => ({
  geometry: new GridGeometry({ width: 40, height: 30, metresPerCell: 0.5, origin }),
  costs: Uint8Array.from({ length: 1200 }, (_, cell) => (cells.includes(cell) || cell % 7 === 0 ? 254 : 0)),
  isObstacle: (cell: number) => cells.includes(cell),
});

it("finds an obstacle that passes between two far-apart poses", () => {
  const clearance = measureClearance(world([12 * 40 + 20]), [
    { x: 8, y: 5 },
    { x: 19, y: 5 },
  ]);
  expect(clearance).toEqual({ metres: 1.25, place: { x: 10.25, y: 5 }, obstacle: { x: 10.25, y: 6.25 } });
});

it("does not blame the planner for where the robot stood", () => {
  const path = [0.5, 1, 2, 3, 4].map((x) => ({ x, y: 0.25 }));
  expect(measureClearance(world([0, 10]), path)).toMatchObject({ metres: 1.25, place: { x: 4 } });
});

it("has no answer on a map with no obstacle", () => {
  expect(measureClearance(world([]), [{ x: 1, y: 1 }])).toBeUndefined();
});

it("agrees with dense sampling, on a turned grid", () => {
  const coordinate = (max: number) => fc.integer({ min: 0, max: max * 10 - 1 }).map((tenths) => tenths / 10);
  const cells = fc.array(fc.integer({ min: 0, max: 1199 }), { minLength: 1, maxLength: 8 });
  const line = fc.array(fc.tuple(coordinate(40), coordinate(30)), { minLength: 2, maxLength: 8 });
  fc.assert(
    fc.property(cells, line, (obstacles, points) => {
      const grid = world(obstacles, { x: 3, y: -2, yaw: 0.7 });
      const path = points.map(([x, y]) => grid.geometry.toWorld(x, y));
      const centres = obstacles.map((cell) => grid.geometry.centreOf(cell));
      const gap = (x: number, y: number) =>
        Math.min(...centres.map((centre) => Math.hypot(centre.x - x, centre.y - y)));
      const samples = path.slice(1).map((to, index) => {
        const from = path[index];
        return Array.from({ length: 501 }, (_, n) =>
          gap(from.x + ((to.x - from.x) * n) / 500, from.y + ((to.y - from.y) * n) / 500),
        );
      });
      const { metres, place } = measureClearance(grid, path)!;
      expect(gap(place.x, place.y)).toBeCloseTo(metres, 6);
      expect(metres).toBeGreaterThan(Math.min(...samples.flat()) - 0.03);
      const firstNearer = samples.findIndex((gaps) => Math.min(...gaps) < gaps[0] - 1e-6);
      if (firstNearer >= 0) expect(metres).toBeLessThan(Math.min(...samples.slice(firstNearer).flat()) + 1e-6);
    }),
  );
});
