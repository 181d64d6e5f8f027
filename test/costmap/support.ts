import { expect } from "vitest";
import { Costmap } from "../../src/costmap/costmap.js";

export const DEFAULTS = {
  mapType: "map",
  inscribedRadiusMetres: 0.22,
  inflationRadiusMetres: 0.55,
  costScalingFactor: 3,
  scanGridMetresPerCell: 0.05,
} as const;
export const UNINFLATED = { ...DEFAULTS, inscribedRadiusMetres: 0, inflationRadiusMetres: 0 };
export const SOURCE = {
  obstacleMinRangeMetres: 0,
  obstacleMaxRangeMetres: 2.5,
  raytraceMinRangeMetres: 0,
  raytraceMaxRangeMetres: 3,
};

const turn = (yaw) => ({ x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) });

export function gridOf(width, height, { resolution = 0.05, x = 0, y = 0, yaw = 0, fill = 0 } = {}) {
  const origin = { position: { x, y }, orientation: turn(yaw) };
  return { info: { resolution, width, height, origin }, data: new Int8Array(width * height).fill(fill) };
}

export const boxOf = (x, y, width, height, value) => ({
  x,
  y,
  width,
  height,
  data: new Int8Array(width * height).fill(value),
});

export const sensorAt = (x, y, yaw = 0, z = 0) => ({ translation: { x, y, z }, rotation: turn(yaw) });

export const scanOf = (ranges, angle_min = 0, angle_increment = 0) => ({
  angle_min,
  angle_increment,
  range_min: 0.05,
  range_max: 10,
  ranges,
});

export function costmapOf(grid, options: object = DEFAULTS) {
  const costmap = new Costmap({ ...DEFAULTS, ...options });
  costmap.setMap(grid);
  costmap.update();
  return costmap;
}

export function costAt(costmap, x, y) {
  costmap.update();
  return costmap.costs[costmap.geometry.cellAt({ x, y })];
}

export function cellsCosting(costmap, cost) {
  costmap.update();
  return [...costmap.costs.keys()].filter((cell) => costmap.costs[cell] === cost);
}

/** Updates, and checks that subscribers heard of exactly the cells that changed, with their old costs. */
export function updateAndCheckChanges(costmap) {
  const before = costmap.costs.slice();
  const heard = [];
  const unsubscribe = costmap.subscribe((changes) => {
    changes.forEach((cell, previousCost) => {
      heard.push([cell, previousCost]);
    });
  });
  costmap.update();
  unsubscribe();
  const changed = [...before.entries()].filter(([cell, cost]) => costmap.costs[cell] !== cost);
  expect(heard.join(" ")).toBe(changed.join(" "));
}

/** Nav2's rule, from the distance between every pair of cells. */
export function bruteForceCosts({ info: { width, resolution }, data }, options) {
  const { inscribedRadiusMetres: inscribed, inflationRadiusMetres, costScalingFactor } = options;
  const isSource = (value) => value === 100 || (value === -1 && options.inflateAroundUnknown);
  const sources = [...data.keys()].filter((cell) => isSource(data[cell]));
  return Uint8Array.from(data, (value, cell) => {
    let squared = Infinity;
    for (const source of sources) {
      const rows = Math.floor(source / width) - Math.floor(cell / width);
      squared = Math.min(squared, rows ** 2 + ((source % width) - (cell % width)) ** 2);
    }
    const metres = Math.sqrt(squared) * resolution;
    if (squared === 0) return 254;
    if (metres <= inscribed + 1e-9) return 253;
    const isInflated = Math.sqrt(squared) <= Math.ceil(inflationRadiusMetres / resolution - 1e-9);
    const cost = isInflated ? Math.trunc(252 * Math.exp(-costScalingFactor * (metres - inscribed))) : 0;
    return value === -1 && !(options.inflateUnknown && cost > 0) ? 255 : cost;
  });
}
