import { expect, it, vi } from "vitest";
import { cellsCosting, costmapOf, gridOf, SOURCE, scanOf, sensorAt, UNINFLATED } from "./support.js";

vi.mock("../../src/common/limits.js", async (original) => {
  const { LIMITS }: any = await original();
  return { LIMITS: { ...LIMITS, markBytes: 2 ** 23 } };
});

const ringOf = (beams, metres) => scanOf(new Array(beams).fill(metres), 0, (2 * Math.PI) / beams);

function cellsOfRing({ geometry }, { x, y }, { ranges, angle_increment: step }) {
  const ends = ranges.map((metres, beam) => ({
    x: x + metres * Math.cos(beam * step),
    y: y + metres * Math.sin(beam * step),
  }));
  return ends.map((end) => geometry.cellAt(end));
}

it("keeps every mark as it makes room for more marks, and for more beams", () => {
  const costmap = costmapOf(gridOf(400, 400, { resolution: 0.1 }), UNINFLATED);
  const expected = new Set<number>();
  for (let place = 0; place < 36; place++) {
    const sensor = { x: 3.013 + 6.5 * (place % 6), y: 3.027 + 6.5 * Math.floor(place / 6) };
    const ring = ringOf(500 + 101 * place, 2.4);
    costmap.applyScan(ring, sensorAt(sensor.x, sensor.y), SOURCE);
    for (const cell of cellsOfRing(costmap, sensor, ring)) expected.add(cell);
  }
  expect(cellsCosting(costmap, 254)).toEqual([...expected].sort((a, b) => a - b));
  costmap.applyScan(ringOf(2000, 9), sensorAt(3.013, 3.027), SOURCE);
  const cleared = new Set(cellsOfRing(costmap, { x: 3.013, y: 3.027 }, ringOf(500, 2.4)));
  expect(cellsCosting(costmap, 254)).toHaveLength(expected.size - cleared.size);
});

it.each([0, 9_999_872, -999_999_000])("tells apart marks 128 m from each other, from x = %i on", (x) => {
  const costmap = costmapOf(gridOf(1400, 20, { resolution: 0.1, x }), UNINFLATED);
  const [here, there] = [sensorAt(x + 1.05, 1.05), sensorAt(x + 129.05, 1.05)];
  for (const sensor of [here, there]) costmap.applyScan(scanOf([1]), sensor, SOURCE);
  expect(cellsCosting(costmap, 254)).toEqual([14_020, 15_300]);
  costmap.applyScan(scanOf([9]), there, SOURCE);
  expect(cellsCosting(costmap, 254)).toEqual([14_020]);
});

it.each([0.004, -0.004])("clears the mark of any one beam, the first and last too, at %f radians a beam", (step) => {
  for (const beam of [0, 1, 392, 784, 785, 1177, 1499]) {
    const costmap = costmapOf(gridOf(100, 100), UNINFLATED);
    const sensor = sensorAt(2.51, 2.52, 0.3);
    const open = new Array(1500).fill(9);
    costmap.applyScan(scanOf(open.with(beam, 2), -3, step), sensor, SOURCE);
    expect(cellsCosting(costmap, 254)).toHaveLength(1);
    costmap.applyScan(scanOf(open, -3, step), sensor, SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual([]);
  }
});

it("refuses a scan once the marks have filled their memory, keeps them, and takes scans again when they are cleared", () => {
  const costmap = costmapOf(gridOf(500, 500, { resolution: 0.2 }), UNINFLATED);
  const scanAt = (place) =>
    costmap.applyScan(ringOf(900, 2.4), sensorAt(3 + 6 * (place % 16), 3 + 6 * (place >> 4)), SOURCE);
  let [place, marked] = [0, 0];
  expect(() => {
    for (; place < 256; place++) {
      scanAt(place);
      marked = cellsCosting(costmap, 254).length;
    }
  }).toThrow(/marks have filled .* Set mark_lifetime, or clear the obstacles/);
  expect(cellsCosting(costmap, 254)).toHaveLength(marked);
  costmap.clearObstacles();
  scanAt(place);
  expect(cellsCosting(costmap, 254)).toHaveLength(marked / place);
});
