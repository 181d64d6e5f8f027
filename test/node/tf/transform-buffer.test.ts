import fc from "fast-check";
import { expect, it } from "vitest";
import { poseOf } from "../../../src/geometry/rigid.js";
import { TransformBuffer } from "../../../src/node/inputs/tf/transform-buffer.js";
import { header, link } from "../support/messages.js";

const MOVING = { isStatic: false, nowSeconds: 0 };
const STATIC = { isStatic: true, nowSeconds: 0 };
const near = (x, y, yaw = 0) => ({ x: expect.closeTo(x, 9), y: expect.closeTo(y, 9), yaw: expect.closeTo(yaw, 9) });

function bufferOf(...links) {
  const buffer = new TransformBuffer();
  for (const each of links) buffer.add(each, MOVING);
  return buffer;
}
const pose = (buffer, ...args) => poseOf(buffer.lookup(...args).transform);

function matrixOf({ translation: t, rotation: { x, y, z, w } }) {
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), t.x],
    [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), t.y],
    [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), t.z],
    [0, 0, 0, 1],
  ];
}
const times = (a, b) => a.map((row) => b.map((_, j) => row.reduce((sum, value, k) => sum + value * b[k][j], 0)));

it("agrees with matrix products between any two frames of a random tree in three dimensions", () => {
  const number = fc.integer({ min: -100, max: 100 }).map((n) => n / 20 + 0.01);
  const transforms = fc.array(number, { minLength: 7, maxLength: 7 }).map(([tx, ty, tz, ...q]) => {
    const [x, y, z, w] = q.map((part) => part / Math.hypot(...q));
    return { translation: { x: tx, y: ty, z: tz }, rotation: { x, y, z, w } };
  });
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(), transforms), { maxLength: 8 }), fc.nat(), fc.nat(), (links, a, b) => {
      const buffer = new TransformBuffer();
      const toRoot = [matrixOf(link("", "").transform)];
      for (const [pick, transform] of links) {
        const parent = pick % toRoot.length;
        buffer.add({ header: header(`f${parent}`), child_frame_id: `f${toRoot.length}`, transform }, STATIC);
        toRoot.push(times(toRoot[parent], matrixOf(transform)));
      }
      const [target, source] = [a % toRoot.length, b % toRoot.length];
      const found = times(toRoot[target], matrixOf(buffer.lookup(`f${target}`, `f${source}`, 7).transform));
      expect(found.flat()).toEqual(toRoot[source].flat().map((value) => expect.closeTo(value, 9)));
    }),
  );
});

it("interpolates by the shorter arc, in whatever order the samples came", () => {
  const buffer = bufferOf(link("a", "b", { x: 4, yaw: -3, seconds: 14 }), link("/a", "/b", { yaw: 3, seconds: 10 }));
  expect(pose(buffer, "a", "/b", 11)).toEqual(near(1, 0, 3 + (2 * Math.PI - 6) / 4));
});

it("does not extrapolate, but takes the nearest sample within a tolerance", () => {
  const buffer = bufferOf(link("a", "b", { x: 1, seconds: 10 }), link("a", "b", { x: 2, seconds: 11 }));
  expect(buffer.lookup("a", "b", 11.2).problem).toMatch(/"a" to "b" at 11.20 s \(its newest is at 11.00 s\)/);
  expect(buffer.lookup("a", "b", 9.9)).toHaveProperty("problem");
  expect(pose(buffer, "a", "b", 11.2, 0.3)).toEqual(near(2, 0));
});

it("takes the latest common time when a localiser stamps its link in the future", () => {
  const buffer = bufferOf(
    link("map", "odom", { y: 0, seconds: 10 }),
    link("map", "odom", { y: 4, seconds: 12 }),
    link("odom", "base", { x: 1, seconds: 11 }),
  );
  expect(pose(buffer, "map", "base")).toEqual(near(1, 2));
});

it("keeps ten seconds, and no more than a little over", () => {
  const buffer = bufferOf(...Array.from({ length: 3000 }, (_, i) => link("a", "b", { x: i, seconds: i / 100 })));
  expect(pose(buffer, "a", "b", 20).x).toBeCloseTo(2000, 6);
  expect(buffer.lookup("a", "b", 19)).toHaveProperty("problem");
});

it("says how far a broken chain leads", () => {
  const buffer = bufferOf(link("odom", "base"));
  expect(buffer.lookup("map", "base").problem).toBe('TF does not link "base" to "map" (it leads only to "odom")');
});

it("refuses one stray old stamp, but follows a publisher whose clock has gone back", () => {
  const buffer = bufferOf(link("a", "b", { x: 1, seconds: 100 }));
  expect(() => buffer.add(link("a", "b", { x: 2, seconds: 5 }), MOVING)).toThrow(/use_sim_time/);
  expect(pose(buffer, "a", "b").x).toBe(1);
  buffer.add(link("a", "b", { x: 3, seconds: 6 }), { isStatic: false, nowSeconds: 1 });
  expect(pose(buffer, "a", "b").x).toBe(3);
});

it.each([
  [link("", "b"), /two different frame names/],
  [link("b", "/b"), /two different frame names/],
  [link("a", "b", { x: NaN }), /not finite/],
  [link("a", "b", { yaw: Infinity }), /unit quaternion/],
  [
    { ...link("a", "b"), transform: { translation: { x: 0, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 0 } } },
    /w to 1/,
  ],
  [link("c", "a"), /loop/],
])("refuses a bad transform, and keeps the tree (%#)", (bad, message) => {
  const buffer = bufferOf(link("a", "b", { x: 1 }), link("b", "c", { x: 2 }));
  expect(() => buffer.add(bad, MOVING)).toThrow(message);
  expect(pose(buffer, "a", "c")).toEqual(near(3, 0));
});

it("lets a link be turned round once the old one has long been silent", () => {
  const buffer = bufferOf(link("a", "b", { x: 1 }));
  buffer.add(link("b", "a", { x: 5 }), { isStatic: false, nowSeconds: 60 });
  expect(pose(buffer, "a", "b")).toEqual(near(-5, 0));
});
