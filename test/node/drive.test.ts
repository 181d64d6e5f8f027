// The node, for a robot with a footprint and a turning radius.
import { describe, expect, it } from "vitest";
import { Replanner } from "../../src/index.js";
import { finish } from "../../src/mission/job.js";
import { MissionPlanner } from "../../src/mission/mission-planner.js";
import { isMateriallyNew } from "../../src/node/engine/followed-path.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { brokenPromises, measure } from "../kinematic/checker.js";
import { at, drive, FORKLIFT, ROVER, room } from "../kinematic/support.js";
import { parseMission } from "../mission/support.js";
import { replannerOn } from "../replanner/world.js";
import { rig } from "./support/rig.js";

const UP = Math.PI / 2;
const SPINNER = { ...ROVER, minimum_turning_radius: 0 };

const poseMessage = ({ x, y, yaw }) => ({
  position: { x, y, z: 0 },
  orientation: { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) },
});

function nodeOn(world, parameters) {
  const node = rig(parameters);
  const header = { frame_id: "map" };
  const place = (topic, pose) => {
    node.send(topic, { header, pose: poseMessage(pose) });
    node.wait(0.3);
  };
  node.send("map", { header, info: { ...world.info, origin: poseMessage(at(0, 0)) }, data: world.data });
  return { ...node, place, header };
}

describe("the node", () => {
  it("has not arrived until the robot has turned, and plans again for a turn alone", () => {
    const node = nodeOn(room(6, 6), SPINNER);
    node.place("pose", at(3, 3));
    node.place("goal", at(3, 3, UP));
    expect([node.status(), measure(node.path()).turned]).toEqual(["found", expect.closeTo(UP)]);
    node.place("pose", at(3, 3, 1));
    expect([node.status(), measure(node.path()).turned]).toEqual(["found", expect.closeTo(UP - 1)]);
    node.place("pose", at(3, 3, 1.5));
    expect(node.status()).toBe("arrived");
  });

  it("has arrived facing the other way, if goal_heading_mode allows that", () => {
    const node = nodeOn(room(6, 6), { ...ROVER, goal_heading_mode: "BIDIRECTIONAL" });
    node.place("pose", at(3, 3));
    node.place("goal", at(3, 3, Math.PI));
    expect(node.status()).toBe("arrived");
  });

  it("arrives with no warning a little to the side of the goal", () => {
    const node = nodeOn(room(6, 6), ROVER);
    node.place("pose", at(1, 3));
    node.place("goal", at(4, 3));
    node.place("pose", at(3.9, 3.08));
    node.wait(2);
    expect([node.status(), node.warnings()]).toEqual(["arrived", []]);
  });

  it("passes each waypoint with its heading, on one drivable path", () => {
    const world = room(10, 8, [4, 0, 4.2, 5]);
    const node = nodeOn(world, FORKLIFT);
    node.place("pose", at(1, 1));
    node.send("waypoints", { header: node.header, poses: [at(2, 6, Math.PI), at(8, 2, UP)].map(poseMessage) });
    expect(brokenPromises(world, FORKLIFT, node.path(), at(1, 1), at(8, 2, UP))).toEqual([]);
    expect(
      node
        .path()
        .filter(({ x, y }) => x === 2 && y === 6)
        .map(({ yaw }) => Math.cos(yaw)),
    ).toEqual([-1]);
  });

  it("says why a goal cannot be driven into", () => {
    const node = nodeOn(room(8, 4), ROVER);
    node.place("pose", at(1, 2));
    node.place("goal", at(7.5, 2, Math.PI));
    expect([node.status(), node.path()]).toEqual(["no-path", []]);
    expect(node.warnings().join()).toMatch(/no room to drive into the goal/);
  });
});

it("gives the controller a new path for a box under a corner or a new heading, but not for progress", () => {
  const world = room(10, 4);
  const { replanner, result } = drive(world, FORKLIFT, at(1, 2), at(8, 2));
  const isNew = (path) =>
    isMateriallyNew(path, result.path, { costmap: replanner.costmap, parameters: replanner.settings.parameters });
  expect(isNew(result.path.slice(20))).toBe(false);
  expect(isNew(result.path.map((pose) => ({ ...pose, yaw: Math.PI })))).toBe(true);
  replanner.setKeepoutMask(room(10, 4, [5, 2.25, 5.2, 2.5]));
  replanner.costmap.update();
  expect(isNew(result.path.slice(20))).toBe(true);
});

it.each([
  ["DEFAULT", "yaw: 0", `The robot cannot reach "shelf" (too tight for the robot's footprint).`],
  ["BIDIRECTIONAL", "yaw: 0", ""],
  ["DEFAULT", "", ""],
])("takes a mission's place only if the footprint fits there: %s, %s", (goal_heading_mode, heading, reason) => {
  const mission = parseMission(
    `places: { shelf: { x: 7.4, y: 2, ${heading} } }\ngoal: [done]\nactions: [{ name: pick, at: shelf, effects: [done] }]`,
  );
  const { pool, parameters } = replannerOn(room(8, 4), at(1, 2), at(2, 2), { ...FORKLIFT, goal_heading_mode });
  const job = new MissionPlanner(mission, pool, parameters).plan({ robot: at(1, 2), facts: mission.startFacts });
  expect(finish(job).reason).toBe(reason);
});

describe("--verify", () => {
  const { replanner, result } = drive(
    room(10, 4, [5, 2.45, 5.05, 2.5]),
    { ...ROVER, inflation_radius: 0 },
    at(1, 2),
    at(8, 2),
  );
  const verdictOn = (change) => verifyResult(replanner, { ...result, path: result.path.map(change) });
  const inMiddle = (change) => (pose) => (pose.x > 3 && pose.x < 7 ? { ...pose, ...change } : pose);

  it("passes the planner's own path", () => {
    expect(verifyResult(replanner, result)).toMatchObject({ mismatch: undefined, collision: undefined });
  });

  it.each([
    [/does not start/, (pose, i) => (i === 0 ? at(1, 2, 0.1) : pose)],
    [/does not end/, (pose) => (pose.x > 7.9 ? at(7.9, 2) : pose)],
    [/sideways/, inMiddle({ y: 2.01 })],
    [/reverses/, (pose, i) => (i === 9 ? result.path[7] : pose)],
    [/too tightly/, (pose, i) => (i === 9 ? { ...result.path[8], yaw: 0.1 } : pose)],
  ])("finds that a path %s", (message, change) => {
    expect(verdictOn(change).mismatch).toMatch(message);
  });

  it("finds a cell that only a corner covers, and only between two poses", () => {
    const path = [at(4, 2.22), at(6, 2.22)];
    expect(verifyResult(replanner, { ...result, path }).collision).toEqual({
      x: expect.closeTo(5.025),
      y: expect.closeTo(2.475),
    });
  });

  it("finds a repair that is far dearer than a fresh path", () => {
    expect(verifyResult(replanner, { ...result, cost: 2 * result.cost }).mismatch).toMatch(/fresh search/);
  });

  it("excuses a way out of a keepout zone", () => {
    const leaving = replannerOn(room(8, 4), at(1, 2), at(7, 2), FORKLIFT);
    leaving.setKeepoutMask(room(8, 4, [0, 1, 1.5, 3]));
    expect(verifyResult(leaving, leaving.replan())).toMatchObject({ mismatch: undefined, collision: undefined });
  });
});

describe("the parameters", () => {
  it("refuse a footprint whose corners are out of order", () => {
    const [a, b, c, d] = FORKLIFT.footprint;
    expect(() => new Replanner({ ...FORKLIFT, footprint: [a, c, b, d] })).toThrow(/crosses itself/);
  });

  it("warn of a setting that needs a turning radius", () => {
    expect(rig({ allow_reverse: true }).warnings()).toEqual([expect.stringMatching(/allow_reverse is ignored/)]);
  });

  it("switch a running planner between round and not", () => {
    const replanner = replannerOn(room(8, 4), at(4, 2), at(3, 2), { robot_radius: 0.3 });
    expect(replanner.replan().length).toBeCloseTo(1, 1);
    replanner.setParameters({ minimum_turning_radius: 0.5 });
    expect(replanner.replan().length).toBeGreaterThan(4);
    expect(replanner.costToGoal(at(4, 2))).toBeCloseTo(1, 1);
    replanner.setParameters({ minimum_turning_radius: undefined });
    expect(replanner.replan().length).toBeCloseTo(1, 1);
  });
});
