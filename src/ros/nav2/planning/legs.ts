import type { Costmap } from "../../../costmap/costmap.js";
import type { Point } from "../../../geometry/types.js";
import { type RouteParameters, RoutePlanner } from "../../../replanner/route-planner.js";

/** Searches kept beyond those of each action's latest request, for a tree that goes back and forth between goals. */
const SPARE_SEARCHES = 2;

/** Names each leg of a request. A place that is visited twice counts from the end, since passed goals drop off the front. */
export function legKeys(plannerId: string, goals: readonly Point[]): string[] {
  const visits = new Map<string, number>();
  return goals
    .toReversed()
    .map(({ x, y }) => {
      const place = `${plannerId} ${x} ${y}`;
      visits.set(place, (visits.get(place) ?? 0) + 1);
      return `${place} ${visits.get(place)}`;
    })
    .reverse();
}

/** A persistent search for each goal of recent requests, within a memory budget. */
export class Legs {
  readonly #costmap: Costmap;
  /** The least recently used comes first. */
  readonly #routes = new Map<string, RoutePlanner>();
  /** By action, the legs of its latest request. */
  readonly #wanted = new Map<string, ReadonlySet<string>>();

  constructor(costmap: Costmap) {
    this.#costmap = costmap;
  }

  get memoryBytes(): number {
    return [...this.#routes.values()].reduce((bytes, route) => bytes + route.memoryBytes, 0);
  }

  want(action: string, keys: readonly string[]): void {
    this.#wanted.set(action, new Set(keys));
  }

  routeFor(key: string, parameters: RouteParameters): RoutePlanner {
    const route = this.#routes.get(key) ?? new RoutePlanner(this.#costmap, parameters);
    route.configure(parameters);
    this.#routes.delete(key);
    this.#routes.set(key, route);
    return route;
  }

  /**
   * Drops searches until they fit, but never the last. Unwanted ones go first, and then the one just used: legs are
   * used in a cycle, so dropping the least recent would drop each just before its turn, and none would be a repair.
   */
  trim(budgetBytes: number): void {
    const wanted = [...this.#wanted.values()];
    const keys = [...this.#routes.keys()];
    const spare = keys.filter((key) => !wanted.some((legs) => legs.has(key)));
    for (const key of spare.splice(0, spare.length - SPARE_SEARCHES)) this.#drop(key);
    let excessBytes = this.memoryBytes - budgetBytes;
    for (const key of [...spare, ...keys.reverse()]) {
      if (excessBytes <= 0 || this.#routes.size === 1) return;
      excessBytes -= this.#drop(key);
    }
  }

  /** Returns the bytes that it frees. */
  #drop(key: string): number {
    const bytes = this.#routes.get(key)?.memoryBytes ?? 0;
    this.#routes.get(key)?.dispose();
    this.#routes.delete(key);
    return bytes;
  }
}
