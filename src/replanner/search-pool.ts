import type { Costmap } from "../costmap/costmap.js";
import type { Settings } from "../parameters/settings.js";
import type { RouteParameters } from "./route-planner.js";
import { RoutePlanner } from "./route-planner.js";

interface Kept {
  readonly search: RoutePlanner;
  readonly round: number;
}

/** The persistent searches of waypoints, requests and a mission's places, within one memory budget. */
export class SearchPool {
  readonly costmap: Costmap;
  limits: Pick<Settings, "searchMemoryBytes" | "spareSearches">;
  /** The search that the robot follows and that is shown, if it is one of these. It is never dropped. */
  pinned: RoutePlanner | undefined;
  /** By key, from the least to the most recently used. */
  readonly #kept = new Map<string, Kept>();
  /** By user: the keys that it may ask for, and the search that it is in the middle of. */
  readonly #users = new Map<string, { keys: ReadonlySet<string>; inUse?: RoutePlanner }>();
  #round = 0;

  constructor(costmap: Costmap, limits: SearchPool["limits"]) {
    this.costmap = costmap;
    this.limits = limits;
  }

  get memoryBytes(): number {
    return this.#sizes().reduce((sum, bytes) => sum + bytes, 0);
  }

  has(key: string): boolean {
    return this.#kept.has(key);
  }

  /** Says which searches a user may ask for from now on. Those that nobody may are spare. */
  beginRound(user: string, keys: Iterable<string>): void {
    this.#users.set(user, { keys: new Set(keys) });
    this.#round++;
  }

  /**
   * The search under a key, which no other user can take away until this one asks for another or trims.
   * A new one takes over the arrays of one that would be dropped, and with `makesRoom` of any, rather than pass the budget.
   */
  searchFor(user: string, key: string, parameters: RouteParameters, { makesRoom = false } = {}): RoutePlanner {
    this.#setInUse(user, undefined);
    // Searches grow as they work, so a new one needs room to become as large as the largest.
    const isFull = () => this.memoryBytes + Math.max(0, ...this.#sizes()) > this.limits.searchMemoryBytes;
    const search =
      this.#kept.get(key)?.search ??
      this.#take(this.#surplusKeys()[0]) ??
      (makesRoom && isFull() ? this.#takeLeastUseful() : undefined) ??
      new RoutePlanner(this.costmap, parameters);
    search.configure(parameters);
    this.#kept.delete(key);
    this.#kept.set(key, { search, round: this.#round });
    this.#setInUse(user, search);
    return search;
  }

  /** For when a user is done with a search, which may have grown. Drops searches until they fit, but never the last. */
  trim(user: string): void {
    this.#setInUse(user, undefined);
    for (const key of this.#surplusKeys()) this.#take(key)?.dispose();
    while (this.#kept.size > 1 && this.memoryBytes > this.limits.searchMemoryBytes) {
      const search = this.#takeLeastUseful();
      if (!search) return;
      search.dispose();
    }
  }

  /** The user wants none of its searches again. */
  release(user: string): void {
    if (this.#users.delete(user)) this.trim(user);
  }

  #setInUse(user: string, search: RoutePlanner | undefined): void {
    const entry = this.#users.get(user);
    if (entry) entry.inUse = search;
  }

  #sizes(): number[] {
    return Array.from(this.#kept.values(), ({ search }) => search.memoryBytes);
  }

  #isSpare(key: string): boolean {
    return ![...this.#users.values()].some(({ keys }) => keys.has(key));
  }

  /** The spare searches beyond those that may be kept, oldest first. */
  #surplusKeys(): string[] {
    const spare = this.#droppableKeys().filter((key) => this.#isSpare(key));
    return spare.slice(0, Math.max(0, spare.length - this.limits.spareSearches));
  }

  #droppableKeys(): string[] {
    const needed = [this.pinned, ...Array.from(this.#users.values(), ({ inUse }) => inUse)];
    return [...this.#kept].filter(([, { search }]) => !needed.includes(search)).map(([key]) => key);
  }

  /** Rounds ask for much the same searches in turn, so dropping the oldest of those would drop each just before its turn. */
  #takeLeastUseful(): RoutePlanner | undefined {
    const keys = this.#droppableKeys();
    const isIdle = (key: string): boolean => (this.#kept.get(key)?.round ?? 0) < this.#round - 1;
    return this.#take(keys.find((key) => this.#isSpare(key)) ?? keys.find(isIdle) ?? keys.at(-1));
  }

  #take(key = ""): RoutePlanner | undefined {
    const search = this.#kept.get(key)?.search;
    this.#kept.delete(key);
    return search;
  }
}
