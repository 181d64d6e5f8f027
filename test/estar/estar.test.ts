import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compareWithFreshPlan, EStar, EStarGrid, lsmKernel, nf1Kernel } from "../../src/estar/index.js";

/** Vertices 0 to `length` − 1 in a row. */
function chain(length: number, options = {}, kernel = lsmKernel()) {
  const planner = new EStar(kernel, options);
  for (let vertex = 0; vertex < length; vertex++) planner.addVertex(vertex > 0 ? [vertex - 1] : []);
  return planner;
}

function flush(planner: EStar, slack = 0) {
  const before = planner.steps;
  while (planner.haveWork() && planner.steps - before < 100_000) planner.computeOne(slack);
  expect(planner.haveWork()).toBe(false);
  return planner.steps - before;
}

function solvedChain(length: number, options = {}) {
  const planner = chain(length, options);
  planner.addGoal(0);
  flush(planner);
  return planner;
}

describe("members", () => {
  it("shows each step through its views", () => {
    const planner = chain(3);
    const { values, rhs, queue } = planner;
    expect([planner.haveWork(), planner.steps, planner.lastComputed]).toEqual([false, 0, undefined]);
    planner.addGoal(0, 2);
    expect([planner.flag(0), planner.flag(1)]).toEqual(["open-goal", "none"]);
    planner.computeOne();
    expect([planner.flag(0), planner.flag(1)]).toEqual(["goal", "open"]);
    expect(values).toEqual([2, Infinity, Infinity]);
    expect(rhs).toEqual([2, 3, Infinity]);
    expect(queue.entries()).toEqual([{ vertex: 1, key: 3 }]);
    expect(planner.lastComputed).toEqual({ vertex: 0, value: 2, key: 2 });
    expect([planner.upwindOf(1), planner.downwindOf(0), planner.hasUpwindEdge(1, 0)]).toEqual([[0], [1], false]);
  });

  it("reports a raise by its rhs and its old key", () => {
    const planner = solvedChain(2);
    planner.setMeta(1, 0);
    planner.computeOne();
    expect(planner.lastComputed).toEqual({ vertex: 1, value: Infinity, key: 1 });
  });

  it("queues equal keys in order of arrival", () => {
    const planner = chain(5);
    for (const goal of [3, 0, 4]) planner.addGoal(goal);
    expect(planner.queue.entries().map(({ vertex }) => vertex)).toEqual([3, 0, 4]);
  });

  it("takes vertices and edges behind the wave", () => {
    const planner = solvedChain(6);
    planner.addVertex([0, 5]);
    flush(planner);
    expect(planner.values).toEqual([0, 1, 2, 3, 3, 2, 1]);
    planner.addEdge(0, 3);
    flush(planner);
    expect(planner.values).toEqual([0, 1, 2, 1, 2, 2, 1]);
  });

  it("freezes a goal that already has its value, and ignores a goal's meta", () => {
    const planner = solvedChain(4);
    planner.addGoal(2, 2);
    planner.setMeta(2, 0);
    expect(planner.haveWork()).toBe(false);
    planner.setMeta(1, 0);
    flush(planner);
    expect(planner.values).toEqual([0, Infinity, 2, 3]);
    expect(planner.upwindOf(2)).toEqual([]);
  });

  it("resets at the next step once a goal is removed", () => {
    const planner = solvedChain(3);
    planner.removeGoal(1);
    expect(planner.haveWork()).toBe(false);
    planner.removeAllGoals();
    expect([planner.haveWork(), planner.goals.size, planner.values[2]]).toEqual([true, 0, 2]);
    expect(flush(planner)).toBe(0);
    expect(planner.values).toEqual([Infinity, Infinity, Infinity]);
  });

  it("stores an initMeta without repair, and keeps metas, goals and the step count over a reset", () => {
    const planner = solvedChain(3);
    planner.initMeta(1, 0.5);
    expect(planner.haveWork()).toBe(false);
    planner.reset();
    flush(planner);
    expect([planner.values, planner.steps]).toEqual([[0, 2, 3], 6]);
  });

  it("counts a vertex dropped for slack, and leaves it and its neighbours alone", () => {
    const planner = solvedChain(3);
    const { lastComputed } = planner;
    planner.setMeta(1, 0.999);
    expect(flush(planner, 0.01)).toBe(1);
    expect([planner.values, planner.lastComputed]).toEqual([[0, 1, 2], lastComputed]);
  });

  it("runs a user's kernel", () => {
    const planner = chain(
      4,
      {},
      {
        freeMeta: 2,
        obstacleMeta: Infinity,
        compute: (factor, [first]) => ({ value: first.value * factor, used: [first] }),
      },
    );
    planner.addGoal(0, 1);
    flush(planner);
    expect(planner.values).toEqual([1, 2, 4, 8]);
  });

  it("names a bad meta, vertex or goal value, and changes nothing", () => {
    const planner = solvedChain(2);
    expect(() => planner.setMeta(1, NaN)).toThrow("meta of vertex 1 cannot be NaN");
    expect(() => planner.setMeta(1, -1)).toThrow("meta of vertex 1 cannot be -1");
    expect(() => planner.setMeta(7, 1)).toThrow("no vertex 7");
    expect(() => planner.addVertex([0, 9])).toThrow("no vertex 9");
    expect(() => planner.addGoal(1, NaN)).toThrow("goal 1 is NaN");
    expect(() => chain(2, {}, nf1Kernel()).setMeta(1, 0)).toThrow("cannot be 0");
    expect([planner.metas, planner.links[0].length, planner.haveWork()]).toEqual([[1, 1], 1, false]);
  });
});

describe("options", () => {
  it("autoFlush does all the work in one call", () => {
    const planner = chain(4, { autoFlush: true });
    planner.addGoal(0);
    planner.computeOne();
    expect(planner.values).toEqual([0, 1, 2, 3]);
  });

  it("autoReset starts afresh after an effective edit only", () => {
    const planner = solvedChain(5, { autoReset: true });
    planner.setMeta(4, 1);
    expect(planner.haveWork()).toBe(false);
    planner.setMeta(4, 0.5);
    expect(flush(planner)).toBe(5);
  });

  it.each([
    [{}, 4],
    [{ checkUpwind: true }, Infinity],
  ])("with %o, a vertex cut off looks ahead to %d through its dependant", (options, rhs) => {
    const planner = solvedChain(4, options);
    planner.setMeta(1, 0);
    planner.computeOne();
    expect(planner.rhs[2]).toBe(rhs);
  });

  it.each([
    [{}, 3],
    [{ checkLocalConsistency: true }, Infinity],
    [{ checkQueueKey: true }, Infinity],
  ])("with %o, a vertex beside one about to be raised looks ahead to %d", (options, rhs) => {
    const planner = solvedChain(3, options);
    planner.setMeta(1, 0);
    planner.setMeta(2, 0.5);
    expect(planner.rhs[2]).toBe(rhs);
  });
});

describe("known pitfalls", () => {
  it("finishes when a room is sealed off", () => {
    const grid = new EStarGrid({ width: 5, height: 3, slack: 0 });
    for (const y of [0, 1]) grid.setMeta({ x: 2, y }, 0);
    grid.addGoal({ x: 0, y: 0 });
    grid.propagate();
    grid.setMeta({ x: 2, y: 2 }, 0);
    expect(flush(grid.algorithm)).toBe(7);
    expect(grid.value({ x: 4, y: 0 })).toBe(Infinity);
  });

  it("lets the wave leave a moved goal under checkUpwind", () => {
    const planner = solvedChain(5, { checkUpwind: true });
    planner.removeGoal(0);
    planner.addGoal(4);
    flush(planner);
    expect(planner.values).toEqual([4, 3, 2, 1, 0]);
  });

  it("sees no change from an infinite meta to an infinite meta", () => {
    const planner = chain(3, { autoReset: true }, nf1Kernel());
    planner.addGoal(0);
    planner.setMeta(1, Infinity);
    flush(planner);
    planner.setMeta(1, Infinity);
    expect([planner.haveWork(), planner.values]).toEqual([false, [0, Infinity, Infinity]]);
  });

  it("keeps its precision far from the goal", () => {
    const grid = new EStarGrid({ width: 2, height: 2 });
    grid.addGoal({ x: 0, y: 0 }, 1e8);
    grid.propagate();
    expect(grid.value({ x: 1, y: 1 }) - 1e8).toBeCloseTo(1 + Math.SQRT1_2, 6);
  });

  it("calls nothing settled once a goal's value is raised", () => {
    const planner = solvedChain(4);
    planner.addGoal(0, 10);
    expect(planner.isSettled(2)).toBe(false);
    flush(planner);
    expect(planner.values).toEqual([10, 11, 12, 13]);
  });

  it("lets slack's error add up, and none arise without it", () => {
    const errorWith = (slack: number) => {
      const planner = solvedChain(6);
      for (let vertex = 1; vertex < 6; vertex++) planner.setMeta(vertex, 1 / 1.00009);
      flush(planner, slack);
      return 5.00045 - planner.values[5];
    };
    expect(errorWith(1e-4)).toBeCloseTo(4.5e-4, 9);
    expect(errorWith(0)).toBeCloseTo(0, 9);
  });
});

describe("a repair equals a fresh plan", () => {
  const cell = fc.record({ x: fc.nat(7), y: fc.nat(7) });
  const edit = fc.record({
    kind: fc.constantFrom("meta", "meta", "meta", "meta", "meta", "goal", "ungoal", "grow"),
    cell,
    choice: fc.nat(3),
    steps: fc.nat(40),
  });

  it.each([
    [{ kernel: "lsm" }, [0, 0, 0.3, 1]],
    [{ kernel: "lsm", checkUpwind: true }, [0, 0, 0.3, 1]],
    [{ kernel: "alpha" }, [Infinity, Infinity, 1.5, 1]],
    [{ kernel: "nf1", neighbourhood: "eight" }, [Infinity, Infinity, 2.5, 1]],
    [{ kernel: "nf1", neighbourhood: "six" }, [Infinity, Infinity, 2.5, 1]],
  ] as const)("wherever it is settled, with %o", (options, metas) => {
    fc.assert(
      fc.property(fc.array(edit, { minLength: 25, maxLength: 50 }), (edits) => {
        const grid = new EStarGrid({ ...options, width: 6, height: 6, slack: 0 });
        grid.addGoal({ x: 0, y: 0 });
        for (const { kind, cell, choice, steps } of edits) {
          if (kind === "meta") grid.setMeta(cell, metas[choice]);
          else if (kind === "goal") grid.addGoal(cell, 2 * choice);
          else if (kind === "ungoal") grid.removeGoal(cell);
          else grid.addRange({ ...cell, width: 2, height: 2 });
          grid.propagate({ maxSteps: steps });
          expect(compareWithFreshPlan(grid.algorithm)).toEqual([]);
        }
        expect(flush(grid.algorithm)).toBeLessThanOrEqual(2 * grid.cells.length);
        expect(compareWithFreshPlan(grid.algorithm)).toEqual([]);
      }),
      { numRuns: 40 },
    );
  });

  it("and the comparison notices when it does not", () => {
    const planner = solvedChain(3);
    planner.initMeta(2, 0);
    expect(compareWithFreshPlan(planner)).toEqual([{ vertex: 2, repaired: 2, fresh: Infinity }]);
  });
});
