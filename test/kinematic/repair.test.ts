import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { distance, replannerOn } from "../replanner/world.js";
import { coveredCell, measure } from "./checker.js";
import { at, drive, expectDrivable, FORKLIFT, ROVER, room } from "./support.js";

const UP = Math.PI / 2;

describe("as the map changes", () => {
  const [start, goal] = [at(1, 2), at(29, 8, UP)];
  const hall = () => room(30, 10, [10, 4, 10.5, 10], [20, 0, 20.5, 6]);

  it("does no search for a box that is off the path", () => {
    const world = hall();
    const { replanner, result } = drive(world, FORKLIFT, start, goal);
    replanner.applyPatch(world.set([3, 7, 3.5, 7.5]));
    expect(replanner.replan()).toMatchObject({ path: result.path, expansions: 0, switched: false });
    replanner.applyPatch(world.set([3, 7, 3.5, 7.5], 0));
    const after = replanner.replan();
    expect(after.path).toEqual(result.path);
    expect(after.expansions).toBeLessThan(result.expansions / 10);
  });

  it("mends the stretch that a box blocks, keeps the rest, and straightens it once the box has gone", () => {
    const world = hall();
    const { replanner, result } = drive(world, FORKLIFT, start, goal);
    const { x, y } = result.path.find((pose) => pose.x > 15);
    const box = [x - 0.2, y - 0.2, x + 0.2, y + 0.2];
    replanner.applyPatch(world.set(box));
    const mended = replanner.replan();
    expectDrivable(world, FORKLIFT, mended, start, goal);
    const isFar = (pose) => pose.x < 7 || pose.x > 23;
    expect(mended.path.filter(isFar)).toEqual(result.path.filter(isFar));
    replanner.applyPatch(world.set(box, 0));
    expect(replanner.replan().cost).toBeLessThan(result.cost + (mended.cost - result.cost) / 2);
  });

  it("gives room to a box that it would only just miss", () => {
    const world = room(12, 6);
    const { replanner } = drive(world, FORKLIFT, at(1, 3), at(10, 3));
    replanner.applyPatch(world.set([5, 3.35, 5.5, 3.8]));
    expect(replanner.replan().path.find(({ x }) => x > 5.2).y).toBeLessThan(2.9);
  });

  it("takes a door that opens only if that is better by switch_margin", () => {
    const takesDoor = (switch_margin) => {
      const world = room(20, 10, [9.9, 0, 10.1, 7.5]);
      const { replanner } = drive(world, { ...ROVER, switch_margin }, at(1, 2), at(19, 2));
      replanner.applyPatch(world.set([9.9, 1, 10.1, 3], 0));
      const { path, switched } = replanner.replan();
      expect(switched).toBe(path.every(({ y }) => y < 4));
      return switched;
    };
    expect([takesDoor(0.05), takesDoor(0.4)]).toEqual([true, false]);
  });

  it("drops a long manoeuvre once what forced it has gone, though the field hardly changes", () => {
    const world = room(14, 8, [0, 0, 9, 3], [0, 3.95, 9, 8]);
    const { replanner, length } = drive(world, ROVER, at(2, 3.5), at(3, 3.5, Math.PI));
    expect(length).toBeGreaterThan(14);
    replanner.applyPatch(world.set([3, 3.95, 6, 6], 0));
    expect(replanner.replan().length).toBeLessThan(8);
  });

  it("goes on to the goal itself once that is free", () => {
    const world = room(10, 4, [8.5, 1.5, 9, 2.5]);
    const replanner = replannerOn(world, at(1, 2), at(8, 2), { ...FORKLIFT, tolerance: 1 });
    expect(replanner.replan().goalOffset).toBeGreaterThan(0.25);
    replanner.applyPatch(world.set([8.5, 1.5, 9, 2.5], 0));
    expectDrivable(world, FORKLIFT, replanner.replan(), at(1, 2), at(8, 2));
  });

  it("keeps its path when the map grows", () => {
    const { replanner, result } = drive(hall(), FORKLIFT, start, goal);
    replanner.setMap(room(32, 10, [10, 4, 10.5, 10], [20, 0, 20.5, 6]));
    expect(replanner.replan().path).toEqual(result.path);
  });

  it("plans again for a goal that only turns", () => {
    const world = hall();
    const { replanner } = drive(world, FORKLIFT, start, goal);
    replanner.setGoal(at(29, 8, -UP));
    expectDrivable(world, FORKLIFT, replanner.replan(), start, at(29, 8, -UP));
  });

  it.each([
    ["forklift", FORKLIFT],
    ["rover", ROVER],
  ])("keeps the %s's path clear, and within a quarter and 3 m of a fresh one's cost", (_, robot) => {
    const random = seededRandom(Number(process.env.WAYFRONT_SEED ?? 7));
    const ratios: number[] = [];
    for (let run = 0; run < Number(process.env.WAYFRONT_RUNS ?? 4); run++) {
      const world = room(20, 10, [6, 3, 7, 7], [12, 0, 12.2, 3], [12, 5.5, 12.2, 8]);
      const [from, to] = [at(2, 2 + 6 * random(), 7 * random()), at(17, 2 + 6 * random(), 7 * random())];
      const parameters = { ...robot, max_planning_time: 0.2 };
      const { replanner, result } = drive(world, parameters, from, to);
      const boxes: number[][] = [];
      for (let { path } = result, step = 0; path.length > 40 && step < 30; step++) {
        const pose = path[8];
        const near = path[Math.floor(25 + random() * (path.length - 25))];
        const [x, y] = [
          Math.min(19, Math.max(0.1, near.x + random() - 0.7)),
          Math.min(9, Math.max(0.1, near.y + random() - 0.7)),
        ];
        const box = [x, y, x + 0.4, y + 0.4];
        if (boxes.length > 2) replanner.applyPatch(world.set(boxes.shift(), 0));
        if (distance({ x, y }, pose) > 1.5) replanner.applyPatch(world.set(boxes[boxes.push(box) - 1]));
        replanner.setPose(pose);
        const [repaired, fresh] = [replanner.replan(), replannerOn(world, pose, to, parameters).replan()];
        if (fresh.status !== "found") continue;
        expectDrivable(world, robot, repaired, pose, to);
        expect(repaired.cost).toBeLessThan(1.25 * fresh.cost + 3);
        ratios.push(repaired.cost / fresh.cost);
        path = repaired.path;
      }
    }
    expect(ratios.length).toBeGreaterThan(40);
    expect(ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toBeLessThan(1.05);
  });
});

describe("a robot that is a little off its path", () => {
  const bay = () => room(12, 8, [4, 0, 4.2, 5], [8, 0, 9, 2], [10.4, 0, 12, 2]);

  it.each([
    ["backs into a bay", FORKLIFT, at(9.7, 0.8, UP)],
    ["drives forwards", ROVER, at(7, 2, -UP)],
    ["turns on the spot", { ...ROVER, minimum_turning_radius: 0 }, at(9.7, 0.8, UP)],
  ])("gets no loop and no new change of gear, all the way, when it %s", (_, robot, goal) => {
    const world = bay();
    const random = seededRandom(Number(process.env.WAYFRONT_SEED ?? 11));
    const { result } = drive(world, robot, at(1.5, 1.5), goal);
    const noise = (size) => size * (2 * random() - 1);
    for (let i = 1; i < result.path.length - 1; i += 2) {
      const { x, y, yaw } = result.path[i];
      const pose = at(x + noise(0.05), y + noise(0.05), yaw + noise(0.08));
      if (coveredCell(world, robot, pose)) continue;
      const replanner = replannerOn(world, result.path[0], goal, robot);
      replanner.replan();
      replanner.setPose(pose);
      const rejoined = replanner.replan();
      const now = expectDrivable(world, robot, rejoined, pose);
      const left = measure(result.path.slice(Math.max(0, i - 2)));
      expect(now.gearChanges, `at pose ${i}`).toBeLessThanOrEqual(left.gearChanges);
      expect(now.turned, `at pose ${i}`).toBeLessThan(left.turned + 2.5);
      expect(now.length, `at pose ${i}`).toBeLessThan(left.length + 0.5);
      expect(rejoined.goalOffset, `at pose ${i}`).toBeLessThanOrEqual(left.length > 3 ? 0 : 0.25);
      expect(rejoined.switched).toBe(false);
    }
  });

  it("arrives under pure pursuit, which rounds off each bend, when it gets a new path every half metre", () => {
    const world = room(12, 12);
    const random = seededRandom(Number(process.env.WAYFRONT_SEED ?? 3));
    for (let run = 0; run < 30; run++) {
      const goal = at(4 + 4 * random(), 4 + 4 * random(), 7 * random());
      let pose = at(6, 6);
      const { replanner, result } = drive(world, { ...ROVER, minimum_turning_radius: 0.6 }, pose, goal);
      let [{ path, length }, drivenMetres] = [result, 0];
      for (; length > 0.6 && drivenMetres < 2 * result.length; drivenMetres += 0.5) {
        for (let step = 0; step < 10; step++) {
          const aim = path.find((point, index) => index > step && distance(point, pose) >= 0.4) ?? path.at(-1);
          const bearing = Math.atan2(aim.y - pose.y, aim.x - pose.x) - pose.yaw;
          const turn = (0.05 * 2 * Math.sin(bearing)) / distance(aim, pose);
          const midway = pose.yaw + turn / 2;
          pose = at(pose.x + 0.05 * Math.cos(midway), pose.y + 0.05 * Math.sin(midway), pose.yaw + turn);
        }
        replanner.setPose(pose);
        ({ path, length } = replanner.replan());
      }
      expect([length <= 0.6, distance(path.at(-1), goal) <= 0.25], `run ${run}`).toEqual([true, true]);
    }
  });

  it("does not keep a path that gets ever dearer as it drives its own way", () => {
    const world = room(20, 10, [8, 4, 12, 6]);
    const { replanner } = drive(world, FORKLIFT, at(3, 5), at(17, 5));
    for (let step = 1; step < 120; step++) {
      const pose = at(3 + 1.5 * Math.sin(step / 15), 5 + 3 * Math.sin(step / 25), step / 12);
      replanner.setPose(pose);
      const result = replanner.replan();
      expectDrivable(world, FORKLIFT, result, pose, at(17, 5));
      expect(result.cost).toBeLessThan(1.25 * replannerOn(world, pose, at(17, 5), FORKLIFT).replan().cost + 3);
    }
  });

  it("is planned for afresh once it is carried far away", () => {
    const world = bay();
    const { replanner } = drive(world, FORKLIFT, at(1.5, 1.5), at(9.7, 0.8, UP));
    replanner.setPose(at(10, 6, UP));
    expect(expectDrivable(world, FORKLIFT, replanner.replan(), at(10, 6, UP), at(9.7, 0.8, UP)).length).toBeLessThan(8);
  });
});
