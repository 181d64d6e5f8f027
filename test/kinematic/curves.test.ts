import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { wrapAngle } from "../../src/geometry/headings.js";
import { curvesBetween } from "../../src/kinematic/curves.js";
import { advance } from "../../src/kinematic/moves.js";
import { vehicleWith } from "./support.js";

/** Made by ompl_lengths.py. */
const OMPL = JSON.parse(readFileSync(new URL("ompl-lengths.json", import.meta.url), "utf8"));
const ORIGIN = { x: 0, y: 0, yaw: 0, gear: 0 };

it.each([
  ["Dubins", false, 3],
  ["Reeds-Shepp", true, 4],
])("finds the %s lengths that OMPL does", (_, reverses, column) => {
  const vehicle = vehicleWith({ reverses });
  for (const row of OMPL) {
    const [x, y, yaw] = row;
    expect(curvesBetween(vehicle, ORIGIN, { x, y, yaw, gear: 0 })[0].cost, `to ${row}`).toBeCloseTo(row[column], 5);
  }
});

it("ends every curve at the goal, with no turn too tight and no reversing unless allowed", () => {
  const number = fc.integer({ min: -5000, max: 5000 }).map((n) => n / 1000);
  const pose = fc.record({ x: number, y: number, yaw: number, gear: fc.constant(0) });
  fc.assert(
    fc.property(pose, pose, fc.boolean(), fc.boolean(), (from, to, reverses, turnsInPlace) => {
      const curves = curvesBetween(vehicleWith({ reverses, turnsInPlace, turningRadiusMetres: 1.3 }), from, to);
      expect(curves.length).toBeGreaterThan(0);
      for (const { moves } of curves) {
        const end = moves.reduce((at, move) => advance(at, move), from);
        expect(Math.hypot(end.x - to.x, end.y - to.y, wrapAngle(end.yaw - to.yaw))).toBeLessThan(1e-5);
        const isTooTight = ({ distance, turn }) => Math.abs(turn) * 1.3 > Math.abs(distance) + 1e-9;
        expect(moves.filter((move) => isTooTight(move) && !(turnsInPlace && move.distance === 0))).toEqual([]);
        expect(moves.filter(({ distance }) => distance < 0 && !reverses)).toEqual([]);
      }
    }),
  );
});

it("drives round rather than back, once reversing or changing gear costs enough", () => {
  const behind = { x: -1, y: 0, yaw: 0, gear: 0 };
  const distances = (options, from = ORIGIN) =>
    curvesBetween(vehicleWith({ reverses: true, ...options }), from, behind)[0].moves.map(({ distance }) => distance);
  expect(distances({})).toEqual([-1]);
  expect(Math.min(...distances({ reversePenalty: 10 }))).toBeGreaterThan(0);
  expect(Math.min(...distances({ gearChangeMetres: 10 }, { ...ORIGIN, gear: 1 }))).toBeGreaterThan(0);
});
