import { describe, expect, it } from "vitest";
import { Replanner } from "../../src/index.js";
import { Journey } from "../../src/replanner/journey.js";
import { SearchPool } from "../../src/replanner/search-pool.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { drawGrid } from "../../src/testing/index.js";
import { costmapOf, gridOf } from "../costmap/support.js";

const HALL = drawGrid(["b..c..d", "###.###", "a......"]);
const [a, b, c, d] = [..."abcd"].map((mark) => HALL.at(mark));
const nearest = (path, { x, y }) => Math.min(...path.map((pose) => Math.hypot(pose.x - x, pose.y - y)));

function touring(parameters = {}) {
  const replanner = new Replanner(parameters);
  replanner.setMap(HALL);
  replanner.setPose(a);
  replanner.setWaypoints([b, d]);
  return replanner;
}

describe("waypoints", () => {
  it("are passed in turn, at the cost of the legs planned one by one", () => {
    const legCost = (from, to) => {
      const single = new Replanner();
      single.setMap(HALL);
      single.setPose(from);
      single.setGoal(to);
      return single.replan().cost;
    };
    const replanner = touring();
    expect(replanner.costToGoal(a)).toBeCloseTo(legCost(a, b), 6);
    const result = replanner.replan();
    expect([nearest(result.path, b), result.path.at(-1)]).toMatchObject([0, d]);
    expect(result.cost).toBeCloseTo(legCost(a, b) + legCost(b, d), 6);
    expect(verifyResult(replanner, result)).toMatchObject({ mismatch: undefined, collision: undefined });
    expect(replanner.replan().expansions).toBe(0);
  });

  it("are dropped when the robot gets there, and not when it is behind a wall from one", () => {
    const replanner = touring({ waypoint_tolerance: 2.5 });
    replanner.replan();
    expect(replanner.waypoints).toMatchObject([b, d]);
    replanner.setPose({ x: b.x + 2, y: b.y });
    expect(replanner.replan().length).toBeLessThan(4.5);
    expect([replanner.waypoints, replanner.pool.memoryBytes]).toMatchObject([[d], 0]);
  });

  it("name the one that cannot be reached", () => {
    const replanner = touring({ tolerance: 0 });
    replanner.applyPatch(HALL.close("d"));
    expect(replanner.replan()).toMatchObject({
      status: "goal-occupied",
      reason: expect.stringMatching(/^Goal 2 of 2/),
    });
  });

  it("give the same path in slices, with room for only one search", () => {
    const [whole, sliced] = [touring(), touring({ mission_memory_mb: 0 })];
    for (const replanner of [whole, sliced]) replanner.setWaypoints([b, c, a, d]);
    let result = sliced.replan({ shouldYield: () => true });
    while (result.status === "timeout") result = sliced.replan({ shouldYield: () => true });
    expect(result.path).toEqual(whole.replan().path);
  });
});

describe("the pool of searches", () => {
  const { parameters } = new Replanner({ tolerance: 0 });
  const goals = [1, 2, 3, 4, 5, 6].map((step) => ({ x: step % 2 ? 4.9 : 0.1, y: 4.9 - step / 10 }));
  const poolOf = () => new SearchPool(costmapOf(gridOf(100, 100)), { searchMemoryBytes: Infinity, spareSearches: 2 });

  function visit(pool, some) {
    const journey = new Journey(pool, { user: "a", family: "p", goals: some, parameters });
    journey.advance({ x: 0.1, y: 0.1, yaw: 0 });
    return journey.legs.map(({ result }) => result.expansions);
  }

  it("stays within its budget, and the searches that fit are repairs", () => {
    const [ample, pool] = [poolOf(), poolOf()];
    visit(ample, goals.slice(0, 3));
    pool.limits = { ...pool.limits, searchMemoryBytes: 1.1 * ample.memoryBytes };
    visit(pool, goals);
    expect(visit(pool, goals).map((expansions) => expansions === 0)).toEqual([true, true, true, false, false, false]);
    expect(pool.memoryBytes).toBeLessThanOrEqual(pool.limits.searchMemoryBytes);
  });

  it("does not pile up over many goals", () => {
    const pool = poolOf();
    const sizes = goals.map(({ y }) => visit(pool, [{ x: 4.9, y }]) && pool.memoryBytes);
    expect(sizes[5]).toBeLessThan(3.5 * sizes[0]);
  });

  it("never takes away a search that another user is in the middle of", () => {
    const pool = poolOf();
    pool.limits = { searchMemoryBytes: 0, spareSearches: 0 };
    const slow = new Journey(pool, { user: "b", family: "q", goals: [goals[0]], parameters });
    let slices = 0;
    while (
      slow.advance({ x: 0.1, y: 0.1, yaw: 0 }, { shouldYield: () => true }).status === "timeout" &&
      ++slices < 99
    ) {
      visit(pool, goals.slice(1, 3));
    }
    expect([slices > 1, slow.legs.length]).toEqual([true, 1]);
  });
});
