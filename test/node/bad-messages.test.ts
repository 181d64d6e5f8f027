import fc from "fast-check";
import { expect, it } from "vitest";
import { encode } from "../../src/messages/codec.js";
import { INPUTS } from "../../src/node/names.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { DOORS, GOAL, link, patch, posed, START, twoRooms, wallScan, zoneAt } from "./support/messages.js";
import { readyRig } from "./support/rig.js";

it.each([
  ["mapUpdates", patch({ ...DOORS.near, y: 55 }, 100), /out of bounds/],
  ["mapUpdates", { ...patch(DOORS.near, 100), data: [100] }, /has 1 values/],
  ["mapUpdates", patch(DOORS.near, 100, { seconds: 40 }), /previous map/],
  ["mapUpdates", patch(DOORS.near, 100, { frame: "odom" }), /frame "odom"/],
  ["map", { ...twoRooms(), data: [0] }, /100 × 60 cells but has 1 values/],
  ["keepoutMask", { ...zoneAt(1), data: [] }, /keepout mask/],
  ["pose", posed(NaN, 1), /position is \(NaN, 1, 0\)/],
  ["goal", posed(2, 2, { yaw: NaN }), /orientation is not finite/],
  ["scan", wallScan(1, { frame: "" }), /frame_id is empty/],
  ["scan", { ...wallScan(1, { frame: "base_link" }), angle_increment: NaN }, /angle_increment NaN/],
  ["tf", { transforms: [link("map", "\u001b[2J", { x: Infinity })] }, /to "\ufffd\[2J" has a translation/],
])("warns once of a bad message on %s, and keeps the last good state (%#)", (topic, message, cause) => {
  const { send, wait, path, warnings, health } = readyRig();
  send("map", twoRooms({ seconds: 50 }));
  const before = path();
  for (let count = 0; count < 20; count++) send(topic, message);
  wait(1);
  expect(warnings()).toEqual([expect.stringMatching(cause)]);
  expect(health()).toMatchObject({
    level: 1,
    status: "found",
    ignored_messages: "20",
    warning: expect.stringMatching(cause),
  });
  send("mapUpdates", patch(DOORS.far, 0));
  expect(path()).toEqual(before);
});

it("warns again of a fault that lasts, and stops reporting one that has passed", () => {
  const { send, wait, warnings, health } = readyRig();
  for (let second = 0; second < 45; second++) {
    send("pose", posed(NaN, second));
    wait(1);
  }
  expect(warnings()).toHaveLength(2);
  wait(31);
  expect(health()).toMatchObject({ level: 0, ignored_messages: "45" });
});

const covariant = { ...posed(2, 2), pose: { pose: posed(2, 2).pose } };
const transforms = [link("map", "odom"), link("odom", "base_link", { x: 2, y: 2 }), link("base_link", "laser")];
const GOOD = {
  map: { ...twoRooms(), info: { ...twoRooms().info, width: 40, height: 30 }, data: Array(1200).fill(0) },
  mapUpdates: patch({ x: 5, y: 5, width: 2, height: 2 }, 100),
  keepoutMask: zoneAt(1),
  pose: posed(2, 2),
  amclPose: covariant,
  odom: covariant,
  tf: { transforms },
  tfStatic: { transforms: transforms.slice(2) },
  goal: posed(3, 2),
  waypoints: { header: posed(0, 0).header, poses: [posed(3, 1).pose, posed(3, 2).pose] },
  scan: wallScan(1, { frame: "base_link" }),
};
const NUMBERS = [NaN, Infinity, -Infinity, 0, -1, 0.5, 1e-30, 1e-4, 7, 1e6, 2 ** 31 - 1, 2 ** 32 - 1, 1e30, -1e300];
const FRAMES = ["", "/", "map", "/map", "odom", "base_link", "laser", "__proto__", "<b>é\n"];

/** Copies a message with one number, name, list or quaternion spoilt. The picks choose which, and how. */
function spoil(value, [pick, ...picks]) {
  if (typeof value === "number") return NUMBERS[pick % NUMBERS.length];
  if (typeof value === "string") return FRAMES[pick % FRAMES.length];
  if (Array.isArray(value) && (pick % 3 === 0 || value.length === 0)) return value.slice(0, picks[0] % 4);
  if ("w" in value && pick % 3 === 0) return { x: 0, y: 0, z: 0, w: 0 };
  const keys = Object.keys(value);
  const key = keys[picks[0] % keys.length];
  return Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: spoil(value[key], [...picks.slice(1), pick]) });
}

const picks = fc.noBias(fc.array(fc.nat(9999), { minLength: 9, maxLength: 9 }));
const steps = fc.record({
  topic: fc.constantFrom(...Object.keys(INPUTS)),
  spoils: fc.array(picks, { maxLength: 3 }),
  flips: fc.option(fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }), { freq: 2, nil: [] }),
  cut: fc.oneof({ arbitrary: fc.constant(Infinity), weight: 9 }, { arbitrary: fc.nat(200), weight: 1 }),
  seconds: fc.constantFrom(0, 0, 0.1, 0.5, 3, -1),
});

it("survives spoilt messages on every subscription, plans nothing wrong meanwhile, and recovers", () => {
  fc.assert(
    fc.property(
      fc.array(steps, { minLength: 10, maxLength: 30 }),
      fc.constantFrom("estar", "dstar-lite"),
      (list, planner) => {
        const onPlan = ({ replanner, result }) => {
          const { mismatch, collision } = verifyResult(replanner, result);
          expect(mismatch ?? collision).toBeUndefined();
          expect(result.path.every(({ x, y, yaw }) => Number.isFinite(x + y + yaw))).toBe(true);
        };
        const { bus, wait, send, fix, door, warnings, listen } = readyRig({ planner }, { observer: { onPlan } });
        listen("potential");
        for (const { topic, spoils, flips, cut, seconds } of list) {
          const cdr = encode(INPUTS[topic].type, spoils.reduce(spoil, GOOD[topic]));
          for (const [at, byte] of flips) cdr[at % Math.min(cdr.length, 200)] = byte;
          bus.deliver(INPUTS[topic].name, cdr.subarray(0, cut));
          wait(seconds);
        }
        // Each of our own messages ends a sentence. A TypeError's does not.
        expect(warnings().filter((text) => !/^[^\n]*[.?]$/.test(text))).toEqual([]);
        wait(20);
        send("keepoutMask", zoneAt(1, { value: 0 }));
        send("map", twoRooms());
        fix("root", "map");
        fix("map", "base_link", START);
        bus.call("clear_obstacles", new Uint8Array());
        send("goal", posed(GOAL.x, GOAL.y));
        expect(door()).toBe("near");
      },
    ),
    { numRuns: Number(process.env.WAYFRONT_RUNS ?? 60) },
  );
});
