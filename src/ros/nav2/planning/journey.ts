import type { Costmap } from "../../../costmap/costmap.js";
import { LETHAL_COST } from "../../../costmap/costs.js";
import type { Pose } from "../../../geometry/types.js";
import { findCollision } from "../../../replanner/collision.js";
import type { RoutePlanner } from "../../../replanner/route-planner.js";
import type { PlanResult } from "../../../replanner/types.js";
import { costmapOptionsOf } from "../settings/read-settings.js";
import type { Nav2Settings, PlannerSettings } from "../settings/types.js";
import { type Legs, legKeys } from "./legs.js";
import { type PlanFailure, type PlannedPath, type PlanRequest, packPoses } from "./protocol.js";

/** One request, planned leg by leg over as many slices as it takes. */
export class Journey {
  readonly request: PlanRequest;
  /** The last leg that was worked on. */
  latest: { route: RoutePlanner; result: PlanResult; goal: Pose } | undefined;
  /** Set when costs change between slices, which may block the legs that are done. */
  isStale = false;
  readonly #costmap: Costmap;
  readonly #legs: Legs;
  readonly #keys: readonly string[];
  readonly #paths: (readonly Pose[])[] = [];

  constructor(request: PlanRequest, costmap: Costmap, legs: Legs) {
    this.request = request;
    this.#costmap = costmap;
    this.#legs = legs;
    this.#keys = legKeys(request.plannerId, request.goals);
    legs.want(request.action, this.#keys);
  }

  /** Undefined if it yielded unfinished. */
  advance(settings: Nav2Settings, shouldYield: () => boolean): PlannedPath | PlanFailure | undefined {
    const { plannerId, start, goals, mayBePartial } = this.request;
    const planner = settings.planners.find(({ id }) => id === plannerId) as PlannerSettings;
    const parameters = { ...planner.route, robot_radius: costmapOptionsOf(settings).inscribedRadiusMetres };
    const paths = this.#paths;
    if (this.isStale) {
      const blocked = paths.findIndex((path) => findCollision(this.#costmap, path, parameters.allow_unknown));
      if (blocked >= 0) paths.length = blocked;
      this.isStale = false;
    }
    while (paths.length < goals.length) {
      const goal = goals[paths.length];
      const from = paths.at(-1)?.at(-1) ?? start;
      const route = this.#legs.routeFor(this.#keys[paths.length], parameters);
      route.setGoal(goal);
      const result = route.plan(from, { shouldYield });
      this.latest = { route, result, goal };
      if (result.status === "timeout") return undefined;
      this.#legs.trim(settings.searchMemoryBytes);
      if (result.status !== "found") {
        if (mayBePartial && paths.length > 0) break;
        const which = goals.length > 1 ? `Goal ${paths.length + 1} of ${goals.length}: ` : "";
        return { error: this.#errorOf(result, planner, from, goal), reason: which + result.reason };
      }
      paths.push(endPath(result.path, from, planner.usesApproachHeading ? undefined : goal.yaw));
      if (paths.length < goals.length && shouldYield()) return undefined;
    }
    return joinLegs(paths);
  }

  /** The two "occupied" codes end navigation with no recovery, so they are kept for what no recovery could mend. */
  #errorOf({ status }: PlanResult, planner: PlannerSettings, start: Pose, goal: Pose): PlanFailure["error"] {
    const cellAt = (pose: Pose) => this.#costmap.geometry?.cellAt(pose) ?? -1;
    switch (status) {
      case "start-outside-map":
        return "START_OUTSIDE_MAP";
      case "goal-outside-map":
        return "GOAL_OUTSIDE_MAP";
      case "start-occupied":
        return this.#costmap.isObstacle(cellAt(start)) ? "START_OCCUPIED" : "NO_VALID_PATH";
      case "goal-occupied":
        return planner.route.tolerance === 0 && this.#costmap.costs[cellAt(goal)] === LETHAL_COST
          ? "GOAL_OCCUPIED"
          : "NO_VALID_PATH";
      case "waiting":
        return "TIMEOUT";
      default:
        return "NO_VALID_PATH";
    }
  }
}

/** A path that goes nowhere is one pose. The last has the heading `yaw`, or else that of the approach. */
function endPath(path: readonly Pose[], start: Pose, yaw: number | undefined): Pose[] {
  const end = path[path.length - 1];
  const before = path.slice(0, path.findLastIndex(({ x, y }) => x !== end.x || y !== end.y) + 1);
  const previous = before.at(-1);
  const approach = previous ? Math.atan2(end.y - previous.y, end.x - previous.x) : start.yaw;
  return [...before, { x: end.x, y: end.y, yaw: yaw ?? approach }];
}

/** Each leg starts where the last one ended, and that pose is given once. */
function joinLegs(paths: readonly (readonly Pose[])[]): PlannedPath {
  const parts = paths.map((path, leg) => (leg > 0 && path.length > 1 ? path.slice(1) : path));
  let count = 0;
  const legEnds = parts.map(({ length }) => {
    count += length;
    return count;
  });
  return { poses: packPoses(parts.flat()), legEnds };
}
