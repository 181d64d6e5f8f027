import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { agrees, referenceField, weightsOf } from "./reference.js";
import { BARE, distance, emptyGrid, fill, lengthOf, PLANNERS, replannerOn } from "./world.js";

const numRuns = Number(process.env.WAYFRONT_RUNS ?? 40);

/** A map several tiles wide, with edits that seal rooms, open shortcuts and scatter clutter. */
function randomWorld(seed: number, resolution: number) {
  const random = seededRandom(seed);
  const below = (bound: number) => Math.floor(random() * bound);
  const [width, height] = [20 + below(110), 20 + below(80)];
  const grid = emptyGrid(width, height, resolution);
  const box = (w: number, h: number, value: number) =>
    fill(grid, below(width - w + 1), below(height - h + 1), w, h, value);
  const room = () => {
    const side = 5 + below(14);
    const { x, y } = box(side, side, 0);
    return [fill(grid, x, y, side, side), fill(grid, x + 1, y + 1, side - 2, side - 2, 0)];
  };
  const edits = [
    () => [box(1 + below(8), 1 + below(8), 100)],
    () => [box(1 + below(18), 1 + below(18), 0)],
    () => [box(1 + below(18), 1 + below(18), 0)],
    () => [box(1 + below(12), 1 + below(12), -1)],
    () => [below(2) ? box(1, height - below(6), 100) : box(width - below(6), 1, 100)],
    () => Array.from({ length: 30 }, () => box(1, 1, below(2) * 100)),
    room,
    () => [],
  ];
  const edit = () => edits[below(edits.length)]();
  for (let i = 0; i < 5; i++) edit();
  const point = () => ({ x: random() * width * resolution, y: random() * height * resolution });
  return { grid, edit, point, random, below };
}

function sampledUnknownLength({ costs, geometry }, path) {
  let metres = 0;
  for (const [i, to] of path.slice(1).entries()) {
    const from = path[i];
    for (let share = 0.005; share < 1; share += 0.01) {
      const cell = geometry.cellAt({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
      if (costs[cell] === 255) metres += 0.01 * distance(from, to);
    }
  }
  return metres;
}

describe.each(PLANNERS)("repair with %s", (planner) => {
  it("keeps the field equal to a solver that starts from nothing", () => {
    const property = fc.property(fc.integer(), fc.boolean(), (seed, inflated) => {
      const { grid, edit, point, below } = randomWorld(seed, 1);
      const parameters = { ...BARE, planner, ...(inflated && { inflation_radius: 3, cost_scaling_factor: 0.5 }) };
      const goal = point();
      const replanner = replannerOn(grid, point(), goal, parameters);
      const { costmap } = replanner;
      for (let step = 0; step < 9; step++) {
        for (const patch of edit()) replanner.applyPatch(patch);
        replanner.setPose(point());
        // Work left half done must be as good a starting point as any.
        replanner.replan(below(3) === 0 ? { maxExpansions: below(2000) } : {});
        if (step % 3 !== 2 || costmap.isObstacle(costmap.geometry!.cellAt(goal))) continue;
        const expected = referenceField(
          planner,
          weightsOf(costmap.costs),
          grid.info.width,
          costmap.geometry!.cellAt(goal),
        );
        const wrong = expected.findIndex(
          (value, cell) => value > 0 && !agrees(replanner.costToGoal(costmap.geometry!.centreOf(cell)), value),
        );
        expect(wrong).toBe(-1);
      }
    });
    fc.assert(property, { numRuns, endOnFailure: true });
  });

  it("gives a fresh planner's status and cost, and a clear path, as the robot drives and the map changes", () => {
    let found = 0;
    const property = fc.property(fc.integer(), (seed) => {
      const { grid, edit, point, random, below } = randomWorld(seed, 0.05);
      const parameters = {
        planner,
        robot_radius: [0, 0.06, 0.12][below(3)],
        inflation_radius: [0, 0.3][below(2)],
        tolerance: [0, 0.5][below(2)],
        switch_margin: [0, 0.05][below(2)],
        allow_unknown: below(2) === 0,
      };
      let [pose, goal] = [point(), point()];
      const replanner = replannerOn(grid, pose, goal, parameters);
      for (let step = 0; step < 25; step++) {
        const patches = edit();
        if (below(4) === 0) replanner.setMap(grid);
        else for (const patch of patches) replanner.applyPatch(patch);
        if (below(12) === 0) goal = point();
        replanner.setGoal(goal);
        replanner.setPose(pose);
        if (below(5) === 0) replanner.costToGoal(point());
        let result = replanner.replan(below(3) === 0 ? { shouldYield: () => true } : {});
        while (result.status === "timeout") result = replanner.replan({ shouldYield: () => true });

        const fresh = replannerOn(grid, pose, goal, parameters).replan();
        expect(result.status).toBe(fresh.status);
        expect(agrees(result.cost, fresh.cost)).toBe(true);
        expect(result.goalOffset).toBe(fresh.goalOffset);
        expect(verifyResult(replanner, result).collision).toBeUndefined();
        if (result.status !== "found") {
          expect(result.path).toEqual([]);
          pose = point();
          continue;
        }
        found++;
        const { path } = result;
        expect(path[0]).toMatchObject(pose);
        expect(distance(path.at(-1), goal)).toBeCloseTo(result.goalOffset, 9);
        expect(result.length).toBeCloseTo(lengthOf(path), 9);
        expect(Math.abs(result.unknownLength - sampledUnknownLength(replanner.costmap, path))).toBeLessThan(0.01);
        expect(result.length).toBeLessThan(1.12 * result.cost + 0.15 + 4 * result.goalOffset);
        expect(Math.max(...path.slice(1).map((next, i) => distance(next, path[i])))).toBeLessThan(0.15);
        const ahead = path[Math.min(below(5), path.length - 1)];
        pose = { x: ahead.x + 0.1 * (random() - 0.5), y: ahead.y + 0.1 * (random() - 0.5) };
      }
    });
    fc.assert(property, { numRuns, endOnFailure: true });
    expect(found).toBeGreaterThan(5 * numRuns);
  });

  it("brings a robot that steers at each path's second pose to the goal, never turning it back", () => {
    const property = fc.property(fc.integer(), (seed) => {
      const { grid, point, random, below } = randomWorld(seed, 1);
      const goal = point();
      const parameters = {
        ...BARE,
        planner,
        switch_margin: 0.05,
        inflation_radius: 3 * below(2),
        cost_scaling_factor: 0.5,
      };
      const replanner = replannerOn(grid, point(), goal, parameters);
      let { path, length, status } = replanner.replan();
      if (status !== "found") return;
      const stride = 0.15 + 0.6 * random();
      let heading = { x: 0, y: 0 };
      for (let steps = (2 * length) / stride + 10; length > 2; steps--) {
        expect(steps).toBeGreaterThan(0);
        const [from, to] = path;
        const next = { x: (to.x - from.x) / distance(from, to), y: (to.y - from.y) / distance(from, to) };
        expect(next.x * heading.x + next.y * heading.y).toBeGreaterThan(-0.75);
        heading = next;
        const moved = Math.min(stride, distance(from, to));
        replanner.setPose({ x: from.x + moved * next.x, y: from.y + moved * next.y });
        ({ path, length } = replanner.replan());
      }
    });
    fc.assert(property, { numRuns, endOnFailure: true });
  });
});
