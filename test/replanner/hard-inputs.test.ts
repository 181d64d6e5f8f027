import { describe, expect, it } from "vitest";
import { verifyResult } from "../../src/replanner/verify.js";
import { BARE, distance, drawWorld, emptyGrid, expectWholePath, fill, PLANNERS, passes, replannerOn } from "./world.js";

describe.each(PLANNERS)("inputs that break other planners, with %s", (planner) => {
  const bare = { ...BARE, planner };
  const planChecked = (replanner) => {
    const result = replanner.replan();
    expect(verifyResult(replanner, result)).toMatchObject({ collision: undefined, mismatch: undefined });
    return result;
  };
  const planOn = (rows: string[], parameters = {}) => {
    const world = drawWorld(rows);
    return {
      ...world,
      result: planChecked(replannerOn(world.grid, world.at("S"), world.at("G"), { ...bare, ...parameters })),
    };
  };

  it("follows a serpentine 50 times the map's side to its end", () => {
    const grid = emptyGrid(101, 101);
    for (let row = 1; row < 101; row += 2) fill(grid, row % 4 === 1 ? 0 : 1, row, 100, 1);
    const [start, goal] = [
      { x: 0.3, y: 0.6 },
      { x: 100.8, y: 100.1 },
    ];
    const result = planChecked(replannerOn(grid, start, goal, bare));
    expectWholePath(result, start, goal);
    expect(result.length).toBeGreaterThan(50 * 101);
  });

  it("takes a one-cell door with a bend behind it", () => {
    const { result, at } = planOn(["....###.G", "S...a.#..", "....#.#..", "....#.b..", "....###.."]);
    expectWholePath(result, at("S"), at("G"));
    expect(passes(result.path, at("a")) && passes(result.path, at("b"))).toBe(true);
  });

  it("does not slip through a one-cell diagonal wall", () => {
    expect(planOn(["#...G", ".#...", "..#..", "...#.", "S...#"]).result).toMatchObject({ status: "no-path", path: [] });
  });

  it("does not go round a full-height wall by the map's border", () => {
    expect(planOn(["..#..", "S.#.G", "..#.."]).result).toMatchObject({ status: "no-path", path: [], cost: Infinity });
  });

  it("runs on the centre line of a corridor one cell wide, even from off it", () => {
    const { grid } = drawWorld(["############", "............", "############"]);
    const { path } = planChecked(replannerOn(grid, { x: 0.5, y: 1.9 }, { x: 11.5, y: 1.5 }, bare));
    expect(new Set(path.slice(1).map(({ y }) => y))).toEqual(new Set([1.5]));
  });

  it("goes straight across an empty map to a goal at 22.5°", () => {
    const start = { x: 1, y: 1 };
    const goal = { x: 1 + 10 * Math.cos(Math.PI / 8), y: 1 + 10 * Math.sin(Math.PI / 8) };
    const result = planChecked(replannerOn(emptyGrid(240, 240, 0.05), start, goal, { planner }));
    expectWholePath(result, start, goal);
    expect(result.length).toBeLessThan(10 * 1.005);
  });

  it("leads a robot out from three cells deep in inflation", () => {
    const grid = emptyGrid(80, 60, 0.05);
    fill(grid, 0, 0, 80, 1);
    const [start, goal] = [
      { x: 0.525, y: 0.125 },
      { x: 3.5, y: 2 },
    ];
    const result = planChecked(replannerOn(grid, start, goal, { planner }));
    expectWholePath(result, start, goal);
    for (let step = 1; step <= 3; step++)
      expect(distance(result.path[step], { x: 0.525, y: 0.125 + 0.05 * step })).toBeLessThan(1e-9);
  });

  it("gives up on a goal inside a wall, or moves it to the nearest point on the robot's side", () => {
    const grid = emptyGrid(60, 20, 0.1);
    fill(grid, 30, 0, 4, 20);
    const plan = (tolerance) =>
      planChecked(replannerOn(grid, { x: 0.5, y: 1 }, { x: 3.35, y: 1.05, yaw: 2 }, { ...bare, tolerance }));
    expect(plan(0).status).toBe("goal-occupied");
    expect(plan(0.2).status).toBe("no-path");
    const { path, goalOffset } = plan(0.5);
    expect(goalOffset).toBeCloseTo(0.4, 9);
    expect(path.at(-1)).toEqual({ x: expect.closeTo(2.95), y: expect.closeTo(1.05), yaw: 2 });
  });

  it("follows allow_unknown for a goal on unknown space", () => {
    const { grid } = drawWorld(["...???"]);
    const plan = (allow_unknown) =>
      replannerOn(grid, { x: 0.5, y: 0.5 }, { x: 5.5, y: 0.5 }, { ...bare, allow_unknown }).replan();
    expect(plan(true).status).toBe("found");
    expect(plan(false)).toMatchObject({ status: "goal-occupied", reason: expect.stringContaining("allow_unknown") });
  });

  it("keeps its side of a pillar dead ahead while the pose jitters by a cell", () => {
    const grid = emptyGrid(161, 81, 0.05);
    fill(grid, 76, 36, 9, 9);
    const sidesTaken = (switch_margin) => {
      const replanner = replannerOn(grid, { x: 1, y: 2.025 }, { x: 7, y: 2.025 }, { planner, switch_margin });
      const sides = Array.from({ length: 40 }, (_, step) => {
        replanner.setPose({ x: 1 + 0.02 * step, y: 2.025 + (step % 2 ? 0.05 : -0.05) });
        return planChecked(replanner).path.find(({ x }) => x > 4).y > 2.025;
      });
      return new Set(sides).size;
    };
    expect(sidesTaken(0.05)).toBe(1);
    expect(sidesTaken(0)).toBe(2);
  });

  const stamped = (sec: number) => ({ header: { stamp: { sec, nanosec: 0 }, frame_id: "map" } });
  const wall = { x: 2, y: 0, width: 1, height: 3, data: [100, 100, 100] };
  it.each([
    ["a patch out of bounds", (replanner) => replanner.applyPatch({ ...wall, y: 1 }), /patch/],
    ["a patch that is too short", (replanner) => replanner.applyPatch({ ...wall, data: [100, 100] }), /patch/],
    ["a patch for the previous map", (replanner) => replanner.applyPatch({ ...wall, ...stamped(5) }), /patch/],
    ["a NaN pose", (replanner) => replanner.setPose({ x: NaN, y: 1, yaw: 0 }), /pose.*NaN/],
    ["an infinite goal", (replanner) => replanner.setGoal({ x: 1, y: Infinity }), /goal.*Infinity/],
    [
      "a grid whose data does not match its size",
      (replanner) => replanner.setMap({ ...emptyGrid(5, 3), data: [100] }),
      /map/,
    ],
  ])("warns once about %s, and carries on as before", (_name, send, words) => {
    const replanner = replannerOn({ ...emptyGrid(5, 3), ...stamped(10) }, { x: 0.5, y: 1.5 }, { x: 4.5, y: 1.5 }, bare);
    const warnings: string[] = [];
    replanner.on("warning", (text) => warnings.push(text));
    const before = replanner.replan();
    expect(send(replanner)).toBe(false);
    expect(replanner.replan()).toEqual({ ...before, expansions: 0 });
    expect(warnings).toEqual([expect.stringMatching(words)]);
  });
});
