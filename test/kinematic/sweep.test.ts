import { expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { hubOf } from "../../src/geometry/polygon.js";
import { BlockedCells } from "../../src/kinematic/blocked-cells.js";
import { advance } from "../../src/kinematic/moves.js";
import { Sweep } from "../../src/kinematic/sweep.js";
import { emptyGrid } from "../replanner/world.js";
import { coveredCell } from "./checker.js";
import { pointsOf, SHAPES, vehicleWith } from "./support.js";

it.each(Object.entries(SHAPES))(
  "never calls a move of the %s clear that covers a cell, and seldom errs the other way",
  (_, footprint) => {
    const random = seededRandom(3);
    const world = emptyGrid(70, 70, 0.05);
    const robot = { footprint, minimum_turning_radius: 0 };
    const vehicle = vehicleWith({ footprint: pointsOf(footprint) }, 0.05);
    const counts = { clear: 0, blocked: 0, cautious: 0 };
    for (let run = 0; run < 400; run++) {
      world.data.fill(0);
      for (let i = 0; i < 10; i++) world.data[Math.floor(random() * world.data.length)] = 100;
      const sweep = new Sweep(vehicle, new BlockedCells(world.info, (cell) => world.data[cell] === 100));
      const from = { x: 25 + 20 * random(), y: 25 + 20 * random(), yaw: run % 5 === 0 ? 0 : 7 * random() };
      const move = { distance: run % 4 === 0 ? 0 : 16 * random() - 8, turn: run % 3 === 0 ? 0 : random() - 0.5 };
      const covers = Array.from({ length: 61 }, (_, i) => advance(from, move, i / 60)).some(({ x, y, yaw }) =>
        coveredCell(world, robot, { x: 0.05 * x, y: 0.05 * y, yaw }),
      );
      const isClear = sweep.isClear(from.x, from.y, from.yaw, move.distance, move.turn);
      expect(isClear && covers).toBe(false);
      counts[isClear ? "clear" : covers ? "blocked" : "cautious"]++;
    }
    expect(Math.min(counts.clear, counts.blocked)).toBeGreaterThan(80);
    expect(counts.cautious).toBeLessThan(12);
  },
);

it("reads the field at the origin, unless that is outside the footprint", () => {
  expect(hubOf(pointsOf(SHAPES.forklift))).toEqual({ centre: { x: 0, y: 0 }, radiusMetres: expect.closeTo(0.3) });
  expect(hubOf(pointsOf(SHAPES.trailer))).toEqual({
    centre: { x: expect.closeTo(-0.6), y: 0 },
    radiusMetres: expect.closeTo(0.2),
  });
});
