import type { Costmap } from "../costmap/costmap.js";
import { INSCRIBED_COST, UNKNOWN_COST } from "../costmap/costs.js";
import type { GridGeometry } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";
import type { Replanner } from "./replanner.js";
import { RoutePlanner } from "./route-planner.js";
import type { PlanResult } from "./types.js";

const COST_TOLERANCE = 1e-6;
/** The robot or the goal may stand on the very edge of a blocked cell, so this much of each end is not checked. */
const END_SHARE = 1e-6;

export interface Verdict {
  /** How the result differs from a fresh search's. */
  readonly mismatch?: string;
  /** The centre of the first blocked cell that the path touches. */
  readonly collision?: Point;
  readonly freshCost: number;
  readonly freshExpansions: number;
}

/** Checks the result just given against a search from nothing, and its path against the costmap. */
export function verifyResult(replanner: Replanner, result: PlanResult): Verdict {
  const { costmap, parameters, pose, route } = replanner;
  if (pose === undefined || result.status === "timeout") return { freshCost: Infinity, freshExpansions: 0 };
  const planner = new RoutePlanner(costmap, parameters);
  planner.setGoal(route.goal);
  const fresh = planner.price(pose);
  planner.dispose();
  const sameCost = fresh.cost === result.cost || Math.abs(fresh.cost - result.cost) <= COST_TOLERANCE * fresh.cost;
  const mismatch =
    fresh.status === result.status && sameCost
      ? undefined
      : `the repair gave ${result.status} at cost ${result.cost}, and a fresh search ${fresh.status} at cost ${fresh.cost}`;
  const collision = findCollision(costmap, result.path, parameters.allow_unknown);
  return { mismatch, collision, freshCost: fresh.cost, freshExpansions: fresh.expansions };
}

/** Shares no geometry code with the path's tracer. Until a path first reaches free floor, only obstacles count. */
export function findCollision(
  costmap: Pick<Costmap, "costs" | "geometry" | "isObstacle">,
  path: readonly Point[],
  allowUnknown: boolean,
): Point | undefined {
  const { costs } = costmap;
  const geometry = costmap.geometry as GridGeometry;
  const blocks = (cell: number): boolean =>
    costs[cell] === UNKNOWN_COST ? !allowUnknown : costs[cell] >= INSCRIBED_COST;
  let isLeaving = true;
  for (let i = 0; i < path.length; i++) {
    const startCell = geometry.cellAt(path[i]);
    if (startCell < 0) return path[i];
    isLeaving &&= blocks(startCell);
    const from = geometry.toGrid(path[i]);
    const to = geometry.toGrid(path[i + 1] ?? path[i]);
    const span: [number, number] = [i === 0 ? END_SHARE : 0, i === path.length - 2 ? 1 - END_SHARE : 1];
    for (const cell of i === path.length - 1 ? [startCell] : cellsTouched(geometry, from, to, span)) {
      if (isLeaving ? costmap.isObstacle(cell) : blocks(cell)) return geometry.centreOf(cell);
    }
  }
  return undefined;
}

function cellsTouched(geometry: GridGeometry, from: Point, to: Point, span: [number, number]): number[] {
  const cells: number[] = [];
  for (let row = Math.ceil(Math.min(from.y, to.y)) - 1; row <= Math.max(from.y, to.y); row++) {
    for (let column = Math.ceil(Math.min(from.x, to.x)) - 1; column <= Math.max(from.x, to.x); column++) {
      const [enter, leave] = clip(clip(span, from.x, to.x, column), from.y, to.y, row);
      if (enter <= leave && geometry.contains(column, row)) cells.push(row * geometry.width + column);
    }
  }
  return cells;
}

/** Narrows a span of a segment, as shares of its length, to where one coordinate lies in [low, low + 1]. */
function clip([enter, leave]: [number, number], from: number, to: number, low: number): [number, number] {
  if (from === to) return [enter, leave];
  const [a, b] = [(low - from) / (to - from), (low + 1 - from) / (to - from)];
  return [Math.max(enter, Math.min(a, b)), Math.min(leave, Math.max(a, b))];
}
