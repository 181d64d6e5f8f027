import { Work } from "../common/work.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import { enclosesHeavierCell } from "./enclosure.js";
import type { GoalField } from "./goal-field.js";
import { HeldPath, type Prefix } from "./held-path.js";
import { Polyline } from "./polyline.js";
import { smooth } from "./smooth.js";
import type { Terrain } from "./terrain.js";
import { descend } from "./trace.js";

/** After a blockage, a path that strays this far from the old one is another route, not a swerve. */
export const SWERVE_METRES = 1;
/** A new end leaves the held path at least this many points before the old one. */
const NEW_END_POINTS = 3;
/** Where a new end may begin, in radii of the circle round the goal. The earliest that keeps the route is cheapest. */
const NEW_END_RADII = [8, 4, 2, 1];
/** A point near the goal that takes more search than this lies on the far side of something large. */
const NEW_END_EXPANSIONS = 50_000;

const loop = new Polyline();
const rejoining = new Polyline();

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
    if (!enclosesHeavierCell(field.terrain, loopOf(line, points, 0, index), aroundGoal))
      return held.withEnd(index, line);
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
  const nearest = held.points.nearestTo(start);
  if (nearest <= best.joinIndex) return { prefix: best, switched: false };

  const rejoin = rejoinPrefix(terrain, held.points, start, nearest);
  const heldCost = rejoin === undefined ? Infinity : rejoin.line.costOn(terrain) + held.costFrom(rejoin.joinIndex);
  if (rejoin === undefined || heldCost === Infinity) {
    return { prefix: best, switched: strays(best.line, held.points, SWERVE_METRES / terrain.geometry.metresPerCell) };
  }
  if (!enclosesHeavierCell(terrain, loopOf(best.line, held.points, best.joinIndex + 1, nearest + 1)))
    return { prefix: best, switched: false };

  const bestCost = best.line.costOn(terrain) + held.costFrom(best.joinIndex);
  const switched = margin === 0 || bestCost * (1 + margin) + marginCells < heldCost;
  return { prefix: switched ? best : rejoin, switched };
}

/** Out along a line, and back along a stretch of the held points. */
function loopOf(line: Polyline, held: Polyline, first: number, end: number): Polyline {
  loop.length = 0;
  loop.append(line, 0, line.length);
  loop.append(held, first, end);
  return loop;
}

/** A straight way back onto the held path: at a shallow angle if that is clear, else more directly. */
function rejoinPrefix(terrain: Terrain, points: Polyline, start: Point, nearest: number): Prefix | undefined {
  const distance = distanceBetween(points.pointAt(nearest), start);
  const offWalls = { ...start };
  terrain.keepOffWalls(offWalls);
  for (let ahead = Math.ceil(3 * distance) + 2; ahead >= 0; ahead = Math.floor((ahead - 1) / 2)) {
    const joinIndex = Math.max(0, nearest - ahead);
    for (const from of [start, offWalls]) {
      const line = rejoining;
      line.length = 0;
      line.push(start.x, start.y);
      if (from !== start) line.push(from.x, from.y);
      line.extendTo(points.xs[joinIndex], points.ys[joinIndex]);
      if (isClearFrom(from === start ? 0 : 1, line, terrain)) return { line, joinIndex };
    }
  }
  return undefined;
}

function isClearFrom(first: number, { xs, ys, length }: Polyline, terrain: Terrain): boolean {
  for (let i = first + 1; i < length; i++) if (!terrain.isClear(xs[i - 1], ys[i - 1], xs[i], ys[i])) return false;
  return true;
}

function strays(line: Polyline, held: Polyline, limitCells: number): boolean {
  // Both run the same way, so a held point near the last one found is usually near enough, and spares the whole search.
  let guess = held.length - 1;
  for (let i = 0; i < line.length; ) {
    const point = line.pointAt(i);
    let room = limitCells - distanceBetween(held.pointAt(guess), point);
    if (room < 1) {
      guess = held.nearestTo(point);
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
