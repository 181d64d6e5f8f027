import { describe, expect, it, vi } from "vitest";
import { Replanner } from "../../src/replanner/replanner.js";
import { DOORS, GOAL, patch, posed, START, twoRooms, wallScan } from "./support/messages.js";
import { readyRig, rig } from "./support/rig.js";

function pointsOf({ data, width }) {
  const values = new Float32Array(data.slice().buffer);
  return Array.from({ length: width }, (_, index) => {
    const [x, y, z, cost, gx, gy] = values.subarray(6 * index);
    return { x, y, z, cost, gx, gy };
  });
}

it.each(["estar", "dstar-lite"])("gives a fresh %s search's whole field after a change", (planner) => {
  const { listen, wait, send } = readyRig({ planner, field_stride: 3 });
  const clouds = listen("field");
  wait(1);
  send("mapUpdates", patch(DOORS.near, 100));
  wait(1);
  const fresh = new Replanner({ planner });
  fresh.setMap(twoRooms());
  fresh.applyPatch(patch(DOORS.near, 100));
  fresh.setGoal(GOAL);
  fresh.setPose(START);
  const points = pointsOf(clouds.at(-1));
  expect(clouds.at(-1).fields.map(({ name }) => name)).toEqual(["x", "y", "z", "cost", "gx", "gy"]);
  expect(points.length).toBeGreaterThan(600);
  for (const point of points) expect(point.cost).toBeCloseTo(fresh.costToGoal(point), 3);
});

it("shades the potential from the goal outwards, with cells centred on their samples", () => {
  const { listen, wait } = readyRig({ field_stride: 5 });
  const grids = listen("potential");
  wait(1);
  const { info, data } = grids.at(-1);
  expect(info).toMatchObject({ width: 20, height: 12, resolution: 0.5 });
  expect(info.origin.position.x + 0.25).toBeCloseTo(0.05, 9);
  expect([data[2 * 20 + 18], Math.max(...data), data[6 * 20 + 10]]).toEqual([expect.toBeOneOf([1, 2]), 98, -1]);
});

it("points a thinned set of arrows at the goal", () => {
  const { listen, wait } = readyRig();
  const arrays = listen("gradient");
  wait(1);
  const { poses } = arrays.at(-1);
  expect(poses.length).toBeLessThanOrEqual(2500);
  const inTheOpen = poses.filter(({ position }) => position.x > 6 && position.y > 3);
  expect(inTheOpen.length).toBeGreaterThan(100);
  for (const { position, orientation } of inTheOpen) {
    const bearing = Math.atan2(GOAL.y - position.y, GOAL.x - position.x);
    expect(Math.cos(2 * Math.atan2(orientation.z, orientation.w) - bearing)).toBeGreaterThan(0.98);
  }
});

it("publishes the costmap as planned on", () => {
  const { listen, wait } = readyRig();
  const grids = listen("costmap");
  wait(1);
  expect([...grids.at(-1).data.subarray(3050, 3053), grids.at(-1).data[3070]]).toEqual([100, 99, 99, 0]);
});

it("builds nothing for nobody, or at a frequency of 0", () => {
  const { replanner, wait, node, listen } = readyRig();
  const settle = vi.spyOn(replanner.route, "settleField");
  wait(5);
  node.setParameters({ field_publish_frequency: 0 });
  listen("field");
  wait(5);
  expect(settle).not.toHaveBeenCalled();
});

it("keeps to its own rate however fast the map changes, and slows down when nothing does", () => {
  const { listen, wait, send } = readyRig({ field_publish_frequency: 2 });
  const grids = listen("potential");
  for (let step = 0; step < 100; step++) {
    send("mapUpdates", patch(DOORS.near, step % 2 ? 0 : 100));
    wait(0.02);
  }
  expect(grids).toHaveLength(4);
  wait(5);
  expect(grids).toHaveLength(6);
});

it("leaves no old field behind for a late subscriber, or after the goal has gone", () => {
  const { listen, wait, bus } = readyRig();
  const first = listen("field");
  wait(1);
  first.stop();
  wait(1);
  const second = listen("field");
  wait(1);
  bus.call("cancel_goal", new Uint8Array());
  wait(1);
  expect(second.map(({ width }) => width > 0)).toEqual([false, true, false]);
});

describe("the local field", () => {
  it("comes with every path, under that path's stamp, and is emptied with it", () => {
    const { listen, wait, send } = readyRig({ local_field_radius: 0.8, field_publish_frequency: 0 });
    const clouds = listen("localField");
    const paths = listen("plan");
    wait(0.1);
    const changes = [
      ["pose", posed(3, 1.02)],
      ["mapUpdates", patch(DOORS.near, 100)],
      ["mapUpdates", patch(DOORS.far, 100)],
    ];
    for (const [topic, message] of changes) {
      wait(0.01);
      send(topic, message);
    }
    expect(clouds.map(({ header }) => header)).toEqual(paths.slice(1).map(({ header }) => header));
    const [, straight, round, shut] = clouds.map(pointsOf);
    expect(straight.length).toBeCloseTo(Math.PI * 8 ** 2, -1.3);
    expect(Math.max(...straight.map(({ x, y }) => Math.hypot(x - 3, y - 1.02)))).toBeLessThanOrEqual(0.8);
    expect([straight.every(({ gx }) => gx < -0.7), round.every(({ gy }) => gy < -0.7), shut]).toEqual([true, true, []]);
  });

  it("shows an obstacle that is sensed beside a path that still stands", () => {
    const { listen, wait, send, fix, now, paths } = readyRig({ inflation_radius: 0.3 });
    fix("base_link", "laser", { yaw: Math.PI / 2 });
    const clouds = listen("localField");
    wait(0.1);
    const pathCount = paths.length;
    send("scan", wallScan(2, { seconds: now() }));
    const isAtWall = ({ x, y }) => Math.hypot(x - 1, y - 3) < 0.15;
    expect(clouds.map((cloud) => pointsOf(cloud).some(isAtWall))).toEqual([true, false]);
    expect(paths).toHaveLength(pathCount);
  });

  it.each(["localField", "field"])("keeps the samples of %s apart in UTM, with float32 x and y for RViz", (name) => {
    const { listen, wait, send } = rig({ field_stride: 1 });
    const origin = { x: 500_000, y: 5_400_000, yaw: 0 };
    const clouds = listen(name);
    send("map", twoRooms({ origin }));
    send("pose", posed(origin.x + 1, origin.y + 1));
    send("goal", posed(origin.x + 9, origin.y + 1));
    wait(1);
    const { fields, data, width, point_step } = clouds.at(-1);
    expect(fields.map(({ name, offset, datatype }) => `${name} ${offset} ${datatype}`).join()).toBe(
      "x 0 7,y 4 7,z 8 7,cost 12 7,gx 16 7,gy 20 7,x64 24 8,y64 32 8",
    );
    const view = new DataView(data.slice().buffer);
    const cells = Array.from({ length: width }, (_, index) => {
      const [x, y] = [24, 32].map((offset) => view.getFloat64(index * point_step + offset, true));
      expect(view.getFloat32(index * point_step + 4, true)).toBe(Math.fround(y));
      return `${(10 * (x - origin.x)).toFixed(3)} ${(10 * (y - origin.y)).toFixed(3)}`;
    });
    expect([new Set(cells).size, cells[0], cells[1]]).toEqual([width, "0.500 0.500", "1.500 0.500"]);
  });
});
