import { describe, expect, it } from "vitest";
import { decode, encode } from "../../src/messages/codec.js";
import { readPath } from "../../src/messages/read.js";
import { parseMission } from "../mission/support.js";
import { DOORS, doorOf, patch, posed, START, twoRooms, wallScan } from "./support/messages.js";
import { readyRig, rig } from "./support/rig.js";

const makePlan = (bus, request) =>
  readPath(bus.call("make_plan", encode("nav_msgs/srv/GetPlan_Request", request))).poses;
const trigger = (bus, name) =>
  decode("std_srvs/srv/Trigger_Response", bus.call(name, encode("std_srvs/srv/Trigger_Request", {})));

describe("make_plan", () => {
  it("plans between any two poses, in any frame, and leaves the robot's path alone", () => {
    const { bus, paths, fix } = readyRig();
    fix("map", "site", { y: 4 });
    const path = makePlan(bus, { start: posed(1, 5), goal: posed(9, 1, { frame: "site" }) });
    expect([path[0], path.at(-1), doorOf(path)]).toMatchObject([{ x: 1, y: 5 }, { x: 9, y: 5 }, "far"]);
    expect(paths).toHaveLength(1);
  });

  it("starts from the robot when the start has no frame, and uses the request's tolerance", () => {
    const { bus } = readyRig();
    expect(makePlan(bus, { goal: posed(5.05, 3) })).toEqual([]);
    expect(makePlan(bus, { goal: posed(5.05, 3), tolerance: 0.5 })[0]).toMatchObject(START);
  });

  it.each([
    [{ start: posed(1, 1), goal: posed(2, 2) }, /Waiting for a map/],
    [{ goal: posed(2, 2) }, /pose is not known/],
    [{ start: posed(NaN, 1), goal: posed(2, 2) }, /NaN/],
    [{ start: posed(1, 1), goal: posed(2, 2, { frame: "mars" }) }, /goal cannot be placed.*"mars"/],
    [{ start: posed(1, 1), goal: posed(2, 2), tolerance: -1 }, /tolerance is -1/],
  ])("answers with no poses and logs why (%#)", (request, reason) => {
    const { bus, warnings } = rig();
    expect(makePlan(bus, request)).toEqual([]);
    expect(warnings()).toEqual([expect.stringMatching(reason)]);
  });
});

it("cancel_goal withdraws the path for good", () => {
  const { bus, send, paths, status } = readyRig();
  expect(trigger(bus, "cancel_goal")).toEqual({ success: true, message: "Cancelled the goal." });
  send("mapUpdates", patch(DOORS.near, 100));
  expect([paths.map((path) => path.length > 0), status()]).toEqual([[true, false], "waiting"]);
  expect(trigger(bus, "cancel_goal").message).toBe("There was no goal.");
});

it("clear_obstacles forgets what scans marked", () => {
  const { bus, send, door } = readyRig({ obstacle_max_range: 5 });
  send("scan", wallScan(3.9, { frame: "base_link" }));
  expect(door()).toBe("far");
  trigger(bus, "clear_obstacles");
  expect(door()).toBe("near");
});

describe("follow_path", () => {
  function drivingRig({ isReady = true } = {}) {
    const controller = {
      ready: isReady,
      calls: [],
      ends: [],
      isReady: () => controller.ready,
      follow(path, _id, onEnd) {
        controller.calls.push(doorOf(readPath(path).poses));
        controller.ends.push((status) => onEnd({ status, error_code: 105 }));
      },
      cancel: () => controller.calls.push("cancel"),
    };
    return { ...readyRig({ follow_path: true }, { controller }), controller };
  }

  it("sends nothing for progress, jitter or a change elsewhere", () => {
    const { controller, wait, send, paths } = drivingRig();
    for (let step = 1; step < 40; step++) {
      wait(0.2);
      send("pose", posed(1 + step / 10, 1 + 0.05 * Math.sin(step)));
      send("mapUpdates", patch(DOORS.far, step % 2 ? 100 : 0));
    }
    expect(paths.length).toBeGreaterThan(40);
    expect(controller.calls).toEqual(["near"]);
  });

  it("sends a detour, cancels on a withdrawal, and resumes", () => {
    const { controller, send, wait } = drivingRig();
    send("mapUpdates", patch(DOORS.near, 100));
    controller.ends[0]("aborted");
    wait(2);
    send("mapUpdates", patch(DOORS.far, 100));
    controller.ends[1]("canceled");
    send("mapUpdates", patch(DOORS.near, 0));
    expect(controller.calls).toEqual(["near", "far", "cancel", "near"]);
  });

  it("sends even the slightest swerve when the followed path is blocked", () => {
    const { controller, send, node, bus } = drivingRig();
    node.setParameters({ robot_radius: 0, inflation_radius: 0 });
    send("goal", posed(9, 1.05));
    bus.settle();
    const count = controller.calls.length;
    send("mapUpdates", patch({ x: 70, y: 10, width: 1, height: 1 }, 100));
    expect(controller.calls).toHaveLength(count + 1);
  });

  it("does not set off again after the controller has finished, until there is a new goal", () => {
    const { controller, send } = drivingRig();
    controller.ends[0]("succeeded");
    send("mapUpdates", patch(DOORS.near, 100));
    expect(controller.calls).toEqual(["near"]);
    send("goal", posed(9, 1));
    expect(controller.calls).toEqual(["near", "far"]);
  });

  it("waits for an absent controller and says so", () => {
    const { controller, wait, health } = drivingRig({ isReady: false });
    wait(1);
    expect(health()).toMatchObject({
      level: 1,
      status: "not-followed",
      message: expect.stringMatching(/No controller/),
    });
    controller.ready = true;
    wait(1);
    expect(controller.calls).toEqual(["near"]);
  });

  it("waits for an inactive controller however long it takes, with all its retries left", () => {
    const { controller, wait, statuses, health } = drivingRig();
    for (const ending of ["aborted", "aborted", "aborted", ...Array(20).fill("rejected"), "aborted"]) {
      controller.ends.at(-1)(ending);
      wait(1);
      expect(health().status).toBe("not-followed");
    }
    wait(1);
    expect([controller.calls.length, statuses.slice(-3)]).toEqual([25, ["found", "not-followed", "found"]]);
  });

  it("takes the controller's success for arrival, until the robot leaves", () => {
    const { controller, send, wait, status, health } = drivingRig();
    const moveTo = (x) => {
      wait(1);
      send("pose", posed(x, 1));
      return status();
    };
    expect(moveTo(8.7)).toBe("found");
    controller.ends.at(-1)("succeeded");
    expect([status(), moveTo(8.6), moveTo(7)]).toEqual(["arrived", "arrived", "not-followed"]);
    expect(health().message).toContain("Send a goal to drive on");
  });

  it("lets a mission act once the controller has succeeded", () => {
    const ends = [];
    const controller = { isReady: () => true, follow: (_path, _plugins, onEnd) => ends.push(onEnd), cancel() {} };
    const mission = parseMission(
      "places: { shelf: { x: 9, y: 1 } }\ngoal: [seen]\nactions: [{ name: look, at: shelf, effects: [seen] }]",
    );
    const { send, wait, health } = rig({ follow_path: true }, { controller, mission });
    send("map", twoRooms());
    send("pose", posed(8.7, 1));
    wait(1);
    expect(health().mission).toBe("driving");
    ends.at(-1)({ status: "succeeded" });
    wait(1);
    expect(health()).toMatchObject({ status: "arrived", mission: "acting" });
  });

  it("tries a failing controller three more times", () => {
    const { controller, wait, warnings } = drivingRig();
    for (let count = 0; count < 6; count++) {
      controller.ends.at(-1)("aborted");
      wait(1);
    }
    expect(controller.calls).toHaveLength(4);
    expect(warnings()[0]).toBe("The controller gave up (FAILED_TO_MAKE_PROGRESS). Trying again.");
  });

  it("cancels when it is switched off", () => {
    const { controller, node } = drivingRig();
    node.setParameters({ follow_path: false });
    expect(controller.calls).toEqual(["near", "cancel"]);
  });
});
