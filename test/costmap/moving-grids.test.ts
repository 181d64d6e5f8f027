import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { Costmap } from "../../src/costmap/costmap.js";
import {
  boxOf,
  cellsCosting,
  costAt,
  costmapOf,
  DEFAULTS,
  gridOf,
  SOURCE,
  scanOf,
  sensorAt,
  UNINFLATED,
  updateAndCheckChanges,
} from "./support.js";

const HERE = sensorAt(1.025, 1.025);
const ALL_ROUND = scanOf(new Array(720).fill(9), 0, Math.PI / 360);

function withMarkAhead(shape = {}) {
  const costmap = costmapOf(gridOf(80, 80, shape), UNINFLATED);
  costmap.applyScan(scanOf([1]), HERE, SOURCE);
  return costmap;
}

describe("a map that moves", () => {
  it("keeps sensed cells exactly when a window rolls, and forgets those that leave it", () => {
    const costmap = withMarkAhead({ fill: -1 });
    costmap.setMap(gridOf(80, 80, { x: 1.5, y: -0.35, fill: -1 }));
    expect(cellsCosting(costmap, 254)).toEqual([costmap.geometry.cellAt({ x: 2.025, y: 1.025 })]);
    expect(cellsCosting(costmap, 0)).toHaveLength(10);
    costmap.setMap(gridOf(80, 80, { x: 50 }));
    costmap.setMap(gridOf(80, 80));
    expect(cellsCosting(costmap, 254)).toEqual([]);
  });

  it("keeps a mark in the one cell that holds its point, through any number of shifts, turns and changes of cell", () => {
    fc.assert(
      fc.property(fc.integer(), fc.boolean(), (seed, mayTurn) => {
        const random = seededRandom(seed);
        const costmap = withMarkAhead();
        for (let step = 0; step < 25; step++) {
          const turned = mayTurn ? { yaw: 0.4 * random(), resolution: 0.05 + 0.02 * random() } : {};
          costmap.setMap(gridOf(90 + step, 90, { x: -random(), y: -1 - random(), ...turned }));
          expect(cellsCosting(costmap, 254)).toEqual([costmap.geometry.cellAt({ x: 2.025, y: 1.025 })]);
        }
      }),
      { numRuns: 15 },
    );
  });

  it("does not bring back a carried mark that was cleared", () => {
    const costmap = withMarkAhead();
    costmap.setMap(gridOf(80, 80, { x: -0.02, y: -0.02 }));
    costmap.applyScan(ALL_ROUND, HERE, SOURCE);
    costmap.setMap(gridOf(80, 80, { x: -0.03, y: -0.01 }));
    expect(cellsCosting(costmap, 254)).toEqual([]);
  });

  it("keeps seen space free, and claims none that was not seen", () => {
    const costmap = costmapOf(gridOf(80, 80, { fill: -1 }), UNINFLATED);
    costmap.applyScan(ALL_ROUND, HERE, { ...SOURCE, raytraceMaxRangeMetres: 0.8 });
    const [before, { geometry }] = [new Set(cellsCosting(costmap, 0)), costmap];
    costmap.setMap(gridOf(80, 80, { x: -0.02, y: -0.53, yaw: 0.3, fill: -1 }));
    const after = cellsCosting(costmap, 0);
    expect(after.length).toBeGreaterThan(0.85 * before.size);
    expect(after.every((cell) => before.has(geometry.cellAt(costmap.geometry.centreOf(cell))))).toBe(true);
  });
});

describe("a grid built from scans", () => {
  function scanned() {
    const costmap = new Costmap(DEFAULTS);
    costmap.applyScan(scanOf([1]), HERE, SOURCE);
    return costmap;
  }

  it("does not exist before the first scan", () => {
    const costmap = new Costmap(DEFAULTS);
    expect([costmap.include({ x: 0, y: 0 }), costmap.geometry]).toEqual([false, undefined]);
  });

  it("grows to hold a goal, and keeps what was seen", () => {
    const costmap = scanned();
    expect(costmap.include({ x: -40, y: 25 })).toBe(true);
    expect([costAt(costmap, -40, 25), costAt(costmap, 1.1, 1.025), costAt(costmap, 2.025, 1.025)]).toEqual([
      255, 0, 254,
    ]);
    expect(costmap.hasMap).toBe(false);
  });

  it("grows only a few times on a long drive", () => {
    const costmap = scanned();
    const geometries = new Set();
    for (let x = 0; x < 200; x += 0.5) {
      costmap.applyScan(scanOf([2]), sensorAt(x, 1), SOURCE);
      geometries.add(costmap.geometry);
    }
    expect(geometries.size).toBeLessThan(14);
  });

  it.each([
    [1e6, 0],
    [1e9, 0],
    [5000, 0],
    [400, 400],
    [NaN, 0],
    [1e300, 0],
  ])("does not grow for a goal at (%d, %d)", (x, y) => {
    const costmap = scanned();
    const { geometry } = costmap;
    expect(costmap.include({ x, y })).toBe(false);
    expect(costmap.geometry).toBe(geometry);
  });

  it("follows a sensor that jumps far away", () => {
    const costmap = scanned();
    costmap.applyScan(scanOf([1]), sensorAt(500_000.025, 4_000_000.025), SOURCE);
    expect(costAt(costmap, 500_001.025, 4_000_000.025)).toBe(254);
    expect(costmap.geometry.cellCount).toBeLessThan(100_000);
  });

  it("keeps its marks when its cells change size, and when a map arrives", () => {
    const costmap = scanned();
    costmap.configure({ ...DEFAULTS, scanGridMetresPerCell: 0.1 });
    expect([costmap.geometry.metresPerCell, costAt(costmap, 2.025, 1.025)]).toEqual([0.1, 254]);
    costmap.setMap(gridOf(100, 100, { resolution: 0.03 }));
    expect([costAt(costmap, 2.025, 1.025), costmap.include({ x: 4, y: 1 })]).toEqual([254, false]);
  });
});

describe("keepout zones", () => {
  const zone = (shape = {}) => gridOf(10, 10, { x: 1, y: 1, fill: 100, ...shape });

  it("block without inflation, are no obstacles, and come and go with exact changes", () => {
    const costmap = costmapOf(gridOf(60, 60));
    costmap.setKeepoutMask(zone());
    updateAndCheckChanges(costmap);
    expect([cellsCosting(costmap, 254).length, cellsCosting(costmap, 0).length]).toEqual([100, 3500]);
    expect(costmap.isObstacle(costmap.geometry.cellAt({ x: 1.2, y: 1.2 }))).toBe(false);
    costmap.setKeepoutMask(undefined);
    updateAndCheckChanges(costmap);
    expect(cellsCosting(costmap, 0)).toHaveLength(3600);
  });

  it("raise lower and unknown costs, and leave the rest", () => {
    const costmap = costmapOf({ ...gridOf(5, 1), data: [0, -1, 100, 0, -1] }, UNINFLATED);
    costmap.setKeepoutMask({ ...gridOf(5, 1), data: [50, 50, 50, -1, 0] });
    costmap.update();
    expect([...costmap.costs]).toEqual([127, 127, 254, 0, 255]);
  });

  it("tell the cost that lies under them", () => {
    const [plain, zoned] = [costmapOf(gridOf(60, 60)), costmapOf(gridOf(60, 60))];
    zoned.setKeepoutMask(zone());
    for (const costmap of [plain, zoned]) {
      costmap.applyPatch(boxOf(17, 24, 2, 2, 100));
      costmap.update();
    }
    expect(zoned.costs.map((_, cell) => zoned.costUnderKeepout(cell))).toEqual(plain.costs);
  });

  it("wait for a map, add up by name, and cover their whole area on any lattice", () => {
    const costmap = new Costmap(UNINFLATED);
    costmap.setKeepoutMask(zone({ yaw: 0.5 }), "slanted");
    costmap.setKeepoutMask(gridOf(1, 1, { x: 2.501, y: 2.501, resolution: 0.005, fill: 100 }), "speck");
    for (const x of [0, -0.013, -0.027]) {
      costmap.setMap(gridOf(60, 60, { x }));
      for (let step = 0; step < 100; step++) {
        const [u, v] = [0.001 + 0.055 * (step % 10), 0.001 + 0.055 * Math.floor(step / 10)];
        const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
        expect(costAt(costmap, 1 + u * cos - v * sin, 1 + u * sin + v * cos)).toBe(254);
      }
      expect(costAt(costmap, 2.503, 2.503)).toBe(254);
      expect(cellsCosting(costmap, 254).length).toBeLessThan(145);
    }
  });
});
