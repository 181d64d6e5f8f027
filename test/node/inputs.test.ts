import { describe, expect, it } from "vitest";
import { encode } from "../../src/messages/codec.js";
import { GRID } from "../../src/messages/types.js";
import { DOORS, GOAL, header, patch, posed, twoRooms, wallScan } from "./support/messages.js";
import { readyRig, rig } from "./support/rig.js";

const near = (x, y) => ({ x: expect.closeTo(x, 6), y: expect.closeTo(y, 6) });
const covariant = (x, y, options?) => ({ ...posed(x, y, options), pose: { pose: posed(x, y, options).pose } });

/** The robot stands at (3, 1) by TF, facing the near door. */
function tfRig(parameters = {}) {
  const made = rig(parameters);
  const localise = (x = 1) => {
    made.tf("map", "odom", { x: 2 });
    made.tf("odom", "base_link", { x, y: 1 });
  };
  made.send("map", twoRooms());
  made.fix("base_link", "laser");
  localise();
  made.send("goal", posed(GOAL.x, GOAL.y));
  return { ...made, localise };
}

describe("the robot's pose", () => {
  it("comes from TF before any topic", () => {
    const { send, wait, path, health } = tfRig();
    send("pose", posed(1, 4));
    wait(1);
    expect(path()[0]).toMatchObject(near(3, 1));
    expect(health().pose_source).toBe("TF");
  });

  it("expires when one link stops, is not replaced by an old topic pose, and comes back", () => {
    const { send, wait, tf, door, health, warnings, localise } = tfRig();
    send("amclPose", covariant(1, 4));
    for (let step = 0; step < 5; step++) {
      expect(door()).toBe("near");
      wait(0.5);
      tf("odom", "base_link", { x: 1, y: 1 });
      send("odom", covariant(1, 1, { frame: "odom" }));
    }
    expect(door()).toBe("none");
    expect(health().message).toMatch(/from "map" to "odom" has stopped arriving/);
    expect(warnings()).toHaveLength(1);
    localise();
    expect(door()).toBe("near");
  });

  it.each([
    ["unstamped", () => 0],
    ["on an earlier clock", (seconds) => seconds - 90],
    ["on a later clock", (seconds) => seconds + 1e9],
  ])("is the newest when the localiser's link is %s", (_, stampAt) => {
    const { setUp, tf, now, wait, path } = rig();
    setUp();
    for (const metres of [1, 1.5, 2]) {
      tf("map", "odom", { y: metres, seconds: stampAt(now()) });
      tf("odom", "base_link", { x: metres });
      wait(0.5);
    }
    expect(path()[0]).toMatchObject(near(2, 2));
  });

  it("does not expire with a timeout of 0, nor ever from a topic", () => {
    for (const { wait, door } of [tfRig({ pose_timeout: 0 }), readyRig()]) {
      wait(3600);
      expect(door()).toBe("near");
    }
  });

  it("comes from odom only until a localiser speaks", () => {
    const { send, fix, wait, path, node } = rig();
    send("map", twoRooms());
    send("goal", posed(GOAL.x, GOAL.y));
    send("odom", covariant(1, 1, { frame: "odom" }));
    expect(node.waitingFor()).toEqual([expect.stringMatching(/odom is of no use because TF does not link "odom"/)]);
    fix("map", "odom", { y: 2 });
    expect(path()[0]).toMatchObject(near(1, 3));
    send("amclPose", covariant(2, 2));
    send("odom", covariant(1, 1, { frame: "odom" }));
    wait(1);
    expect(path()[0]).toMatchObject(near(2, 2));
  });

  it("is forgotten when time goes back, though static transforms are not", () => {
    const { wait, door, localise, send } = tfRig();
    wait(-50);
    wait(0.1);
    expect(door()).toBe("none");
    localise();
    expect(door()).toBe("near");
    send("scan", wallScan(1.9));
    expect(door()).toBe("far");
  });
});

describe("a goal in another frame", () => {
  it("is placed at its stamp, once", () => {
    const { send, wait, path, localise } = tfRig();
    wait(1);
    localise(2);
    send("goal", posed(0, 2, { frame: "base_link", seconds: 100.5 }));
    wait(1);
    localise(0);
    expect([path()[0], path().at(-1)]).toMatchObject([near(2, 1), near(3.5, 3)]);
  });

  it("may be stamped in wall time while TF runs on simulated time", () => {
    const { send, path } = tfRig();
    send("goal", posed(1, 3, { frame: "odom", seconds: 1_700_000_000 }));
    expect(path().at(-1)).toMatchObject(near(3, 3));
  });

  it("waits for its transform, while the last goal stands", () => {
    const { send, fix, path, warnings } = tfRig();
    send("goal", posed(1, 0, { frame: "dock" }));
    expect(path().at(-1)).toMatchObject(GOAL);
    expect(warnings()).toEqual(['The new goal must wait, because TF does not link "dock" to "map".']);
    fix("map", "dock", { x: 2, y: 2, yaw: Math.PI / 2 });
    expect(path().at(-1)).toMatchObject({ ...near(2, 3), yaw: expect.closeTo(Math.PI / 2, 6) });
  });
});

describe("a map", () => {
  it("in another frame is turned into place, with the patches that came while it waited, and follows that frame", () => {
    const { send, fix, wait, path, status } = rig();
    send("map", twoRooms({ frame: "floor" }));
    send("mapUpdates", patch(DOORS.near, 100, { frame: "floor" }));
    send("pose", posed(-1, 1));
    send("goal", posed(-1, 9));
    expect(status()).toBe("waiting");
    fix("map", "floor", { yaw: Math.PI / 2 });
    const doorX = () => path().find(({ y }) => y >= 5.05).x;
    expect(doorX()).toBeCloseTo(-5, 0);
    fix("map", "floor", { x: -0.8, yaw: Math.PI / 2 });
    wait(1);
    expect(doorX()).toBeCloseTo(-5.8, 0);
  });

  it("keeps a patch that overtook it, and not one for the map before", () => {
    const { send, door } = readyRig();
    send("mapUpdates", patch(DOORS.far, 100, { seconds: 99 }));
    send("mapUpdates", patch(DOORS.near, 100, { seconds: 100.1 }));
    send("map", twoRooms({ seconds: 100 }));
    expect(door()).toBe("far");
  });

  it("that comes first keeps the patches made for it, however long it took to arrive", () => {
    const { send, wait, door } = rig();
    send("mapUpdates", patch(DOORS.far, 100, { seconds: 80 }));
    send("mapUpdates", patch(DOORS.near, 100, { seconds: 100 }));
    wait(5);
    send("mapUpdates", patch({ x: 0, y: 0, width: 1, height: 1 }, 0, { seconds: 105 }));
    send("map", twoRooms({ seconds: 90 }));
    send("pose", posed(1, 1));
    send("goal", posed(GOAL.x, GOAL.y));
    expect(door()).toBe("far");
  });

  it("stamped in wall time takes patches stamped in simulated time", () => {
    const { send, door } = readyRig();
    send("map", twoRooms({ seconds: 1_700_000_000 }));
    send("mapUpdates", patch(DOORS.near, 100, { seconds: 100 }));
    expect(door()).toBe("far");
  });

  it("whose frame has stopped arriving withdraws the path, rather than leave it on the map before", () => {
    const { send, tf, wait, door, node } = readyRig();
    tf("map", "odom");
    send("map", twoRooms({ frame: "odom" }));
    wait(3);
    send("map", twoRooms({ frame: "odom" }));
    send("mapUpdates", patch(DOORS.near, 100, { frame: "" }));
    expect(door()).toBe("none");
    expect(node.waitingFor()).toEqual([expect.stringMatching(/the map's transform .* has stopped arriving/)]);
    tf("map", "odom");
    expect(door()).toBe("far");
  });

  it("takes patches stamped before it once time has gone back", () => {
    const { send, door, wait } = readyRig();
    send("map", twoRooms({ seconds: 100 }));
    wait(-90);
    send("mapUpdates", patch(DOORS.near, 100, { seconds: 10 }));
    expect(door()).toBe("far");
  });

  it("is patched without touching the bytes that other subscribers share", () => {
    const { bus, send } = readyRig();
    const cdr = encode(GRID, twoRooms());
    bus.deliver("map", cdr);
    send("mapUpdates", patch(DOORS.near, 100));
    expect(cdr).toEqual(encode(GRID, twoRooms()));
  });
});

describe("a scan", () => {
  it("waits for the transform at its stamp, and is placed between two samples", () => {
    const { send, wait, localise, replanner, door } = tfRig();
    send("scan", wallScan(1.55, { seconds: 100.1 }));
    expect(door()).toBe("near");
    wait(0.2);
    localise(1.6);
    const { costmap } = replanner;
    const isMarked = (x) => costmap.isObstacle(costmap.geometry.cellAt({ x, y: 1 }));
    expect([4.55, 4.85, 5.15].map(isMarked)).toEqual([false, true, false]);
    expect(door()).toBe("far");
  });

  it("makes do with a slightly older transform after a wait", () => {
    const { send, wait, door } = tfRig();
    send("scan", wallScan(1.9, { seconds: 100.2 }));
    wait(0.5);
    expect(door()).toBe("far");
  });

  it("is placed through an unstamped link", () => {
    const { setUp, tf, send, wait, door } = rig();
    setUp();
    tf("map", "odom", { x: 2, seconds: 0 });
    tf("odom", "base_link", { x: 1, y: 1 });
    send("scan", wallScan(1.9, { frame: "base_link", seconds: 100 }));
    wait(0.5);
    expect(door()).toBe("far");
  });

  it("is not mirrored by an upside-down laser", () => {
    const { send, replanner } = tfRig();
    const transform = { rotation: { x: 1, y: 0, z: 0, w: 0 } };
    send("tfStatic", { transforms: [{ header: header("base_link"), child_frame_id: "laser", transform }] });
    send("scan", { ...wallScan(1), angle_min: -Math.PI / 2, ranges: [1.55] });
    const { costmap } = replanner;
    expect(
      costmap.isObstacle(costmap.geometry.cellAt({ x: 3, y: 2.55 })) ||
        costmap.isObstacle(costmap.geometry.cellAt({ x: 2.95, y: 2.55 })),
    ).toBe(true);
  });

  it("with no transform is dropped and counted, with one warning that names its frame", () => {
    const { send, wait, node, warnings } = tfRig({ pose_timeout: 0 });
    for (let count = 0; count < 60; count++) send("scan", wallScan(1, { frame: "lidar" }));
    expect(node.core.inputs.sensors[0].droppedCount).toBe(10);
    wait(3);
    expect(node.core.inputs.sensors[0].droppedCount).toBe(60);
    expect(warnings().slice(0, -1)).toEqual([
      expect.stringMatching(/Dropped a scan, because TF does not link "lidar"/),
    ]);
  });

  it("is placed by a pose topic, and builds the only map there is", () => {
    const { send, fix, path } = rig();
    fix("base_link", "laser", { x: 0.5 });
    send("goal", posed(0, 4));
    send("pose", posed(0, 0, { seconds: 99 }));
    send("scan", wallScan(1.5, { seconds: 100 }));
    send("pose", posed(0, 0, { yaw: Math.PI / 2, seconds: 100 }));
    expect(Math.abs(path().find(({ y }) => y >= 2).x)).toBeGreaterThan(1);
  });

  it("that changes nothing publishes nothing", () => {
    const { send, paths } = tfRig();
    send("scan", wallScan(1.9));
    const count = paths.length;
    send("scan", wallScan(1.9));
    expect(paths).toHaveLength(count);
  });
});
