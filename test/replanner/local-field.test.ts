import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { emptyGrid, fill, PLANNERS, replannerOn } from "./world.js";

const pointOf = ({ origin, resolution, width }, index) => {
  const [along, across] = [(index % width) + 0.5, Math.floor(index / width) + 0.5].map((cells) => cells * resolution);
  const [cos, sin] = [Math.cos(origin.yaw), Math.sin(origin.yaw)];
  return { x: origin.x + cos * along - sin * across, y: origin.y + sin * along + cos * across };
};

it.each(PLANNERS)("has a fresh %s search's values for all that the robot can reach within the radius", (planner) => {
  let compared = 0;
  const property = fc.property(fc.integer(), (seed) => {
    const random = seededRandom(seed);
    const below = (bound) => Math.floor(random() * bound);
    const grid = emptyGrid(300, 200, 0.05);
    const turn = random() < 0.5 ? 0 : 0.1;
    grid.info.origin.orientation = { x: 0, y: 0, z: Math.sin(turn / 2), w: Math.cos(turn / 2) };
    const box = () =>
      fill(grid, 20 + below(100), below(160), 1 + below(25), 1 + below(40), [100, 100, -1, 0][below(4)]);
    for (let count = below(12); count > 0; count--) box();
    const goal = { x: 13, y: 6 };
    const parameters = { planner, local_field_radius: 1.5 };
    const kept = replannerOn(grid, { x: 1, y: 4 }, goal, parameters);
    let field;
    for (let step = 0; step < 4; step++) {
      const pose = { x: 1 + step * random(), y: 4 + random() };
      kept.applyPatch(box());
      kept.setPose(pose);
      if (kept.replan().status !== "found" || kept.costToGoal(pose) === Infinity) continue;
      field = kept.localField(field);
      const fresh = replannerOn(grid, pose, goal, parameters);
      const points = Array.from(field.cost, (_, index) => pointOf(field, index));
      const metresTo = (index) => Math.hypot(points[index].x - pose.x, points[index].y - pose.y);
      const truth = points.map((point, index) => (metresTo(index) <= 1.5 ? fresh.costToGoal(point) : NaN));
      const wrong = truth.filter(
        (cost, at) =>
          !Number.isNaN(field.cost[at]) && !(field.cost[at] === cost || Math.abs(field.cost[at] - cost) < 1e-4),
      );
      expect(wrong).toEqual([]);
      const reached = new Set([(points.length - 1) / 2]);
      for (const at of reached) {
        for (const next of [at - 1, at + 1, at - field.width, at + field.width])
          if (truth[next] < Infinity) reached.add(next);
      }
      expect([...reached].filter((at) => !Number.isFinite(field.cost[at]))).toEqual([]);
      const slopes = [...reached].map((at) =>
        Math.hypot(
          field.gradientX[at] - fresh.gradient(points[at]).x,
          field.gradientY[at] - fresh.gradient(points[at]).y,
        ),
      );
      // Where two fronts meet, rounding picks the side.
      expect(slopes.filter((error) => error > 1e-3).length).toBeLessThan(0.01 * reached.size);
      compared += reached.size;
    }
  });
  fc.assert(property, { numRuns: 5, endOnFailure: true });
  expect(compared).toBeGreaterThan(10_000);
});

it("is undefined without a pose or a goal", () => {
  const replanner = replannerOn(emptyGrid(50, 50, 0.1), { x: 1, y: 1 }, { x: 4, y: 4 }, {});
  expect(replanner.localField()).toMatchObject({ width: 61, height: 61, resolution: 0.1 });
  replanner.clearGoal();
  expect(replanner.localField()).toBeUndefined();
});
