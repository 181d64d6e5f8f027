import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { findCollision } from "../../src/replanner/collision.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { BARE, distance, emptyGrid, fill, lengthOf, PLANNERS, replannerOn } from "./world.js";

const numRuns = 4 * Number(process.env.WAYFRONT_RUNS ?? 40);
const CELL = 0.05;
const EVERY_POLL = { shouldYield: () => true };

function gridWith(width, height, ...boxes) {
  const grid = emptyGrid(width, height, CELL);
  for (const [x, y, columns, rows] of boxes) fill(grid, x, y, columns, rows);
  return grid;
}

function inSlices(replanner, between = () => {}) {
  const slices = [replanner.replan(EVERY_POLL)];
  while (slices.at(-1).status === "timeout" && slices.length < 100) {
    between();
    slices.push(replanner.replan(EVERY_POLL));
  }
  const work = slices.map(({ expansions }) => expansions);
  return { last: slices.at(-1), most: Math.max(...work), total: work.reduce((sum, count) => sum + count) };
}

/** From the map and the mask alone, by relaxing every cell until nothing changes. Distances are in cells. */
function truthOf(map, mask, radius, start) {
  const { width, height } = map.info;
  const cellOf = ({ x, y }) => Math.floor(y / CELL) * width + Math.floor(x / CELL);
  const centres = Array.from(map.data, (_, cell) => ({ x: cell % width, y: Math.floor(cell / width) }));
  const walls = centres.filter((_, cell) => map.data[cell] === 100);
  const clearance = centres.map((centre) => walls.reduce((least, wall) => Math.min(least, distance(centre, wall)), 99));
  const isNear = (cell) => clearance[cell] <= radius / CELL;
  const isBlocked = (cell) => isNear(cell) || mask.data[cell] > 0;
  const touches = (from, to) => clearance[to] > 0 && mask.data[to] <= mask.data[from] && (isNear(from) || !isNear(to));
  const own = cellOf(start);
  const lengths = centres.map((_, cell) => (cell === own ? 0 : Infinity));
  for (let changed = true; changed; ) {
    changed = false;
    for (const [cell, { x, y }] of centres.entries()) {
      for (let move = 0; move < 9 && lengths[cell] < Infinity && isBlocked(cell); move++) {
        const [dx, dy] = [(move % 3) - 1, Math.floor(move / 3) - 1];
        const next = cell + dy * width + dx;
        if (x + dx < 0 || x + dx >= width || y + dy < 0 || y + dy >= height) continue;
        if (lengths[cell] + Math.hypot(dx, dy) >= lengths[next]) continue;
        if (![next, cell + dx, next - dx].every((to) => touches(cell, to))) continue;
        if (isNear(next) && clearance[next] < clearance[own] - 0.5) continue;
        lengths[next] = lengths[cell] + Math.hypot(dx, dy);
        changed = true;
      }
    }
  }
  const shortest = Math.min(...lengths.filter((_, cell) => !isBlocked(cell)));
  return { cellOf, centres, clearance, isBlocked, own, shortest };
}

describe.each(PLANNERS)("the way out, with %s", (planner) => {
  const zoned = (map, mask, start, goal, parameters = {}) => {
    const replanner = replannerOn(map, start, goal, { planner, ...parameters });
    replanner.setKeepoutMask(mask);
    return replanner;
  };
  const deepInZone = () =>
    zoned(gridWith(400, 400), gridWith(400, 400, [40, 40, 160, 160]), { x: 6.02, y: 6.02 }, { x: 19, y: 19 });

  it.each([80, 4, 2])("does not cross a band of %i cells that the robot has clipped by 1 cm", (cells) => {
    const replanner = zoned(
      gridWith(200, 100),
      gridWith(200, 100, [60, 0, cells, 100]),
      { x: 3.01, y: 2.5 },
      { x: 9, y: 2.5 },
    );
    expect(replanner.replan()).toMatchObject({
      status: "no-path",
      reason: expect.stringMatching(/keepout.*not cross/),
    });
  });

  it("says that the robot is shut in a zone, or between a wall and a zone", () => {
    const [map, goal] = [gridWith(80, 40, [40, 0, 1, 40]), { x: 3.5, y: 1 }];
    expect(zoned(map, gridWith(80, 40, [0, 0, 40, 40]), { x: 1, y: 1 }, goal).replan()).toMatchObject({
      status: "start-occupied",
      reason: expect.stringContaining("is in a keepout zone"),
    });
    expect(zoned(map, gridWith(80, 40, [44, 0, 16, 40]), { x: 2.12, y: 1 }, goal).replan()).toMatchObject({
      status: "start-occupied",
      reason: expect.stringContaining("too near an obstacle"),
    });
  });

  it("is short and keeps its clearance, among random walls and zones", () => {
    const seen = { found: 0, "no-path": 0, "start-occupied": 0 };
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const below = (bound) => Math.floor(random() * bound);
      const box = (columns, rows) => [below(41 - columns), below(31 - rows), columns, rows];
      const wall = () => (below(2) ? box(1, 1 + below(22)) : box(1 + below(22), 1));
      const map = gridWith(40, 30, ...Array.from({ length: 1 + below(6) }, wall));
      const mask = gridWith(40, 30, box(1 + below(20), below(2) ? 30 : 1 + below(20)));
      const radius = [0.06, 0.12, 0.22][below(3)];
      const [start, goal] = [0, 1].map(() => ({ x: 2 * random(), y: 1.5 * random() }));
      const { cellOf, centres, clearance, isBlocked, own, shortest } = truthOf(map, mask, radius, start);
      if (!isBlocked(own) || clearance[own] === 0) return;
      const replanner = zoned(map, mask, start, goal, { robot_radius: radius });
      const result = replanner.replan();
      if (result.status === "goal-occupied") return;
      seen[result.status]++;
      expect(result.status === "start-occupied").toBe(shortest === Infinity);
      if (result.status !== "found") return;

      const cells = result.path.map(cellOf);
      const exit = cells.findIndex((cell) => !isBlocked(cell));
      const way = cells.slice(0, exit + 1);
      expect(cells.slice(exit).filter(isBlocked)).toEqual([]);
      expect(lengthOf(way.map((cell) => centres[cell]))).toBeLessThan(
        shortest + Math.min(4, mask.data[own] ? shortest : 4),
      );
      expect(Math.min(...way.map((cell) => clearance[cell]))).toBeGreaterThan(
        Math.min(clearance[own] - 0.5, radius / CELL),
      );
      expect(findCollision(replanner.costmap, result.path, true)).toBeUndefined();
      expect(verifyResult(replanner, result)).toMatchObject({ collision: undefined, mismatch: undefined });
    });
    fc.assert(property, { numRuns, endOnFailure: true });
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
    expect(seen.found).toBeGreaterThan(numRuns / 8);
  });

  it("is searched once, in slices, while the pose jitters", () => {
    const whole = deepInZone().replan();
    const replanner = deepInZone();
    let sign = 1;
    const { last, most, total } = inSlices(replanner, () => {
      sign = -sign;
      replanner.setPose({ x: 6.02 + 0.01 * sign, y: 6.02 });
    });
    expect(whole.expansions).toBeGreaterThan(Math.PI * 70 ** 2);
    expect(most).toBeLessThan(6000);
    expect(total).toBeLessThan(1.01 * whole.expansions);
    expect(last.path.slice(1)).toEqual(whole.path.slice(1));
    expect(replanner.replan().expansions).toBe(0);
  });

  it("is found even if the map changes after every slice", () => {
    const replanner = deepInZone();
    let value = 0;
    const { last } = inSlices(replanner, () => {
      value = 100 - value;
      replanner.applyPatch({ x: 120, y: 130, width: 1, height: 1, data: [value] });
    });
    expect(last.status).toBe("found");
  });

  it("goes round an obstacle that appears inside the zone, where no cost changes", () => {
    const map = gridWith(200, 100);
    const replanner = zoned(map, gridWith(200, 100, [20, 0, 170, 100]), { x: 3.02, y: 2.52 }, { x: 0.2, y: 2.5 });
    const before = replanner.replan().path;
    replanner.applyPatch(fill(map, 40, 50, 1, 1));
    const { path } = replanner.replan();
    expect(Math.min(...path.map((pose) => distance(pose, { x: 2.025, y: 2.525 })))).toBeGreaterThan(0.22);
    expect([before, path].map((each) => findCollision(replanner.costmap, each, true) === undefined)).toEqual([
      false,
      true,
    ]);
  });

  it("slices the flood fill for a goal that is cut off, and does it once", () => {
    const shutIn = () => {
      const map = gridWith(400, 400, [300, 300, 9, 9]);
      fill(map, 301, 301, 7, 7, 0);
      return replannerOn(map, { x: 14, y: 15.2 }, { x: 15.2, y: 15.2 }, { ...BARE, planner, tolerance: 0.5 });
    };
    const whole = shutIn().replan();
    const { last, most, total } = inSlices(shutIn());
    expect(whole.expansions).toBeGreaterThan((399 * 399) / 8);
    expect([most < 6000, total, last.path]).toEqual([true, whole.expansions, whole.path]);
  });
});

describe.each([
  ["findCollision", (replanner, result) => findCollision(replanner.costmap, result.path, true)],
  ["verifyResult", (replanner, result) => verifyResult(replanner, result).collision],
])("%s, on a path that starts in a blocked cell", (_name, check) => {
  /** A straight path along y = 1.025 from x = 1.025, judged after the world has changed. */
  const judged = ({ walls = [], zones = [] }) => {
    const replanner = replannerOn(gridWith(100, 40), { x: 1.025, y: 1.025 }, { x: 4.525, y: 1.025 }, {});
    const result = replanner.replan();
    replanner.setKeepoutMask(gridWith(100, 40, ...zones));
    replanner.setMap(gridWith(100, 40, ...walls));
    return check(replanner, result);
  };

  it("accepts a way out", () => {
    expect(judged({ zones: [[0, 0, 30, 40]] })).toBeUndefined();
    expect(judged({ walls: [[18, 20, 1, 1]] })).toBeUndefined();
  });

  it.each([
    ["a zone over the robot and the stretch ahead", { zones: [[18, 0, 40, 40]] }],
    ["a zone over the whole path", { zones: [[0, 0, 100, 40]] }],
    ["a wall all along it", { walls: [[10, 23, 60, 1]] }],
    ["an obstacle that it draws nearer to", { walls: [[22, 22, 1, 1]] }],
    ["a zone that it enters from inflation", { walls: [[18, 20, 1, 1]], zones: [[22, 0, 1, 40]] }],
    ["an obstacle under the robot", { walls: [[20, 20, 1, 1]] }],
  ])("refuses %s", (_what, change) => {
    expect(judged(change)).toBeDefined();
  });
});
