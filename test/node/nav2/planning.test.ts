import { describe, expect, it } from "vitest";
import { readPath } from "../../../src/messages/read.js";
import { Engine } from "../../../src/node/engine/engine.js";
import { MemoryBus } from "../../../src/node/memory-bus.js";
import { CostView } from "../../../src/node/nav2/cost-view.js";
import { findInvalidPoses } from "../../../src/node/nav2/path-validity.js";
import { errorOf, goalsOf } from "../../../src/node/nav2/plan-request.js";
import { boxOf, costmapOf, gridOf, SOURCE, scanOf, sensorAt } from "../../costmap/support.js";
import { settingsWith } from "./support.js";

const at = (x, y, yaw = 0) => ({ x, y, yaw });
const requestOf = (goals, more = {}) => ({
  user: "a",
  id: 1,
  family: "GridBased",
  parameters: { allow_unknown: true },
  isFollowed: true,
  start: at(1, 1),
  goals,
  ...more,
});
const readingOf = (scan, sensorToMap) => ({
  kind: "reading",
  sensor: "s",
  reading: { scan },
  sensorToMap,
  options: SOURCE,
});

/** An engine on a 10 m square, and the ROS thread's copy of its costs. */
function rig(changes = {}, grid = gridOf(200, 200)) {
  const settings = settingsWith(changes);
  const costs = new CostView();
  const answers = [];
  const engine = new Engine((output) => {
    if (output.kind === "answer") answers.push(output);
    else if (output.kind === "grid" || output.kind === "cells") costs.apply(output);
  });
  const send = (...changes) => engine.accept(engine.merge(changes.map((change) => ({ change, timeNs: 0n }))));
  send({ kind: "settings", settings }, { kind: "watch-costs" }, ...(grid ? [{ kind: "map", grid }] : []));
  /** Yields at every chance, so `slices` measures the work. */
  const finish = (request = requestOf([])) => {
    let slices = 1;
    while (!engine.work(() => true)) slices++;
    const answer = answers.at(-1);
    const { status, reason } = answer.summary;
    const error = status === "found" ? undefined : errorOf(answer, request, { costs, settings });
    return { answer, error, reason, slices, path: readPath(answer.path).poses };
  };
  const plan = (goals, more = {}) => {
    send({ kind: "request", request: requestOf(goals, more) });
    return finish(requestOf(goals, more));
  };
  return { settings, costs, engine, answers, send, finish, plan, handle: { bus: new MemoryBus() } };
}

const near = ({ x, y, yaw }) => ({ x, y, yaw: expect.closeTo(yaw) });

describe("the planning thread", () => {
  const TOUR = [at(9, 1), at(9, 9), at(1, 9, 1.5)];

  it("joins legs at the goals with no repeated pose, and repairs them on the next request", () => {
    const { plan } = rig();
    const first = plan(TOUR);
    expect(first.path.filter(({ x, y }) => TOUR.some((goal) => goal.x === x && goal.y === y))).toEqual(TOUR.map(near));
    expect(new Set(first.path.map(({ x, y }) => `${x} ${y}`)).size).toBe(first.path.length);
    expect(first.slices).toBeGreaterThan(10);
    expect(plan(TOUR).slices).toBe(3);
    expect(plan(TOUR.slice(1), { start: at(9, 2) }).slices).toBe(2);
  });

  it("gives the same path when the budget holds only one search", () => {
    const { plan } = rig({ server: { search_memory_mb: 0 } });
    const [first, second] = [plan(TOUR), plan(TOUR)];
    expect([first.path, second.path]).toEqual([rig().plan(TOUR).path, first.path]);
    expect(second.slices).toBeLessThan(first.slices);
  });

  it("plans a finished leg again if it is blocked before the last leg is done", () => {
    const { send, engine, finish, plan, costs } = rig();
    plan(TOUR);
    send({ kind: "request", request: requestOf(TOUR) });
    expect(engine.work(() => true)).toBe(false);
    send({ kind: "patch", patch: boxOf(100, 0, 4, 60, 100) });
    expect(Math.max(...finish().path.map((pose) => costs.costAt(pose)))).toBeLessThan(253);
  });

  it("ends a path as NavFn does", () => {
    expect(rig().plan([at(1, 1, 2)]).path).toEqual([near(at(1, 1, 2))]);
    // With use_final_approach_orientation, a goal has no heading.
    const { plan } = rig();
    expect(plan([{ x: 1, y: 1 }], { start: at(1, 1, -1) }).path).toEqual([near(at(1, 1, -1))]);
    expect(plan([{ x: 1.025, y: 5.025 }], { start: at(1.025, 1.025) }).path.at(-1).yaw).toBeCloseTo(Math.PI / 2, 1);
  });

  it("stops at the last goal it can reach only when asked to", () => {
    const { plan } = rig();
    const goals = [at(2, 2), at(50, 2)];
    expect(plan(goals)).toMatchObject({ error: "GOAL_OUTSIDE_MAP", reason: expect.stringMatching(/^Goal 2 of 2/) });
    expect(plan(goals, { mayBePartial: true }).path.at(-1)).toEqual(at(2, 2));
  });

  it("plans with no static layer, in a fixed or a rolling window", () => {
    const plugins = ["obstacle_layer", "inflation_layer"];
    const fixed = rig({ costmap: { plugins, width: 8, height: 4, origin_x: -2 } }, null);
    expect([fixed.plan([at(-1.5, 3)]).path.at(-1), fixed.plan([at(7, 3)]).error]).toEqual([
      at(-1.5, 3),
      "GOAL_OUTSIDE_MAP",
    ]);
    const rolling = rig({ costmap: { plugins, rolling_window: true } }, null);
    expect([rolling.plan([at(-20, 3)]).path.at(-1), rolling.plan([at(1e6, 0)]).error]).toEqual([
      at(-20, 3),
      "GOAL_OUTSIDE_MAP",
    ]);
  });

  it("plans beyond the map when a window rolls over a static layer", () => {
    const [bounded, rolling] = [false, true].map((rolling_window) =>
      rig({ costmap: { rolling_window } }).plan([at(30, 3)]),
    );
    expect([bounded.error, rolling.path.at(-1)]).toEqual(["GOAL_OUTSIDE_MAP", at(30, 3)]);
  });

  it("answers a goal for which no grid can be made", () => {
    const costmap = {
      plugins: ["inflation_layer"],
      rolling_window: true,
      resolution: 0.001,
      inflation_layer: { inflation_radius: 9 },
    };
    expect(rig({ costmap }, null).plan([at(2, 2)])).toMatchObject({
      error: "UNKNOWN",
      reason: expect.stringMatching(/inflation_radius/),
    });
  });

  it("keeps the ROS thread's copy equal to a costmap given the same", () => {
    const { send, costs, settings } = rig({
      costmap: { plugins: ["static_layer", "obstacle_layer", "inflation_layer"] },
    });
    const twin = costmapOf(gridOf(200, 200), { inscribedRadiusMetres: settings.shape.inscribedRadiusMetres });
    const [patch, scan] = [boxOf(20, 150, 9, 9, 100), scanOf([1, 2], 0, 1)];
    send({ kind: "patch", patch });
    send(readingOf(scan, sensorAt(5, 5)));
    twin.applyPatch(patch);
    twin.applyScan(scan, sensorAt(5, 5), SOURCE);
    twin.update();
    expect(costs.costs.join()).toBe(twin.costs.join());
  });
});

describe("path validity", () => {
  const LINE = Array.from({ length: 10 }, (_, step) => at(0.525 + step, 1.025));
  const RECTANGLE = "[[0.2, 0.5], [0.2, -0.5], [-0.2, -0.5], [-0.2, 0.5]]";

  function invalidPoses(patch, check = {}, { position = at(0, 1), footprint = "[]", poses = LINE } = {}) {
    const { send, costs, settings } = rig({ costmap: { footprint } });
    send({ kind: "patch", patch });
    return findInvalidPoses(costs, { shape: settings.shape, position }, poses, check);
  }
  const post = (row, value = 100) => boxOf(70, row, 1, 1, value);

  it("follows Nav2 for a round robot", () => {
    expect(invalidPoses(post(24))).toEqual([3]);
    expect(invalidPoses(post(25))).toEqual([]);
    expect(invalidPoses(post(25), { max_cost: 200 })).toEqual([3]);
    expect(invalidPoses(post(24), {}, { position: at(4.4, 1) })).toEqual([]);
    expect(invalidPoses(post(20, -1))).toEqual([]);
    expect(invalidPoses(post(20, -1), { consider_unknown_as_obstacle: true })).toEqual([3]);
    expect(invalidPoses(post(99), {}, { poses: [at(1, 1), at(-1, 1), at(NaN, 1)] })).toEqual([1]);
  });

  it("lists every collision within the lookahead when asked to", () => {
    const check = { stop_at_first_collision: false, max_lookahead_distance: 4.5 };
    expect(invalidPoses(boxOf(60, 20, 100, 1, 100), check)).toEqual([3, 4]);
  });

  it("tests a polygon's outline, turned as the pose is, against obstacles alone", () => {
    expect(invalidPoses(post(30), {}, { footprint: RECTANGLE })).toEqual([3]);
    expect(invalidPoses(post(31), {}, { footprint: RECTANGLE })).toEqual([]);
    expect(invalidPoses(post(30), {}, { footprint: RECTANGLE, poses: [at(3.525, 1.025, Math.PI / 2)] })).toEqual([]);
  });
});

it("reads the goals of every distro's layout", () => {
  const header = (frame_id, sec) => ({ frame_id, stamp: { sec, nanosec: 0 } });
  const [bare, full] = [
    { header: header("", 0), pose: 1 },
    { header: header("odom", 3), pose: 2 },
  ];
  expect(goalsOf({ goal: full, viapoints: [bare] })).toEqual([bare, full]);
  expect(goalsOf({ goals: [bare, full] })).toEqual([bare, full]);
  expect(goalsOf({ goals: { header: header("map", 7), goals: [bare, full] } })).toEqual([
    { header: header("map", 7), pose: 1 },
    full,
  ]);
});
