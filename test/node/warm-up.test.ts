import { expect, it } from "vitest";
import { rehearse } from "../../src/node/engine/warm-up.js";
import { Replanner } from "../../src/replanner/replanner.js";
import { emptyGrid, fill } from "../replanner/world.js";

const ROBOTS = [{}, { planner: "dstar-lite" }, { minimum_turning_radius: 0.5 }];

it.each(ROBOTS)("a rehearsal that a goal cuts short leaves no trace in the answer, with %j", (parameters) => {
  const grid = emptyGrid(160, 100, 0.05);
  fill(grid, 70, 0, 4, 70);
  const answerAfter = (trips) => {
    const replanner = new Replanner(parameters);
    replanner.setMap(grid);
    const rehearsal = rehearse(replanner);
    for (let trip = 0; trip < trips; trip++) expect(rehearsal.next().done).toBe(false);
    replanner.setPose({ x: 1, y: 1, yaw: 0 });
    expect([replanner.replan().status, replanner.route.takeTouched()]).toEqual(["waiting", []]);
    replanner.setGoal({ x: 7, y: 1 });
    return replanner.replan();
  };
  const unrehearsed = answerAfter(0);
  expect(unrehearsed.status).toBe("found");
  for (const trips of [1, 4]) {
    const { path, cost, switched } = answerAfter(trips);
    expect([path.length, switched]).toEqual([unrehearsed.path.length, false]);
    expect(cost).toBeCloseTo(unrehearsed.cost, 9);
  }
});

it("has nothing to rehearse on a map with no free floor", () => {
  const grid = emptyGrid(20, 20, 0.05);
  grid.data.fill(100);
  const replanner = new Replanner();
  replanner.setMap(grid);
  expect(rehearse(replanner).next().done).toBe(true);
});
