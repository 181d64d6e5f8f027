import { join } from "node:path";
import { expect, it } from "vitest";
import { seededRandom } from "../../../src/common/random.js";
import { LASER, layer, parameterFile } from "../../node/nav2/support.js";
import { describeLive } from "../support/live.js";
import {
  crossing,
  emptyRoom,
  endsAt,
  GOAL,
  GRID,
  link,
  PATCH,
  poseAt,
  START,
  send,
  TF,
  wall,
} from "../support/room.js";
import { until } from "../support/until.js";
import { driveStack, scanOf, startStack } from "./stack.js";

const FLOATS = [NaN, Infinity, -Infinity, 0, -1, 1e-30, 1e30];
const INTEGERS = [0, 1, 3, 100];
const LARGE = /^(width|height|point_step|row_step|offset|sec)$/;
const WHOLE = /^(type|datatype|count|nanosec)$/;
const ROUNDS = 25;

/** A copy with about one field in eight replaced by something that its ROS type can still carry. */
function damaged(value, random, key = "", isPatch = false) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const isHit = random() < 1 / 8;
  if (ArrayBuffer.isView(value)) return isHit ? value.slice(1) : value;
  if (Array.isArray(value)) return isHit ? [] : value.map((item) => damaged(item, random, key));
  if (typeof value === "object") {
    const damage = ([name, inner]) => [name, damaged(inner, random, name, "data" in value)];
    return Object.fromEntries(Object.entries(value).map(damage));
  }
  if (!isHit || typeof value === "boolean") return value;
  if (typeof value === "string") return pick(["", "/", "no such//name", "\u001b[2J", "lost"]);
  if (LARGE.test(key) || (isPatch && /^[xy]$/.test(key))) return pick([...INTEGERS, 2 ** 31 - 1]);
  return pick(WHOLE.test(key) ? INTEGERS : FLOATS);
}

function suite(ros) {
  it("outlives bad messages on every subscription, service and action", async () => {
    const camera = { data_type: "PointCloud2", clearing: true, max_obstacle_height: 2 };
    const costmap = {
      obstacle_layer: layer("ObstacleLayer", { observation_sources: "scan camera", scan: LASER, camera }),
      filters: ["keepout", "speed"],
      keepout: layer("KeepoutFilter", { filter_info_topic: "info" }),
      speed: layer("SpeedFilter", { filter_info_topic: "info" }),
      transform_tolerance: 0,
    };
    const stack = await startStack(
      await ros.world(),
      parameterFile({ costmap, server: { costmap_update_timeout: 0 } }),
    ).bringUp();
    const { peer } = stack;
    const orientation = { x: 0, y: 0, z: 0, w: 1 };
    const room = emptyRoom();
    const grid = { ...room, info: { ...room.info, origin: { position: { x: 0, y: 0 }, orientation } } };
    const fields = ["x", "y", "z"].map((name, axis) => ({ name, offset: 4 * axis, datatype: 7, count: 1 }));
    const cloud = {
      header: { frame_id: "laser" },
      width: 1,
      height: 1,
      fields,
      point_step: 12,
      row_step: 12,
      data: new Uint8Array(12).fill(63),
    };
    const points = [
      { x: 0.2, y: 0.2 },
      { x: 0.2, y: -0.2 },
      { x: -0.2, y: 0 },
    ];
    const topics = [
      ["map_updates", PATCH, wall(0, 1)],
      ["scan", "sensor_msgs/msg/LaserScan", scanOf([1, 2, 3], -1, 1)],
      ["camera", "sensor_msgs/msg/PointCloud2", cloud],
      ["tf", TF, { transforms: [link("a", "b", 1, START), link("b", "a", 1, START)] }],
      ["info", "nav2_msgs/msg/CostmapFilterInfo", { type: 1, filter_mask_topic: "map", base: 1, multiplier: 1 }],
      ["global_costmap/footprint", "geometry_msgs/msg/Polygon", { points }],
      ["map", GRID, grid],
    ];
    const publishers = await Promise.all(
      topics.map(([name, type]) => peer.advertise(name, type, { delivery: "latched" })),
    );
    await Promise.all(publishers.map(({ matched }) => matched()));
    const random = seededRandom(7);
    const pose = { ...poseAt(GOAL), pose: { position: GOAL, orientation } };
    for (let round = 0; round < ROUNDS; round++) {
      for (const [index, { publish }] of publishers.entries()) await publish(damaged(topics[index][2], random));
      await stack.isValid(damaged({ poses: [pose, pose] }, random));
      await stack.costmapCall("clear_around_global_costmap", "ClearCostmapAroundRobot", {
        reset_distance: FLOATS[round % FLOATS.length],
      });
      const { status, message } = await stack.plan(GOAL, { goal: damaged(pose, random) });
      expect(status === "succeeded" || message.length > 0).toBe(true);
    }
    await until("a path once the messages are good again", async () => {
      for (const index of [4, 5, 6]) await publishers[index].publish(topics[index][2]);
      await stack.costmapCall("clear_entirely_global_costmap", "ClearEntireCostmap");
      return endsAt(GOAL)((await stack.plan(GOAL)).path);
    });
    expect(stack.node.stderr).toMatch(/Ignored a message on map\./);
    expect(stack.node.stderr).not.toMatch(/\[ERROR\]/);
    expect(stack.node.stderr).not.toContain("\u001b[2J");
  });

  it("has its map and patches again after the planning thread dies", async () => {
    const world = await ros.world();
    const node = world.start([process.execPath, join(import.meta.dirname, "fragile-node.mjs"), parameterFile()]);
    const stack = await driveStack(node, world.peer()).bringUp();
    const goesRound = ({ path }) => crossing(path) > 4.2;
    await send(stack.peer, "map_updates", PATCH, wall(0, 4));
    await stack.planUntil(GOAL, goesRound);
    await stack.plan({ x: 7, y: 1 });
    await node.logged(/Restarting, because the planning thread stopped \(it exited with code 3\)/);
    expect(goesRound(await stack.planUntil(GOAL, ({ status }) => status === "succeeded"))).toBe(true);
  });

  it("will not plan while a source is silent past its expected_update_rate, and stamps with simulated time", async () => {
    const obstacle_layer = layer("ObstacleLayer", {
      observation_sources: "scan",
      scan: { ...LASER, expected_update_rate: 1 },
    });
    const file = parameterFile({
      costmap: { obstacle_layer },
      server: { use_sim_time: true, costmap_update_timeout: 0 },
    });
    const stack = await startStack(await ros.world(), file).bringUp(null);
    let sec = 100;
    (await stack.peer.advertise("/clock", "rosgraph_msgs/msg/Clock")).repeat(20, () => ({ clock: { sec } }));
    await send(stack.peer, "map", GRID, emptyRoom());
    const isSilent = ({ code, message }) => code === 207 && /a reading of obstacle_layer.scan on .scan/.test(message);
    await stack.planUntil(GOAL, isSilent);
    const stop = (await stack.peer.advertise("scan", "sensor_msgs/msg/LaserScan")).repeat(20, () => scanOf([5], 0, 0));
    await stack.planUntil(GOAL, ({ status, path }) => status === "succeeded" && path.header.stamp.sec === 100);
    stop();
    await stack.planUntil(GOAL, (plan) => {
      sec += 2;
      return isSilent(plan);
    });
  });
}

describeLive("wayfront node --nav2 under faults", suite, { needs: ["nav2_msgs", "map_msgs", "bond"] });
