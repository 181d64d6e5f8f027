import type { Costmap } from "../costmap/costmap.js";
import type { Point } from "../costmap/types.js";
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
  }

  plannerFor(place: Point): RoutePlanner {
    const kept = this.#fields.get(place)?.planner;
    this.#fields.delete(place);
    // Fields grow as they search, so room is made for one as large as the largest.
    const planner = this.#makeRoom(kept?.memoryBytes ?? 0, kept) ?? new RoutePlanner(this.#costmap, this.#parameters);
    planner.setGoal(place);
    this.#fields.set(place, { planner, lastRound: this.#round });
    return planner;
  }

  dispose(): void {
    for (const { planner } of this.#fields.values()) planner.dispose();
    this.#fields.clear();
  }

  #sizes(): number[] {
    return Array.from(this.#fields.values(), ({ planner }) => planner.memoryBytes);
  }

  /** Returns `kept`, or else an evicted planner whose arrays can be used again. */
  #makeRoom(keptBytes: number, kept: RoutePlanner | undefined): RoutePlanner | undefined {
    const neededBytes = Math.max(keptBytes, ...this.#sizes());
    let spare = kept;
    while (this.#fields.size > 0 && this.memoryBytes + neededBytes > this.#budgetBytes) {
      const entries = [...this.#fields];
      // Each round asks for much the same places in turn. Dropping the oldest of those would drop each just before its turn.
      const [place, { planner }] = entries[0][1].lastRound < this.#round - 1 ? entries[0] : entries[entries.length - 1];
      this.#fields.delete(place);
      if (spare === undefined) spare = planner;
      else planner.dispose();
    }
    return spare;
  }
}
