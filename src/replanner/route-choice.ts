import { nearestIndex } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import { enclosesHeavierCell } from "./enclosure.js";
import type { Lead, Route } from "./route.js";
import type { Terrain } from "./terrain.js";
import { Trail } from "./trail.js";

/** After a blockage, a path that strays this far from the old one is another route, not a swerve. */
const SWERVE_METRES = 1;

/**
 * Decides between the best route and the held one. A best route that merely adjusts the held one is always taken.
 * One that passes on the other side of something must be better by the margin, or the robot would dither.
 */
export function chooseLead(
  terrain: Terrain,
  held: Route,
  best: Lead,
  margin: number,
): { lead: Lead; switched: boolean } {
  const start = { x: best.trail.xs[0], y: best.trail.ys[0] };
  const nearest = nearestIndex(held.points, start);
  if (nearest <= best.joinIndex) return { lead: best, switched: false };

  const rejoin = rejoinLead(terrain, held.points, start, nearest);
  const heldCost = rejoin === undefined ? Infinity : rejoin.trail.costOn(terrain) + held.costFrom(rejoin.joinIndex);
  if (rejoin === undefined || heldCost === Infinity) {
    return { lead: best, switched: strays(best.trail, held.points, SWERVE_METRES / terrain.geometry.metresPerCell) };
  }
  const loopXs = best.trail.xs.concat(held.points.xs.slice(best.joinIndex + 1, nearest + 1));
  const loopYs = best.trail.ys.concat(held.points.ys.slice(best.joinIndex + 1, nearest + 1));
  if (!enclosesHeavierCell(terrain, loopXs, loopYs)) return { lead: best, switched: false };

  const bestCost = best.trail.costOn(terrain) + held.costFrom(best.joinIndex);
  const switched = margin === 0 || bestCost * (1 + margin) < heldCost;
  return { lead: switched ? best : rejoin, switched };
}

/** A straight way back onto the held route: at a shallow angle if that is clear, else more directly. */
function rejoinLead(terrain: Terrain, points: Trail, start: Point, nearest: number): Lead | undefined {
  const distance = Math.hypot(points.xs[nearest] - start.x, points.ys[nearest] - start.y);
  const offWalls = { ...start };
  terrain.keepOffWalls(offWalls);
  for (let ahead = Math.ceil(3 * distance) + 2; ahead >= 0; ahead = Math.floor((ahead - 1) / 2)) {
    const joinIndex = Math.max(0, nearest - ahead);
    for (const from of [start, offWalls]) {
      const trail = new Trail();
      trail.push(start.x, start.y);
      if (from !== start) trail.push(from.x, from.y);
      if (extendStraight(trail, terrain, points.xs[joinIndex], points.ys[joinIndex])) return { trail, joinIndex };
    }
  }
  return undefined;
}

function extendStraight(trail: Trail, terrain: Terrain, toX: number, toY: number): boolean {
  const { xs, ys } = trail;
  const [fromX, fromY] = [xs[xs.length - 1], ys[ys.length - 1]];
  const steps = Math.max(1, Math.ceil(Math.hypot(toX - fromX, toY - fromY)));
  for (let left = steps - 1; left >= 0; left--) {
    const x = toX + ((fromX - toX) * left) / steps;
    const y = toY + ((fromY - toY) * left) / steps;
    if (!terrain.isClear(xs[xs.length - 1], ys[ys.length - 1], x, y)) return false;
    trail.push(x, y);
  }
  return true;
}

function strays(trail: Trail, held: Trail, limitCells: number): boolean {
  for (let i = 0; i < trail.length; ) {
    const point = { x: trail.xs[i], y: trail.ys[i] };
    const nearest = nearestIndex(held, point);
    const room = limitCells - Math.hypot(held.xs[nearest] - point.x, held.ys[nearest] - point.y);
    if (room < 0) return true;
    // Points are about a cell apart, so none of the next few can be past the limit.
    i += 1 + Math.floor(room);
  }
  return false;
}
