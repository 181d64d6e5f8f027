import { describe, expect, it, vi } from "vitest";
import { InputError, Replanner } from "../../src/index.js";
import { findCollision } from "../../src/replanner/collision.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { BARE, drawWorld, emptyGrid, expectWholePath, fill, PLANNERS, passes, replannerOn } from "./world.js";

describe.each(PLANNERS)("Replanner with %s", (planner) => {
  const bare = { ...BARE, planner };

  it("names what it is waiting for", () => {
    const replanner = new Replanner({ planner });
    expect(replanner.replan().reason).toBe("Waiting for a map or a scan and the robot's pose and a goal.");
    replanner.setMap(emptyGrid(4, 4));
    replanner.setPose({ x: 1, y: 1, yaw: 0 });
    expect(replanner.replan()).toMatchObject({ status: "waiting", reason: "Waiting for a goal." });
  });

  it.each([
    ["start-outside-map", { x: -0.1, y: 0.5 }, { x: 2.5, y: 0.5 }],
    ["goal-outside-map", { x: 0.5, y: 0.5 }, { x: 3, y: 0.5 }],
    ["start-occupied", { x: 1.5, y: 0.5 }, { x: 2.5, y: 0.5 }],
  ])("answers %s", (status, start, goal) => {
    expect(replannerOn(drawWorld([".#."]).grid, start, goal, bare).replan()).toMatchObject({ status, path: [] });
  });

  it("takes the far door when the near one closes, withdraws when both have, and tells listeners", () => {
    const world = drawWorld(["S.a.G", "..#..", "..#..", "..b.."]);
    const replanner = replannerOn(world.grid, world.at("S"), world.at("G"), bare);
    const heard: unknown[] = [];
    replanner.on("status", (status) => heard.push(status));
    replanner.on("path", (path) => heard.push(["a", "b"].find((door) => passes(path, world.at(door))) ?? path));
    replanner.replan();
    replanner.applyPatch(world.set("a", 100));
    expect(replanner.replan().switched).toBe(true);
    replanner.applyPatch(world.set("b", 100));
    replanner.replan();
    replanner.replan();
    replanner.applyPatch(world.set("a", 0));
    replanner.replan();
    expect(heard).toEqual(["found", "a", "b", "no-path", [], "found", "a"]);
  });

  it("switches to a reopened route only for a gain beyond the margin, and always reports the best cost", () => {
    const routeAfterReopening = (switch_margin) => {
      const world = drawWorld([
        "S.........a.........G",
        "..........#..........",
        "..........#..........",
        "..........b..........",
      ]);
      world.set("a", 100);
      const replanner = replannerOn(world.grid, world.at("S"), world.at("G"), { ...bare, switch_margin });
      replanner.replan();
      replanner.applyPatch(world.set("a", 0));
      const { path, cost, switched } = replanner.replan();
      return { door: passes(path, world.at("a")) ? "a" : "b", cost, switched };
    };
    expect(routeAfterReopening(0.2)).toEqual({ door: "b", cost: 20, switched: false });
    expect(routeAfterReopening(0.01)).toEqual({ door: "a", cost: 20, switched: true });
  });

  it("keeps its side of a pillar when a SLAM map shifts by part of a cell", () => {
    const grid = emptyGrid(161, 81, 0.05);
    fill(grid, 76, 36, 9, 9);
    const replanner = replannerOn(grid, { x: 1, y: 2.025 }, { x: 7, y: 2.025 }, { planner });
    const isAbove = () => replanner.replan().path.find(({ x }) => x > 4)!.y > 2;
    const before = isAbove();
    const shifted = { ...grid, info: { ...grid.info, origin: { position: { x: 0.013, y: before ? 0.027 : -0.027 } } } };
    replanner.setMap(shifted);
    expect(isAbove()).toBe(before);
    replanner.setParameters({ switch_margin: 0 });
    expect(isAbove()).toBe(!before);
  });

  it("measures the cost from the robot's own point", () => {
    const replanner = replannerOn(emptyGrid(20, 1), { x: 0, y: 0.5 }, { x: 19.5, y: 0.5 }, bare);
    for (const x of [0.1, 3.25, 3.5, 3.99, 18.9, 19.2, 19.5]) {
      replanner.setPose({ x, y: 0.5 });
      expect(replanner.replan().cost).toBeCloseTo(19.5 - x, 9);
    }
  });

  it("gives the length in unknown space, as it changes under the path, over legs, and under a zone", () => {
    const grid = emptyGrid(60, 1, 0.5);
    fill(grid, 40, 0, 6, 1, -1);
    const at = (x) => ({ x, y: 0.25 });
    const replanner = replannerOn(grid, at(0.3), at(29), bare);
    expect(replanner.replan().unknownLength).toBeCloseTo(3, 9);
    replanner.applyPatch(fill(grid, 44, 0, 2, 1, 0));
    expect(replanner.replan().unknownLength).toBeCloseTo(2, 9);

    replanner.setWaypoints([at(21.2), at(1)]);
    expect(replanner.replan({ shouldYield: () => true })).toMatchObject({ status: "timeout", unknownLength: 0 });
    replanner.applyPatch(fill(grid, 10, 0, 1, 1, -1));
    expect(replanner.replan().unknownLength).toBeCloseTo(2 * (1.2 + 0.5), 9);

    const mask = emptyGrid(60, 1, 0.5);
    fill(mask, 38, 0, 6, 1);
    replanner.setKeepoutMask(mask);
    replanner.setPose(at(21.6));
    replanner.setGoal(at(29));
    expect(replanner.replan().unknownLength).toBeCloseTo(0.4, 9);
  });

  it("honours the origin's yaw in paths, costs and gradients", () => {
    const { grid } = drawWorld(["......"]);
    const orientation = { x: 0, y: 0, z: Math.SQRT1_2, w: Math.SQRT1_2 };
    const turned = { ...grid, info: { ...grid.info, origin: { position: { x: 10, y: 20 }, orientation } } };
    const replanner = replannerOn(turned, { x: 9.5, y: 20.5 }, { x: 9.5, y: 25.5 }, bare);
    expect(replanner.replan().path[2]).toEqual({
      x: expect.closeTo(9.5),
      y: expect.closeTo(22.5),
      yaw: expect.closeTo(Math.PI / 2),
    });
    expect(replanner.costToGoal({ x: 9.5, y: 21.5 })).toBeCloseTo(4);
    expect(replanner.gradient({ x: 9.5, y: 21.5 })).toEqual({ x: expect.closeTo(0), y: expect.closeTo(-1) });
    expect(replanner.gradient({ x: 11, y: 21.5 })).toBeUndefined();
  });

  it("leads a robot out of a keepout band on the near side, and never across it", () => {
    const { grid, at } = drawWorld([".......#...", "B.S.......G", "..........."]);
    const mask = emptyGrid(11, 3);
    fill(mask, 2, 0, 7, 3);
    const replanner = replannerOn(grid, at("S"), at("G"), { ...bare, robot_radius: 1 });
    replanner.setKeepoutMask(mask);
    expect(replanner.replan()).toMatchObject({ status: "no-path", reason: expect.stringContaining("keepout zone") });
    replanner.setGoal(at("B"));
    expectWholePath(replanner.replan(), at("S"), at("B"));
  });

  it("does not lead a robot in inflation through a gap too narrow for it", () => {
    const grid = emptyGrid(60, 40, 0.05);
    fill(grid, 28, 0, 4, 18);
    fill(grid, 28, 22, 4, 18);
    expect(replannerOn(grid, { x: 1.3, y: 1 }, { x: 2.7, y: 1 }, { planner }).replan().status).toBe("no-path");
  });

  it("plans on scans alone, growing the grid to hold the goal", () => {
    const replanner = new Replanner({ planner });
    const pose = { x: 0, y: 0, yaw: 0 };
    const ranges = Array.from({ length: 101 }, (_, beam) => 1.5 / Math.cos(-0.5 + 0.01 * beam));
    replanner.applyScan({ angle_min: -0.5, angle_increment: 0.01, range_min: 0.1, range_max: 10, ranges }, pose);
    replanner.setPose(pose);
    replanner.setGoal({ x: 15, y: 0 });
    const { path, status } = replanner.replan();
    expect(status).toBe("found");
    expect(Math.abs(path.find(({ x }) => x > 1.5)!.y)).toBeGreaterThan(1.5 * Math.tan(0.5) + 0.15);
    replanner.setGoal({ x: 1e6, y: 0 });
    expect(replanner.replan().status).toBe("goal-outside-map");
  });

  it("samples no stale value: what a change has unsettled is NaN until the field is settled again", () => {
    const grid = emptyGrid(300, 8);
    const { route, costmap } = replannerOn(grid, { x: 10.5, y: 0.5 }, { x: 0.5, y: 0.5 }, bare);
    const farCost = () => route.sampleField({ strideCells: 1 })!.costsMetres[299];
    route.settleField();
    expect(farCost()).toBe(299);
    costmap.applyPatch(fill(grid, 50, 0, 1, 7));
    expect(farCost()).toBeNaN();
    expect(route.settleField({ maxExpansions: 1 })).toBe(false);
    expect(route.settleField()).toBe(true);
    expect(farCost()).toBeGreaterThan(299.5);
  });

  it("takes new parameters without losing the map, and refuses bad ones whole", () => {
    const world = drawWorld(["..#..", "S...G", "..#.."]);
    const replanner = replannerOn(world.grid, world.at("S"), world.at("G"), bare);
    expect(replanner.replan().status).toBe("found");
    expect(() => replanner.setParameters({ robot_radius: 1, tolerance: -1 })).toThrow(InputError);
    replanner.setParameters({ planner: planner === "estar" ? "dstar-lite" : "estar" });
    expect(replanner.replan().cost).toBe(4);
    replanner.setParameters({ robot_radius: 1 });
    expect(replanner.replan().status).toBe("no-path");
  });
});

it("writes a warning that nobody listens for to the console", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  new Replanner().setPose({ x: NaN, y: 0 });
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("not finite"));
  warn.mockRestore();
});

describe("verification", () => {
  const world = drawWorld(["..G", ".#.", "S.."]);
  const replanner = replannerOn(world.grid, world.at("S"), world.at("G"), BARE);

  it("catches a wrong cost", () => {
    const result = replanner.replan();
    expect(verifyResult(replanner, { ...result, cost: result.cost * 1.00001 }).mismatch).toMatch(/fresh search/);
  });

  it("catches a path that only touches a corner", () => {
    const cutting = [world.at("S"), { x: 1.5, y: 0.5 }, { x: 2.5, y: 1.5 }, world.at("G")];
    expect(findCollision(replanner.costmap, cutting, true)).toEqual({ x: 1.5, y: 1.5 });
  });
});
