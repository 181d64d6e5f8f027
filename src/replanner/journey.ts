import type { Budget } from "../common/work.js";
import type { Point, Pose } from "../geometry/types.js";
import { plansHeadings } from "../parameters/drive.js";
import { findBlockage, unknownLengthOf } from "./collision.js";
import { FAILURES, failedResult, withExpansions } from "./failure.js";
import type { RouteParameters, RoutePlanner } from "./route-planner.js";
import type { SearchPool } from "./search-pool.js";
import type { Goal, PlanResult } from "./types.js";

export interface JourneyOptions {
  /** Who asks. Each user of the pool has one journey at a time. */
  readonly user: string;
  /** Journeys of one family share the searches of the goals that they have in common. */
  readonly family: string;
  readonly goals: readonly Goal[];
  readonly parameters: RouteParameters;
  /** Whether the path may end at the last goal that can be reached. */
  readonly mayBePartial?: boolean;
  /** Whether the robot follows it, so that its first leg's search is the one to show. */
  readonly isFollowed?: boolean;
  /** For the last goal, in place of one from the pool. */
  readonly lastSearch?: RoutePlanner;
}

export interface Leg {
  readonly from: Pose;
  readonly goal: Goal;
  readonly result: PlanResult;
}

/** A path through goals in turn, planned leg by leg over as many slices as it takes. */
export class Journey {
  readonly options: JourneyOptions;
  /** Those that have an answer. Only the last can have failed. */
  readonly legs: Leg[] = [];
  readonly #pool: SearchPool;
  readonly #keys: readonly string[];
  #revision = 0;

  constructor(pool: SearchPool, options: JourneyOptions) {
    this.options = options;
    this.#pool = pool;
    this.#keys = legKeys(options.family, options.lastSearch ? options.goals.slice(0, -1) : options.goals);
    if (options.isFollowed) pool.pinned = undefined;
    if (this.#keys.length > 0) pool.beginRound(options.user, this.#keys);
    else pool.release(options.user);
  }

  /** While the status is `timeout`, call again. */
  advance(start: Pose, { maxExpansions = Infinity, shouldYield }: Budget = {}): PlanResult {
    const { legs } = this;
    const { goals, mayBePartial } = this.options;
    this.#recheckLegs();
    let expansions = 0;
    let hasWorked = false;
    let from = start;
    for (const [index, goal] of goals.entries()) {
      const hasTurned = plansHeadings(this.options.parameters) && legs[index]?.from.yaw !== from.yaw;
      if (legs[index]?.from.x !== from.x || legs[index].from.y !== from.y || hasTurned) {
        if (hasWorked && shouldYield?.()) return failedResult(FAILURES.interrupted, expansions);
        const result = this.searchOf(index).plan(from, { maxExpansions: maxExpansions - expansions, shouldYield });
        expansions += result.expansions;
        hasWorked = true;
        if (result.status === "timeout") return withExpansions(result, expansions);
        legs[index] = { from, goal, result };
        if (index < this.#keys.length) this.#pool.trim(this.options.user);
      }
      const { result } = legs[index];
      if (result.status === "found") {
        from = result.path[result.path.length - 1];
        continue;
      }
      legs.length = index + 1;
      if (mayBePartial && index > 0) return joinLegs(legs.slice(0, index), expansions);
      const which = goals.length > 1 ? `Goal ${index + 1} of ${goals.length}: ` : "";
      return { ...result, reason: which + result.reason, expansions };
    }
    return joinLegs(legs, expansions);
  }

  /** A leg's search, with its goal set. */
  searchOf(leg: number): RoutePlanner {
    const { user, goals, parameters, isFollowed, lastSearch } = this.options;
    const isPooled = leg < this.#keys.length;
    const search = isPooled ? this.#pool.searchFor(user, this.#keys[leg], parameters) : (lastSearch as RoutePlanner);
    if (isFollowed && isPooled && leg === 0) this.#pool.pinned = search;
    search.setGoal(goals[leg]);
    return search;
  }

  /** Costs may change between slices. */
  #recheckLegs(): void {
    const { costmap } = this.#pool;
    costmap.update();
    if (this.#revision === costmap.revision) return;
    this.#revision = costmap.revision;
    const blocked = this.legs.findIndex(({ result }) => findBlockage(costmap, result.path, this.options.parameters));
    if (blocked >= 0) this.legs.length = blocked;
    for (const [index, leg] of this.legs.entries()) {
      this.legs[index] = {
        ...leg,
        result: { ...leg.result, unknownLength: unknownLengthOf(costmap, leg.result.path) },
      };
    }
  }
}

/** A place that is visited twice counts from the end, since passed goals drop off the front. */
function legKeys(family: string, goals: readonly Point[]): string[] {
  const visits = new Map<string, number>();
  return goals
    .toReversed()
    .map(({ x, y }) => {
      const place = `${family} ${x} ${y}`;
      visits.set(place, (visits.get(place) ?? 0) + 1);
      return `${place} ${visits.get(place)}`;
    })
    .reverse();
}

/** Each leg starts where the last one ended, and that pose is given once. */
function joinLegs(legs: readonly Leg[], expansions: number): PlanResult {
  const results = legs.map(({ result }) => result);
  const last = results[results.length - 1];
  if (results.length === 1) return withExpansions(last, expansions);
  const total = (key: "cost" | "length" | "unknownLength"): number =>
    results.reduce((sum, result) => sum + result[key], 0);
  const path: Pose[] = [];
  for (const leg of results) {
    // A leg that goes nowhere only turns.
    if (leg.path.length === 1) path.pop();
    for (const pose of leg.path.slice(path.length > 0 && leg.path.length > 1 ? 1 : 0)) path.push(pose);
  }
  const switched = results.some((result) => result.switched);
  return {
    ...last,
    path,
    cost: total("cost"),
    length: total("length"),
    unknownLength: total("unknownLength"),
    expansions,
    switched,
  };
}
