import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { cellsCosting, costmapOf, gridOf, SOURCE, scanOf, sensorAt, UNINFLATED } from "./support.js";

const [WIDTH, HEIGHT] = [70, 50];

/** Beam by beam, in grid coordinates: the cells in which it crosses a centre line that lies across its way. */
function cellsCrossed(from, to) {
  const [ahead, aside] = Math.abs(to.y - from.y) > Math.abs(to.x - from.x) ? ["y", "x"] : ["x", "y"];
  const cells = [];
  for (let line = 0.5; line < Math.max(WIDTH, HEIGHT); line++) {
    const share = (line - from[ahead]) / (to[ahead] - from[ahead]);
    const { x, y } = { [ahead]: line, [aside]: from[aside] + share * (to[aside] - from[aside]) };
    if (share >= 0 && share <= 1 && x >= 0 && y >= 0 && x < WIDTH && y < HEIGHT) cells.push((y | 0) * WIDTH + (x | 0));
  }
  return cells;
}

it("frees the unknown cells that a beam crosses, and no others", () => {
  const world = fc.record({
    seed: fc.integer(),
    beams: fc.constantFrom(1, 7, 90, 360, 1500),
    fanRadians: fc.constantFrom(0, 1, -4, 2 * Math.PI, -2 * Math.PI, 9),
    yaw: fc.constantFrom(0, 0.6, Math.PI),
    roughness: fc.constantFrom(0, 0.03, 2),
    raytraceMinRangeMetres: fc.constantFrom(0, 0.4),
    raytraceMaxRangeMetres: fc.constantFrom(1, 50),
  });
  const property = fc.property(world, ({ seed, beams, fanRadians, yaw, roughness, ...reach }) => {
    const random = seededRandom(seed);
    const costmap = costmapOf(gridOf(WIDTH, HEIGHT, { yaw, fill: -1 }), UNINFLATED);
    const { geometry } = costmap;
    const expected = new Set();
    for (let scan = 0; scan < 3; scan++) {
      const from = { x: WIDTH * random(), y: HEIGHT * random() };
      const sensor = geometry.toWorld(from.x, from.y);
      const heading = 7 * random();
      const ranges = Array.from({ length: beams }, (_, beam) =>
        beam > 0 && random() < 0.02 ? NaN : 1.3 + Math.sin(beam / 40) + roughness * random(),
      );
      const source = { ...SOURCE, ...reach, marking: false };
      costmap.applyScan(scanOf(ranges, 0, fanRadians / beams), sensorAt(sensor.x, sensor.y, heading), source);
      const crossed = ranges.flatMap((range, beam) => {
        const [angle, metres] = [heading + (beam * fanRadians) / beams, Math.min(range, reach.raytraceMaxRangeMetres)];
        const end = { x: sensor.x + metres * Math.cos(angle), y: sensor.y + metres * Math.sin(angle) };
        return cellsCrossed(from, geometry.toGrid(end));
      });
      for (const cell of [geometry.cellAt(sensor), ...crossed]) {
        const { x, y } = geometry.centreOf(cell);
        if (Math.hypot(x - sensor.x, y - sensor.y) >= reach.raytraceMinRangeMetres) expected.add(cell);
      }
      expect(cellsCosting(costmap, 0).join()).toBe([...expected].sort((a: any, b: any) => a - b).join());
    }
  });
  fc.assert(property, { numRuns: 120 });
});
