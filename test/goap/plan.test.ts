import { describe, expect, it } from "vitest";
import { planActions, State } from "../../src/goap/index.js";

const names = ({ actions }) => actions.map(({ name }) => name).join("");

describe("the forager", () => {
  const forager = (rest: string, goal: string[]) => ({
    start: ["hunger=80", "!food", "!tired"],
    goal,
    actions: [
      { name: "E", requires: ["food>0"], effects: ["hunger-50", "food-5"] },
      { name: "F", requires: ["tired<50"], effects: ["tired+20", "food+10", "hunger+5"] },
      { name: "S", requires: ["tired>30"], effects: [rest] },
    ],
  });

  it.each([
    ["tired-30", ["food>80"], 13],
    ["tired-50", ["food>80"], 12],
    ["tired-30", ["food>80", "hunger<50"], 17],
  ])("with %s reaches %j in %d valid steps", (rest, goal, steps) => {
    const problem = forager(rest, goal);
    const { actions, cost, path } = planActions(problem);
    const state = new State(problem.start);
    for (const { requires, effects } of actions) {
      expect(state.matches(requires)).toBe(true);
      state.apply(effects);
    }
    expect([actions.length, cost, state.matches(goal), state.equals(path[steps])]).toEqual([steps, steps, true, true]);
  });

  it("takes fewer iterations with the distance heuristic", () => {
    const [exact, quick] = (["none", "distance"] as const).map((heuristic) =>
      planActions(forager("tired-30", ["food>80"]), { heuristic }),
    );
    expect(`${quick.path[13]}`).toBe("{food=90, hunger=100, tired=60}");
    expect(quick.iterations).toBeLessThan(exact.iterations / 2);
  });
});

const counters = [
  { name: "a", effects: ["a+1"] },
  { name: "b", effects: ["b+1"] },
];

it("never calls a partial plan a success, and tells all 10,201 states of two facts apart", () => {
  const problem = { start: ["!a", "!b"], goal: ["c"], actions: counters };
  expect(planActions(problem)).toMatchObject({ status: "no-path", actions: [], iterations: 10_201 });
  expect(planActions(problem, { maxIterations: 100 })).toMatchObject({ status: "timeout", actions: [] });
  expect(planActions({ ...problem, goal: ["a", "b"] }).actions).toHaveLength(200);
});

it("is optimal by default, where the distance heuristic is not", () => {
  const actions = [
    { name: "X", cost: 10, effects: ["a"] },
    { name: "P", effects: ["k"] },
    { name: "Q", requires: ["k"], effects: ["a"] },
  ];
  expect(names(planActions({ start: ["!a"], goal: ["a"], actions }))).toBe("PQ");
  expect(names(planActions({ start: ["!a"], goal: ["a"], actions }, { heuristic: "distance" }))).toBe("X");
});

it("replaces action and parent together when a state is reached more cheaply", () => {
  const dear = { name: "D", cost: 5, effects: ["a", "!k"] };
  expect(names(planActions({ start: [], goal: ["a"], actions: [dear, { ...dear, name: "C", cost: 1 }] }))).toBe("C");
  const detour = [
    { name: "K", effects: ["k"] },
    { ...dear, name: "C", cost: 1, requires: ["k"] },
  ];
  expect(names(planActions({ start: [], goal: ["a"], actions: [dear, ...detour] }))).toBe("KC");
});

it("plans with actions that simulate, and lets none of them change a state", () => {
  const double = {
    name: "2",
    simulate(state: State) {
      const value = state.get("x")!;
      state.add("x=77");
      return value < 50 ? { effects: [`x=${2 * value}`] } : undefined;
    },
  };
  const start = new State(["x=1"]);
  expect(names(planActions({ start, goal: ["x=25"], actions: [double, { name: "+", effects: ["x+1"] }] }))).toBe(
    "2+222+",
  );
  expect(`${start}`).toBe("{x=1}");
});

it("needs no action for a goal already met", () => {
  expect(planActions({ start: ["a"], goal: ["a>1"], actions: counters })).toMatchObject({
    status: "found",
    actions: [],
    cost: 0,
  });
});

it.each([
  [{ cost: -1 }, 'Action "go" costs -1'],
  [{ cost: NaN }, 'Action "go" costs NaN'],
  [{ requires: ["a+1"] }, 'Action "go": "a+1" cannot be a requirement'],
  [{ effects: ["a b"] }, 'Action "go": Invalid operator in "a b"'],
  [{ simulate: () => ({ effects: ["a>1"] }) }, 'Action "go": "a>1" cannot be an effect'],
  [{ simulate: () => undefined, effects: [] }, "both declares rules and simulates"],
])("names the fault in %o", (action, message) => {
  expect(() => planActions({ start: [], goal: ["z"], actions: [{ name: "go", ...action }] })).toThrow(message);
});

it("names a fault in the start or the goal", () => {
  expect(() => planActions({ start: ["a>1"], goal: [], actions: [] })).toThrow('start: "a>1" cannot be a fact');
  expect(() => planActions({ start: [], goal: ["a+1"], actions: [] })).toThrow('goal: "a+1" cannot be a requirement');
});
