import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { finish } from "../../src/mission/job.js";
import { describeStep } from "../../src/mission/mission.js";
import { MissionPlanner } from "../../src/mission/mission-planner.js";
import { Replanner } from "../../src/replanner/replanner.js";
import { RoutePlanner } from "../../src/replanner/route-planner.js";
import { AISLE_DOOR, DELIVERY, fill, hall, parseMission } from "./support.js";

function setUp(text: string, parameters = {}, map: any = hall(), shouldYield?: () => boolean) {
  const mission = parseMission(text);
  const replanner = new Replanner(parameters);
  replanner.setMap(map);
  const planner = new MissionPlanner(mission, replanner.pool, replanner.parameters, shouldYield);
  const begin = (request = {}) => planner.plan({ robot: mission.places[0], facts: mission.startFacts, ...request });
  const plan = (request = {}) => {
    const result = finish(begin(request));
    return { ...result, words: result.steps.map((step) => describeStep(mission, step)).join(", ") };
  };
  return { mission, replanner, planner, begin, plan };
}

describe("the cost equals an exhaustive search's, before and after map edits", () => {
  const SIDE = 12;
  const cell = fc.record({ x: fc.nat(SIDE - 1), y: fc.nat(SIDE - 1) });
  const action = fc.record({
    at: fc.subarray([1, 2, 3]),
    needs: fc.subarray([0, 1, 2], { maxLength: 1 }),
    undoes: fc.subarray([0, 1, 2], { maxLength: 1 }),
    cost: fc.constantFrom(0, 1, 3),
  });
  const cases = fc.record({
    cells: fc.array(cell, { minLength: 4, maxLength: 4 }),
    actions: fc.array(action, { minLength: 4, maxLength: 4 }),
    battery: fc.integer({ min: 30, max: 100 }),
    rate: fc.constantFrom(0, 2.3, 5.1),
    chargesBelow: fc.constantFrom(undefined, undefined, 60),
    memory: fc.constantFrom(0, 256),
    edits: fc.array(fc.record({ cell, isWide: fc.boolean(), value: fc.constantFrom(100, 100, 0, -1), robot: cell }), {
      minLength: 5,
      maxLength: 8,
    }),
  });
  const centre = ({ x, y }) => ({ x: x + 0.5, y: y + 0.5 });

  /** Action i does task i, once. The fourth charges, once. Trying every order at every place needs no cleverness. */
  function exhaustive({ actions, battery, rate, chargesBelow }, prices: number[][]) {
    const cheapest = (used: number[], done: number[], at: number, level: number): number => {
      if ([0, 1].every((task) => done.includes(task))) return 0;
      const costs = actions.flatMap(({ at: places, needs, undoes, cost }, i) => {
        if (used.includes(i) || !needs.every((task) => task === i || done.includes(task))) return [];
        return (places.length > 0 ? places : [at]).map((place) => {
          const travel = place === at ? 0 : prices[at][place];
          const left = level - rate * travel;
          if (travel === Infinity || left <= 0 || (i === 3 && left >= (chargesBelow ?? Infinity))) return Infinity;
          const after = [...done.filter((task) => !undoes.includes(task)), i];
          return travel + cost + cheapest([...used, i], after, place, i === 3 ? 100 : left);
        });
      });
      return Math.min(...costs);
    };
    return cheapest([], [], 0, battery);
  }

  const fileOf = ({ cells, actions, battery, rate, chargesBelow }) =>
    JSON.stringify({
      places: Object.fromEntries(cells.map((cell, i) => [`p${i}`, centre(cell)])),
      start: { facts: [`battery=${battery}`] },
      goal: ["task0", "task1"],
      drain: { battery: rate },
      actions: actions.map(({ at, needs, undoes, cost }, i) => ({
        name: `a${i}`,
        at: at.length > 0 ? at.map((place) => `p${place}`) : undefined,
        requires: [
          `!used${i}`,
          ...needs.filter((task) => task !== i).map((task) => `task${task}`),
          ...(i === 3 && chargesBelow ? [`battery<${chargesBelow}`] : []),
        ],
        effects: [`used${i}`, ...undoes.map((task) => `!task${task}`), i === 3 ? "battery" : `task${i}`],
        cost,
      })),
    });

  it.each(["estar", "dstar-lite"] as const)("with %s", (planner) => {
    const statuses = { found: 0, "no-plan": 0 };
    fc.assert(
      fc.property(cases, (given) => {
        const parameters = {
          planner,
          robot_radius: 0,
          inflation_radius: 0,
          tolerance: 0,
          mission_memory_mb: given.memory,
        };
        const map = {
          info: { resolution: 1, width: SIDE, height: SIDE, origin: { position: { x: 0, y: 0 } } },
          data: Array(SIDE * SIDE).fill(0),
        };
        const { replanner, plan } = setUp(fileOf(given), parameters, map);
        for (const { cell, isWide, value, robot } of given.edits) {
          const fresh = new Replanner(parameters);
          fresh.setMap(map);
          const points = [robot, ...given.cells.slice(1)].map(centre);
          const prices = points.map((from) =>
            points.map((to) => (fresh.setPose(from) && fresh.setGoal(to) ? fresh.replan().cost : NaN)),
          );
          const { status, cost } = plan({ robot: points[0] });
          statuses[status]++;
          expect(cost).toBeCloseTo(exhaustive(given, prices), 3);

          const box = {
            ...cell,
            width: isWide ? Math.min(7, SIDE - cell.x) : 1,
            height: isWide ? 1 : Math.min(7, SIDE - cell.y),
          };
          replanner.applyPatch(fill(box, value));
          for (let i = 0; i < box.width * box.height; i++)
            map.data[cell.y * SIDE + cell.x + i * (isWide ? 1 : SIDE)] = value;
        }
      }),
      { numRuns: 60 },
    );
    expect(Math.min(...Object.values(statuses))).toBeGreaterThan(40);
  });
});

describe("choices", () => {
  it("picks from the other shelf once an aisle closes, and goes back when it opens", () => {
    const { replanner, plan } = setUp(DELIVERY);
    const choices = [0, 100, 0].map((value) => replanner.applyPatch(fill(AISLE_DOOR, value)) && plan().words);
    expect(choices).toEqual(["west", "east", "west"].map((shelf) => `pick at ${shelf}, drop at dock`));
  });

  it("charges first when the battery would run out on the way back", () => {
    expect(setUp(DELIVERY.replace("battery=100", "battery=10")).plan().words).toBe(
      "charge at charger, pick at west, drop at dock",
    );
  });

  it.each([
    [0.05, "west"],
    [0.5, "east"],
  ])("with a switch_margin of %d, a plan held for east ends at %s", (switch_margin, shelf) => {
    const held = [
      { action: 0, place: 2 },
      { action: 1, place: 0 },
    ];
    expect(setUp(DELIVERY, { switch_margin }).plan({ held }).words).toBe(`pick at ${shelf}, drop at dock`);
  });

  it("does no free action for nothing", () => {
    expect(setUp(`${DELIVERY}  - { name: wave, effects: [waved], cost: 0 }`).plan().words).toBe(
      "pick at west, drop at dock",
    );
  });
});

describe("work", () => {
  const rounds = (count: number) =>
    JSON.stringify({
      places: Object.fromEntries(
        Array.from({ length: count }, (_, i) => [`p${i}`, { x: 5 + (i % 6), y: 0.5 + 0.5 * Math.floor(i / 6) }]),
      ),
      goal: ["seen"],
      actions: [{ name: "look", at: Array.from({ length: count - 1 }, (_, i) => `p${i + 1}`), effects: ["seen"] }],
    });

  it("prices only the robot's legs again after an obstacle comes and goes", () => {
    const { replanner, plan } = setUp(rounds(11));
    plan();
    const price = vi.spyOn(RoutePlanner.prototype, "price");
    for (const value of [100, 0]) if (replanner.applyPatch(fill({ x: 55, y: 20, width: 3, height: 3 }, value))) plan();
    expect(price).toHaveBeenCalledTimes(20);
    price.mockRestore();
  });

  it("keeps its fields within the budget, with the same answer", () => {
    const ample = setUp(rounds(30));
    const { cost } = ample.plan();
    const budgetBytes = ample.replanner.pool.memoryBytes / 5;
    const tight = setUp(rounds(30), { mission_memory_mb: budgetBytes / 2 ** 20 });
    expect(tight.plan().cost).toBeCloseTo(cost, 5);
    expect(tight.replanner.pool.memoryBytes).toBeLessThanOrEqual(budgetBytes);
    expect(tight.replanner.pool.memoryBytes).toBeGreaterThan(budgetBytes / 2);
  });

  it("finishes in slices while the map changes under it, and is right in the next round", () => {
    const { replanner, planner, begin, plan } = setUp(DELIVERY, {}, hall(), () => true);
    const job = begin();
    let slices = 0;
    while (!job.next().done) if (++slices === 2) replanner.applyPatch(fill(AISLE_DOOR, 100));
    expect([slices > 10, planner.prices.isStale]).toEqual([true, true]);
    replanner.applyPatch(fill(AISLE_DOOR, 0));
    expect(plan().words).toBe("pick at west, drop at dock");
  });
});

describe("with no plan it says why", () => {
  it.each([
    [
      "goal: [delivered]",
      "goal: [delivred]",
      'No action can bring about the goal "delivred". Did you mean "delivered"?',
    ],
    [
      "requires: [carrying]",
      "requires: [carrying, open]",
      'drop requires "open", which can never hold, and the goal "delivered" depends on it. Add an action',
    ],
    ["requires: [carrying]", "requires: [carying]", 'depends on it. Did you mean "carrying"?'],
    ["goal: [delivered]", "goal: [delivered, carrying, !carrying]", "No order of the actions"],
    ["battery: 2", "battery: 30", 'Travel leaves "battery" at a level'],
  ])("after %s becomes %s", (from, to, reason) => {
    expect(setUp(DELIVERY.replace(from, to)).plan()).toMatchObject({
      status: "no-plan",
      reason: expect.stringContaining(reason),
    });
  });

  it("for a misspelt fact far back from the goal", () => {
    const actions = ["effects: [meds]", "requires: [med], effects: [packed]", "requires: [packed], effects: [given]"];
    const text = `goal: [given]\nactions: [${actions.map((rules, n) => `{ name: step${n}, ${rules} }`)}]`;
    expect(setUp(text).plan().reason).toMatch(/^step1 requires "med".*Did you mean "meds"\?$/);
  });

  it("for places cut off or built over, a robot off the map, and steps that failed", () => {
    const { replanner, plan } = setUp(DELIVERY);
    expect(plan({ barred: [{ action: 1, place: 0 }] }).reason).toContain("These steps failed: drop at dock.");
    expect(plan({ robot: { x: -5, y: 0 } }).reason).toBe("The robot is outside the map. Check its pose.");
    replanner.applyPatch(fill({ ...AISLE_DOOR, y: 0, height: 40 }, 100));
    replanner.applyPatch(fill({ x: 98, y: 8, width: 4, height: 4 }, 100));
    expect(plan().reason).toBe(
      'The robot cannot reach "west" (every way there is blocked), "east" (inside a wall or obstacle).',
    );
  });

  it("for a search that would not end", () => {
    const actions = [..."abcde"].map((fact) => ({ name: fact, effects: [`${fact}+1`] }));
    const { plan } = setUp(JSON.stringify({ places: { dock: { x: 6, y: 1 } }, goal: [..."abcde"], actions }));
    expect(plan({ maxTried: 5000 })).toMatchObject({
      status: "timeout",
      reason: expect.stringContaining("stopped at its budget"),
    });
  });
});
