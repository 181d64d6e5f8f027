import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { EStarGrid } from "../../src/estar/index.js";

function solved(options: ConstructorParameters<typeof EStarGrid>[0], goal = { x: 0, y: 0 }, walls: number[][] = []) {
  const grid = new EStarGrid(options);
  for (const [x, y] of walls) grid.setMeta({ x, y }, grid.algorithm.kernel.obstacleMeta);
  grid.addGoal(goal);
  grid.propagate();
  return grid;
}

const valuesAt = (grid: EStarGrid, cells: string) =>
  cells.split(" ").map((cell) => {
    const [x, y] = cell.split(",").map(Number);
    return Number(grid.value({ x, y }).toFixed(6));
  });

describe("reference values", () => {
  it.each([
    ["lsm", [1, 1.707107, 2.545329, 3.252436, 3.44223, 4.048043, 4.75515]],
    ["alpha", [2, 3, 4.5, 5.5, 6.25, 6.875, 7.875]],
    ["nf1", [1, 2, 3, 4, 4, 5, 6]],
  ] as const)("of the %s kernel", (kernel, values) => {
    const grid = solved({ kernel, width: 8, height: 8 });
    expect(valuesAt(grid, "1,0 1,1 2,1 2,2 3,1 3,2 3,3")).toEqual(values);
    expect(valuesAt(grid, "0,1 1,1 1,2 2,2 1,3 2,3 3,3")).toEqual(values);
  });

  it("far from the goal, at one step a cell", () => {
    const grid = solved({ width: 101, height: 101 });
    expect(valuesAt(grid, "10,10 100,50 100,100")).toEqual([14.963252, 112.931948, 142.966419]);
    expect(grid.algorithm.steps).toBe(101 * 101);
  });

  it("behind a wall", () => {
    const grid = solved({ width: 5, height: 3 }, undefined, [
      [2, 0],
      [2, 1],
    ]);
    expect(valuesAt(grid, "2,2 3,0 4,1 4,0")).toEqual([3.545329, 6.545329, 6.252436, 7.090658]);
  });

  it.each([
    [0, 20.7],
    [2, 8.1],
    [5, 2.6],
    [10, 1.3],
  ])("a goal region of radius %d leaves at most %d per cent over the straight line", (radius, worstPercent) => {
    const grid = new EStarGrid({ width: 40, height: 40 });
    grid.addGoalRegion({ x: 0, y: 0 }, radius);
    grid.propagate();
    const excesses = grid.cells.slice(1).map((cell) => grid.value(cell) / Math.hypot(cell.x, cell.y) - 1);
    expect(100 * Math.max(...excesses)).toBeCloseTo(worstPercent, 1);
  });

  it("a change beside the goal costs under two steps a cell", () => {
    const grid = solved({ width: 40, height: 40 });
    grid.setMeta({ x: 1, y: 0 }, 0);
    expect(grid.propagate({ maxSteps: 3200 })).toBe(true);
  });
});

describe("cells", () => {
  it("grows into negative indices while planning, and skips cells it has", () => {
    const grid = solved({ width: 2, height: 1, cellSize: 0.5 });
    expect(grid.addRange({ x: -3, width: 4, height: 1 })).toBe(3);
    expect([grid.addCell({ x: 0, y: -1 }, 0.25), grid.addCell({ x: 0, y: -1 })]).toEqual([true, false]);
    grid.propagate();
    expect(valuesAt(grid, "-3,0 0,-1")).toEqual([1.5, 2]);
  });

  it("treats the outside as an obstacle", () => {
    const grid = solved({ width: 2, height: 2 });
    const cell = { x: 2, y: 0 };
    expect([grid.value(cell), grid.meta(cell), grid.status(cell)]).toEqual([Infinity, 0, "out-of-grid"]);
    expect([grid.isGoal(cell), grid.setMeta(cell, 1), grid.addGoal(cell)]).toEqual([false, false, false]);
  });

  it("counts moves with eight and with six neighbours", () => {
    const options = { kernel: "nf1", x: -3, y: -3, width: 7, height: 7 } as const;
    expect(valuesAt(solved({ ...options, neighbourhood: "eight" }), "3,3 -2,3")).toEqual([3, 3]);
    const hexagons = solved({ ...options, neighbourhood: "six" });
    const rings = [1, 2, 3].map((moves) => hexagons.cells.filter((cell) => hexagons.value(cell) === moves).length);
    expect(rings).toEqual([6, 12, 18]);
  });

  it.each([
    [{ kernel: "lms" }, 'Did you mean "lsm"'],
    [{ neighbourhood: "eight" }, "wrong with eight neighbours"],
    [{ cellSize: 0 }, "cellSize is 0"],
    [{ width: 1e5, height: 1e5 }, "Use a Replanner"],
    [{ x: 0.5, width: 1, height: 1 }, "(0.5, 0) is not a cell"],
  ])("refuses %o", (options: any, message) => expect(() => new EStarGrid(options)).toThrow(message));
});

describe("regions", () => {
  it.each([1, 0.1])("hold the whole disc, top row and right column included, at cell size %d", (cellSize) => {
    const cells = new EStarGrid({ width: 11, height: 11, cellSize }).region(
      { x: 5 * cellSize, y: 5 * cellSize },
      2 * cellSize,
    );
    expect(cells).toHaveLength(13);
    expect(cells.filter((cell) => !cell.border)).toMatchObject([{ x: 5, y: 5 }]);
  });

  it("skip obstacles and the outside, fall back on the nearest cell, and can be removed", () => {
    const grid = new EStarGrid({ width: 5, height: 5 });
    grid.setMeta({ x: 1, y: 0 }, 0);
    expect(grid.addGoalRegion({ x: 0, y: 0 }, 1)).toBe(2);
    expect(grid.addGoalRegion({ x: 3.4, y: 3.4 }, 0.1)).toBe(1);
    grid.propagate();
    expect(valuesAt(grid, "0,1 3,3")).toEqual([1, 0]);
    grid.removeGoalRegion({ x: 0, y: 0 }, 1);
    expect(grid.algorithm.goals.size).toBe(1);
  });
});

describe("status", () => {
  it("follows the wave, which stops at the robot", () => {
    const grid = new EStarGrid({ width: 6, height: 1 });
    grid.setMeta({ x: 5, y: 0 }, 0);
    grid.addGoal({ x: 0, y: 0 });
    expect(grid.status({ x: 0, y: 0 })).toBe("wavefront");
    grid.propagate({ until: { x: 2, y: 0 } });
    expect(grid.cells.map((cell) => grid.status(cell)).join(" ")).toBe(
      "goal upwind upwind wavefront downwind obstacle",
    );
  });

  it("calls nothing settled while a reset is pending", () => {
    const grid = solved({ width: 3, height: 1 });
    grid.removeGoal({ x: 0, y: 0 });
    expect(grid.cells.map((cell) => grid.status(cell))).toEqual(["downwind", "downwind", "downwind"]);
    expect(grid.traceCarrot({ x: 2, y: 0 }).status).toBe("unsettled");
  });
});

describe("descent", () => {
  const open = solved({ width: 11, height: 11 });

  it("gives the gradient in value per cell", () => {
    expect(open.gradient({ x: 5, y: 0 })).toEqual({ x: 1, y: 0, complete: false });
    expect(open.gradient({ x: 1, y: 1 })).toEqual({
      x: expect.closeTo(Math.SQRT1_2),
      y: expect.closeTo(Math.SQRT1_2),
      complete: true,
    });
    expect(open.gradient({ x: -1, y: 0 })).toEqual({ x: 0, y: 0, complete: false });
  });

  it("traces a diagonal to the distance asked", () => {
    const { status, items } = open.traceCarrot({ x: 5, y: 5 }, { distance: 2, stepLength: 0.5 });
    expect([status, items.length]).toEqual(["reached-distance", 5]);
    expect(items[4]).toMatchObject({
      x: expect.closeTo(3.5858, 4),
      y: expect.closeTo(3.5858, 4),
      value: items[3].value,
    });
  });

  it("takes full steps along an axis", () => {
    const { items } = open.traceCarrot({ x: 5, y: 0 }, { distance: 2, stepLength: 0.5 });
    expect(items.map(({ x, degenerate }) => degenerate && x)).toEqual([5, 4.5, 4, 3.5, 3]);
  });

  it("leaves a ridge", () => {
    const grid = solved(
      { width: 11, height: 11 },
      { x: 0, y: 5 },
      [3, 4, 5, 6, 7].map((y) => [5, y]),
    );
    expect(grid.traceCarrot({ x: 10, y: 5 }).status).toBe("reached-goal");
  });

  it("says why it stopped short", () => {
    expect(open.traceCarrot({ x: 9, y: 9 }, { maxSteps: 3 }).status).toBe("step-limit");
    expect(open.traceCarrot({ x: -4, y: 9 }).status).toBe("outside-grid");
    expect(solved({ width: 3, height: 1 }, undefined, [[1, 0]]).traceCarrot({ x: 2, y: 0 }).status).toBe("unreachable");
  });

  it.each([
    { kernel: "lsm", cellSize: 0.1 },
    { kernel: "nf1", neighbourhood: "eight" },
    { kernel: "nf1", neighbourhood: "six" },
  ] as const)("reaches the goal from every finite cell and enters no obstacle, with %o", (options) => {
    const walls = fc.array(fc.tuple(fc.nat(8), fc.nat(8)), { minLength: 10, maxLength: 25 });
    fc.assert(
      fc.property(walls, fc.constantFrom(0.2, 0.5, 3), (walls, stepCells) => {
        const grid = solved({ ...options, width: 9, height: 9 }, { x: 4, y: 4 }, walls);
        const { lattice, cellSize } = grid;
        for (const cell of grid.cells.filter((cell) => grid.value(cell) < Infinity)) {
          const { x, y } = lattice.centreOf(cell);
          const { status, items } = grid.traceCarrot(
            { x: x * cellSize, y: y * cellSize },
            { stepLength: stepCells * cellSize },
          );
          const isOnObstacle = items.some((item) => item.value === Infinity || Number.isNaN(item.x));
          expect([status, isOnObstacle]).toEqual(["reached-goal", false]);
        }
      }),
      { numRuns: 15 },
    );
  });
});
