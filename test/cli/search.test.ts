import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/common/input-error.js";
import { parseYaml } from "../../src/files/yaml.js";
import { environmentSchema } from "../../src/search/environments/definition.js";
import { aStar } from "../../src/search/index.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { damaged } from "../support/damaged.js";

const search = (line: string) => wayfront(["search", ...line.split(" ")]);

function searchFile(contents: string | Buffer) {
  const path = join(scratchFolder(), "mon côté.json");
  writeFileSync(path, contents);
  return wayfront(["search", "--load", path, "--with", "a*"]);
}

it("takes a leading run, counts the start cell, and draws all ten rows of the maze", () => {
  const lines = search("run --on maze --with a*").stdout.trimEnd().split("\n");
  expect(lines[0]).toBe("Found node (29,9) in 135 iterations.");
  expect(lines[1]).toMatch(/^Steps \(61\): start, right, /);
  expect(lines[2]).toBe("Total cost of solution: 61");
  expect([lines.length, lines.join("").match(/●/g)?.length]).toEqual([13, 61]);
});

it.each([
  ["maze", 61, 61],
  ["corners", 39, 39],
  ["bucharest", 418, 450],
])("finishes every algorithm on %s", (world, cheapest, shortest) => {
  const { results } = search(`--on ${world} --with all --json`).json();
  expect(results.map(({ status }) => status)).toEqual(Array(11).fill("found"));
  expect(Object.fromEntries(results.map(({ algorithm, cost }) => [algorithm, cost]))).toMatchObject({
    "a*": cheapest,
    uniform_cost: cheapest,
    rbfs: cheapest,
    breadth_first: shortest,
    iterative_deepening: shortest,
  });
});

it("says when it stops at a budget or a limit", () => {
  const { stdout } = search("--on maze --with all --params max_iterations=200,depth_limit=60");
  expect(stdout).toMatch(/^a\* +found +61 +61 +135$/m);
  expect(stdout).toMatch(/^rbfs +stopped at its budget +- +- +200$/m);
  const limited = search("--on bucharest --with depth_limited --params depth_limit=3");
  expect(limited).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("Raise its limit") });
});

it.each([
  ["--with a*", "Give one of --on"],
  ["--on maze --load x --with a*", "Give one of --on"],
  ["--on mace --with a*", 'Did you mean "maze"'],
  ["--on maze --with breath_first", 'Did you mean "breadth_first"'],
  ["--on maze --with depth_limited", "Add --params depth_limit"],
  ["--on maze --with depth_limited --params depth_limit=x", "depth_limit=x. Give a whole number"],
  ["--on maze --with beam --params widht=3", 'Did you mean "width"'],
])("refuses %s", (line, message) =>
  expect(search(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
);

describe("environment files", () => {
  const STATES = "type: state\nstart_node: 1\ngoal_node: b\nstates:\n  1: { heuristic: 0, children: { b: 2 } }\n  b:\n";
  const GRID = 'type: grid\ngrid:\n  - "*.,"\n  - "x#!"\n';
  const parse = (text: string) => parseYaml(text, "world.yaml").check(environmentSchema);

  it("reads tab-indented JSON saved on Windows, and prints no terminal escape from it", () => {
    const states = { "é\x1b[2J": { heuristic: 1, children: { b: 2 } }, b: { heuristic: 0, children: null } };
    const json = JSON.stringify(
      { type: "state", environment_name: "x", start_node: "é\x1b[2J", goal_node: "b", states },
      null,
      "\t",
    );
    const { stdout } = searchFile(Buffer.from(`\ufeff${json.replaceAll("\n", "\r\n")}`, "utf16le"));
    expect(stdout).toContain("Steps (2): é\\u001b[2J, b\nTotal cost of solution: 2");
  });

  it("exits 1 when the goal is walled off", () => {
    expect(searchFile('{"type": "grid", "grid": ["*x!"]}')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("cannot be reached"),
    });
  });

  it.each([
    [GRID, "x#!", "x!", "world.yaml:4: grid[1]: This row has 2 cells and the first has 3"],
    [GRID, "x#!", "xo!", 'world.yaml:4: grid[1]: "o" is not a cell'],
    [GRID, "x#!", "x*!", "It has 2 of *"],
    [GRID, "x#!", "x#.", "It has 0 of !"],
    [GRID, "type: grid", "type: maze", '"type" of "grid" or "state"'],
    [STATES, "b: 2", "bb: 2", 'world.yaml:5: states.1.children.bb: "bb" is not among the states. Did you mean "b"?'],
    [STATES, "b: 2", "b: -2", "world.yaml:5: states.1.children.b: A cost cannot be negative"],
    [STATES, "b: 2", "b: .nan", "states.1.children.b: Expected a number, but found NaN"],
    [STATES, "goal_node: b", "goal_node: constructor", 'world.yaml:3: goal_node: "constructor" is not among'],
  ])("names the fault, case %#", (text, from, to, message) =>
    expect(() => parse(text.replace(from, to))).toThrow(message),
  );

  it("refuses a damaged file, or else searches it", () => {
    fc.assert(
      fc.property(fc.oneof(damaged(GRID), damaged(STATES)), (text) => {
        try {
          return ["found", "no-path"].includes(aStar(parse(text)).status);
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { numRuns: 400 },
    );
  });
});
