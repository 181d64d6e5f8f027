import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../src/common/input-error.js";
import { Costmap } from "../../src/costmap/costmap.js";
import { boxOf, DEFAULTS, gridOf, SOURCE, scanOf, sensorAt } from "./support.js";

const WILD = [
  NaN,
  Infinity,
  -Infinity,
  -1,
  0,
  0.5,
  3,
  1e-9,
  1e-300,
  1e6,
  1e9,
  2 ** 31,
  2 ** 32,
  1e300,
  undefined,
  null,
  "7",
  [],
];

const CLOUD = {
  width: 2,
  height: 1,
  fields: ["x", "y", "z"].map((name, axis) => ({ name, offset: 4 * axis, datatype: 7 })),
  is_bigendian: false,
  point_step: 12,
  row_step: 24,
  data: new Uint8Array(Float32Array.of(0.4, 0.1, 0, -0.3, 3e38, 0).buffer),
};
const CALLS = [
  ["setMap", gridOf(30, 20, { x: -0.21 })],
  ["setMap", { ...gridOf(2, 2), data: [0, 100, -1, 0] }],
  [
    "applyPatch",
    { ...boxOf(0, 0, 2, 1, 0), header: { stamp: { sec: 1, nanosec: 0 }, frame_id: "map" }, data: [100, 0] },
  ],
  ["setKeepoutMask", gridOf(3, 3, { fill: 100, yaw: 0.3 })],
  ["applyScan", scanOf([0.5, 0.7, 4], 0, 1), sensorAt(0.3, 0.3)],
  ["applyCloud", CLOUD, sensorAt(0.5, 0.3)],
  ["include", { x: 4, y: -3 }],
  ["clearFootprint", { x: 0.6, y: 0.3, yaw: 0 }],
  ["clearObstacles", { centre: { x: 0.6, y: 0.3 }, sideMetres: 0.4 }],
];

/** Every field of the arguments, at any depth. */
function fieldsOf(value) {
  if (typeof value !== "object" || ArrayBuffer.isView(value)) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...fieldsOf(value[key])]);
}

it("takes or refuses wild input, and a refusal changes nothing", () => {
  const call = fc.record({
    template: fc.constantFrom(...CALLS),
    damage: fc.array(fc.tuple(fc.nat(), fc.constantFrom(...WILD)), { maxLength: 2 }),
  });
  fc.assert(
    fc.property(fc.array(call, { minLength: 4, maxLength: 10 }), (calls) => {
      // The twin is given only what was taken, and works its costs out once, at the end.
      const [costmap, twin] = [new Costmap(DEFAULTS), new Costmap(DEFAULTS)];
      for (const { template, damage } of calls) {
        const [method, ...args] = structuredClone(template);
        const fields = args.flatMap(fieldsOf);
        for (const [index, value] of damage) {
          const [owner, key] = fields[index % fields.length];
          owner[key] = value;
        }
        if (args.length === 2) args.push(SOURCE);
        try {
          costmap[method](...args);
        } catch (error) {
          if (error instanceof InputError) continue;
          throw error;
        }
        twin[method](...args);
        costmap.update();
      }
      twin.update();
      expect(costmap.geometry).toEqual(twin.geometry);
      expect(Buffer.compare(costmap.costs, twin.costs)).toBe(0);
    }),
    { numRuns: 1000 },
  );
});
