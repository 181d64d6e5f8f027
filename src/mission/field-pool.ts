import type { Costmap } from "../costmap/costmap.js";
import type { Point } from "../geometry/types.js";
import { type RouteParameters, RoutePlanner } from "../replanner/route-planner.js";

interface Field {
  readonly planner: RoutePlanner;
  lastRound: number;
}

/** One persistent search for each place that the memory budget has room for, and always at least one. */
export class FieldPool {
  readonly #costmap: Costmap;
  readonly #parameters: RouteParameters;
  readonly #budgetBytes: number;
  /** By place, from the least to the most recently used. */
  readonly #fields = new Map<Point, Field>();
  #round = 0;

  constructor(costmap: Costmap, parameters: RouteParameters, budgetBytes: number) {
    this.#costmap = costmap;
    this.#parameters = parameters;
    this.#budgetBytes = budgetBytes;
  }

  get memoryBytes(): number {
    return this.#sizes().reduce((sum, bytes) => sum + bytes, 0);
  }

  has(place: Point): boolean {
    return this.#fields.has(place);
  }

  beginRound(): void {
    this.#round++;
    this.trim();
  }

  plannerFor(place: Point): RoutePlanner {
    // Fields grow as they search, so a new one needs room to become as large as the largest.
    const planner =
      this.#fields.get(place)?.planner ??
      this.#evictFor(Math.max(0, ...this.#sizes())) ??
      new RoutePlanner(this.#costmap, this.#parameters);
    planner.setGoal(place);
    this.#fields.delete(place);
    this.#fields.set(place, { planner, lastRound: this.#round });
    return planner;
  }

  /** Call after a field has grown. */
  trim(): void {
    while (this.#fields.size > 1 && this.memoryBytes > this.#budgetBytes) this.#evict().dispose();
  }

  dispose(): void {
    for (const { planner } of this.#fields.values()) planner.dispose();
    this.#fields.clear();
  }

  #sizes(): number[] {
    return Array.from(this.#fields.values(), ({ planner }) => planner.memoryBytes);
  }

  /** If those bytes would not fit, gives up a planner whose arrays can be used again. */
  #evictFor(bytes: number): RoutePlanner | undefined {
    return this.#fields.size > 0 && this.memoryBytes + bytes > this.#budgetBytes ? this.#evict() : undefined;
  }

  #evict(): RoutePlanner {
    const entries = [...this.#fields];
    // Rounds ask for much the same places in turn. Dropping the oldest of those would drop each just before its turn.
    const [place, { planner }] = entries[0][1].lastRound < this.#round - 1 ? entries[0] : entries[entries.length - 1];
    this.#fields.delete(place);
    return planner;
  }
}
