import { describe, expect, it } from "vitest";
import { encode } from "../../src/messages/codec.js";
import { CLOUD, GRID, SCAN } from "../../src/messages/types.js";
import { cloudOf } from "../support/clouds.js";
import { doorOf, GOAL, header, posed, START, twoRooms, wallScan, zoneAt } from "./support/messages.js";
import { readyRig, rig } from "./support/rig.js";

const FIXED_AT_START = { frame: "base_link" };
const FAR_ENOUGH = { obstacle_max_range: 5 };
const publish = ({ bus }, topic, type, message) => {
  bus.deliver(topic, encode(type, message));
  bus.settle();
};
/** Across the near door. */
const crate = (z) => ({
  header: header("base_link"),
  ...cloudOf(Array.from({ length: 80 }, (_, k) => [3.9, k / 50 - 0.8, z])),
});

describe("observation sources", () => {
  const parameters = {
    ...FAR_ENOUGH,
    observation_sources: "front rear camera",
    "rear.topic": "/scan_rear",
    "camera.data_type": "PointCloud2",
  };

  it.each([
    ["/scan_rear", SCAN, wallScan(3.9, FIXED_AT_START), "far"],
    ["scan", SCAN, wallScan(3.9, FIXED_AT_START), "near"],
    ["camera", CLOUD, crate(0.3), "far"],
    ["camera", CLOUD, crate(0.01), "near"],
  ])("are heard on their own topics: %s (%#)", (topic, type, message, door) => {
    const node = readyRig(parameters);
    publish(node, topic, type, message);
    expect(node.door()).toBe(door);
  });

  it("withdraw the path while one is past its expected_update_rate", () => {
    const node = readyRig({ observation_sources: "front", "front.expected_update_rate": 0.5 });
    const hear = () => publish(node, "front", SCAN, wallScan(9, FIXED_AT_START));
    hear();
    node.wait(1);
    expect(node.health()).toMatchObject({ status: "waiting", missing: expect.stringContaining("front on /front") });
    hear();
    expect(node.paths.map(doorOf)).toEqual(["near", "none", "near"]);
  });

  it("can be tuned while running, but not rewired", () => {
    const node = readyRig({ observation_sources: "front" });
    node.node.setParameters({ "front.obstacle_max_range": 5 });
    publish(node, "front", SCAN, wallScan(3.9, FIXED_AT_START));
    expect(node.door()).toBe("far");
    expect(() => node.node.setParameters({ "front.topic": "other" })).toThrow("Restart the node");
  });
});

describe("a sensed obstacle in the near door", () => {
  const see = (node) => publish(node, "scan", SCAN, wallScan(3.9, FIXED_AT_START));

  it.each([
    [0, ["near", "far"]],
    [5, ["near", "far", "near"]],
  ])("with a mark_lifetime of %d s, and no input after it, gives the paths %j", (mark_lifetime, doors) => {
    const node = readyRig({ ...FAR_ENOUGH, mark_lifetime });
    see(node);
    node.wait(4);
    see(node);
    node.wait(4);
    expect(node.door()).toBe("far");
    node.wait(3);
    expect(node.paths.map(doorOf).filter((door, index, all) => door !== all[index - 1])).toEqual(doors);
  });

  it("is forgotten, with a warning, on a map of another place", () => {
    const node = readyRig(FAR_ENOUGH);
    see(node);
    node.send("map", twoRooms());
    expect([node.door(), node.warnings()]).toEqual(["far", []]);
    const wall = (_, cell) => (Math.floor(cell / 100) === 30 ? 100 : 0);
    node.send("map", { ...twoRooms(), data: twoRooms().data.map(wall) });
    expect(node.path().at(-1)).toMatchObject(GOAL);
    expect(node.path().filter(({ y }) => Math.abs(y - START.y) > 0.1)).toEqual([]);
    expect(node.warnings()).toEqual([expect.stringContaining("of another place")]);
  });
});

it("keeps out of the zones of several masks", () => {
  const node = readyRig({ keepout_mask_topics: "fixed daily" });
  publish(node, "fixed", GRID, zoneAt(1));
  publish(node, "daily", GRID, zoneAt(5));
  publish(node, "daily", GRID, zoneAt(5, { value: 0 }));
  expect(node.paths.map(doorOf)).toEqual(["near", "far", "none", "far"]);
});

it("publishes the speed limit where the robot stands", () => {
  const node = readyRig({ speed_mask_topic: "slow" });
  const limits = node.listen("speedLimit");
  publish(node, "slow", GRID, { ...twoRooms(), data: twoRooms().data.map((_, cell) => (cell % 100 > 20 ? 60 : 0)) });
  for (const x of [3, 4, 1]) {
    node.send("pose", posed(x, 1));
    node.wait(0.2);
  }
  expect(limits.map(({ speed_limit }) => speed_limit)).toEqual([40, 0]);
});

it("plans on a map file, and takes patches for it", () => {
  const { send, paths } = rig({}, { map: twoRooms({ frame: "whatever" }) });
  send("pose", posed(START.x, START.y));
  send("goal", posed(GOAL.x, GOAL.y));
  send("mapUpdates", { x: 50, y: 5, width: 1, height: 10, data: Array(10).fill(100) });
  expect(paths.map(doorOf)).toEqual(["near", "far"]);
});

it("passes waypoints in turn, and arrives only at the last", () => {
  const { send, wait, path, door, status, warnings } = readyRig();
  const poses = [posed(4, 5), posed(6, 5), posed(GOAL.x, GOAL.y)].map(({ pose }) => pose);
  send("waypoints", { header: header(), poses });
  expect([door(), path().at(-1)]).toMatchObject(["far", GOAL]);
  const driveTo = (x, y) => {
    wait(1);
    send("pose", posed(x, y));
    return [status(), path().some((pose) => pose.y > 4)];
  };
  expect([driveTo(9, 1), driveTo(4, 4.6), driveTo(6, 4.6), driveTo(9, 1)]).toEqual([
    ["found", true],
    ["found", true],
    ["found", true],
    ["arrived", false],
  ]);
  send("waypoints", { header: header(), poses: [] });
  expect(warnings()).toEqual([expect.stringContaining("call cancel_goal")]);
});
