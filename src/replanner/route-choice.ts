import { nearestIndex } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import type { HeldPath, Prefix } from "./held-path.js";
import { Polyline } from "./polyline.js";
import type { Terrain } from "./terrain.js";

/** After a blockage, a path that strays this far from the old one is another route, not a swerve. */
const SWERVE_METRES = 1;

/**
 * Decides between the best route and the held one. A best route that merely adjusts the held one is always taken.
 * One that passes on the other side of something must be better by the margin, or the robot would dither.
 */
export function choosePrefix(
  terrain: Terrain,
  held: HeldPath,
  best: Prefix,
  margin: number,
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
  const switched = margin === 0 || bestCost * (1 + margin) < heldCost;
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
      if (extendStraight(line, terrain, points.xs[joinIndex], points.ys[joinIndex])) return { line, joinIndex };
    }
  }
  return undefined;
}

function extendStraight(line: Polyline, terrain: Terrain, toX: number, toY: number): boolean {
  const { xs, ys } = line;
  const [fromX, fromY] = [xs[xs.length - 1], ys[ys.length - 1]];
  const steps = Math.max(1, Math.ceil(Math.hypot(toX - fromX, toY - fromY)));
  for (let left = steps - 1; left >= 0; left--) {
    const x = toX + ((fromX - toX) * left) / steps;
    const y = toY + ((fromY - toY) * left) / steps;
    if (!terrain.isClear(xs[xs.length - 1], ys[ys.length - 1], x, y)) return false;
    line.push(x, y);
  }
  return true;
}

function strays(line: Polyline, held: Polyline, limitCells: number): boolean {
  for (let i = 0; i < line.length; ) {
    const point = { x: line.xs[i], y: line.ys[i] };
    const nearest = nearestIndex(held, point);
    const room = limitCells - Math.hypot(held.xs[nearest] - point.x, held.ys[nearest] - point.y);
    if (room < 0) return true;
    // Points are about a cell apart, so none of the next few can be past the limit.
    i += 1 + Math.floor(room);
  }
  return false;
}

/** A cell separates two routes when it weighs this many times more than any cell on them. */
const BARRIER_RATIO = 1.5;

/** Whether a closed polyline goes round a blocked cell, or round a hill of cost that it keeps off. */
function enclosesHeavierCell(terrain: Terrain, xs: readonly number[], ys: readonly number[]): boolean {
  // Each crossing of a row's centre line is the first cell whose centre lies beyond it. Rows get one spare
  // index each, so that a crossing at the end of one sorts before the next.
  const crossings: number[] = [];
  const stride = terrain.width + 1;
  let heaviest = 1;
  for (let i = 0, previous = xs.length - 1; i < xs.length; previous = i++) {
    heaviest = Math.max(heaviest, terrain.weightAt(Math.floor(xs[i]), Math.floor(ys[i])));
    const endRow = Math.round(Math.max(ys[i], ys[previous]));
    for (let row = Math.round(Math.min(ys[i], ys[previous])); row < endRow; row++) {
      const x = xs[i] + ((xs[previous] - xs[i]) * (row + 0.5 - ys[i])) / (ys[previous] - ys[i]);
      crossings.push(row * stride + Math.round(x));
    }
  }
  const sorted = new Int32Array(crossings).sort();
  const { metas, weights } = terrain;
  const barrier = BARRIER_RATIO * heaviest;
  for (let i = 0; i < sorted.length; i += 2) {
    const row = Math.floor(sorted[i] / stride);
    for (let cell = sorted[i] - row, end = sorted[i + 1] - row; cell < end; cell++) {
      if (weights[metas[cell]] > barrier) return true;
    }
  }
  return false;
}
