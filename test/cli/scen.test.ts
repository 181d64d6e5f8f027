import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseScenario } from "../../src/cli/scen/scenario.js";
import { InputError } from "../../src/common/input-error.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { damaged } from "../support/damaged.js";
import { dataPath, describeWithData } from "../support/shared-data.js";

const MAP = "type octile\nheight 3\nwidth 4\nmap\n..@.\n..@@\n....\n";
const SCENARIO =
  "version 1\n0\tmaps/my room.map\t4\t3\t0\t0\t3\t2\t4.41421\n0\tmaps/my room.map\t4\t3\t1\t1\t1\t1\t0\n";

function scen(scenario: string | Buffer, planner = "dstar-lite") {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "my room.map"), MAP);
  writeFileSync(join(cwd, "é.scen"), scenario);
  return wayfront(["scen", "é.scen", "-p", `planner=${planner}`, "--json"], { cwd });
}

it("finds the map beside a scenario saved on Windows, and counts rows from the top", () => {
  const result = scen(Buffer.from(`\ufeff${SCENARIO.replaceAll("\n", "\r\n")}`, "utf16le"));
  expect([result.status, result.json()]).toMatchObject([
    0,
    { problems: 2, solved: 2, optimal: 2, mean_ratio: expect.closeTo(1, 5) },
  ]);
});

it("allows for the two decimals of the oldest sets", () => {
  expect(scen("version 1.0\n0 my room.map 4 3 0 0 3 2 4.41\n").json().optimal).toBe(1);
});

it("fails on a length that differs and on a problem unsolved, with their lines", () => {
  expect(scen(SCENARIO.replace("4.41421", "4.4"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("é.scen:2: length 4.414"),
  });
  expect(scen(SCENARIO.replace("3\t2\t4", "3\t0\t4"), "estar")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("é.scen:2: no-path"),
  });
});

it.each([
  ["4\t3\t0", "5\t3\t0", "é.scen:2: This problem is for a map of 5 × 3"],
  ["my room", "hall", "Name the file with --map"],
  ["4.41421", "4,41421", 'é.scen:2: "4,41421" is not a length'],
  ["0\t0\t3", "0\t0\t4", "é.scen:2: The start or the goal is outside"],
])("refuses %j as %j", (from, to, message) => {
  expect(scen(SCENARIO.replace(from, to))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

it("refuses a damaged scenario, or else gives cells on the map and a finite length", () => {
  fc.assert(
    fc.property(damaged(SCENARIO), (text) => {
      try {
        return parseScenario(text, "x").every(
          ({ start, goal, width, height, length }) => start.x < width && goal.y < height && length < Infinity,
        );
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { numRuns: 1000 },
  );
});

// `npm run bench -- library` runs every problem.
describeWithData("Moving AI's benchmarks", () => {
  it("D* Lite matches the published length, from the first problem of each set to its last", () => {
    const names = readdirSync(dataPath("movingai")).filter((name) => name.endsWith(".scen"));
    expect(names).toHaveLength(8);
    for (const name of names) {
      const lines = readFileSync(dataPath("movingai", name), "utf8").trim().split("\n").slice(1);
      const sample = lines.filter((_, index) => index % 60 === 0 || index === lines.length - 1);
      const path = join(scratchFolder(), name);
      writeFileSync(path, sample.join("\n"));
      const map = dataPath("movingai", name.replace(/(\.map|-even-1)\.scen$/, ".map"));
      expect(wayfront(["scen", path, "--map", map, "-p", "planner=dstar-lite", "--json"]).json().optimal, name).toBe(
        sample.length,
      );
    }
  });

  it("E* is shorter on average in the arena", () => {
    const { solved, mean_ratio } = wayfront(["scen", dataPath("movingai/arena.map.scen"), "--json"]).json();
    expect([solved, mean_ratio < 1, mean_ratio > 0.92]).toEqual([160, true, true]);
  });
});
