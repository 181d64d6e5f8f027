import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { BARE, distance, emptyGrid, fill, lengthOf, PLANNERS, replannerOn } from "./world.js";

const numRuns = Number(process.env.WAYFRONT_RUNS ?? 40);
const headingOf = (from, to) => Math.atan2(to.y - from.y, to.x - from.x);
const stepsOf = (path) => path.slice(1).map((to, i) => distance(path[i], to));

function sharpestTurnDegrees(path) {
  const headings = path.slice(1).map((to, i) => headingOf(path[i], to));
  return Math.max(0, ...headings.slice(1).map((next, i) => (Math.acos(Math.cos(next - headings[i])) * 180) / Math.PI));
}

describe.each(PLANNERS)("the end of the path, with %s", (planner) => {
  /** A pillar dead ahead, and a person about the goal at (11, 3.025). Returns how often the path changes sides. */
  function flipsWhileSwaying({ pillarColumn, personCells, swayAt }) {
    const replanner = replannerOn(emptyGrid(241, 121, 0.05), { x: 1, y: 3 }, { x: 11, y: 3.025 }, { planner });
    const sides = Array.from({ length: 20 }, (_, step) => {
      const grid = emptyGrid(241, 121, 0.05);
      const [columns, rows] = swayAt(step);
      const half = (personCells - 1) / 2;
      fill(grid, pillarColumn, 45, 31, 31);
      fill(grid, 220 - half + columns, 60 - half + rows, personCells, personCells);
      replanner.setMap(grid);
      replanner.setPose({ x: 1 + step / 50, y: 3.025 - Math.sign(rows) * 0.02 });
      const result = replanner.replan();
      expect(verifyResult(replanner, result)).toMatchObject({ collision: undefined, mismatch: undefined });
      expect(distance(result.path.at(-1), { x: 11, y: 3.025 })).toBeCloseTo(result.goalOffset, 9);
      expect(result.length).toBeCloseTo(lengthOf(result.path), 9);
      expect(Math.max(...stepsOf(result.path))).toBeLessThan(0.11);
      expect(sharpestTurnDegrees(result.path)).toBeLessThan(120);
      return result.path.find(({ x }) => x > (pillarColumn + 15) * 0.05).y > 3.025;
    });
    return sides.filter((side, step) => step > 0 && side !== sides[step - 1]).length;
  }

  it("keeps its side of a pillar while someone sways on the goal", () => {
    expect(flipsWhileSwaying({ pillarColumn: 100, personCells: 3, swayAt: (step) => [0, step % 2 ? 1 : -1] })).toBe(0);
  });

  it("does so for any person, sway and place of the pillar", () => {
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const below = (bound) => Math.floor(random() * bound);
      const swayAt = () => [below(5) - 2, below(5) - 2];
      const pillarColumn = 60 + below(100);
      // With the pillar close to the goal, one side can really be better by more than the margin.
      const allowed = pillarColumn > 130 ? 1 : 0;
      expect(flipsWhileSwaying({ pillarColumn, personCells: 3 + 2 * below(3), swayAt })).toBeLessThanOrEqual(allowed);
    });
    fc.assert(property, { numRuns: numRuns / 5, endOnFailure: true });
  });

  it("does not hook at goals across one cell, half a metre from a wall", () => {
    const grid = emptyGrid(160, 120, 0.05);
    fill(grid, 60, 0, 2, 70);
    const replanner = replannerOn(grid, { x: 1, y: 1 }, { x: 0, y: 0 }, { planner });
    for (let n = 0; n < 25; n++) {
      replanner.setGoal({ x: 3.601 + (n % 5) * 0.012, y: 2.001 + Math.floor(n / 5) * 0.012 });
      expect(sharpestTurnDegrees(replanner.replan().path.slice(-5))).toBeLessThan(45);
    }
  });

  it("draws nearer to the goal with each last step, from anywhere, as the robot drives up", () => {
    let checked = 0;
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const below = (bound) => Math.floor(random() * bound);
      const grid = emptyGrid(40, 40, 0.05);
      fill(grid, 0, 0, 40, 1 + below(8));
      const onEdge = (metres) => (below(4) === 0 ? Math.round(metres * 20) / 20 : metres);
      const goal = { x: onEdge(0.5 + random()), y: onEdge(0.1 + 0.8 * random()) };
      const spread = [0.1, 0.3, 1][below(3)];
      let pose = { x: goal.x + spread * (random() - 0.5), y: goal.y + spread * random() * (below(3) ? 1 : -0.1) };
      const replanner = replannerOn(grid, pose, goal, { planner, ...(below(2) && { ...BARE, tolerance: 0.5 }) });
      for (let step = 0; step < 12; step++) {
        replanner.setPose(pose);
        const result = replanner.replan();
        const { path } = result;
        if (path.length < 2) return;
        checked++;
        expect(verifyResult(replanner, result).collision).toBeUndefined();
        expect(Math.min(...stepsOf(path))).toBeGreaterThan(1e-6);
        const [before, end] = path.slice(-2);
        expect(Math.cos(end.yaw - headingOf(before, end))).toBeCloseTo(1, 6);
        const { costs, geometry } = replanner.costmap;
        const onFloor = path.slice(-4).filter((point) => costs[geometry.cellAt(point)] < 253);
        const left = onFloor.map((point) => distance(point, end));
        expect(left).toEqual(left.toSorted((a, b) => b - a));
        expect(sharpestTurnDegrees(onFloor)).toBeLessThan(90);
        const ahead = path[Math.min(1 + below(3), path.length - 1)];
        pose = { x: ahead.x + 0.02 * (random() - 0.5), y: ahead.y + 0.02 * (random() - 0.5) };
      }
    });
    // In the example, the path comes at a shallow angle to a goal on a blocked cell's edge.
    fc.assert(property, { numRuns: 3 * numRuns, examples: [[-2147483636]], endOnFailure: true });
    expect(checked).toBeGreaterThan(10 * numRuns);
  });

  it("is one pose if it goes nowhere, with the goal's yaw or else the robot's", () => {
    const pathTo = (goal) =>
      replannerOn(emptyGrid(9, 9, 0.05), { x: 0.21, y: 0.21, yaw: 1 }, goal, { planner }).replan().path;
    expect(pathTo({ x: 0.21, y: 0.21 })).toEqual([{ x: 0.21, y: 0.21, yaw: 1 }]);
    expect(pathTo({ x: 0.21 + 1e-12, y: 0.21, yaw: 2 })).toEqual([{ x: 0.21 + 1e-12, y: 0.21, yaw: 2 }]);
    expect(pathTo({ x: 0.21, y: 0.24 })).toEqual([
      { x: 0.21, y: 0.21, yaw: 1 },
      { x: 0.21, y: 0.24, yaw: expect.closeTo(Math.PI / 2) },
    ]);
  });

  it("arrives facing its way out, when that ends on the goal", () => {
    const grid = emptyGrid(40, 40, 0.05);
    fill(grid, 0, 0, 40, 1);
    const { path } = replannerOn(grid, { x: 1.025, y: 0.125 }, { x: 1.025, y: 0.255 }, { planner }).replan();
    expect(path.map(({ y }) => y)).toEqual([0.125, 0.175, 0.225, 0.255].map((y) => expect.closeTo(y, 6)));
    expect(path.at(-1).yaw).toBeCloseTo(Math.PI / 2);
  });

  it("has no step of no length at waypoints that repeat, share a cell or are moved to one point", () => {
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const grid = emptyGrid(60, 60, 0.05);
      Object.assign(grid.info.origin, { position: { x: -0.1 * random(), y: -0.1 * random() } });
      fill(grid, 30, 30, 2, 2);
      const places = [0, 1].map(() => ({ x: 1.2 + 0.6 * random(), y: 1.2 + 0.6 * random() }));
      const goals = Array.from({ length: 6 }, () => {
        const { x, y } = places[Math.floor(2 * random())];
        return { x: x + (random() < 0.3 ? 0.004 : 0), y };
      });
      const replanner = replannerOn(grid, { x: 0.2, y: 0.2 }, goals[0], { planner });
      replanner.setWaypoints(goals);
      const { path, length } = replanner.replan();
      expect(Math.min(...stepsOf(path))).toBeGreaterThan(1e-6);
      expect(length).toBeCloseTo(lengthOf(path), 9);
      expect(Math.cos(path.at(-1).yaw - headingOf(path.at(-2), path.at(-1)))).toBeCloseTo(1, 6);
    });
    fc.assert(property, { numRuns, endOnFailure: true });
  });
});
