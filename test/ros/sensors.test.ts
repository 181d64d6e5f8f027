import { join } from "node:path";
import { expect, it } from "vitest";
import { saveMap } from "../../src/index.js";
import { scratchFolder } from "../support/cli.js";
import { cloudOf } from "../support/clouds.js";
import { scanOf } from "./nav2/stack.js";
import { describeLive } from "./support/live.js";
import {
  emptyRoom,
  endsAt,
  GOAL,
  latch,
  link,
  POSE,
  pathsOn,
  pointsOf,
  poseAt,
  START,
  send,
  TF,
} from "./support/room.js";

const ROBOT_RADIUS_METRES = 0.22;
/** From a path to a bar that stands across the room at `x`, from y = `low` to `high`. */
const gap = (path, x, low, high) =>
  Math.min(...pointsOf(path).map((point) => Math.hypot(point.x - x, Math.max(0, low - point.y, point.y - high))));

describeLive("the plain node's sensors", (ros) => {
  it("warns of a scan topic that is published with another type", async () => {
    const world = await ros.world();
    const node = world.node(["--ros-args", "-r", "scan:=points"]);
    await world.peer().advertise("points", "sensor_msgs/msg/PointCloud2");
    await node.logged(/\/points has a publisher of sensor_msgs\/msg\/PointCloud2, which is not heard/);
  });

  it("avoids a crate that only its camera sees, and a box that only its second laser sees, on a map file", async () => {
    const world = await ros.world();
    const peer = world.peer();
    const map = join(scratchFolder(), "room.yaml");
    await saveMap(map, { ...emptyRoom(), info: { ...emptyRoom().info, origin: { position: { x: 0, y: 0 } } } });
    const settings = [
      "observation_sources=front second camera",
      "second.topic=scan_low",
      "second.obstacle_max_range=7.0",
      "camera.topic=depth/points",
      "camera.data_type=PointCloud2",
    ];
    world.node(["--map", map, ...settings.flatMap((setting) => ["-p", setting])]);
    const mount = (child, z) => ({ ...link("base_link", child, 0, START), transform: { translation: { z } } });
    await latch(peer, "/tf_static", TF, {
      transforms: [link("map", "base_link", 0, START), mount("laser", 1), mount("low", 0.1), mount("camera", 0.6)],
    });
    const repeat = async (topic, type, message) =>
      (await peer.advertise(topic, `sensor_msgs/msg/${type}`, { delivery: "sensor" })).repeat(100, () => message);
    await repeat("front", "LaserScan", scanOf(Array(200).fill(9), -1, 1));
    const paths = await pathsOn(peer);
    await send(peer, "goal_pose", POSE, poseAt(GOAL));
    expect(gap(await paths.next(endsAt(GOAL)), 3.05, 2.55, 3.55)).toBeLessThan(0.1);

    const floor = Array.from({ length: 100 }, (_, k) => [1, k / 20 - 2.5, -0.6]);
    const crate = Array.from({ length: 51 }, (_, k) => [2, k / 50 - 0.5, -0.3]);
    await repeat("depth/points", "PointCloud2", { header: { frame_id: "camera" }, ...cloudOf([...floor, ...crate]) });
    const clearsCrate = (path) => endsAt(GOAL)(path) && gap(path, 3.05, 2.55, 3.55) > ROBOT_RADIUS_METRES;
    expect(gap(await paths.next(clearsCrate), 7.05, 1.85, 4.25)).toBeLessThan(0.1);

    const box = Array.from({ length: 101 }, (_, beam) => 6 / Math.cos(0.004 * beam - 0.2));
    await repeat("scan_low", "LaserScan", { ...scanOf(box, -0.2, 0.2), header: { frame_id: "low" } });
    await paths.next((path) => clearsCrate(path) && gap(path, 7.05, 1.85, 4.25) > ROBOT_RADIUS_METRES);
  });
});
