import { expect, it, vi } from "vitest";
import { Replanner } from "../../src/replanner/replanner.js";
import { DOORS, GOAL, patch, START, twoRooms } from "./support/messages.js";
import { readyRig } from "./support/rig.js";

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
