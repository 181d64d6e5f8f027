import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ExpectationChecker } from "../../src/replay/expectations/checker.js";
import { readExpectations } from "../../src/replay/expectations/read.js";
import { entryInto } from "../../src/replay/expectations/regions.js";
import { scratchFolder } from "../support/cli.js";

const line = (...pairs: number[][]) => pairs.map(([x, y]) => ({ x, y, yaw: 0 }));
const answer = (seconds: number, status: string, more = {}): any => ({
  seconds,
  status,
  reason: status === "found" ? "" : "Sealed in.",
  pose: { x: seconds, y: 1, yaw: 0 },
  path: status === "found" ? line([0, 0], [4, 0]) : [],
  length: status === "found" ? 4 : 0,
  switched: false,
  ...more,
});

function failures(expectations: any, answers: any[]) {
  const checker = new ExpectationChecker(readExpectations(expectations));
  for (const replan of answers) checker.observe(replan);
  return checker.finish({ fromSeconds: 0, toSeconds: 10, checks: [] }).flatMap(({ failure }) => failure?.text ?? []);
}

const blockedFrom3To5 = [answer(0, "waiting"), answer(1, "found"), answer(3, "no-path"), answer(5, "found")];

describe("a path throughout", () => {
  it("fails at the time and place of the blockage", () => {
    expect(failures({ path_throughout: true }, blockedFrom3To5)).toEqual([
      "At 3 s, with the robot at (3, 1), there is no path (no-path: Sealed in).",
    ]);
  });

  it.each([
    [{ to: 2.9 }, true],
    [{ to: 3 }, false],
    [{ from: 0.5, to: 2 }, false],
    [{ from: 4, to: 4.5 }, false],
    [{ from: 5 }, true],
    [{ from: 7 }, true],
  ])("goes by the answer that stands during %o", (window, passes) => {
    expect(failures({ ...window, path_throughout: true }, blockedFrom3To5).length).toBe(passes ? 0 : 1);
  });

  it("excuses only the first wait", () => {
    expect(failures({ path_throughout: true }, [answer(1, "found"), answer(2, "waiting")])).toHaveLength(1);
  });
});

it("wants a path by a time, and no path in a window", () => {
  expect(failures([{ path_by: 1 }, { from: 3, to: 4.9, no_path: true }], blockedFrom3To5)).toEqual([]);
  expect(failures([{ path_by: 0.9 }, { from: 3, no_path: true }], blockedFrom3To5)).toEqual([
    expect.stringMatching(/^At 0.9 s.*there has been no path \(waiting/),
    "At 5 s, with the robot at (5, 1), there is a path of 4 m.",
  ]);
});

it("bounds length and switches", () => {
  const answers = [
    answer(1, "found"),
    answer(2, "found", { length: 9, switched: true }),
    answer(6, "found", { switched: true }),
  ];
  expect(failures({ min_length: 4, max_length: 9, min_switches: 2, max_switches: 2 }, answers)).toEqual([]);
  expect(failures({ from: 3, max_switches: 1 }, answers)).toEqual([]);
  expect(failures([{ min_length: 5 }, { max_length: 8 }, { min_switches: 3 }, { max_switches: 1 }], answers)).toEqual([
    expect.stringMatching(/^At 1 s.* 4 m long/),
    expect.stringMatching(/^At 2 s.* 9 m long/),
    expect.stringMatching(/^At 10 s.* switched 2 times/),
    expect.stringMatching(/^At 6 s.* switched 2 times/),
  ]);
});

it.each([
  { path_throughout: true },
  { path_by: 20 },
  { no_path: true },
  { min_clearance: 0 },
  { never_enter: [{ box: [8, 8, 9, 9] }] },
  { max_length: 100 },
  { max_switches: 5 },
])("never lets %o pass for want of anything to check", (expectation) => {
  expect(failures(expectation, [])).toHaveLength(1);
  expect(failures(expectation, [answer(1, "waiting")])).toHaveLength(1);
  expect(failures({ ...expectation, from: 11 }, blockedFrom3To5)[0]).toMatch(
    /nothing was replayed: it ran from 0 to 10 s/,
  );
});

describe("regions", () => {
  const path = line([0, 0], [10, 0], [10, 10]);
  it.each([
    [{ box: [5, 1, 4, -1] }, { x: 4, y: 0 }],
    [{ box: [-20, -20, 20, 20] }, { x: 0, y: 0 }],
    [{ box: [1, 0.01, 9.99, 9] }, undefined],
    [{ circle: [11, 5, 1] }, { x: 10, y: 5 }],
    [{ circle: [11, 5, 0.99] }, undefined],
    [
      {
        polygon: [
          [8, 4],
          [12, 4],
          [12, 8],
        ],
      },
      { x: 10, y: 4 },
    ],
    [
      {
        polygon: [
          [-1, -1],
          [11, -1],
          [11, 11],
          [12, 11],
          [12, -2],
          [-1, -2],
        ],
      },
      undefined,
    ],
  ])("%j is entered at %j", (region: any, place) => expect(entryInto(region, path)).toEqual(place));
});

describe("an expectation file", () => {
  const read = (text: string) => {
    const file = join(scratchFolder(), "e.yaml");
    writeFileSync(file, text);
    return readExpectations(file);
  };

  it.each([
    ["path_by: 1\nmin_clearence: 1", /e.yaml:2: .*Did you mean "min_clearance"/],
    ["- path_by: 1\n- from: 2", /e.yaml:2: .*checks nothing/],
    ["", /e.yaml:1: Expected keys with values/],
    ["[]", /checks nothing/],
    ["path_throughout: false", /remove the key/],
    ["from: 5\nto: 2\nno_path: true", /e.yaml:2: to: It is less than from/],
    ["min_clearance: 0,2", /decimal point/],
    ["max_length: -1", /negative/],
    ["never_enter:\n  - box: [1, 2, 3]", /e.yaml:2: .*\[x0, y0, x1, y1\]/],
    ["never_enter:\n  - name: bay", /e.yaml:2: .*one of box, circle and polygon/],
  ])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));
});
