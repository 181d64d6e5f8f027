import type { Costmap } from "../costmap/costmap.js";
import { INSCRIBED_COST, UNKNOWN_COST } from "../costmap/costs.js";
import { fitsAtGoal } from "../replanner/footprint-check.js";
import type { Goal, RouteParameters } from "../replanner/types.js";

export interface Blockage {
  /** Follows "it is". */
  readonly cause: string;
  readonly remedy: string;
  /** Whether a robot that stands there can still be led out. */
  readonly canLeave: boolean;
}

/** Why no route can end at a point, if the point itself is the reason. */
export function blockageAt(costmap: Costmap, point: Goal, parameters: RouteParameters): Blockage | undefined {
  costmap.update();
  const cell = costmap.geometry?.cellAt(point) ?? -1;
  if (cell < 0) return { cause: "outside the map", remedy: "Give metres in the map's frame.", canLeave: false };
  if (costmap.isObstacle(cell))
    return { cause: "inside a wall or obstacle", remedy: "Move it onto free floor.", canLeave: false };
  const cost = costmap.costs[cell];
  if (cost < INSCRIBED_COST || (cost === UNKNOWN_COST && parameters.allow_unknown)) {
    if (fitsAtGoal(costmap, point, parameters)) return undefined;
    return { cause: "too tight for the robot's footprint", remedy: "Move or turn it.", canLeave: true };
  }
  if (cost === UNKNOWN_COST)
    return { cause: "on unknown space", remedy: "Move it, or set allow_unknown.", canLeave: false };
  if (cost > INSCRIBED_COST) return { cause: "in a keepout zone", remedy: "Move it out.", canLeave: true };
  return {
    cause: "too near an obstacle for the robot",
    remedy: "Move it away, or check robot_radius.",
    canLeave: true,
  };
}
