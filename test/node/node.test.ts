import { describe, expect, it } from "vitest";
import { InputError } from "../../src/common/input-error.js";
import { readPath } from "../../src/messages/read.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { DOORS, GOAL, patch, posed, START, twoRooms, zoneAt } from "./support/messages.js";
import { probe, readyRig, rig, startInlineNode } from "./support/rig.js";

describe.each(["estar", "dstar-lite"])("with %s", (planner) => {
  it("detours, withdraws and restores as doors shut and open", () => {
    const verdicts = [];
    const observer = { onPlan: ({ replanner, result }) => verdicts.push(verifyResult(replanner, result)) };
    const { send, door, path, statuses } = readyRig({ planner }, { observer });
    expect([path()[0], path().at(-1)]).toMatchObject([START, GOAL]);
    expect(door()).toBe("near");
    send("mapUpdates", patch(DOORS.near, 100));
    expect(door()).toBe("far");
    send("mapUpdates", patch(DOORS.far, 100));
    expect(path()).toEqual([]);
    send("map", twoRooms());
    expect(door()).toBe("near");
    expect(statuses.slice(-3)).toEqual(["found", "no-path", "found"]);
    expect(verdicts.length).toBeGreaterThan(4);
    expect(verdicts.filter(({ mismatch, collision }) => mismatch || collision)).toEqual([]);
  });
});

it("names what it is waiting for, and publishes no path meanwhile", () => {
  const { send, wait, health, paths, node } = rig();
  wait(1);
  expect(health()).toMatchObject({ level: 1, name: "wayfront: planner", status: "waiting", pose_source: "none" });
  expect(health().message).toMatch(
    /a map or a scan and the robot's pose \(TF does not link "base_link" to "map".* a goal/,
  );
  send("map", twoRooms());
  send("pose", posed(1, 1));
  wait(1);
  expect(health()).toMatchObject({ level: 0, message: "Waiting for a goal.", pose_source: "pose" });
  expect(paths).toEqual([]);
  send("goal", posed(4, 1));
  expect(health()).toMatchObject({ level: 0, status: "found", length: "3", missing: "", replans: "1" });
  expect(node.waitingFor()).toEqual([]);
});

it("warns of simulated time with no clock", () => {
  const { wait, setUp, health } = rig({ use_sim_time: true });
  wait(-100);
  setUp();
  expect(health()).toMatchObject({
    level: 1,
    status: "found",
    warning: expect.stringMatching(/Nothing has come on .clock/),
  });
});

it("answers a goal that cannot be reached with an empty path and the reason", () => {
  const { send, paths, health } = readyRig();
  send("goal", posed(50, 1));
  expect(paths.at(-1)).toEqual([]);
  expect(health()).toMatchObject({ level: 2, status: "goal-outside-map", message: expect.stringMatching(/outside/) });
});

it("gives a late subscriber the current path, stamped and framed", () => {
  const { listen, send } = readyRig();
  send("goal", posed(3, 3, { yaw: 1 }));
  const [{ header, poses }] = listen("plan");
  expect(header).toEqual({ frame_id: "map", stamp: { sec: 100, nanosec: 0 } });
  expect(poses.at(-1).pose).toEqual(posed(3, 3, { yaw: 1 }).pose);
});

it("withdraws its path when it is closed, and then hears nothing", async () => {
  const { node, paths, send } = readyRig();
  await node.close();
  send("goal", posed(3, 3));
  expect(paths.map((path) => path.length > 0)).toEqual([true, false]);
});

it("carries on without a topic whose type is not installed", () => {
  const { bus, setUp, door, warnings } = probe();
  const subscribe = bus.subscribe.bind(bus);
  bus.subscribe = (topic, handler) => {
    if (topic.type.startsWith("map_msgs")) throw new InputError("map_msgs is not installed.");
    return subscribe(topic, handler);
  };
  startInlineNode(bus);
  setUp();
  expect(door()).toBe("near");
  expect(warnings()).toEqual(["Not listening on map_updates. map_msgs is not installed."]);
});

describe("motion", () => {
  it("gives at most a path a second while the pose jitters at 100 Hz", () => {
    const { send, wait, paths } = readyRig();
    for (let step = 0; step < 500; step++) {
      wait(0.01);
      send("pose", posed(1 + 0.03 * Math.sin(step), 1 + 0.03 * Math.cos(3 * step)));
    }
    expect(paths.length).toBeLessThanOrEqual(1 + 5);
  });

  it("gives at most ten paths a second while driving, and one from where the robot stops", () => {
    const { send, wait, paths, path } = readyRig();
    for (let step = 1; step <= 100; step++) {
      wait(0.01);
      send("pose", posed(1 + 0.03 * step, 1));
    }
    expect(paths.length).toBeGreaterThanOrEqual(9);
    expect(paths.length).toBeLessThanOrEqual(11);
    wait(0.2);
    send("pose", posed(4.04, 1));
    wait(1.1);
    expect(path()[0].x).toBe(4.04);
  });

  it("reports arrival once, and again for a new goal at the same place", () => {
    const { send, wait, statuses, health } = readyRig();
    for (const x of [8.8, 8.65, 8.8]) {
      wait(1);
      send("pose", posed(x, 1));
    }
    expect(statuses.slice(-2)).toEqual(["found", "arrived"]);
    expect(health().message).toBe("Arrived at the goal.");
    send("goal", posed(9, 1));
    expect(statuses.slice(-2)).toEqual(["arrived", "arrived"]);
  });

  it("has not arrived just behind a wall from the goal", () => {
    const { send, wait, status } = readyRig({ robot_radius: 0, inflation_radius: 0 });
    send("goal", posed(5.15, 3));
    wait(1);
    send("pose", posed(4.95, 3));
    expect(status()).toBe("found");
  });
});

describe("parameters changed while running", () => {
  it("replan at once, and keep the patches", () => {
    const { node, bus, send, door } = readyRig();
    send("mapUpdates", patch(DOORS.near, 100));
    const after = (changes) => {
      node.setParameters(changes);
      bus.settle();
      return door();
    };
    expect(after({ robot_radius: 0.6 })).toBe("none");
    expect(after({ robot_radius: 0.2, planner: "dstar-lite" })).toBe("far");
  });

  it.each([
    [{ tolerance: 1, robot_raduis: 1 }, /Did you mean "robot_radius"/],
    [{ mission_file: "other.yaml" }, /Restart/],
    [{ follow_path: true }, /controller/],
  ])("refuse %o with nothing changed", (changes, message) => {
    const { node } = readyRig();
    const before = node.parameters;
    expect(() => node.setParameters(changes)).toThrow(message);
    expect(node.parameters).toBe(before);
  });

  it("refuse a radius that no costmap could inflate by", () => {
    expect(() => rig({ inflation_radius: 550 })).toThrow(/Lower inflation_radius/);
    expect(() => rig().node.setParameters({ robot_radius: 220 })).toThrow(/Lower inflation_radius/);
  });

  it("move the map, the robot and the goal into a new global frame, once TF allows", () => {
    const { node, bus, path, fix } = readyRig();
    node.setParameters({ global_frame: "world" });
    bus.settle();
    expect(path()).toEqual([]);
    fix("world", "map", { x: 100 });
    expect([path()[0], path().at(-1)]).toMatchObject([
      { x: 101, y: 1 },
      { x: 109, y: 1 },
    ]);
  });
});

describe("a keepout mask", () => {
  it("closes a door until a free mask replaces it, whatever maps come", () => {
    const { send, door } = readyRig();
    send("keepoutMask", zoneAt(1));
    send("map", twoRooms());
    expect(door()).toBe("far");
    send("keepoutMask", zoneAt(1, { value: 0 }));
    expect(door()).toBe("near");
  });

  it("that cannot be placed stops planning, and is never ignored", () => {
    const { send, door, fix, health } = readyRig();
    send("keepoutMask", zoneAt(11, { frame: "site" }));
    expect(door()).toBe("none");
    expect(health().message).toMatch(/keepout mask's transform.*"site"/);
    fix("map", "site", { y: -10 });
    expect(door()).toBe("far");
  });
});

it("repeats the standing path, once, for a volatile subscriber that joins late", () => {
  const { bus, wait, path } = readyRig();
  const heard = [];
  bus.subscribe({ name: "plan", delivery: "reliable" }, (cdr) => heard.push(readPath(cdr).poses));
  wait(3);
  expect(heard).toEqual([path()]);
  expect(path().at(-1)).toMatchObject(GOAL);
});
