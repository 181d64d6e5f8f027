import { describe, expect, it } from "vitest";
import { InputError } from "../../src/common/input-error.js";
import { Costmap } from "../../src/costmap/costmap.js";
import { MasterMemory } from "../../src/costmap/master/memory.js";
import {
  boxOf,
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

const rowOf = (data) => ({ ...gridOf(data.length, 1), data });
const stamped = (sec, frame_id = "map") => ({ stamp: { sec, nanosec: 0 }, frame_id });

function kindsHeard(costmap) {
  const kinds = [];
  costmap.subscribe(({ kind }) => kinds.push(kind));
  return kinds;
}

describe("whole grids", () => {
  it.each([
    ["an Int8Array", Int8Array.of(0, 100, -1, 99, 120)],
    ["a Uint8Array", Uint8Array.of(0, 100, 255, 99, 120)],
    ["a Buffer inside a larger one", Buffer.from([7, 0, 100, 255, 99, 120, 7]).subarray(1, 6)],
    ["an array", [0, 100, -1, 99, 120]],
    ["a Float32Array", Float32Array.of(0, 100, -1, 99, 120)],
  ])("reads %s, and does not keep it", (_, data) => {
    const costmap = new Costmap(UNINFLATED);
    costmap.setMap(rowOf(data));
    data.fill(0);
    costmap.update();
    expect([...costmap.costs]).toEqual([0, 254, 255, 0, 254]);
  });

  it("follows Nav2's options for the static layer", () => {
    const options = { ...UNINFLATED, trinary: false, lethalThreshold: 80, trackUnknownSpace: false };
    expect([...costmapOf(rowOf([0, 40, 79, 80, -1]), options).costs]).toEqual([0, 127, 250, 254, 0]);
  });

  it("takes a costmap as it is, and publishes it back unchanged", () => {
    const values = Int8Array.from({ length: 102 }, (_, index) => index - 1);
    const costmap = costmapOf(rowOf(values), { mapType: "costmap" });
    expect([-1, 0, 1, 2, 98, 99, 100].map((value) => costmap.costs[value + 1])).toEqual([255, 0, 1, 4, 252, 253, 254]);
    expect(costmap.toOccupancyGrid().data).toEqual(values);
  });

  it("inflates sensed obstacles on a costmap, but not its own", () => {
    const costmap = costmapOf(gridOf(60, 60), { mapType: "costmap" });
    costmap.applyPatch(boxOf(5, 5, 1, 1, 100));
    costmap.applyScan(scanOf([1]), sensorAt(1.025, 2.025), SOURCE);
    expect([costAt(costmap, 0.325, 0.275), costAt(costmap, 2.075, 2.025)]).toEqual([0, 253]);
  });

  it("honours the origin's yaw", () => {
    const grid = gridOf(4, 2, { resolution: 1, x: 10, y: 20, yaw: Math.PI / 2 });
    grid.data[3] = 100;
    const costmap = costmapOf(grid, UNINFLATED);
    expect(costAt(costmap, 9.5, 23.5)).toBe(254);
    expect(costmap.toOccupancyGrid().info.origin.orientation.z).toBeCloseTo(Math.SQRT1_2);
  });

  it("says nothing of a grid that differs only by float32 rounding, and everything of one that moved", () => {
    const costmap = costmapOf(gridOf(500, 20, { resolution: 1 / 30, x: -15.1 }));
    const kinds = kindsHeard(costmap);
    costmap.setMap(gridOf(500, 20, { resolution: Math.fround(1 / 30), x: Math.fround(-15.1) }));
    costmap.update();
    expect(kinds).toEqual([]);
    costmap.setMap(gridOf(500, 20, { resolution: 1 / 30, x: -15.09 }));
    costmap.update();
    expect(kinds).toEqual(["everything"]);
  });

  it("finds single differences anywhere in a large grid", () => {
    const grid = gridOf(701, 300);
    const costmap = costmapOf(grid, UNINFLATED);
    const cells = [0, 127, 128, 65_535, 65_536, 701 * 300 - 1];
    for (const cell of cells) grid.data[cell] = 100;
    costmap.setMap(grid);
    updateAndCheckChanges(costmap);
    expect([...costmap.costs.keys()].filter((cell) => costmap.costs[cell])).toEqual(cells);
  });

  it("reports everything when most of a large grid changes, and lists cells again afterwards", () => {
    const costmap = costmapOf(gridOf(600, 600));
    const kinds = kindsHeard(costmap);
    costmap.setMap(gridOf(600, 600, { fill: -1 }));
    costmap.update();
    expect(costmap.costs.every((cost) => cost === 255)).toBe(true);
    costmap.applyPatch(boxOf(1, 1, 1, 1, 0));
    costmap.update();
    expect(kinds).toEqual(["everything", "cells"]);
  });

  it("keeps the map, patches and sensed obstacles when options change", () => {
    const costmap = costmapOf(gridOf(60, 60), UNINFLATED);
    costmap.applyPatch(boxOf(5, 5, 1, 1, 100));
    costmap.applyScan(scanOf([1]), sensorAt(1.025, 2.025), SOURCE);
    costmap.configure(DEFAULTS);
    expect([costAt(costmap, 0.325, 0.275), costAt(costmap, 2.075, 2.025)]).toEqual([253, 253]);
    const kinds = kindsHeard(costmap);
    costmap.configure({ ...DEFAULTS });
    costmap.update();
    expect(kinds).toEqual([]);
  });
});

describe("bad maps and patches", () => {
  const withInfo = (info, data: unknown = [0]) => ({ info: { ...gridOf(1, 1).info, ...info }, data });
  const position = { x: 0, y: 0 };

  it.each([
    [withInfo({}, [0, 0]), /1 × 1 cells but has 2 values/],
    [withInfo({}, [NaN]), /Value 0 of the map is NaN/],
    [withInfo({}, [256]), /is 256/],
    [withInfo({ width: 0 }, []), /above 0/],
    [withInfo({ width: 1e5, height: 1e5 }), /past the limit/],
    [withInfo({ resolution: 0 }), /resolution is 0/],
    [withInfo({ width: 3000, resolution: 1e-5 }, new Int8Array(3000)), /Lower inflation_radius/],
    [withInfo({ origin: { position: { x: NaN, y: 0 } } }), /origin is \(NaN/],
    [withInfo({ origin: { position, orientation: { x: 1, y: 0, z: 0, w: 0 } } }), /only turn about z/],
    [{}, /OccupancyGrid's shape/],
  ])("refuses map %# and keeps the last", (grid, message) => {
    const costmap = costmapOf(rowOf([0, 100]));
    expect(() => costmap.setMap(grid)).toThrow(message);
    costmap.update();
    expect([...costmap.costs]).toEqual([253, 254]);
  });

  it("reads an all-zero quaternion as no turn", () => {
    const grid = withInfo({ origin: { position, orientation: { x: 0, y: 0, z: 0, w: 0 } } });
    expect(costmapOf(grid).geometry.origin.yaw).toBe(0);
  });

  it.each([
    [boxOf(9, 0, 2, 1, 100), /out of bounds/],
    [boxOf(-1, 0, 2, 1, 100), /out of bounds/],
    [boxOf(0.5, 0, 2, 1, 100), /out of bounds/],
    [{ ...boxOf(0, 0, 2, 2, 100), data: [100] }, /has 1 values/],
    [{ ...boxOf(0, 0, 2, 1, 100), data: [100, NaN] }, /NaN/],
    [{ ...boxOf(0, 0, 1, 1, 100), header: stamped(49) }, /previous map/],
    [{ ...boxOf(0, 0, 1, 1, 100), header: stamped(51, "odom") }, /frame "odom"/],
  ])("refuses patch %# whole", (patch, message) => {
    const costmap = costmapOf({ ...gridOf(10, 10), header: stamped(50) });
    expect(() => costmap.applyPatch(patch)).toThrow(message);
    costmap.update();
    expect(Math.max(...costmap.costs)).toBe(0);
  });

  it.each([stamped(0), stamped(50), stamped(51, "/map"), stamped(51, ""), undefined])(
    "takes a patch with %j",
    (header) => {
      const costmap = costmapOf({ ...gridOf(10, 10), header: stamped(50) });
      costmap.applyPatch({ ...boxOf(0, 0, 1, 1, 100), header });
      expect(costAt(costmap, 0, 0)).toBe(254);
    },
  );

  it("refuses a patch before any map", () => {
    expect(() => new Costmap(DEFAULTS).applyPatch(boxOf(0, 0, 1, 1, 0))).toThrow(InputError);
  });
});

describe("work", () => {
  function workFor(side, patches) {
    const costmap = costmapOf(gridOf(side, side, { resolution: 0.03 }));
    for (const patch of patches) costmap.applyPatch(patch);
    costmap.update();
    return costmap.recomputedCells;
  }
  const box = boxOf(50, 50, 20, 20, 100);
  /** Inflation reaches 19 cells, and rows are worked out in blocks of 16. */
  const expectBoxes = (cells, count) => {
    expect(cells).toBeGreaterThan(count * (58 * 58 - (4 - Math.PI) * 20 * 20));
    expect(cells).toBeLessThanOrEqual(count * 58 * 80);
  };

  it("covers a box and its inflation, whatever the map's size", () => {
    expectBoxes(workFor(200, [box]), 1);
    expect(workFor(1500, [box])).toBe(workFor(200, [box]));
  });

  it("does not join distant patches", () => {
    expectBoxes(workFor(600, [box, { ...box, x: 500 }, { ...box, y: 500 }]), 3);
  });

  it("is the same for a whole grid with that box changed", () => {
    const costmap = costmapOf(gridOf(300, 300, { resolution: 0.03 }));
    const grid = gridOf(300, 300, { resolution: 0.03 });
    for (let row = 50; row < 70; row++) grid.data.fill(100, row * 300 + 50, row * 300 + 70);
    costmap.setMap(grid);
    costmap.update();
    expect(costmap.recomputedCells).toBe(workFor(300, [box]));
  });

  it("holds under 2½ bytes a cell, and under 6 with scans and a keepout mask", () => {
    const costmap = costmapOf(gridOf(1000, 1000));
    expect(costmap.memoryBytes / 1e6).toBeLessThan(2.5);
    costmap.applyScan(scanOf([1]), sensorAt(1, 1), SOURCE);
    costmap.setKeepoutMask(gridOf(1000, 1000));
    costmap.update();
    expect(costmap.memoryBytes / 1e6).toBeLessThan(5.8);
  });
});

it("refuses a grid that is too long and thin for its memory", () => {
  const curve = { reachCells: 0, costs: Uint8Array.of(254) };
  expect(() => new MasterMemory({ width: 1, height: 200_000_000 }, curve)).toThrow(/too long for its width. Crop it/);
});
