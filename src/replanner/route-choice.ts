import { Work } from "../common/work.js";
import { distanceBetween, nearestIndex } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import type { GoalField } from "./goal-field.js";
import { HeldPath, type Prefix } from "./held-path.js";
import { Polyline } from "./polyline.js";
import type { Terrain } from "./terrain.js";
import { descend, smooth } from "./trace.js";

/** After a blockage, a path that strays this far from the old one is another route, not a swerve. */
export const SWERVE_METRES = 1;
/** A new end leaves the held path at least this many points before the old one. */
const NEW_END_POINTS = 3;
/** Where a new end may begin, in radii of the circle round the goal. The earliest that keeps the route is cheapest. */
const NEW_END_RADII = [8, 4, 2, 1];
/** A point near the goal that takes more search than this lies on the far side of something large. */
const NEW_END_EXPANSIONS = 50_000;

/** The last path, on the field's grid and to the field's goal, which `tolerance` may have moved since. */
export function carryOver(last: HeldPath | undefined, field: GoalField, offsetCells: number, work: Work): HeldPath {
  const held = last?.on(field.terrain);
  if (held === undefined) return new HeldPath(field.terrain, field.goal);
  const { points } = held;
  const shift = distanceBetween(points.pointAt(0), field.goal);
  if (shift === 0) return held;
  // What moved the goal lies within this circle, and passing it on the other side is no change of route.
  const aroundGoal = { centre: field.goal, radius: shift + 2 * offsetCells + NEW_END_POINTS };
  for (const radii of NEW_END_RADII) {
    const index = Math.min(Math.ceil(radii * aroundGoal.radius), points.length - 1);
    const line = traceFrom(points.pointAt(index), field, work);
    if (line === undefined || (index + 1 < points.length && turnsBack(points.pointAt(index + 1), line))) continue;
    const [loopXs, loopYs] = [line.xs.concat(points.xs.slice(0, index)), line.ys.concat(points.ys.slice(0, index))];
    if (!enclosesHeavierCell(field.terrain, loopXs, loopYs, aroundGoal)) return held.withEnd(index, line);
  }
  return held.cutOffFrom(field.goal);
}

function traceFrom(point: Point, field: GoalField, work: Work): Polyline | undefined {
  const { terrain, search } = field;
  const [column, row] = [Math.floor(point.x), Math.floor(point.y)];
  if (terrain.blocks(column, row)) return undefined;
  const trial = new Work({ maxExpansions: NEW_END_EXPANSIONS });
  search.settle(column, row, trial);
  work.expansions += trial.expansions;
  if (trial.interrupted || search.valueAt(column, row) === Infinity) return undefined;
  const { line } = descend(field, point, new HeldPath(terrain, field.goal), work);
  smooth(line, terrain);
  return line;
}

function turnsBack(before: Point, { xs, ys }: Polyline): boolean {
  return (xs[0] - before.x) * (xs[1] - xs[0]) + (ys[0] - before.y) * (ys[1] - ys[0]) < 0;
}

/**
 * Decides between the best route and the held one. A best route that merely adjusts the held one is always taken.
 * One that passes on the other side of something must be better by both margins, or the robot would dither.
 */
export function choosePrefix(
  terrain: Terrain,
  held: HeldPath,
  best: Prefix,
  { margin, marginCells }: { margin: number; marginCells: number },
): { prefix: Prefix; switched: boolean } {
  const start = { x: best.line.xs[0], y: best.line.ys[0] };
  const nearest = nearestIndex(held.points, start);
  if (nearest <= best.joinIndex) return { prefix: best, switched: false };

  const rejoin = rejoinPrefix(terrain, held.points, start, nearest);
  const heldCost = rejoin === undefined ? Infinity : rejoin.line.costOn(terrain) + held.costFrom(rejoin.joinIndex);
  if (rejoin === undefined || heldCost === Infinity) {
    return { prefix: best, switched: strays(best.line, held.points, SWERVE_METRES / terrain.geometry.metresPerCell) };
  }
  const loopXs = best.line.xs.concat(held.points.xs.slice(best.joinIndex + 1, nearest + 1));
  const loopYs = best.line.ys.concat(held.points.ys.slice(best.joinIndex + 1, nearest + 1));
  if (!enclosesHeavierCell(terrain, loopXs, loopYs)) return { prefix: best, switched: false };

  const bestCost = best.line.costOn(terrain) + held.costFrom(best.joinIndex);
  const switched = margin === 0 || bestCost * (1 + margin) + marginCells < heldCost;
  return { prefix: switched ? best : rejoin, switched };
}

/** A straight way back onto the held path: at a shallow angle if that is clear, else more directly. */
function rejoinPrefix(terrain: Terrain, points: Polyline, start: Point, nearest: number): Prefix | undefined {
  const distance = Math.hypot(points.xs[nearest] - start.x, points.ys[nearest] - start.y);
  const offWalls = { ...start };
  terrain.keepOffWalls(offWalls);
  for (let ahead = Math.ceil(3 * distance) + 2; ahead >= 0; ahead = Math.floor((ahead - 1) / 2)) {
    const joinIndex = Math.max(0, nearest - ahead);
    for (const from of [start, offWalls]) {
      const line = new Polyline();
      line.push(start.x, start.y);
      if (from !== start) line.push(from.x, from.y);
      line.extendTo(points.xs[joinIndex], points.ys[joinIndex]);
      if (isClearFrom(from === start ? 0 : 1, line, terrain)) return { line, joinIndex };
    }
  }
  return undefined;
}

function isClearFrom(first: number, { xs, ys }: Polyline, terrain: Terrain): boolean {
  return xs.every((x, i) => i <= first || terrain.isClear(xs[i - 1], ys[i - 1], x, ys[i]));
}

function strays(line: Polyline, held: Polyline, limitCells: number): boolean {
  // Both run the same way, so a held point near the last one found is usually near enough, and spares the whole search.
  let guess = held.length - 1;
  for (let i = 0; i < line.length; ) {
    const point = line.pointAt(i);
    let room = limitCells - distanceBetween(held.pointAt(guess), point);
    if (room < 1) {
      guess = nearestIndex(held, point);
      room = limitCells - distanceBetween(held.pointAt(guess), point);
    }
    if (room < 0) return true;
    // Points are about a cell apart, so none of the next few can be past the limit.
    const skip = 1 + Math.floor(room);
    i += skip;
    guess = Math.max(0, guess - skip);
  }
  return false;
}

/** A cell separates two routes when it weighs this many times more than any cell on them. */
const BARRIER_RATIO = 1.5;

/** Whether a closed polyline goes round a blocked cell, or round a hill of cost that it keeps off. */
export function enclosesHeavierCell(
  terrain: Terrain,
  xs: readonly number[],
  ys: readonly number[],
  ignored?: { centre: Point; radius: number },
): boolean {
  // Each crossing of a row's centre line is the first cell whose centre lies beyond it. Rows get one spare
  // index each, so that a crossing at the end of one sorts before the next.
  const crossings: number[] = [];
  const stride = terrain.width + 1;
  let heaviest = 1;
  for (let i = 0, previous = xs.length - 1; i < xs.length; previous = i++) {
    const weight = terrain.weightAt(Math.floor(xs[i]), Math.floor(ys[i]));
    if (weight < Infinity) heaviest = Math.max(heaviest, weight);
    // A held path can stray off a grid that has shrunk.
    const endRow = Math.min(terrain.height, Math.round(Math.max(ys[i], ys[previous])));
    for (let row = Math.max(0, Math.round(Math.min(ys[i], ys[previous]))); row < endRow; row++) {
      const x = xs[i] + ((xs[previous] - xs[i]) * (row + 0.5 - ys[i])) / (ys[previous] - ys[i]);
      crossings.push(row * stride + Math.min(terrain.width, Math.max(0, Math.round(x))));
    }
  }
  const sorted = new Int32Array(crossings).sort();
  const barrier = BARRIER_RATIO * heaviest;
  for (let i = 0; i < sorted.length; i += 2) {
    const row = Math.floor(sorted[i] / stride);
    const end = sorted[i + 1] - row * stride;
    for (let column = sorted[i] - row * stride; ; column++) {
      column = terrain.nextHeavier(barrier, column, row, end);
      if (column >= end) break;
      const centre = { x: column + 0.5, y: row + 0.5 };
      if (!ignored || distanceBetween(centre, ignored.centre) > ignored.radius) return true;
    }
  }
  return false;
}
