import type { Costmap } from "../costmap/costmap.js";
import type { Point } from "../geometry/types.js";
import { findCollision } from "./collision.js";
import type { Leg } from "./journey.js";
import type { Replanner } from "./replanner.js";
import type { RouteParameters } from "./route-planner.js";
import { RoutePlanner } from "./route-planner.js";
import type { PlanResult } from "./types.js";

const COST_TOLERANCE = 1e-6;

export interface Verdict {
  /** How the result differs from a fresh search's. */
  readonly mismatch?: string;
  /** The centre of the first blocked cell that the path touches. */
  readonly collision?: Point;
  readonly freshCost: number;
  readonly freshExpansions: number;
}

/** Checks each leg of the result just given against a search from nothing, and its path against the costmap. */
export function verifyResult({ costmap, journey }: Replanner, result: PlanResult): Verdict {
  if (!journey || result.status === "timeout") return { freshCost: Infinity, freshExpansions: 0 };
  const { legs, options } = journey;
  const verdicts = legs.map((leg) =>
    verifyLeg(costmap, options.parameters, legs.length === 1 ? { ...leg, result } : leg),
  );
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
  const collision = findCollision(costmap, result.path, parameters.allow_unknown);
  return { mismatch, collision, freshCost: fresh.cost, freshExpansions: fresh.expansions };
}
