import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { LASER, layer, parameterFile } from "../../node/nav2/support.js";
import { dataPath } from "../../support/shared-data.js";
import { describeLive } from "../support/live.js";
import {
  crossing,
  emptyRoom,
  endsAt,
  GOAL,
  GRID,
  isNear,
  latch,
  PATCH,
  PATH,
  pointsOf,
  poseAt,
  START,
  send,
  wall,
} from "../support/room.js";
import { until } from "../support/until.js";
import { scanOf, startStack } from "./stack.js";

const SCAN = "sensor_msgs/msg/LaserScan";
const FILTER_INFO = "nav2_msgs/msg/CostmapFilterInfo";
const succeeded = ({ status }) => status === "succeeded";
const isStraight = (plan) => succeeded(plan) && pointsOf(plan.path).every(({ y }) => Math.abs(y - START.y) < 0.1);
const isDetour = (plan) => succeeded(plan) && !isStraight(plan);
const AHEAD = { x: START.x + 2, y: START.y };

/** The room, with a value in the cells of a box. */
function roomWith(value, [left, right], [bottom, top]) {
  const room = emptyRoom();
  for (let row = bottom; row < top; row++) room.data.fill(value, row * 100 + left, row * 100 + right);
  return room;
}

function suite(ros) {
  it("follows the lifecycle manager through bring-up, bond, pause, reset and shutdown", async () => {
    const stack = startStack(await ros.world(), parameterFile());
    const bond = await stack.peer.subscribe("bond", "bond/msg/Status");
    expect([await stack.state(), await stack.change("activate"), await stack.state()]).toEqual([
      "unconfigured",
      false,
      "unconfigured",
    ]);
    await stack.bringUp();
    const bonds = [];
    for (const steps of [
      ["deactivate"],
      ["deactivate", "cleanup", "configure"],
      ["deactivate", "cleanup", "configure"],
    ]) {
      const { id, instance_id } = await bond.next((beat) => beat.active && !bonds.includes(beat.instance_id));
      bonds.push(instance_id);
      expect([id, await stack.state(), await stack.change("configure")]).toEqual(["planner_server", "active", false]);
      await stack.planUntil(GOAL, isStraight);
      for (const step of steps) expect(await stack.change(step)).toBe(true);
      await bond.next((beat) => !beat.active && beat.instance_id === instance_id);
      if (steps.length === 1) expect((await stack.send(GOAL)).accepted).toBe(false);
      expect([await stack.state(), await stack.change("activate")]).toEqual(["inactive", true]);
    }
    const offered = await stack.peer.call(
      "planner_server/get_available_transitions",
      "lifecycle_msgs/srv/GetAvailableTransitions",
    );
    expect(offered.available_transitions.map(({ transition }) => transition.id)).toEqual([4, 7]);
    const graph = await stack.peer.call(
      "planner_server/get_transition_graph",
      "lifecycle_msgs/srv/GetAvailableTransitions",
    );
    const ids =
      await stack.peer.evaluate(`[getattr(__import__("lifecycle_msgs.msg").msg.Transition, "TRANSITION_ON_" + step + "_" + end)
      for step in ["CONFIGURE", "CLEANUP", "ACTIVATE", "DEACTIVATE", "SHUTDOWN"] for end in ["SUCCESS", "FAILURE"]]`);
    expect(graph.available_transitions.map(({ transition }) => transition.id)).toEqual([1, 2, 3, 4, 5, 6, 7, ...ids]);
    for (const step of ["deactivate", "cleanup", "shutdown"]) expect(await stack.change(step)).toBe(true);
    expect([await stack.state(), await stack.change("configure")]).toEqual(["finalized", false]);
    expect(await stack.node.stop()).toEqual({ code: 0, signal: null });
  });

  it("plans while scans arrive, goes round what they show, and clears on request", async () => {
    const stack = await startStack(await ros.world(), parameterFile()).bringUp();
    const plans = await stack.peer.subscribe("plan", PATH);
    const scans = await stack.peer.advertise("scan", SCAN, { delivery: "sensor" });
    await plans.matched();
    const { path } = await stack.planUntil(GOAL, isStraight);
    expect([isNear(pointsOf(path)[0], START), endsAt(GOAL)(path), await stack.isValid(path)]).toEqual([
      true,
      true,
      true,
    ]);
    await plans.next(endsAt(GOAL));

    let scan = scanOf(new Array(21).fill(2), -0.2, 0.2);
    const stopScans = scans.repeat(50, () => scan);
    const detour = await stack.planUntil(GOAL, isDetour);
    expect([await stack.isValid(path), await stack.isValid(detour.path), await stack.isValid({})]).toEqual([
      false,
      true,
      false,
    ]);
    if (ros.distro !== "jazzy") {
      const strict = await stack.peer.call("is_path_valid", "nav2_msgs/srv/IsPathValid", {
        path: detour.path,
        max_cost: 0,
      });
      expect(strict).toEqual({ is_valid: false, invalid_pose_indices: [0] });
    }
    scan = scanOf(new Array(200).fill(0.9), -Math.PI, Math.PI);
    await stack.planUntil(GOAL, ({ status, code }) => status === "aborted" && code === 208);

    stopScans();
    await until("a clear that lasts", async () => {
      await stack.costmapCall("clear_entirely_global_costmap", "ClearEntireCostmap");
      return isStraight(await stack.plan(GOAL));
    });
    await scans.publish(scanOf([0.5, 2], Math.PI / 2, 0));
    await stack.untilCost(AHEAD, 254);
    await stack.costmapCall("clear_around_global_costmap", "ClearCostmapAroundRobot", { reset_distance: 2 });
    await stack.untilCost({ x: START.x, y: START.y + 0.5 }, 0);
    expect(await stack.costAt(AHEAD)).toBe(254);
    await stack.costmapCall("clear_except_global_costmap", "ClearCostmapExceptRegion", { reset_distance: 2 });
    await stack.untilCost(AHEAD, 0);
    expect(await stack.node.stop("SIGTERM")).toEqual({ code: 0, signal: null });
  });

  it("gives each error code, from both actions", async () => {
    const server = {
      costmap_update_timeout: 0.1,
      planner_plugins: ["GridBased", "Exact", "Smac"],
      Smac: { plugin: "nav2_smac_planner::SmacPlanner2D" },
    };
    const stack = await startStack(await ros.world(), parameterFile({ server })).bringUp(null);
    const codes = async (goal, more = {}) => {
      const answers = [await stack.plan(goal, more), await stack.planThrough([goal], more)];
      for (const answer of answers)
        expect(answer).toMatchObject({ status: "aborted", message: expect.stringMatching(/\w/), path: { poses: [] } });
      return answers.map(({ code }) => code);
    };
    expect(await codes(GOAL)).toEqual([207, 307]);
    await latch(stack.peer, "map", GRID, roomWith(100, [50, 52], [0, 60]));
    await stack.planUntil(AHEAD, succeeded);
    const [inWall, outside] = [
      { x: 5.05, y: 3 },
      { x: -1, y: 3 },
    ];
    expect(await codes({ x: NaN, y: 0 })).toEqual([200, 300]);
    expect(await codes(AHEAD, { planner_id: "Other" })).toEqual([201, 301]);
    expect(await codes(AHEAD, { planner_id: "" })).toEqual([201, 301]);
    expect((await stack.plan(AHEAD, { goal: poseAt(AHEAD, "nowhere") })).code).toBe(202);
    expect((await stack.planThrough([], { goals: await stack.goalsField([poseAt(AHEAD, "nowhere")]) })).code).toBe(302);
    expect(await codes(AHEAD, { start: outside })).toEqual([203, 303]);
    expect(await codes(outside)).toEqual([204, 304]);
    expect(await codes(AHEAD, { start: inWall })).toEqual([208, 308]);
    expect(await codes(AHEAD, { start: inWall, planner_id: "Smac" })).toEqual([205, 305]);
    expect(await codes(inWall, { planner_id: "Exact" })).toEqual([206, 306]);
    expect(await codes(GOAL)).toEqual([208, 308]);
    expect((await stack.planThrough([])).code).toBe(309);

    expect(pointsOf((await stack.plan(inWall)).path).at(-1).x).toBeLessThan(4.81);
    expect(endsAt(AHEAD)((await stack.plan(AHEAD, { goal: poseAt({ x: 2.05, y: 3.05 }, "odom") })).path)).toBe(true);
    const tour = [
      { x: 2, y: 1 },
      { x: 4, y: 5 },
      { x: 1, y: 5 },
    ];
    const points = pointsOf((await stack.planThrough(tour)).path);
    expect(points.filter((point) => tour.some((goal) => isNear(point, goal)))).toMatchObject(tour);
    const parameters = [
      { name: "GridBased.tolerance", value: { type: 3, double_value: 0 } },
      { name: "planner_plugins", value: { type: 9 } },
    ];
    const { results } = await stack.peer.call("planner_server/set_parameters", "rcl_interfaces/srv/SetParameters", {
      parameters,
    });
    expect([...results.map(({ successful }) => successful), (await stack.plan(inWall)).code]).toEqual([
      true,
      false,
      206,
    ]);
  });

  it("cancels, preempts and deactivates goals that are waiting", async () => {
    const stack = await startStack(
      await ros.world(),
      parameterFile({ server: { costmap_update_timeout: 600 } }),
    ).bringUp(null);
    const statusOf = async (goal) => (await goal.result()).status;
    const canceled = await stack.send(GOAL);
    await canceled.cancel();
    expect(await statusOf(canceled)).toBe("canceled");
    const paused = await stack.send(GOAL);
    await stack.change("deactivate");
    expect(await statusOf(paused)).toBe("aborted");
    await stack.change("activate");
    const [preempted, newest] = [await stack.send(AHEAD), await stack.send(GOAL)];
    expect(await statusOf(preempted)).toBe("aborted");
    await latch(stack.peer, "map", GRID, emptyRoom());
    expect(endsAt(GOAL)((await newest.result()).result.path)).toBe(true);
  });

  it("publishes the costmap and its patches, and takes clouds and a new footprint", async () => {
    const camera = {
      data_type: "PointCloud2",
      sensor_frame: "laser",
      min_obstacle_height: 0.1,
      max_obstacle_height: 1,
    };
    const obstacle_layer = layer("VoxelLayer", { observation_sources: "scan camera", scan: LASER, camera });
    const stack = await startStack(await ros.world(), parameterFile({ costmap: { obstacle_layer } })).bringUp();
    const listen = (name, type) => stack.peer.subscribe(`global_costmap/${name}`, type, { delivery: "latched" });
    const [patches, rawPatches] = [
      await listen("costmap_updates", PATCH),
      await listen("costmap_raw_updates", "nav2_msgs/msg/CostmapUpdate"),
    ];
    const [grids, raws] = [await listen("costmap", GRID), await listen("costmap_raw", "nav2_msgs/msg/Costmap")];
    expect([(await grids.next()).info.width, (await raws.next()).metadata]).toMatchObject([
      100,
      { size_y: 60, layer: "master" },
    ]);
    await send(stack.peer, "map_updates", PATCH, wall(2, 4));
    const [patch, rawPatch] = [await patches.next(), await rawPatches.next()];
    expect([patch, rawPatch]).toMatchObject([
      { x: 44, y: 14, width: 14, height: 32 },
      { x: 44, y: 14, size_x: 14, size_y: 32 },
    ]);
    expect([patch, rawPatch].map(({ data }) => data.slice(16 * 14 + 4, 16 * 14 + 7))).toEqual([
      [99, 99, 100],
      [253, 253, 254],
    ]);
    expect(Math.abs(crossing((await stack.plan(GOAL)).path) - 3)).toBeGreaterThan(1.2);
    const asked =
      ros.distro === "jazzy" ? ["GetCost", { x: 5.05, y: 3 }] : ["GetCosts", { poses: [poseAt({ x: 5.05, y: 3 })] }];
    const answer = await stack.costmapCall("get_cost_global_costmap", ...asked);
    expect(answer.cost ?? answer.costs[0]).toBe(254);

    // In the map's frame: one point in the height band, and one on the floor.
    const data = new Uint8Array(Float32Array.of(AHEAD.x, AHEAD.y, 0.5, 2.05, 2.05, 0).buffer);
    const fields = ["x", "y", "z"].map((name, axis) => ({ name, offset: 4 * axis, datatype: 7, count: 1 }));
    const cloud = { header: { frame_id: "map" }, width: 2, height: 1, fields, point_step: 12, row_step: 24, data };
    (await stack.peer.advertise("camera", "sensor_msgs/msg/PointCloud2")).repeat(100, () => cloud);
    await stack.untilCost(AHEAD, 254);
    expect(await stack.costAt({ x: 2.05, y: 2.05 })).toBe(0);

    const outlines = await listen("published_footprint", "geometry_msgs/msg/PolygonStamped");
    expect((await outlines.next()).polygon.points[0]).toMatchObject({
      x: expect.closeTo(START.x + 0.23),
      y: expect.closeTo(START.y),
    });
    const points = [
      [1, 1],
      [1, -1],
      [-1, -1],
      [-1, 1],
    ].map(([x, y]) => ({ x: 0.5 * x, y: 0.5 * y }));
    (await stack.peer.advertise("global_costmap/footprint", "geometry_msgs/msg/Polygon")).repeat(100, () => ({
      points,
    }));
    await stack.untilCost({ x: 4.55, y: 3 }, 253);
    await outlines.next(({ polygon }) => polygon.points.length === 4);
  });

  it("leads a robot out of a keepout zone, and limits its speed", async () => {
    const costmap = {
      filters: ["keepout", "speed"],
      keepout: layer("KeepoutFilter", { enabled: "KEEPOUT_ZONE_ENABLED", filter_info_topic: "keepout_info" }),
      speed: layer("SpeedFilter", { filter_info_topic: "speed_info" }),
    };
    const stack = await startStack(await ros.world(), parameterFile({ costmap })).bringUp();
    const { peer } = stack;
    await stack.node.logged(/keepout has no mask: nothing has arrived on \/keepout_info/);
    await latch(peer, "keepout_info", FILTER_INFO, { type: 0, filter_mask_topic: "keepout_mask", multiplier: 1 });
    await stack.planUntil(GOAL, ({ code }) => code === 207);
    await latch(peer, "keepout_mask", GRID, roomWith(100, [5, 60], [10, 36]));
    const points = pointsOf((await stack.planUntil(GOAL, isDetour)).path);
    const isInZone = ({ x, y }) => x > 0.5 && x < 6 && y > 1 && y < 3.6;
    const leftAt = points.findIndex((point) => !isInZone(point));
    expect(Math.hypot(points[leftAt].x - START.x, points[leftAt].y - START.y)).toBeLessThan(0.7);
    expect(points.slice(leftAt).some(isInZone)).toBe(false);
    await peer.call("global_costmap/keepout/toggle_filter", "std_srvs/srv/SetBool", { data: false });
    expect(isStraight(await stack.plan(GOAL))).toBe(true);

    const limits = await peer.subscribe("speed_limit", "nav2_msgs/msg/SpeedLimit");
    await limits.matched();
    await latch(peer, "speed_info", FILTER_INFO, {
      type: 1,
      filter_mask_topic: "speed_mask",
      base: 100,
      multiplier: -1,
    });
    await latch(peer, "speed_mask", GRID, roomWith(60, [0, 20], [0, 60]));
    expect(await limits.next()).toMatchObject({ percentage: true, speed_limit: 40 });
    await stack.moveTo(AHEAD);
    expect((await limits.next()).speed_limit).toBe(0);
  });

  it("keeps two robots in two namespaces apart", async () => {
    const world = await ros.world();
    const file = parameterFile();
    const [one, two] = await Promise.all(
      ["/one", "/two"].map((namespace) => startStack(world, file, { namespace }).bringUp()),
    );
    const bond = await two.peer.subscribe("bond", "bond/msg/Status");
    (await one.peer.advertise("scan", SCAN)).repeat(50, () => scanOf(new Array(21).fill(2), -0.2, 0.2));
    await two.moveTo(AHEAD);
    const detour = await one.planUntil(GOAL, isDetour);
    const straight = await two.planUntil(GOAL, ({ path }) => isNear(pointsOf(path)[0], AHEAD));
    expect([isNear(pointsOf(detour.path)[0], START), isStraight(straight)]).toEqual([true, true]);
    await one.change("deactivate");
    expect([await two.state(), isStraight(await two.plan(GOAL))]).toEqual(["active", true]);
    await bond.next();
    expect(new Set(bond.all.map(({ instance_id, active }) => `${instance_id} ${active}`)).size).toBe(1);
  });

  it("fails to configure with a layer that it lacks, and to activate with no robot", async () => {
    const world = await ros.world();
    const costmap = { plugins: ["static_layer", "sonar"], sonar: layer("RangeSensorLayer") };
    const lacking = startStack(world, parameterFile({ costmap }), { namespace: "/lacking" });
    const lost = startStack(world, parameterFile({ costmap: { initial_transform_timeout: 0.1 } }));
    expect([await lacking.change("configure"), await lacking.state()]).toEqual([false, "unconfigured"]);
    await lacking.node.logged(/Cannot configure: .*sonar.plugin is nav2_costmap_2d::RangeSensorLayer.*beside_nav2/);
    expect([await lost.change("configure"), await lost.change("activate"), await lost.state()]).toEqual([
      true,
      false,
      "inactive",
    ]);
    await lost.node.logged(/Cannot activate: TF does not link "base_link" to "map"/);
  });

  it.skipIf(!existsSync(dataPath("nav2_params")))(
    "plans from each of Nav2's own parameter files (needs ../shared/data)",
    async () => {
      for (const distro of ["humble", "jazzy", "kilted", "lyrical"]) {
        const world = await ros.world();
        const stack = await startStack(world, dataPath(`nav2_params/${distro}.yaml`)).bringUp();
        (await stack.peer.advertise("scan", SCAN)).repeat(50, () => scanOf(new Array(21).fill(2), -0.2, 0.2));
        expect(endsAt(GOAL)((await stack.planUntil(GOAL, isDetour)).path)).toBe(true);
        await Promise.all(world.children.map((child) => child.stop()));
      }
    },
  );
}

describeLive("wayfront node --nav2", suite, { needs: ["nav2_msgs", "map_msgs", "bond"] });
