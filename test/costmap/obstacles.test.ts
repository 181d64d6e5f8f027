import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { Costmap } from "../../src/costmap/costmap.js";
import {
  boxOf,
  bruteForceCosts,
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

/** A 5 m square, with the sensor in the middle of cell (20, 20). */
const room = (shape = {}) => costmapOf(gridOf(100, 100, shape), UNINFLATED);
const HERE = sensorAt(1.025, 1.025);
const cellAt = (column, row) => row * 100 + column;

function cloudOf(points, { isBigEndian = false, bytes = 4 } = {}) {
  const step = 3 * bytes + 4;
  const view = new DataView(new ArrayBuffer(points.length * step));
  for (const [index, value] of points.flat().entries()) {
    view[`setFloat${8 * bytes}`](Math.floor(index / 3) * step + (index % 3) * bytes, value, !isBigEndian);
  }
  return {
    width: points.length,
    height: 1,
    fields: ["x", "y", "z"].map((name, axis) => ({ name, offset: axis * bytes, datatype: bytes === 4 ? 7 : 8 })),
    is_bigendian: isBigEndian,
    point_step: step,
    row_step: view.byteLength,
    data: new Uint8Array(view.buffer),
  };
}

describe("scans", () => {
  it("marks a return, clears unknown space up to it, and forgets it when a beam passes through", () => {
    const costmap = room({ fill: -1 });
    costmap.applyScan(scanOf([0.2]), HERE, SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual([cellAt(24, 20)]);
    expect(cellsCosting(costmap, 0)).toEqual([20, 21, 22, 23].map((column) => cellAt(column, 20)));
    costmap.applyScan(scanOf([9]), HERE, SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual([]);
    expect(cellsCosting(costmap, 0)).toHaveLength(61);
  });

  it("keeps a mark that is seen again from beyond the marking range", () => {
    const costmap = room();
    costmap.applyScan(scanOf([2]), sensorAt(1.825, 1.025), SOURCE);
    costmap.applyScan(scanOf([9, 2.8]), HERE, SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual([cellAt(76, 20)]);
  });

  it("never erases a wall of the map, or a return of the same scan", () => {
    const costmap = room();
    costmap.applyPatch(boxOf(22, 20, 1, 1, 100));
    costmap.applyScan(scanOf([0.5, 1]), HERE, SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual([cellAt(22, 20), cellAt(30, 20), cellAt(40, 20)]);
  });

  it.each([NaN, -Infinity, Infinity, 0.01, 10, -1, null])("neither marks nor clears for a range of %s", (range) => {
    const costmap = room({ fill: -1 });
    costmap.applyScan(scanOf([range]), HERE, SOURCE);
    expect(cellsCosting(costmap, 255)).toHaveLength(100 * 100);
  });

  it("follows the source's ranges and switches", () => {
    const counts = (ranges, source) => {
      const costmap = room({ fill: -1 });
      costmap.applyScan(scanOf(ranges), HERE, { ...SOURCE, ...source });
      return [cellsCosting(costmap, 0).length, cellsCosting(costmap, 254).length];
    };
    expect(counts([Infinity], { infIsValid: true })).toEqual([61, 0]);
    expect(counts([1], { raytraceMinRangeMetres: 0.5 })).toEqual([10, 1]);
    expect(counts([1], { obstacleMinRangeMetres: 1.5 })).toEqual([21, 0]);
    expect(counts([1], { marking: false })).toEqual([21, 0]);
    expect(counts([1], { clearing: false })).toEqual([0, 1]);
  });

  it("does not mirror the scan of an upside-down laser", () => {
    const costmap = room();
    costmap.applyScan(scanOf([0.5], Math.PI / 2), { ...HERE, rotation: { x: 1, y: 0, z: 0, w: 0 } }, SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual([cellAt(20, 10)]);
  });

  it("marks and clears in the right place on a turned map", () => {
    const costmap = room({ yaw: 0.7, fill: -1 });
    costmap.applyScan(scanOf([1], 0.3), sensorAt(0.4, 3, 0.2), SOURCE);
    const along = (metres) => costAt(costmap, 0.4 + metres * Math.cos(0.5), 3 + metres * Math.sin(0.5));
    expect([along(0), along(1), along(1.2)]).toEqual([0, 254, 255]);
    expect(cellsCosting(costmap, 0).length).toBeGreaterThan(17);
  });

  it("stops beams at the map's edge, and clears nothing from outside it", () => {
    const costmap = room({ fill: -1 });
    costmap.applyScan(scanOf([2], Math.PI), HERE, SOURCE);
    expect(cellsCosting(costmap, 0)).toEqual(Array.from({ length: 21 }, (_, column) => cellAt(column, 20)));
    costmap.applyScan(scanOf([1.525]), sensorAt(-1, 2.025), SOURCE);
    expect([cellsCosting(costmap, 0).length, cellsCosting(costmap, 254)]).toEqual([21, [cellAt(10, 40)]]);
  });

  it("starts beams at the sensor when the readings are in another frame", () => {
    const costmap = room({ fill: -1 });
    costmap.applyCloud(cloudOf([[4.025, 4.025, 0]]), sensorAt(0, 0), {
      ...SOURCE,
      origin: { x: 3.825, y: 4.025, z: 0 },
    });
    expect([cellsCosting(costmap, 0).length, cellsCosting(costmap, 254)]).toEqual([4, [cellAt(80, 80)]]);
  });

  it("clears only the marks of its own channel", () => {
    const costmap = room();
    costmap.applyScan(scanOf([0.5]), HERE, { ...SOURCE, channel: 4 });
    costmap.applyScan(scanOf([9]), HERE, SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual([cellAt(30, 20)]);
    costmap.applyScan(scanOf([9]), HERE, { ...SOURCE, channel: 4 });
    expect(cellsCosting(costmap, 254)).toEqual([]);
  });

  it("does no work for a scan that shows nothing new", () => {
    const costmap = costmapOf(gridOf(100, 100));
    const scan = scanOf(new Array(360).fill(0.8), 0, Math.PI / 180);
    costmap.applyScan(scan, HERE, SOURCE);
    costmap.update();
    costmap.applyScan(scan, HERE, SOURCE);
    costmap.applyPatch(boxOf(99, 99, 1, 1, -1));
    costmap.update();
    // The patch's own block, of which 4 cells are on the grid.
    expect(costmap.recomputedCells).toBe(4);
  });

  it("inflates as brute force does, scan after scan", () => {
    fc.assert(
      fc.property(fc.integer(), (seed) => {
        const random = seededRandom(seed);
        const grid = gridOf(50, 40);
        const costmap = costmapOf(grid);
        for (let step = 0; step < 5; step++) {
          const ranges = Array.from({ length: 40 }, () => 4 * random());
          costmap.applyScan(scanOf(ranges, 0, 0.157), sensorAt(2.5 * random(), 2 * random(), random()), SOURCE);
          updateAndCheckChanges(costmap);
          const data = grid.data.map((_, cell) => (costmap.isObstacle(cell) ? 100 : 0));
          expect(costmap.costs.join()).toBe(bruteForceCosts({ ...grid, data }, DEFAULTS).join());
        }
      }),
      { numRuns: 20 },
    );
  });

  it.each([
    [scanOf([1], NaN), HERE, /angle_min is NaN/],
    [{ ...scanOf([1]), range_max: 0 }, HERE, /range_max 0/],
    [scanOf(new Float32Array(100_001)), HERE, /past the limit/],
    [scanOf([1]), sensorAt(NaN, 0), /finite position/],
    [scanOf([1]), { ...HERE, rotation: { x: 0, y: 0, z: 0, w: 0 } }, /unit quaternion/],
  ])("refuses scan %#", (scan, sensor, message) => {
    const costmap = new Costmap(DEFAULTS);
    expect(() => costmap.applyScan(scan, sensor, SOURCE)).toThrow(message);
    expect(costmap.geometry).toBeUndefined();
  });
});

describe("point clouds", () => {
  it.each([{}, { isBigEndian: true }, { bytes: 8 }])("marks points within the height band, given %j", (layout) => {
    const costmap = room();
    const points = [
      [0.5, 0, -0.45],
      [1, 0, 0],
      [0, 0.5, 1.6],
      [NaN, 0, 0],
      [0, Infinity, 0],
    ];
    const source = { ...SOURCE, minHeightMetres: 0.1, maxHeightMetres: 2 };
    costmap.applyCloud(cloudOf(points, layout), sensorAt(1.025, 1.025, 0, 0.5), source);
    expect(cellsCosting(costmap, 254)).toEqual([cellAt(40, 20)]);
  });

  it.each([
    [{ width: 2 }, /need 32 bytes/],
    [{ fields: [] }, /no float field "x"/],
    [{ point_step: 8 }, /no float field "z"/],
    [{ width: 2e7, point_step: 0 }, /past the limit/],
  ])("refuses a cloud with %j", (fault, message) => {
    expect(() => room().applyCloud({ ...cloudOf([[1, 0, 0]]), ...fault }, HERE, SOURCE)).toThrow(message);
  });
});

describe("forgetting", () => {
  function marksAfter(forget, options = {}) {
    const costmap = costmapOf(gridOf(100, 100), options);
    costmap.applyPatch(boxOf(21, 21, 1, 1, 100));
    costmap.applyScan(scanOf([0.1, 0.5, 2]), HERE, SOURCE);
    costmap.update();
    forget(costmap);
    updateAndCheckChanges(costmap);
    expect(costmap.isObstacle(cellAt(21, 21))).toBe(true);
    return [22, 30, 60].filter((column) => costmap.costs[cellAt(column, 20)] === 254);
  }
  const centre = { x: 1.025, y: 1.025 };

  it("clears all, a square, or all but a square", () => {
    expect(marksAfter((costmap) => costmap.clearObstacles())).toEqual([]);
    expect(marksAfter((costmap) => costmap.clearObstacles({ centre, sideMetres: 1.2 }))).toEqual([60]);
    expect(marksAfter((costmap) => costmap.clearObstacles({ centre, sideMetres: 0.8, outside: true }))).toEqual([22]);
  });

  it("clears under the robot's circle or outline", () => {
    const footprint = [
      [0.1, 0.2],
      [0.1, 0.7],
      [-0.1, 0.7],
      [-0.1, 0.2],
    ].map(([x, y]) => ({ x, y }));
    const clear = (costmap) => costmap.clearFootprint({ ...centre, yaw: -Math.PI / 2 });
    expect(marksAfter(clear)).toEqual([30, 60]);
    expect(marksAfter(clear, { footprint })).toEqual([22, 60]);
  });
});
