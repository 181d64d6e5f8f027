import type { Costmap } from "../costmap/costmap.js";
import { INSCRIBED_COST, LETHAL_COST } from "../costmap/costs.js";
import { boxAround, forEachCell, type GridGeometry } from "../geometry/grid.js";
import { gapBetween } from "../geometry/headings.js";
import { reachOf } from "../geometry/polygon.js";
import { distanceBetween, lengthOf } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import { headingError, plansHeadings, sweptOutlineOf, yawToleranceOf } from "../parameters/drive.js";
import { PriorityQueue } from "../search/priority-queue.js";
import { firstBlocked, isBlocking } from "./collision.js";
import { findSweptCollision, findUndrivable } from "./footprint-check.js";
import type { Leg } from "./journey.js";
import type { Replanner } from "./replanner.js";
import type { RouteParameters } from "./route-planner.js";
import { RoutePlanner } from "./route-planner.js";
import type { PlanResult } from "./types.js";

const COST_TOLERANCE = 1e-6;
/** With a turning radius, a repair may cost this share more than a fresh path, besides `switch_margin`. */
const DRIVE_COST_SHARE = 0.2;
/** And besides one change of gear, this many turning radii, or reaches of the footprint if that is more. */
const DRIVE_COST_RADII = 3;

export interface Verdict {
  /** How the result differs from a fresh search's, or which promise of a turning radius it breaks. */
  readonly mismatch?: string;
  /** The centre of the first blocked cell that the path touches, other than on a way out that keeps to the rules. */
  readonly collision?: Point;
  readonly freshCost: number;
  readonly freshExpansions: number;
}

/** Checks each leg of the result just given against a search from nothing, and its path against the costmap. */
export function verifyResult({ costmap, journey }: Replanner, result: PlanResult): Verdict {
  if (!journey || result.status === "timeout") return { freshCost: Infinity, freshExpansions: 0 };
  const { legs, options } = journey;
  const verify = plansHeadings(options.parameters) ? verifyDrive : verifyLeg;
  const verdicts = legs.map((leg) => verify(costmap, options.parameters, legs.length === 1 ? { ...leg, result } : leg));
  return {
    mismatch: verdicts.find(({ mismatch }) => mismatch)?.mismatch,
    collision: verdicts.find(({ collision }) => collision)?.collision,
    freshCost: verdicts.reduce((sum, { freshCost }) => sum + freshCost, 0),
    freshExpansions: verdicts.reduce((sum, { freshExpansions }) => sum + freshExpansions, 0),
  };
}

function verifyLeg(costmap: Costmap, parameters: RouteParameters, { from, goal, result }: Leg): Verdict {
  const planner = new RoutePlanner(costmap, parameters);
  planner.setGoal(goal);
  const fresh = planner.price(from);
  planner.dispose();
  const sameCost = fresh.cost === result.cost || Math.abs(fresh.cost - result.cost) <= COST_TOLERANCE * fresh.cost;
  const mismatch =
    fresh.status === result.status && sameCost
      ? undefined
      : `the repair gave ${result.status} at cost ${result.cost}, and a fresh search ${fresh.status} at cost ${fresh.cost}`;
  const collision = checkPath(costmap, result.path, parameters.allow_unknown);
  return { mismatch, collision, freshCost: fresh.cost, freshExpansions: fresh.expansions };
}

function verifyDrive(costmap: Costmap, parameters: RouteParameters, leg: Leg): Verdict {
  const { from, goal, result } = leg;
  const planner = new RoutePlanner(costmap, parameters);
  planner.setGoal(goal);
  const fresh = planner.plan(from);
  planner.dispose();
  const outline = sweptOutlineOf(parameters);
  const sizeMetres = Math.max(parameters.minimum_turning_radius ?? 0, reachOf(outline));
  const slackMetres = parameters.gear_change_penalty + DRIVE_COST_RADII * sizeMetres;
  const isTooDear = result.cost > fresh.cost * (1 + DRIVE_COST_SHARE + parameters.switch_margin) + slackMetres;
  // The search is not exhaustive, so a kept path may be better than a fresh one, or be the only one.
  const mismatch =
    isTooDear && result.status !== "gave-up" && fresh.goalOffset <= result.goalOffset
      ? `the repair gave ${result.status} at cost ${result.cost}, and a fresh search a path at cost ${fresh.cost}`
      : (findWrongEnd(parameters, leg) ?? findUndrivable(result.path, parameters));
  const collision = findSweptCollision(costmap, result.path, outline, parameters.allow_unknown);
  return { mismatch, collision, freshCost: fresh.cost, freshExpansions: fresh.expansions };
}

function findWrongEnd(
  parameters: RouteParameters,
  { from, goal, result: { path, goalOffset } }: Leg,
): string | undefined {
  const last = path.at(-1);
  if (last === undefined) return undefined;
  if (gapBetween(path[0], from) > COST_TOLERANCE) return "the path does not start at the robot's pose";
  const { tolerance, xy_goal_tolerance } = parameters;
  const isNear = distanceBetween(last, goal) <= Math.min(goalOffset, tolerance + xy_goal_tolerance) + 1e-4;
  const isTurned = headingError(parameters, last.yaw, goal.yaw) <= yawToleranceOf(parameters) + 1e-4;
  return isNear && isTurned ? undefined : "the path does not end at the goal's pose";
}

function checkPath(costmap: Costmap, path: readonly Point[], allowUnknown: boolean): Point | undefined {
  const geometry = costmap.geometry as GridGeometry;
  const blocks = (cell: number): boolean => isBlocking(costmap.costs[cell], allowUnknown);
  const exit = path.findIndex((point) => !blocks(geometry.cellAt(point)));
  const onWayOut = exit > 0 ? checkWayOut(costmap, path.slice(0, exit + 1), allowUnknown) : undefined;
  return onWayOut ?? firstBlocked(geometry, path.slice(Math.max(0, exit)), blocks);
}

/** The rules of docs/replanner.md, written again so that a fault in the planner's own cannot excuse itself. */
function checkWayOut(costmap: Costmap, way: readonly Point[], allowUnknown: boolean): Point | undefined {
  const geometry = costmap.geometry as GridGeometry;
  const { metresPerCell } = geometry;
  const cells = way.map((point) => geometry.cellAt(point));
  const centres = cells.map((cell) => geometry.centreOf(cell));
  const [start] = cells;
  if (costmap.isObstacle(start)) return centres[0];

  const isInZone = (cell: number): boolean => costmap.costs[cell] === LETHAL_COST;
  const isInscribed = (cell: number): boolean => costmap.costUnderKeepout(cell) === INSCRIBED_COST;
  const mayTouch = (from: number, to: number): boolean => {
    if (from === to || !isBlocking(costmap.costs[to], allowUnknown)) return true;
    if (isInZone(to) && !isInZone(from)) return false;
    return isInscribed(to) ? isInscribed(from) : !isBlocking(costmap.costUnderKeepout(to), allowUnknown);
  };
  const ownMetres = isInscribed(start) ? clearanceAt(costmap, centres[0], 64 * metresPerCell) : Infinity;
  const leastMetres = ownMetres < Infinity ? ownMetres - metresPerCell / 2 : 0;
  const mayStand = (cell: number): boolean =>
    !isInscribed(cell) || clearanceAt(costmap, geometry.centreOf(cell), leastMetres) === Infinity;

  const fault =
    firstBlocked(geometry, way, (cell) => !mayTouch(start, cell)) ??
    centres.find((_, i) => i > 0 && !(mayTouch(cells[i - 1], cells[i]) && mayStand(cells[i])));
  if (fault) return fault;
  const isExit = (cell: number): boolean => !isBlocking(costmap.costs[cell], allowUnknown);
  const shortest = shortestWayOut(geometry, start, { mayTouch, mayStand, isExit });
  const detour = Math.min(Math.max(0.2, metresPerCell), isInZone(start) ? shortest : Infinity);
  return shortest < Infinity && lengthOf(centres) < shortest + detour ? undefined : centres.at(-2);
}

/** The distance to the nearest obstacle cell's centre, if there is one within reach. */
function clearanceAt(costmap: Costmap, point: Point, reachMetres: number): number {
  const geometry = costmap.geometry as GridGeometry;
  const sides = [-reachMetres, reachMetres];
  const corners = sides.flatMap((dx) => sides.map((dy) => ({ x: point.x + dx, y: point.y + dy })));
  let metres = Infinity;
  forEachCell(geometry, boxAround(geometry, corners), (cell) => {
    if (costmap.isObstacle(cell)) metres = Math.min(metres, distanceBetween(point, geometry.centreOf(cell)));
  });
  return metres <= reachMetres ? metres : Infinity;
}

/** In metres, along 8-connected cells. */
function shortestWayOut(
  geometry: GridGeometry,
  start: number,
  rules: {
    mayTouch(from: number, to: number): boolean;
    mayStand(cell: number): boolean;
    isExit(cell: number): boolean;
  },
): number {
  const { width } = geometry;
  const met = [start];
  const done = new Set<number>();
  const queue = new PriorityQueue();
  for (queue.set(0, 0); queue.size > 0; ) {
    const metres = queue.topKey;
    const cell = met[queue.pop()];
    if (rules.isExit(cell)) return metres;
    if (done.has(cell)) continue;
    done.add(cell);
    for (let move = 0; move < 9; move++) {
      const [dx, dy] = [(move % 3) - 1, Math.floor(move / 3) - 1];
      const next = cell + dy * width + dx;
      if (done.has(next) || !geometry.contains((cell % width) + dx, Math.floor(cell / width) + dy)) continue;
      if (![next, cell + dx, next - dx].every((to) => rules.mayTouch(cell, to)) || !rules.mayStand(next)) continue;
      queue.set(met.push(next) - 1, metres + Math.hypot(dx, dy) * geometry.metresPerCell);
    }
  }
  return Infinity;
}
