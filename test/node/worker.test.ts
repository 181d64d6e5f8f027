// A worker thread cannot load TypeScript, so these run the compiled node.
import { expect, it, onTestFinished } from "vitest";
import { WorkerHost } from "../../dist/node/host/worker-host.js";
import { WayfrontNode } from "../../dist/node/topics/wayfront-node.js";
import { encode } from "../../src/messages/codec.js";
import { STRING } from "../../src/messages/types.js";
import { readMission } from "../../src/mission/read-mission.js";
import { until } from "../ros/support/until.js";
import { DOORS, patch, posed, twoRooms, wallScan, zoneAt } from "./support/messages.js";
import { probe } from "./support/rig.js";
import { FAULTS } from "./support/saboteur.mjs";

async function liveRig(options = {}) {
  const tools = probe();
  const flags = new Int32Array(new SharedArrayBuffer(32));
  const observer = { moduleUrl: new URL("support/saboteur.mjs", import.meta.url).href, data: flags };
  const node = new WayfrontNode(tools.bus, { ...options, startHost: (listener) => new WorkerHost(listener, observer) });
  onTestFinished(() => node.close());
  tools.setUp();
  await until("a first path", () => tools.path().length > 0);
  const release = () => {
    Atomics.store(flags, 0, 1);
    Atomics.notify(flags, 0);
  };
  return { ...tools, node, release, hasStruck: (fault) => Atomics.load(flags, fault) === 1 };
}

it("withdraws the path when the worker dies, says why, and recovers with all that it knew", async () => {
  const { send, node, paths, path, door, statuses, health, wait } = await liveRig();
  node.setParameters({ obstacle_max_range: 5 });
  send("mapUpdates", patch({ ...DOORS.near, y: 25 }, 0));
  send("keepoutMask", zoneAt(3));
  send("scan", wallScan(3.9, { frame: "base_link" }));
  send("mapUpdates", patch({ x: 60, y: 20, width: 20, height: 1 }, 100));
  await until("the detour", () => path().some(({ y }) => y > 4.5));
  send("goal", posed(9, FAULTS.exit));
  await until("a new path", () => statuses.includes("planner-failed") && statuses.at(-1) === "found");
  expect(paths.at(-2)).toEqual([]);
  expect(door()).toBe("far");
  expect(path().find(({ x }) => x >= 5).y).toBeGreaterThan(4.5);
  expect(path().at(-1)).toMatchObject({ x: 9, y: FAULTS.exit });
  wait(1);
  expect(health()).toMatchObject({
    status: "found",
    planner_failures: "1",
    last_planner_failure: "it exited with code 7",
  });
  send("keepoutMask", zoneAt(3, { value: 0 }));
  await until("the door that a patch opened", () => Math.abs(path().find(({ x }) => x >= 5).y - 3) < 0.5);
});

it("withdraws the path while the worker is stuck, answers services, and carries on after", async () => {
  const { send, wait, door, health, release, hasStruck, bus } = await liveRig();
  send("goal", posed(9, FAULTS.hang));
  await until("the hang", () => hasStruck(FAULTS.hang));
  send("mapUpdates", patch(DOORS.near, 100));
  await until("a withdrawal", () => wait(0.1) ?? door() === "none");
  expect(health()).toMatchObject({ status: "timeout", message: expect.stringMatching(/has not looked/) });
  expect(bus.call("clear_obstacles", new Uint8Array())).toBeDefined();
  release();
  await until("the detour", () => door() === "far");
});

it("loses no patch and builds no backlog under input far faster than it plans", async () => {
  const { send, wait, listen, paths, path, release, hasStruck } = await liveRig({
    parameters: { robot_radius: 0, inflation_radius: 0 },
  });
  send("goal", posed(9, FAULTS.hang));
  await until("the hang", () => hasStruck(FAULTS.hang));
  const expected = twoRooms().data;
  for (let count = 0; count < 5000; count++) {
    const [cell, value] = [3000 + ((count * 7919) % 2003), count % 3 ? 100 : 0];
    if (count === 500) send("map", twoRooms());
    if (count >= 500) expected[cell] = value;
    send("mapUpdates", patch({ x: cell % 100, y: Math.floor(cell / 100), width: 1, height: 1 }, value));
    // The first half piles up behind the worker, and the second races it.
    if (count === 2500) release();
  }
  send("goal", posed(8, 1));
  await until("the last goal", () => path().at(-1)?.x === 8);
  const grids = listen("costmap");
  await until("the costmap", () => wait(1) ?? grids.length > 0);
  expect([...grids[0].data]).toEqual(expected);
  expect(paths.length).toBeLessThan(2505);
});

it("drops an observer that throws, and plans on", async () => {
  const { send, door, warnings } = await liveRig();
  send("goal", posed(9, FAULTS.throw));
  await until("a warning", () => warnings().length > 0);
  send("mapUpdates", patch(DOORS.near, 100));
  await until("the detour", () => door() === "far");
  expect(warnings()).toEqual(["The view has stopped, and planning goes on: broken view"]);
});

it("carries a mission on from where it was when the worker died, and pauses it on request", async () => {
  const mission = readMission(new URL("support/errand.yaml", import.meta.url).pathname);
  const { bus, send, wait, path, statuses, warnings } = await liveRig({ mission });
  const tell = (name) => bus.deliver(`~/mission/${name}`, encode(STRING, { data: "" }));
  expect(warnings()).toEqual([expect.stringMatching(/goal_pose. The mission sets the goal/)]);
  expect(path().at(-1)).toMatchObject({ x: 9, y: 1 });
  wait(1);
  send("pose", posed(9, 1));
  const actions = [];
  bus.subscribe({ name: "~/mission/action", delivery: "latched" }, (cdr) => actions.push(Buffer.from(cdr).toString()));
  await until("the action", () => actions.at(-1)?.includes("pick"));
  tell("done");
  await until("the failure", () => statuses.includes("planner-failed"));
  await until("the way back", () => path().at(-1)?.y === FAULTS.exit);
  bus.call("cancel_goal", new Uint8Array());
  await until("a withdrawal", () => path().length === 0);
  tell("retry");
  await until("the way back again", () => path().at(-1)?.y === FAULTS.exit);
});
