import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { generatedMap, windowOf } from "../../bench/support/generate.js";
import { seededRandom } from "../../src/common/random.js";
import { Replanner } from "../../src/index.js";
import { findCollision } from "../../src/replanner/collision.js";
import { agrees } from "./reference.js";
import { emptyGrid, expectWholePath, fill, PLANNERS, replannerOn } from "./world.js";

const beamAt = (metres) => ({ angle_min: 0, angle_increment: 1, range_min: 0, range_max: 9, ranges: [metres] });

describe.each(PLANNERS)("a map that changes its shape, with %s", (planner) => {
  it("gives a fresh planner's costs and field as it grows, shrinks, shifts and is edited", () => {
    let repairs = 0;
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const below = (bound) => Math.floor(random() * bound);
      const world = emptyGrid(220, 180, 0.05);
      const edit = () => fill(world, below(200), below(160), 1 + below(20), 1 + below(20), [100, 100, -1, 0][below(4)]);
      for (let count = below(40); count > 0; count--) edit();
      const parameters = {
        planner,
        robot_radius: 0.1,
        inflate_keepout_zones: random() < 0.5,
        allow_unknown: random() < 0.5,
      };
      const mask = random() < 0.5 ? windowOf(world, below(200), below(160), 12, 12) : undefined;
      mask?.data.fill(100);
      const [goal, sensor] = [
        { x: 5.5, y: 4.5 },
        { x: 4.61 + random(), y: 3.81 + random(), yaw: 6 * random() },
      ];
      const prepared = (map) => {
        const replanner = new Replanner(parameters);
        replanner.setMap(map);
        replanner.setKeepoutMask(mask);
        replanner.applyScan(beamAt(0.4), sensor);
        replanner.setGoal(goal);
        return replanner;
      };
      // Each holds the sensor and its mark, and most hold the goal.
      const anyWindow = () => {
        const [column, row] = [below(80), below(60)];
        return windowOf(world, column, row, 125 + below(96) - column, 110 + below(71) - row);
      };
      const kept = prepared(anyWindow());
      kept.costmap.subscribe(({ kind }) => {
        repairs += Number(kind === "moved");
      });
      for (let round = 0; round < 6; round++) {
        for (let count = below(3); count > 0; count--) edit();
        const map = anyWindow();
        const fresh = prepared(map);
        kept.setMap(map);
        fresh.costmap.update();
        expect(Buffer.compare(kept.costmap.costs, fresh.costmap.costs)).toBe(0);
        const { geometry } = fresh.costmap;
        const anywhere = () => geometry.centreOf(below(geometry.cellCount));
        const pose = anywhere();
        const [ours, theirs] = [kept, fresh].map((each) => each.route.plan({ ...pose, yaw: 0 }));
        expect([ours.status, agrees(ours.cost, theirs.cost, 1e-9)]).toEqual([theirs.status, true]);
        expect(findCollision(fresh.costmap, ours.path, parameters.allow_unknown)).toBeUndefined();
        const probes = Array.from({ length: round % 2 === 0 ? 0 : 40 }, anywhere);
        expect(probes.filter((at) => !agrees(kept.route.costToGoal(at), fresh.route.costToGoal(at), 1e-9))).toEqual([]);
      }
    });
    // In one example the last path lies partly off the new grid. In the other, the goal is on a blocked cell's corner.
    fc.assert(property, {
      numRuns: Number(process.env.WAYFRONT_RUNS ?? 25),
      examples: [[24], [21]],
      endOnFailure: true,
    });
    expect(repairs).toBeGreaterThan(100);
  });

  it("does under a tenth of a fresh search's work when it grows away from the route", () => {
    const world = generatedMap(900);
    fill(world, 300, 300, 300, 40, 0);
    fill(world, 560, 300, 40, 280, 0);
    const [start, goal] = [
      { x: 16, y: 16 },
      { x: 29, y: 28 },
    ];
    const replanner = replannerOn(windowOf(world, 200, 200, 500, 500), start, goal, { planner });
    replanner.replan();
    for (const map of [windowOf(world, 193, 200, 507, 531), windowOf(world, 17, 3, 880, 890)]) {
      replanner.setMap(map);
      const [repaired, fresh] = [replanner.replan(), replannerOn(map, start, goal, { planner }).replan()];
      expect([repaired.status, repaired.switched]).toEqual(["found", false]);
      expect(repaired.cost).toBeCloseTo(fresh.cost, 6);
      expect(repaired.expansions).toBeLessThan(0.1 * fresh.expansions);
    }
  });

  it("takes a way that new ground opens, and gives it up when the map loses that ground", () => {
    const world = emptyGrid(100, 100, 0.1);
    fill(world, 50, 0, 2, 60);
    const low = windowOf(world, 0, 0, 100, 55);
    const replanner = replannerOn(low, { x: 2, y: 2 }, { x: 8, y: 2 }, { planner });
    const statuses = [low, world, low].map((map) => replanner.setMap(map) && replanner.replan().status);
    expect(statuses).toEqual(["no-path", "found", "no-path"]);
  });
});

describe("plan_beyond_map", () => {
  const [start, goal] = [
    { x: 1, y: 2 },
    { x: 14, y: 2 },
  ];
  const beyond = (parameters = {}) =>
    replannerOn(emptyGrid(60, 40, 0.1), start, goal, { plan_beyond_map: true, ...parameters });

  it("is named by goal-outside-map, and can be switched while running", () => {
    const replanner = beyond({ plan_beyond_map: false });
    expect(replanner.replan()).toMatchObject({
      status: "goal-outside-map",
      reason: expect.stringMatching(/plan_beyond_map/),
    });
    replanner.setParameters({ plan_beyond_map: true });
    const result = replanner.replan();
    expectWholePath(result, start, goal);
    expect(result.unknownLength).toBeCloseTo(8, 1);
    replanner.setParameters({ plan_beyond_map: false });
    expect([replanner.replan().status, replanner.costmap.geometry.width]).toEqual(["goal-outside-map", 60]);
  });

  it("keeps to allow_unknown, and to the limit on size", () => {
    expect(beyond({ allow_unknown: false }).replan().status).toBe("goal-occupied");
    const replanner = beyond();
    replanner.setGoal({ x: 1e5, y: 1e5 });
    expect(replanner.replan().status).toBe("goal-outside-map");
  });

  it("keeps its map when the next is refused", () => {
    const replanner = beyond({ inflation_radius: 3 });
    replanner.on("warning", () => {});
    expect(replanner.setMap(emptyGrid(2100, 1, 0.001))).toBe(false);
    expect([replanner.applyPatch(fill(emptyGrid(60, 40), 30, 20, 2, 2)), replanner.replan().status]).toEqual([
      true,
      "found",
    ]);
  });

  it("puts a patch where the map is, and leaves the map's own bounds on it", () => {
    const replanner = beyond();
    const warnings = [];
    replanner.on("warning", (text) => warnings.push(text));
    replanner.replan();
    replanner.applyPatch(fill(emptyGrid(60, 40), 30, 0, 2, 40));
    replanner.applyPatch({ x: 59, y: 0, width: 2, height: 1, data: [0, 0] });
    const { path } = replanner.replan();
    expect(Math.abs(path.find(({ x }) => x > 3.1).y - 2)).toBeGreaterThan(2.15);
    expect(warnings).toEqual([expect.stringMatching(/out of bounds for the 60 × 40 map/)]);
  });

  it("avoids what a sensor sees past the edge, also after the map has grown", () => {
    const replanner = beyond();
    replanner.applyScan(beamAt(2.4), { x: 5.9, y: 2.03, yaw: 0 });
    for (const map of [emptyGrid(60, 40, 0.1), emptyGrid(67, 45, 0.1)]) {
      replanner.setMap(map);
      const { path } = replanner.replan();
      expect(path.at(-1)).toMatchObject(goal);
      expect(Math.min(...path.map(({ x, y }) => Math.hypot(x - 8.3, y - 2.03)))).toBeGreaterThan(0.2);
    }
  });
});
