import { expect } from "vitest";
import { Replanner } from "../../src/index.js";

export const PLANNERS = ["estar", "dstar-lite"] as const;

/** No inflation and no leeway, so that a test sees the search alone. */
export const BARE = { robot_radius: 0, inflation_radius: 0, tolerance: 0, switch_margin: 0 };

export function emptyGrid(width: number, height: number, resolution = 1) {
  return {
    info: { width, height, resolution, origin: { position: { x: 0, y: 0 } } },
    data: new Int8Array(width * height),
  };
}

export type Grid = ReturnType<typeof emptyGrid>;

/** Fills a box of the grid, and returns the same change as a patch. */
export function fill(grid: Grid, x: number, y: number, width: number, height: number, value = 100) {
  for (let row = y; row < y + height; row++)
    grid.data.fill(value, row * grid.info.width + x, row * grid.info.width + x + width);
  return { x, y, width, height, data: new Int8Array(width * height).fill(value) };
}

/** Metre cells, drawn top row first: # is a wall and ? unknown. A letter is free floor, whose centre `at` gives. */
export function drawWorld(rows: string[]) {
  const grid = emptyGrid(rows[0].length, rows.length);
  const text = rows.toReversed().join("");
  grid.data.set([...text].map((mark) => ({ "#": 100, "?": -1 })[mark] ?? 0));
  const cell = (mark: string) => ({
    x: text.indexOf(mark) % rows[0].length,
    y: Math.floor(text.indexOf(mark) / rows[0].length),
  });
  return {
    grid,
    at: (mark: string) => ({ x: cell(mark).x + 0.5, y: cell(mark).y + 0.5 }),
    set: (mark: string, value: number) => fill(grid, cell(mark).x, cell(mark).y, 1, 1, value),
  };
}

export function replannerOn(grid, start, goal, parameters) {
  const replanner = new Replanner(parameters);
  replanner.setMap(grid);
  replanner.setPose(start);
  replanner.setGoal(goal);
  return replanner;
}

export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
export const lengthOf = (path) => path.slice(1).reduce((sum, pose, i) => sum + distance(pose, path[i]), 0);
export const passes = (path, point, within = 0.6) => path.some((pose) => distance(pose, point) < within);

export function expectWholePath(result, start, goal) {
  expect(result.status).toBe("found");
  expect(result.path[0]).toMatchObject(start);
  expect(result.path.at(-1)).toMatchObject(goal);
  expect(result.length).toBeCloseTo(lengthOf(result.path), 6);
}
