// Speed is guarded here by counts of work, which unlike times are the same on every machine.
import { describe, expect, it } from "vitest";
import { mean } from "../../bench/support/figures.js";
import { generatedJourney, generatedMap } from "../../bench/support/generate.js";
import { recordedJourneys } from "../../bench/support/journey.js";
import { play } from "../../bench/support/play.js";
import { verifyResult } from "../../src/replanner/verify.js";
import { describeWithData } from "../support/shared-data.js";
import { emptyGrid, fill, PLANNERS, replannerOn } from "./world.js";

function expectCheapRepairs(journey, planner) {
  const expansions: number[] = [];
  const { bytesPerCell } = play(journey, planner, (replanner, result, step) => {
    expect(result.status).toBe("found");
    expansions.push(result.expansions);
    if (step % 50 === 25)
      expect(verifyResult(replanner, result)).toMatchObject({ mismatch: undefined, collision: undefined });
  });
  const [first, ...steps] = expansions;
  expect(first).toBeLessThan(0.75 * journey.map.data.length);
  expect(mean(steps)).toBeLessThan((journey.kind === "near" ? 0.015 : 0.3) * first);
  expect(Math.max(...steps)).toBeLessThan(1.5 * first);
  expect(bytesPerCell).toBeLessThan(32);
}

describe.each(PLANNERS)("work done by %s", (planner) => {
  it.each(["near", "anywhere"] as const)("is a small share of the first search on a generated %s journey", (kind) => {
    expectCheapRepairs(generatedJourney("generated", generatedMap(1200), kind), planner);
  });

  it("is little more than a fresh search's when a change at the goal invalidates everything", () => {
    const grid = emptyGrid(500, 500, 0.05);
    fill(grid, 100, 200, 300, 10);
    const [start, goal] = [
      { x: 12, y: 1 },
      { x: 13, y: 23 },
    ];
    const replanner = replannerOn(grid, start, goal, { planner });
    replanner.replan();
    replanner.applyPatch(fill(grid, 200, 445, 120, 4));
    expect(replanner.replan().expansions).toBeLessThan(
      1.5 * replannerOn(grid, start, goal, { planner }).replan().expansions,
    );
  });

  it("does not grow with the map for a short trip", () => {
    const expansions = (side) =>
      replannerOn(emptyGrid(side, side, 0.05), { x: 8, y: 8 }, { x: 11, y: 10.6 }, { planner }).replan().expansions;
    expect(expansions(2000)).toBeLessThan(1.1 * expansions(400));
  });

  it("stops soon after it is asked to, and loses nothing by it", () => {
    const start = () => replannerOn(generatedMap(800), { x: 0.1, y: 0.1 }, { x: 39.9, y: 39.9 }, { planner });
    const whole = start().replan();
    const sliced = start();
    const slices = [sliced.replan({ shouldYield: () => true })];
    while (slices.at(-1)!.status === "timeout") slices.push(sliced.replan({ shouldYield: () => true }));
    expect(Math.max(...slices.map((slice) => slice.expansions))).toBeLessThan(6000);
    expect(slices.reduce((sum, slice) => sum + slice.expansions, 0)).toBe(whole.expansions);
    expect(slices.at(-1)!.path).toEqual(whole.path);
  });
});

describeWithData("work on the journeys over real maps", () => {
  it("is a small share of the first search", async () => {
    const journeys = await recordedJourneys();
    expect(journeys).toHaveLength(4);
    for (const journey of journeys) expectCheapRepairs(journey, "estar");
  });
});
