import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../src/common/input-error.js";
import { stepsOf } from "../../src/mission/mission.js";
import { readMission } from "../../src/mission/read-mission.js";
import { findUnmetGoal } from "../../src/mission/unmet-goal.js";
import { damaged } from "../support/damaged.js";
import { saved } from "../support/saved.js";
import { DELIVERY, parseMission } from "./support.js";

it("reads an unquoted !fact as a quoted one, in either style of list", () => {
  const quoted = parseMission(DELIVERY.replace(/!\w+/g, '"$&"'));
  expect(parseMission(DELIVERY)).toEqual(quoted);
  expect(
    parseMission(
      DELIVERY.replace(/^start.*/m, "start:\n  at: dock\n  facts:\n    - !carrying\n    - !delivered\n    - battery"),
    ),
  ).toEqual(quoted);
  expect(quoted.actions[1].effects[0]).toEqual({ fact: "carrying", operator: "=", value: 0 });
});

it("starts unlisted facts at 0, and survives being sent to a worker", () => {
  const mission = parseMission(DELIVERY.replace("!carrying, !delivered, ", ""));
  expect(Object.fromEntries(mission.startFacts)).toEqual({ battery: 100, carrying: 0, delivered: 0 });
  expect(structuredClone(mission)).toEqual(mission);
});

it.each([
  ["[west, east]", "[west, eats]", 'mission.yaml:11: actions[0].at[1]: Unknown place "eats". Did you mean "east"?'],
  ["{ at: dock, facts", "{ at: doc, facts", 'mission.yaml:7: start.at: Unknown place "doc"'],
  ["[west, east]", "[]", "mission.yaml:11: actions[0].at: Name a place"],
  [
    "requires: [carrying]",
    "requires: [battery>=5]",
    'mission.yaml:12: actions[1].requires[0]: Invalid value in "battery>=5". Comparisons are strict',
  ],
  ["requires: [carrying]", "requires: [battery+5]", '"battery+5" cannot be a requirement'],
  [
    "requires: [carrying]",
    "require: [carrying]",
    'mission.yaml:12: actions[1]: Unknown key "require". Did you mean "requires"?',
  ],
  ["cost: 2", "cost: -2", "mission.yaml:11: actions[0].cost: It cannot be negative"],
  ["x: 3,", "x: .nan,", "mission.yaml:4: places.west.x: Expected a number"],
  ["goal: [delivered]", "", "goal: There is none"],
  ["battery: 2", "batery: 2", 'mission.yaml:9: drain.batery: "batery" has no level'],
])("names the line and the remedy when %j is %j", (from, to, message) => {
  expect(() => parseMission(DELIVERY.replace(from, to))).toThrow(message);
});

it("takes both spellings of an accent as one name", () => {
  const mission = parseMission(DELIVERY.replace("dock:", "cafe\u0301:").replaceAll("dock", "caf\u00e9"));
  expect([mission.startPlace, mission.places[0].name]).toEqual([0, "café"]);
});

it("refuses more places than the limit", () => {
  const places = Object.fromEntries(Array.from({ length: 501 }, (_, i) => [`p${i}`, { x: i, y: 0 }]));
  expect(() => parseMission(JSON.stringify({ places, goal: "a", actions: [] }))).toThrow(
    "There are 501, and the limit is 500",
  );
});

it("refuses a damaged file, or else gives a mission whose references all hold", () => {
  fc.assert(
    fc.property(damaged(DELIVERY), (text) => {
      try {
        const mission = parseMission(text);
        findUnmetGoal(mission, mission.startFacts, stepsOf(mission));
        return stepsOf(mission).every(({ place }) => place === undefined || Number.isFinite(mission.places[place].x));
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { numRuns: 400 },
  );
});

it("warns of a misspelt fact that would only make a plan worse", () => {
  const warnings: string[] = [];
  const actions = "- { name: a, effects: [locked] }\n- { name: b, requires: [!lockd, !raining], effects: [done] }";
  readMission(saved(`goal: done\nactions:\n${actions}`), (text) => warnings.push(text));
  expect(warnings).toEqual([expect.stringMatching(/:4: Nothing sets the fact "lockd". Did you mean "locked"/)]);
});
