import { describe, expect, it } from "vitest";
import { decode } from "../../src/messages/codec.js";
import { headerOf } from "../../src/messages/convert.js";
import { SCAN } from "../../src/messages/types.js";
import { writePath } from "../../src/messages/write.js";
import { MemoryBus } from "../../src/node/memory-bus.js";
import { INPUTS, OUTPUTS } from "../../src/node/names.js";
import { outlinedBody } from "../../src/sim/body.js";
import { Simulator } from "../../src/sim/simulator.js";
import { warehouseScenario } from "../../src/sim/warehouse.js";
import { pointsOf, SHAPES } from "../kinematic/support.js";

/** The robot alone, with the test in the node's place. */
function start(x: number, y: number, changes = {}, options = {}) {
  const bus = new MemoryBus();
  const simulator = new Simulator(
    bus,
    { ...warehouseScenario(), walks: [], start: { x, y, yaw: 0 }, ...changes },
    options,
  );
  const wait = (seconds: number) => {
    for (let i = 0; i < seconds * 10; i++) bus.advanceTo(bus.nowNs() + 100_000_000n);
  };
  const send = (...points) =>
    bus.deliver(
      OUTPUTS.plan.name,
      writePath(
        headerOf("map", 0n),
        points.map(([x, y, yaw = 0]) => ({ x, y, yaw })),
      ),
    );
  return { bus, simulator, wait, send };
}

describe("the simulated robot", () => {
  it("sees what is there, not what is on the map", () => {
    const { bus, wait } = start(10, 4.2, {
      walks: [{ from: { x: 13, y: 4.2 }, to: { x: 14, y: 4.2 }, metresPerSecond: 0 }],
    });
    let ranges;
    bus.subscribe(INPUTS.scan, (cdr) => ({ ranges } = decode(SCAN, cdr)));
    wait(0.1);
    // Behind, an unmapped pallet. To the right, the wall beyond a pallet that is gone. Ahead, a person. To the left, a rack.
    expect([0, 90, 180, 270].map((beam) => ranges[beam])).toEqual(
      [2.2, 4, 2.78, 0.8].map((metres) => expect.closeTo(metres, 1)),
    );
  });

  it("follows a path to its end, and stops when the path is withdrawn", () => {
    const { simulator, wait, send } = start(2, 2);
    send([2, 2], [4, 2], [4, 4]);
    wait(1);
    send();
    const { pose } = simulator;
    wait(1);
    expect(simulator.pose).toEqual(pose);
    send([2, 2], [4, 2], [4, 4]);
    wait(5);
    expect(simulator.pose).toMatchObject({ x: 4, y: 4 });
    expect(simulator.distanceMetres).toBeCloseTo(4, 1);
  });

  it("is stopped by a path through a pallet, and counts one collision", () => {
    const { simulator, wait, send } = start(5, 4.2);
    send([5, 4.2], [9, 4.2]);
    wait(6);
    expect([simulator.collisions, simulator.leastClearanceMetres]).toEqual([1, 0]);
    expect(simulator.pose.x).toBeLessThan(7);
  });

  it.each([
    ["a crate that is not on the map", { unmapped: [{ low: { x: 2.8, y: 2.4 }, high: { x: 3.2, y: 2.8 } }] }, 0.425],
    ["a person", { walks: [{ from: { x: 3, y: 2.7 }, to: { x: 4, y: 2.7 }, metresPerSecond: 0 }] }, 0.48],
  ])("measures its least clearance as it passes %s", (_, changes, metresFromCentre) => {
    const { simulator, wait, send } = start(2, 2, changes);
    send([2, 2], [4, 2]);
    wait(4);
    expect(simulator.leastClearanceMetres).toBeCloseTo(metresFromCentre - 0.14, 2);
  });

  it("is given room by people", () => {
    const { simulator, wait } = start(3, 3, {
      walks: [{ from: { x: 1, y: 3 }, to: { x: 5, y: 3 }, metresPerSecond: 1 }],
    });
    for (let i = 0; i < 50; i++) {
      wait(0.1);
      expect(simulator.world.people[0].position.x).toBeLessThan(2.3);
    }
  });
});

describe("a simulated forklift", () => {
  const forklift = { body: outlinedBody(pointsOf(SHAPES.forklift)), keepsHeadings: true };
  const crate = { unmapped: [{ low: { x: 2.8, y: 2.5 }, high: { x: 3.2, y: 2.9 } }] };

  it("drives to a change of gear and backs up, and measures from its side to a crate's", () => {
    const { simulator, wait, send } = start(2, 2, crate, forklift);
    send([2, 2], [4, 2], [3, 2]);
    wait(5);
    expect(simulator.pose).toEqual({ x: 3, y: 2, yaw: expect.closeTo(0) });
    const { distanceMetres, reversedMetres, leastClearanceMetres } = simulator;
    expect([distanceMetres, reversedMetres]).toEqual([expect.closeTo(3, 0.8), expect.closeTo(1, 0.8)]);
    expect(leastClearanceMetres).toBeCloseTo(0.2, 5);
  });

  it("hits the crate with a corner as it turns on the spot", () => {
    const { simulator, wait, send } = start(3, 2, crate, forklift);
    send([3, 2, 0], [3, 2, 1.5]);
    wait(2);
    expect([simulator.collisions, simulator.leastClearanceMetres]).toEqual([1, 0]);
  });
});
