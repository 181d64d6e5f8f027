import type { Pose } from "../geometry/types.js";
import type { PlanEvent } from "../node/engine/observer.js";
import { RoutePlanner } from "../replanner/route-planner.js";
import type { Work } from "../viewer/scene.js";
import { searchKeyOf } from "../viewer/tap.js";

/** Where a fresh search is more work than this, one is timed only every few repairs. D* Lite does more for a cell. */
const FRESH_EXPANSIONS_PER_REPAIR = { estar: 300_000, "dstar-lite": 15_000 };

/** What the replanning of a run cost, beside what starting again would have. */
export class Tally {
  /** Searches for a new goal or by a new planner, which had nothing to repair. */
  readonly firstSearches: Work[] = [];
  readonly repairs: Work[] = [];
  readonly freshSearches: Work[] = [];
  /** The paths that were given up for a different route. */
  readonly abandonedPaths: (readonly Pose[])[] = [];
  #searchKey = "";
  #lastPath: readonly Pose[] = [];
  #repairsUntilFresh = 0;

  /** Returns the fresh search, when one was timed beside this plan. */
  add(event: PlanEvent): Work | undefined {
    const { result, replanner, planMs } = event;
    if (result.switched) this.abandonedPaths.push(this.#lastPath);
    if (result.status === "found") this.#lastPath = result.path;
    if (result.expansions === 0) return undefined;
    const key = searchKeyOf(event);
    const isFirst = key !== this.#searchKey;
    this.#searchKey = key;
    (isFirst ? this.firstSearches : this.repairs).push({ ms: planMs, expansions: result.expansions });
    if (!isFirst && this.#repairsUntilFresh-- > 1) return undefined;
    const fresh = timeFreshSearch(event);
    this.freshSearches.push(fresh);
    this.#repairsUntilFresh = fresh.expansions / FRESH_EXPANSIONS_PER_REPAIR[replanner.parameters.planner];
    return fresh;
  }
}

/** The same planner, from nothing to the finished path, on the costmap as it is. */
function timeFreshSearch({ replanner, pose, goal }: PlanEvent): Work {
  const planner = new RoutePlanner(replanner.costmap, replanner.parameters);
  // The first search only takes memory, which a planner that always starts again would keep.
  // The second, to where the robot stands, makes it forget the first.
  for (const warmUpGoal of [goal, pose]) {
    planner.setGoal(warmUpGoal);
    planner.plan(pose);
  }
  planner.setGoal(goal);
  const startMs = performance.now();
  const { expansions } = planner.plan(pose);
  const ms = Number((performance.now() - startMs).toPrecision(3));
  planner.dispose();
  return { ms, expansions };
}
