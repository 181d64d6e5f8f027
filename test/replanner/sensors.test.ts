import { describe, expect, it, vi } from "vitest";
import { Replanner } from "../../src/index.js";
import { gridOf, scanOf } from "../costmap/support.js";
import { cloudOf } from "../support/clouds.js";

const ROBOT = { x: 1, y: 2.5, yaw: 0 };
const at = (z) => ({ translation: { x: 1, y: 2.5, z }, rotation: { x: 0, y: 0, z: 0, w: 1 } });
/** A bar across the way, 1.5 m ahead and `z` above the sensor. */
const bar = (z) => cloudOf(Array.from({ length: 41 }, (_, k) => [1.5, -0.4 + k / 50, z]));

function planner(parameters = {}, map = gridOf(100, 100)) {
  const replanner = new Replanner(parameters);
  const warnings = [];
  replanner.on("warning", (text) => warnings.push(text));
  replanner.setMap(map);
  replanner.setPose(ROBOT);
  replanner.setGoal({ x: 4.5, y: 2.5 });
  return Object.assign(replanner, { warnings, swerves: () => replanner.replan().length > 3.6 });
}

describe("observation sources", () => {
  it.each([
    ["the floor", -0.5, false],
    ["a crate", -0.2, true],
    ["a lintel", 1.7, false],
  ])("with only a type, a cloud of %s", (_, z, swerves) => {
    const replanner = planner({ observation_sources: "camera", "camera.data_type": "PointCloud2" });
    replanner.applyCloud(bar(z), at(0.5));
    expect(replanner.swerves()).toBe(swerves);
  });

  it("each have their own ranges, over the shared ones", () => {
    const replanner = planner({
      observation_sources: ["near", "far"],
      obstacle_max_range: 1,
      far: { obstacle_max_range: 2 },
    });
    const scan = scanOf(Array(41).fill(1.5), -0.2, 0.01);
    const seenBy = (name) => [replanner.applyScan(scan, ROBOT, name), replanner.swerves()];
    expect([undefined, "typo", "near", "far"].map(seenBy)).toEqual([
      [false, false],
      [false, false],
      [true, false],
      [true, true],
    ]);
    expect(replanner.warnings[0]).toContain("(near, far)");
  });

  it("withdraw the path once one is silent past its expected_update_rate", () => {
    const replanner = planner({ observation_sources: "front", "front.expected_update_rate": 0.5 });
    const statusAt = (seconds) => replanner.setTime(seconds) && replanner.replan().status;
    expect(statusAt(10)).toBe("waiting");
    replanner.applyScan(scanOf([9]), ROBOT);
    expect([10.4, 10.6].map(statusAt)).toEqual(["found", "waiting"]);
    expect(replanner.replan().reason).toContain("front");
  });

  it("that are misspelt, blind or not listed are named", () => {
    expect(() => new Replanner({ "camera.topc": "x" })).toThrow('"camera.topc". Did you mean "topic"?');
    expect(() => new Replanner({ min_obstacle_height: 1, max_obstacle_height: 0 })).toThrow("max_obstacle_height");
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    new Replanner({ "camera.topic": "points", obstacle_min_range: 3 });
    expect(warn.mock.calls.join()).toMatch(/"camera" are ignored.*scan can mark nothing/);
    warn.mockRestore();
  });
});

describe("the robot's shape", () => {
  /** A wall with a door of 0.8 m. */
  const doorway = gridOf(100, 100);
  for (let row = 0; row < 100; row++) if (row < 42 || row > 57) doorway.data[row * 100 + 50] = 100;
  const corners = (half) => [
    [0.6, half],
    [0.6, -half],
    [-0.6, -half],
    [-0.6, half],
  ];

  it.each([
    ["pairs", corners],
    ["Nav2's text", (half) => JSON.stringify(corners(half))],
    ["a flat list", (half) => corners(half).flat()],
    ["points", (half) => corners(half).map(([x, y]) => ({ x, y }))],
  ])("as %s decides whether it fits a door", (_, footprint) => {
    const statusOf = (parameters) => planner(parameters, doorway).replan().status;
    expect([
      statusOf({ footprint: footprint(0.3) }),
      statusOf({ footprint: footprint(0.45) }),
      statusOf({ footprint: footprint(0.3), footprint_padding: 0.15 }),
    ]).toEqual(["found", "no-path", "no-path"]);
  });

  it.each(["[[0, 1], [1, 0]]", [1, 2, 3, 4, 5], "round", 3])("cannot be %j", (footprint) => {
    expect(() => new Replanner({ footprint })).toThrow("Give 3 to 1000 corners");
  });
});

it("reads a speed mask", () => {
  const replanner = planner();
  const mask = gridOf(100, 100);
  mask.data.fill(70, 0, 2000);
  replanner.setSpeedMask(mask);
  expect([0.5, 2, 9].map((y) => replanner.speedLimitAt({ x: 1, y }))).toEqual([30, undefined, undefined]);
});
