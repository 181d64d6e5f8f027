// The one check of a path against a costmap. It shares no geometry code with the path's tracer.

import { INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../costmap/costs.js";
import type { GridGeometry } from "../geometry/grid.js";
import { along, lengthOf } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import { plansHeadings, sweptOutlineOf } from "../parameters/drive.js";
import { findSweptCollision } from "./footprint-check.js";
import { lengthWithin } from "./terrain.js";
import type { RouteParameters } from "./types.js";
import { type CostLayers, WayOut } from "./way-out.js";

/** The robot or the goal may stand on the very edge of a blocked cell, so this much of each end is not checked. */
const END_SHARE = 1e-6;

type CellTest = (cell: number) => boolean;

/** Where a polyline first leaves the grid, or the centre of the first cell that it touches and that `blocks`. */
export function firstBlocked(geometry: GridGeometry, line: readonly Point[], blocks: CellTest): Point | undefined {
  const last = line.length - 1;
  for (let i = 0; i <= last; i++) {
    const startCell = geometry.cellAt(line[i]);
    if (startCell < 0) return line[i];
    if (i === last) return blocks(startCell) ? geometry.centreOf(startCell) : undefined;
    if (geometry.cellAt(line[i + 1]) < 0) return line[i + 1];
    // Trimmed after `toGrid`, which would put a point that near to an edge back on it.
    const [start, end] = [geometry.toGrid(line[i]), geometry.toGrid(line[i + 1])];
    const from = i === 0 ? along(start, end, END_SHARE) : start;
    const to = i === last - 1 ? along(end, start, END_SHARE) : end;
    const cell = blockedOnSegment(geometry, from, to, blocks);
    if (cell >= 0) return geometry.centreOf(cell);
  }
  return undefined;
}

/** A column at a time, with the rows that the segment spans there. A cell's edges count as the cell. */
function blockedOnSegment(geometry: GridGeometry, from: Point, to: Point, blocks: CellTest): number {
  const left = Math.min(from.x, to.x);
  const right = Math.max(from.x, to.x);
  const slope = (to.y - from.y) / (to.x - from.x);
  for (let column = Math.ceil(left) - 1; column <= right; column++) {
    const enterY = left === right ? from.y : from.y + slope * (Math.max(left, column) - from.x);
    const leaveY = left === right ? to.y : from.y + slope * (Math.min(right, column + 1) - from.x);
    for (let row = Math.ceil(Math.min(enterY, leaveY)) - 1; row <= Math.max(enterY, leaveY); row++) {
      if (geometry.contains(column, row) && blocks(row * geometry.width + column)) return row * geometry.width + column;
    }
  }
  return -1;
}

/** Whether the robot's centre must stay off a cell of this cost. */
export const isBlocking = (cost: number, allowUnknown: boolean): boolean =>
  cost === UNKNOWN_COST ? !allowUnknown : cost >= INSCRIBED_COST;

/**
 * Where a path is blocked. One that starts on a blocked cell is excused only for a way out that the planner could give
 * now, so a zone or an obstacle that appears over the robot and the stretch ahead of it blocks the path.
 */
export function findCollision(costmap: CostLayers, path: readonly Point[], allowUnknown: boolean): Point | undefined {
  const { costs } = costmap;
  const geometry = costmap.geometry as GridGeometry;
  const blocks = (cell: number): boolean => isBlocking(costs[cell], allowUnknown);
  const firstFree = path.findIndex((point) => !blocks(geometry.cellAt(point)));
  if (firstFree <= 0) return firstBlocked(geometry, path, blocks);
  return (
    faultOfWayOut(costmap, path.slice(0, firstFree + 1), allowUnknown) ??
    firstBlocked(geometry, path.slice(firstFree), blocks)
  );
}

/** Where a path is blocked for the robot that these parameters describe, round or not. */
export function findBlockage(
  costmap: CostLayers,
  path: readonly Pose[],
  parameters: RouteParameters,
): Point | undefined {
  return plansHeadings(parameters)
    ? findSweptCollision(costmap, path, sweptOutlineOf(parameters), parameters.allow_unknown)
    : findCollision(costmap, path, parameters.allow_unknown);
}

function faultOfWayOut(costmap: CostLayers, way: readonly Point[], allowUnknown: boolean): Point | undefined {
  const geometry = costmap.geometry as GridGeometry;
  const cells = way.map((point) => geometry.cellAt(point));
  const centres = cells.map((cell) => geometry.centreOf(cell));
  if (costmap.isObstacle(cells[0])) return centres[0];
  const rules = new WayOut(costmap, cells[0], allowUnknown);
  const fault =
    firstBlocked(geometry, way, (cell) => !rules.mayTouch(cell)) ??
    centres.find((_, i) => i > 0 && !rules.mayStep(cells[i - 1], cells[i]));
  return fault ?? (rules.allowsLength(lengthOf(centres) / geometry.metresPerCell) ? undefined : centres.at(-2));
}

/** How much of a path lies in unknown space, in metres. That includes what a keepout zone covers. */
export function unknownLengthOf(costmap: CostLayers, path: readonly Point[]): number {
  const { costs } = costmap;
  const geometry = costmap.geometry as GridGeometry;
  const isUnknown = (column: number, row: number): boolean => {
    const cell = row * geometry.width + column;
    return (costs[cell] === LETHAL_COST ? costmap.costUnderKeepout(cell) : costs[cell]) === UNKNOWN_COST;
  };
  const points = path.map((point) => geometry.toGrid(point));
  const cells = points
    .slice(1)
    .reduce((sum, { x, y }, i) => sum + lengthWithin(points[i].x, points[i].y, x, y, isUnknown), 0);
  return cells * geometry.metresPerCell;
}
