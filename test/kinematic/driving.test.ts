import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { CELLS_PER_TRY } from "../../src/kinematic/meeting.js";
import { loadMap } from "../../src/maps/index.js";
import { withShape } from "../../src/parameters/settings.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { distance, emptyGrid, PLANNERS, replannerOn } from "../replanner/world.js";
import { dataPath, describeWithData } from "../support/shared-data.js";
import { coveredCell } from "./checker.js";
import { at, drive, expectDrivable, FORKLIFT, ROVER, rectangle, room, SHAPES } from "./support.js";

const UP = Math.PI / 2;
const plan = (world, robot, start, goal) => replannerOn(world, start, goal, robot).replan();

describe("on an empty map", () => {
  const floor = emptyGrid(200, 200, 0.1);

  it.each([
    ["Dubins", false, 3],
    ["Reeds-Shepp", true, 4],
  ])("drives the %s lengths that OMPL gives", (_, allow_reverse, column) => {
    const rows = JSON.parse(readFileSync(new URL("ompl-lengths.json", import.meta.url), "utf8"));
    const robot = { ...FORKLIFT, minimum_turning_radius: 1, allow_reverse };
    const free = { reverse_penalty: 1, gear_change_penalty: 0, turn_penalty: 0 };
    for (const row of rows.filter((_, i) => i % 3 === 0)) {
      const { result } = drive(floor, { ...robot, ...free }, at(10, 10), at(10 + row[0], 10 + row[1], row[2]));
      expect(result.length, `to ${row}`).toBeCloseTo(row[column], 4);
    }
  });

  it("backs up to a goal just behind it, still facing forwards, or goes round if it cannot reverse", () => {
    const backing = drive(floor, FORKLIFT, at(10, 10), at(9.7, 10));
    expect(backing.reversed).toBeCloseTo(0.3);
    expect(backing.result.path.every(({ yaw }) => yaw === 0)).toBe(true);
    expect(drive(floor, ROVER, at(10, 10), at(9.7, 10)).length).toBeCloseTo(0.3 + Math.PI, 1);
  });

  it("gives one pose to a robot that is at its goal", () => {
    expect(plan(floor, FORKLIFT, at(10, 10, 1), at(10, 10, 1)).path).toEqual([at(10, 10, 1)]);
  });

  it("takes any heading that goal_heading_mode allows, or any at all for a goal that has none", () => {
    const lengthTo = (goal, goal_heading_mode) => plan(floor, { ...ROVER, goal_heading_mode }, at(5, 10), goal).length;
    expect(lengthTo(at(10, 10, Math.PI), "DEFAULT")).toBeGreaterThan(6);
    expect(lengthTo(at(10, 10, Math.PI), "BIDIRECTIONAL")).toBeCloseTo(5);
    expect(lengthTo(at(10, 10, UP), "BIDIRECTIONAL")).toBeGreaterThan(5.2);
    expect(lengthTo(at(10, 10, UP), "ALL_DIRECTION")).toBeCloseTo(5);
    expect(lengthTo({ x: 10, y: 10 }, "DEFAULT")).toBeCloseTo(5);
  });

  it("changes gear less, and turns less, as those cost more", () => {
    const turnRound = (more) =>
      drive(floor, { ...FORKLIFT, reverse_penalty: 1, ...more }, at(10, 10), at(10, 10, Math.PI));
    expect(turnRound({ gear_change_penalty: 0 }).gearChanges).toBe(2);
    expect(turnRound({ gear_change_penalty: 5 }).gearChanges).toBe(0);
    const back = (turn_penalty) => drive(floor, { ...FORKLIFT, turn_penalty }, at(15, 10), at(5, 10)).turned;
    expect(back(0)).toBeGreaterThan(6);
    expect(back(3)).toBe(0);
  });
});

describe("in tight places", () => {
  const cart = { footprint: rectangle(0.45, -0.45, 0.62), tolerance: 0 };
  /** An aisle along the bottom, and up the right side. */
  const corner = (width) => room(6, 6, [0, 0.05 + width, 5.95 - width, 6]);

  it.each([
    { minimum_turning_radius: 0 },
    { minimum_turning_radius: 0.4, allow_reverse: false },
    { minimum_turning_radius: 0.7, allow_reverse: true },
  ])("takes 0.9 by 0.62 m through a 1.1 m aisle and its corner, with %o", (drives) => {
    const { length, gearChanges } = drive(corner(1.1), { ...cart, ...drives }, at(1, 0.6), at(5.4, 5, UP));
    expect(length).toBeLessThan(9);
    expect(gearChanges).toBe(0);
  });

  it("turns on the spot only where its corners have room", () => {
    const robot = { ...cart, minimum_turning_radius: 0 };
    const world = room(8, 3, [0, 0, 4, 1.1], [0, 1.9, 4, 3]);
    expect(drive(world, robot, at(6, 1.5), at(6, 1.5, Math.PI)).length).toBe(0);
    const { result } = drive(world, robot, at(2, 1.5), at(2, 1.5, Math.PI));
    expect(Math.max(...result.path.map(({ x }) => x))).toBeGreaterThan(4);
  });

  it("parks between two others", () => {
    const world = room(8, 3, [1, 0, 3, 0.8], [4.8, 0, 7, 0.8]);
    const { reversed, length } = drive(world, FORKLIFT, at(1.5, 1.6), at(3.6, 0.45));
    expect(reversed).toBeGreaterThan(0.3);
    expect(length).toBeLessThan(7);
  });

  it("keeps a forward-only robot out of a passage whose bend it cannot take, and so could never leave", () => {
    const world = room(10, 10, [3, 0, 7, 2], [3, 2.7, 5, 8], [5.7, 0, 7, 3.4], [5, 4.1, 7, 8]);
    const [start, goal] = [at(1.5, 2.35), at(8.5, 3.75)];
    expect(plan(world, { robot_radius: 0.25, inflation_radius: 0 }, start, goal).length).toBeLessThan(9);
    const { result } = drive(world, { ...ROVER, minimum_turning_radius: 0.8 }, start, goal);
    expect(result.path.filter(({ x, y }) => x > 3 && x < 7 && y < 8)).toEqual([]);
  });

  it("names the end of a dead end that it cannot drive out of, or into facing out", () => {
    const world = room(8, 5, [4, 0, 8, 2], [4, 2.9, 8, 5]);
    expect(plan(world, ROVER, at(2, 2.45), at(7, 2.45, Math.PI))).toMatchObject({
      status: "no-path",
      reason: expect.stringMatching(/into the goal/),
    });
    expect(plan(world, ROVER, at(7, 2.45), at(2, 2.45))).toMatchObject({
      status: "no-path",
      reason: expect.stringMatching(/from where it stands/),
    });
    expect(drive(world, { ...ROVER, allow_reverse: true }, at(2, 2.45), at(7, 2.45, Math.PI)).reversed).toBeGreaterThan(
      3,
    );
  });

  it("does not sweep a pole that lies between two poses", () => {
    // A blade, thinner than the distance between poses, with no inflation to keep it away.
    const robot = { ...ROVER, footprint: rectangle(0.01, -0.01, 0.8), inflation_radius: 0 };
    for (let x = 2; x < 2.5; x += 0.05) {
      const { length } = drive(room(5, 4, [x, 2.25, x + 0.05, 2.3]), robot, at(0.513, 2), at(4.5, 2));
      expect(length).toBeGreaterThan(3.99);
    }
  });

  it("lets its origin pass over an obstacle, if the footprint does not hold the origin", () => {
    const robot = { ...FORKLIFT, footprint: rectangle(0.4, -0.4, 0.4).map(([x, y]) => [x, y + 0.5]) };
    const world = room(8, 4, [3, 0, 5, 2.1], [3, 2.9, 5, 4]);
    expect(drive(world, robot, at(1, 2), at(7, 2)).length).toBeLessThan(6.2);
  });

  it("puts its prongs on each side of a post", () => {
    const world = room(6, 4, [4.2, 1.95, 4.3, 2.05]);
    drive(world, { ...FORKLIFT, footprint: SHAPES.fork }, at(1, 1, UP), at(4, 2));
  });
});

describe("what it may not cover", () => {
  const [start, goal] = [at(1, 2), at(7, 2)];

  it("keeps its corners out of keepout zones and forbidden unknown space, which are not inflated", () => {
    const zone = [3.5, 0, 4.5, 1.9];
    const replanner = replannerOn(room(8, 4), start, goal, FORKLIFT);
    const mask = room(8, 4, zone);
    replanner.setKeepoutMask(mask);
    expectDrivable(mask, FORKLIFT, replanner.replan(), start, goal);
    const world = room(8, 4);
    world.set(zone, -1);
    expect(drive(world, { ...FORKLIFT, allow_unknown: false }, start, goal).turned).toBeGreaterThan(0.1);
    expect(drive(world, FORKLIFT, start, goal).turned).toBe(0);
  });

  it("keeps further from a zone that is inflated, and still passes between two, and leaves one", () => {
    const mask = room(8, 4, [3.5, 0, 4.5, 1.9], [3.5, 2.7, 4.5, 4], [1.5, 0, 2, 1.6]);
    const pathFrom = (pose, inflate_keepout_zones) => {
      const replanner = replannerOn(room(8, 4), pose, goal, { ...FORKLIFT, inflate_keepout_zones });
      replanner.setKeepoutMask(mask);
      const result = replanner.replan();
      expect(verifyResult(replanner, result)).toMatchObject({ mismatch: undefined, collision: undefined });
      expectDrivable(pose === start ? mask : room(8, 4), FORKLIFT, result, pose, goal);
      return result.path;
    };
    const besideZone = (path) => path.find(({ x }) => x > 2).y;
    expect(besideZone(pathFrom(start, true))).toBeGreaterThan(besideZone(pathFrom(start, false)));
    pathFrom(at(1.75, 1), true);
  });

  it("leads out of, and keeps its goal out of, floor that only the costmap blocks", () => {
    const world = room(8, 4);
    const replanner = replannerOn(world, at(1.5, 0.5), at(6, 0.5), { ...ROVER, tolerance: 0.5 });
    replanner.configure(withShape(replanner.settings, replanner.settings.shape, 0.7));
    const result = replanner.replan();
    expectDrivable(world, ROVER, result, at(1.5, 0.5));
    expect(result.goalOffset).toBeCloseTo(0.2, 1);
  });

  it("drives out of a keepout zone that it starts in", () => {
    const world = room(8, 4, [2.5, 1.5, 3, 2.5]);
    const replanner = replannerOn(world, start, goal, FORKLIFT);
    replanner.setKeepoutMask(room(8, 4, [0, 1, 1.5, 3]));
    expectDrivable(world, FORKLIFT, replanner.replan(), start, goal);
  });

  it("drives out of the middle of a wide one", () => {
    const world = room(20, 16);
    const replanner = replannerOn(world, at(8, 8), at(18, 2), ROVER);
    replanner.setKeepoutMask(room(20, 16, [2, 2, 14, 14]));
    expectDrivable(world, ROVER, replanner.replan(), at(8, 8), at(18, 2));
  });

  it("drives off a wall whose cells it just overlaps, but not from one that it is in", () => {
    const world = room(8, 4);
    const { path } = plan(world, FORKLIFT, at(1, 0.335), goal);
    const clear = path.findIndex((pose) => !coveredCell(world, FORKLIFT, pose));
    expect(distance(path[clear], path[0])).toBeLessThan(1.5);
    expect(path.slice(clear).filter((pose) => coveredCell(world, FORKLIFT, pose))).toEqual([]);
    expect(plan(world, FORKLIFT, at(1, 0.25), goal)).toMatchObject({
      status: "start-occupied",
      reason: expect.stringMatching(/footprint/),
    });
  });

  it("names a goal where the footprint does not fit, or moves it within the tolerance", () => {
    const [world, tooNear] = [room(8, 4), at(7.4, 2)];
    expect(plan(world, FORKLIFT, start, tooNear)).toMatchObject({
      status: "goal-occupied",
      reason: expect.stringMatching(/footprint/),
    });
    const result = plan(world, { ...FORKLIFT, tolerance: 0.5 }, start, tooNear);
    expectDrivable(world, FORKLIFT, result, start);
    expect(result.goalOffset).toBeCloseTo(0.3, 1);
    expect(distance(result.path.at(-1), tooNear)).toBeCloseTo(result.goalOffset);
  });

  it("stops within the tolerance of a goal that is walled in, or that it cannot turn into", () => {
    const walled = room(8, 4, [6, 0, 6.1, 4]);
    expect(plan(walled, ROVER, start, goal).status).toBe("no-path");
    expect(plan(walled, { ...ROVER, tolerance: 2 }, start, goal).goalOffset).toBeLessThan(1.7);
    const backToWall = at(7.5, 2, Math.PI);
    expect(plan(room(8, 4), ROVER, start, backToWall).status).toBe("no-path");
    expect(plan(room(8, 4), { ...ROVER, tolerance: 1 }, start, backToWall).goalOffset).toBeLessThan(0.6);
  });
});

describe("budgets", () => {
  const world = room(10, 6, [3, 0, 3.2, 4], [6, 2, 6.2, 6]);
  const [start, goal] = [at(1, 1, Math.PI), at(9, 5, UP)];

  it("yields, carries on where it stopped, and finds the same path", () => {
    const whole = plan(world, FORKLIFT, start, goal);
    const replanner = replannerOn(world, start, goal, FORKLIFT);
    const results = [replanner.replan({ maxExpansions: 2000 })];
    while (results.at(-1)?.status === "timeout") results.push(replanner.replan({ maxExpansions: 2000 }));
    expect(results.length).toBeGreaterThan(10);
    expect(results.at(-1)?.path).toEqual(whole.path);
    expect(results.reduce((sum, { expansions }) => sum + expansions, 0)).toBeLessThan(1.1 * whole.expansions);
  });

  it("gives a clear path from the robot's pose, though both changed while it searched", () => {
    const changing = room(10, 6, [3, 0, 3.2, 4], [6, 2, 6.2, 6]);
    const replanner = replannerOn(changing, start, goal, FORKLIFT);
    const random = seededRandom(1);
    let [result, pose] = [replanner.replan({ maxExpansions: 1000 }), start];
    for (let call = 0; result.status === "timeout"; call++) {
      expect(call).toBeLessThan(1000);
      const [x, y] = [4 + random(), 1 + 4 * random()];
      replanner.applyPatch(changing.set([4, 1, 5.5, 5.5], 0));
      replanner.applyPatch(changing.set([x, y, x + 0.1, y + 0.1]));
      pose = at(1 + 0.01 * random(), 1, Math.PI);
      replanner.setPose(pose);
      result = replanner.replan({ maxExpansions: 30_000 });
    }
    expectDrivable(changing, FORKLIFT, result, pose, goal);
  });

  it("names a room that it is shut in, long before its budget ends", () => {
    // The way out has a bend that only a disc can take.
    const halves = room(30, 6, [5, 0, 7, 2], [5, 2.7, 5.7, 6], [6.4, 0, 7, 3.4], [5.7, 4.1, 7, 6]);
    const result = plan(halves, FORKLIFT, at(2, 3), at(12, 3));
    expect(result).toMatchObject({ status: "no-path", reason: expect.stringMatching(/from where it stands/) });
    expect(result.expansions).toBeLessThan(CELLS_PER_TRY * 300_000);
  });

  it("gives up at max_planning_time, says so, and does not search again until something opens", () => {
    // A bend that a disc can take, between two large rooms.
    const halves = room(20, 10, [9, 0, 11, 4], [9, 4.7, 9.7, 10], [10.4, 0, 11, 5.4], [9.7, 6.1, 11, 10]);
    const replanner = replannerOn(halves, at(5, 5), at(15, 5), { ...FORKLIFT, max_planning_time: 0.05 });
    expect(replanner.replan()).toMatchObject({ status: "gave-up", reason: expect.stringMatching(/max_planning_time/) });
    replanner.applyPatch(halves.set([2, 2, 2.5, 2.5]));
    expect(replanner.replan()).toMatchObject({ status: "gave-up", expansions: 0 });
    replanner.applyPatch(halves.set([9, 3, 11, 7], 0));
    expectDrivable(halves, FORKLIFT, replanner.replan(), at(5, 5), at(15, 5));
  });
});

it.each(PLANNERS)("keeps its promises for any shape and drive, among random boxes, guided by %s", (planner) => {
  const random = seededRandom(Number(process.env.WAYFRONT_SEED ?? 5));
  const pose = () => at(1 + 6 * random(), 1 + 6 * random(), 7 * random());
  let found = 0;
  for (let run = 0; run < 48; run++) {
    const boxes = Array.from({ length: 6 }, pose).map(({ x, y }) => [
      x,
      y,
      x + 0.05 + 0.8 * random(),
      y + 0.05 + 0.8 * random(),
    ]);
    const world = room(8, 8, ...boxes);
    const footprint = Object.values(SHAPES)[run % 4];
    const drives = {
      minimum_turning_radius: [0, 0.3, 1][run % 3],
      allow_reverse: random() < 0.6,
      turn_in_place: random() < 0.2,
    };
    const robot = { ...drives, footprint, planner, tolerance: 0, max_planning_time: 0.1 };
    const [start, goal] = Array.from({ length: 30 }, pose).filter((each) => !coveredCell(world, robot, each));
    const result = plan(world, robot, start, goal);
    if (result.status !== "found") continue;
    expectDrivable(world, robot, result, start, goal);
    found++;
  }
  expect(found).toBeGreaterThan(30);
});

describeWithData("on real maps", () => {
  it.each(["depot-forklift", "hospital-rover"])(
    "solves what Smac solved of %s, and is not much longer",
    async (name) => {
      const { map, parameters, problems } = JSON.parse(readFileSync(dataPath("drives", `${name}.json`), "utf8"));
      const world = await loadMap(dataPath(map), { onWarning() {} });
      let spare = 0;
      for (const { start, goal, smac } of problems.filter(({ smac }) => smac.clear && smac.at_goal))
        spare += 1.05 * smac.length - drive(world, parameters, at(...start), at(...goal)).length;
      expect(spare).toBeGreaterThan(0);
    },
  );
});
