import { expect, it } from "vitest";
import { brokenPromises, measure } from "../../kinematic/checker.js";
import { at, FORKLIFT } from "../../kinematic/support.js";
import { parameterFile } from "../../node/nav2/support.js";
import { describeLive } from "../support/live.js";
import { emptyRoom, GRID, latch, PATCH, POSE, pathsOn, poseAt, START, send, wall } from "../support/room.js";
import { startStack } from "./stack.js";

const ROBOT = at(START.x, START.y);
/** Its back is to the wall, so the robot has to reverse in. */
const PARKED = at(9.5, 3, Math.PI);

const stamped = (pose) => ({
  ...poseAt(pose),
  pose: { position: { x: pose.x, y: pose.y }, orientation: { z: Math.sin(pose.yaw / 2), w: Math.cos(pose.yaw / 2) } },
});
const posesOf = (path) =>
  path.poses.map(({ pose: { position, orientation } }) =>
    at(position.x, position.y, 2 * Math.atan2(orientation.z, orientation.w)),
  );

/** The room with a wall at its far end, and with any patches, as the checker sees it. */
function roomWith(...patches) {
  const room = emptyRoom();
  for (const { x, y, width, height } of [{ x: 99, y: 0, width: 1, height: 60 }, ...patches]) {
    for (let row = y; row < y + height; row++) room.data.fill(100, 100 * row + x, 100 * row + x + width);
  }
  return { ...room, info: { ...room.info, origin: { position: { x: 0, y: 0 } } } };
}

function suite(ros) {
  it("stands in for Smac Hybrid, and agrees with its own is_path_valid", async () => {
    const plugin = "nav2_smac_planner::SmacPlannerHybrid";
    const hybrid = { plugin, minimum_turning_radius: 0.7, tolerance: 0 };
    const file = parameterFile({
      server: { GridBased: { ...hybrid, motion_model_for_search: "REEDS_SHEPP" }, Exact: hybrid },
      costmap: { footprint: JSON.stringify(FORKLIFT.footprint) },
    });
    const stack = await startStack(await ros.world(), file).bringUp(roomWith());
    const planTo = (goal, more = {}) => stack.plan(goal, { goal: stamped(goal), ...more });

    const { path } = await planTo(PARKED);
    expect(brokenPromises(roomWith(), FORKLIFT, posesOf(path), ROBOT, PARKED)).toEqual([]);
    expect(measure(posesOf(path)).reversed).toBeGreaterThan(0.3);
    expect(await stack.isValid(path)).toBe(true);

    await send(stack.peer, "map_updates", PATCH, wall(1.2, 6));
    await stack.untilCost({ x: 5.05, y: 3 }, 254);
    const mended = await planTo(PARKED);
    expect(brokenPromises(roomWith(wall(1.2, 6)), FORKLIFT, posesOf(mended.path), ROBOT, PARKED)).toEqual([]);
    expect([await stack.isValid(path), await stack.isValid(mended.path)]).toEqual([false, true]);

    const overhanging = await planTo(at(3, 0.2));
    expect([overhanging.status, await stack.isValid(overhanging.path)]).toEqual(["succeeded", true]);
    expect(await planTo(PARKED, { planner_id: "Exact" })).toMatchObject({
      code: 208,
      message: expect.stringMatching(/into the goal/),
    });
  });

  it("publishes a path that reverses, as the plain node", async () => {
    const world = await ros.world();
    const { footprint, minimum_turning_radius } = FORKLIFT;
    const values = [
      `footprint:="${JSON.stringify(footprint)}"`,
      `minimum_turning_radius:=${minimum_turning_radius}`,
      "allow_reverse:=true",
    ];
    world.node(["--ros-args", ...values.flatMap((value) => ["-p", value])]);
    const peer = world.peer();
    const paths = await pathsOn(peer);
    await latch(peer, "map", GRID, roomWith());
    await latch(peer, "pose", POSE, stamped(ROBOT));
    await send(peer, "goal_pose", POSE, stamped(PARKED));
    const path = posesOf(await paths.next(({ poses }) => poses.length > 0));
    expect(brokenPromises(roomWith(), FORKLIFT, path, ROBOT, PARKED)).toEqual([]);
  });
}

describeLive("a robot that is not round", suite, { needs: ["nav2_msgs", "map_msgs", "bond"] });
