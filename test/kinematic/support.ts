import { expect } from "vitest";
import { Vehicle } from "../../src/kinematic/vehicle.js";
import { emptyGrid, fill, replannerOn } from "../replanner/world.js";
import { brokenPromises, measure } from "./checker.js";

export const rectangle = (front: number, back: number, width: number) => [
  [front, width / 2],
  [front, -width / 2],
  [back, -width / 2],
  [back, width / 2],
];

export const SHAPES = {
  forklift: rectangle(0.8, -0.3, 0.6),
  /** Its origin lies ahead of it. */
  trailer: rectangle(-0.2, -1, 0.4),
  /** Two prongs, with its origin between them. */
  fork: [
    [0.6, 0.35],
    [0.6, 0.2],
    [-0.1, 0.2],
    [-0.1, -0.2],
    [0.6, -0.2],
    [0.6, -0.35],
    [-0.5, -0.35],
    [-0.5, 0.35],
  ],
  triangle: [
    [0.6, 0],
    [-0.3, 0.35],
    [-0.3, -0.35],
  ],
};

export const pointsOf = (corners: number[][]) => corners.map(([x, y]) => ({ x, y }));

/** With no penalties, so that cost is length. */
export function vehicleWith(options, metresPerCell = 1) {
  const plain = { turningRadiusMetres: 1, turnsInPlace: false, reverses: false, footprint: pointsOf(SHAPES.forklift) };
  const free = { reversePenalty: 1, gearChangeMetres: 0, turnMetresPerRadian: 0 };
  return new Vehicle({ ...plain, ...free, ...options }, metresPerCell);
}

export const FORKLIFT = { footprint: SHAPES.forklift, minimum_turning_radius: 0.7, allow_reverse: true, tolerance: 0 };
export const ROVER = {
  footprint: rectangle(0.35, -0.35, 0.5),
  minimum_turning_radius: 0.5,
  allow_reverse: false,
  tolerance: 0,
};

export const at = (x: number, y: number, yaw = 0) => ({ x, y, yaw });

/** A walled room of 5 cm cells. Boxes are [left, bottom, right, top] in metres. */
export function room(width: number, height: number, ...boxes: number[][]) {
  const grid = emptyGrid(20 * width, 20 * height, 0.05);
  const set = (box: number[], value = 100) => {
    const [left, bottom, right, top] = box.map((metres) => Math.round(20 * metres));
    return fill(grid, left, bottom, right - left, top - bottom, value);
  };
  set([0, 0, width, height]);
  set([0.05, 0.05, width - 0.05, height - 0.05], 0);
  for (const box of boxes) set(box);
  return { ...grid, set };
}

/** Expects a path that keeps every promise, and measures it. */
export function expectDrivable(world, robot, result, start, goal?) {
  expect(result.reason).toBe("");
  expect(brokenPromises(world, robot, result.path, start, goal)).toEqual([]);
  const measured = measure(result.path);
  expect(result.length).toBeCloseTo(measured.length, 1);
  return measured;
}

export function drive(world, robot, start, goal) {
  const replanner = replannerOn(world, start, goal, robot);
  const result = replanner.replan();
  return { replanner, result, ...expectDrivable(world, robot, result, start, goal) };
}
