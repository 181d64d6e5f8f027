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

it.each(PLANNERS)("with %s, reaches the end of a winding passage that has just been built", (planner) => {
  const grid = emptyGrid(400, 200, 0.05);
  const [pose, goal] = [
    { x: 5.025, y: 5.025 },
    { x: 19, y: 5 },
  ];
  const parameters = { planner, robot_radius: 0.01, inflation_radius: 0.01 };
  const kept = replannerOn(grid, pose, goal, parameters);
  const first = kept.localField();
  for (const x of [60, 90]) kept.applyPatch(fill(grid, x, 80, 1, 41));
  for (let wall = 0; wall < 10; wall++) kept.applyPatch(fill(grid, 60 + 4 * (wall % 2), 80 + 4 * wall, 27, 1));
  kept.applyPatch(fill(grid, 60, 120, 31, 1));
  const field = kept.localField(first);
  const fresh = replannerOn(grid, pose, goal, parameters);
  const near = [...field.cost.keys()].filter(
    (at) => Math.hypot(pointOf(field, at).x - pose.x, pointOf(field, at).y - pose.y) < 2.9,
  );
  const truth = near.map((at) => fresh.costToGoal(pointOf(field, at)));
  expect(Math.max(...truth.filter(Number.isFinite))).toBeGreaterThan(fresh.costToGoal(pose) + 10);
  expect(near.filter((at, i) => field.cost[at] !== truth[i] && !(Math.abs(field.cost[at] - truth[i]) < 1e-4))).toEqual(
    [],
  );
});

it("is undefined without a pose or a goal", () => {
  const replanner = replannerOn(emptyGrid(50, 50, 0.1), { x: 1, y: 1 }, { x: 4, y: 4 }, {});
  expect(replanner.localField()).toMatchObject({ width: 61, height: 61, resolution: 0.1 });
  replanner.clearGoal();
  expect(replanner.localField()).toBeUndefined();
});

it.each([0.01, 25.5, 26])("fills a radius of %f m, on either side of the widest that is sampled by SIMD", (radius) => {
  const pose = { x: 30.025, y: 1.025 };
  const replanner = replannerOn(emptyGrid(1200, 40, 0.05), pose, { x: 59, y: 1 }, { local_field_radius: radius });
  const field = replanner.localField();
  const middleRow = (field.height - 1) / 2;
  const indices = Array.from({ length: field.width }, (_, column) => middleRow * field.width + column);
  const within = indices.filter((at) => Math.abs(pointOf(field, at).x - pose.x) < radius - 1e-6);
  expect(within.length).toBeGreaterThanOrEqual(Math.max(1, 40 * radius - 1));
  expect(within.filter((at) => !(Math.abs(field.cost[at] - (59.025 - pointOf(field, at).x)) < 1e-4))).toEqual([]);
  expect(field.cost[0]).toBeNaN();
});

it.each(PLANNERS)("with %s, is infinite in a closed room only once the search has shown it to be", (planner) => {
  const grid = emptyGrid(200, 100, 0.05);
  fill(grid, 20, 20, 40, 40);
  fill(grid, 22, 22, 36, 36, 0);
  const replanner = replannerOn(grid, { x: 4, y: 2 }, { x: 5, y: 2 }, { planner, local_field_radius: 3 });
  const inRoom = () => {
    const field = replanner.localField();
    return field.cost.find((_, at) => Math.hypot(pointOf(field, at).x - 2.025, pointOf(field, at).y - 2.025) < 0.01);
  };
  expect(inRoom()).toBeNaN();
  expect(replanner.costToGoal({ x: 2.025, y: 2.025 })).toBe(Infinity);
  expect(inRoom()).toBe(Infinity);
});
