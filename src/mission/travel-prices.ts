import type { Costmap } from "../costmap/costmap.js";
import type { CostChanges } from "../costmap/types.js";
import type { Point } from "../geometry/types.js";
import type { Parameters } from "../parameters/schema.js";
import { fitsAtGoal } from "../replanner/footprint-check.js";
import type { RouteParameters } from "../replanner/route-planner.js";
import type { SearchPool } from "../replanner/search-pool.js";
import { Terrain } from "../replanner/terrain.js";
import { euclideanDistance } from "../search/distances.js";
import type { Job } from "./job.js";
import { type Mission, ROBOT } from "./mission.js";

const USER = "mission";
const keyOf = (place: number): string => `${USER} ${place}`;

/**
 * The cost of travel between a mission's places, and from the robot, on a changing costmap.
 *
 * Repairing every field after every change would cost nearly as much as starting again. But a price cannot fall below
 * an earlier one while no cell is cheaper than it was then. So all legs are priced once, those prices serve as lower
 * bounds, and only the legs that a plan wants are priced again. A cell that does get cheaper renews the bounds.
 */
export class TravelPrices {
  readonly #pool: SearchPool;
  readonly #parameters: RouteParameters;
  readonly #costmap: Costmap;
  readonly #places: readonly Point[];
  /** The places where something can be done. */
  readonly #stops: readonly number[];
  readonly #shouldYield: () => boolean;
  readonly #unsubscribe: () => void;
  /** By leg. An exact price is NaN until it is asked for. */
  readonly #bounds: Float64Array;
  readonly #exact: Float64Array;
  /** The dearest that each cell was while the bounds were made. Absent once they no longer hold. */
  #boundCosts: Uint8Array | undefined;
  #isMakingBounds = false;
  #mapChanged = true;
  #robot: Point = { x: 0, y: 0 };

  constructor(mission: Mission, pool: SearchPool, parameters: Parameters, shouldYield: () => boolean) {
    const { costmap } = pool;
    this.#pool = pool;
    this.#costmap = costmap;
    this.#places = mission.places;
    this.#stops = [...new Set(mission.actions.flatMap(({ places }) => places))];
    this.#shouldYield = shouldYield;
    // With a tolerance, a place behind a thin wall would count as reached.
    this.#parameters = { ...parameters, tolerance: 0 };
    this.#bounds = new Float64Array((mission.places.length + 1) * mission.places.length);
    this.#exact = new Float64Array(this.#bounds.length);
    this.#unsubscribe = costmap.subscribe((changes) => this.#noteChanges(changes));
  }

  /** Whether any cost has changed since the last round began. */
  get isStale(): boolean {
    this.#costmap.update();
    return this.#mapChanged;
  }

  /** The exact price if this round knows it, and otherwise a lower bound. */
  readonly estimate = (from: number, to: number): number => {
    if (from === to) return 0;
    const leg = this.#legOf(from, to);
    const exact = this.#exact[leg];
    return Number.isNaN(exact) ? this.#bounds[leg] : exact;
  };

  /** Prices stand still within a round, so that it ends however fast the map changes. */
  *beginRound(robot: Point): Job<void> {
    for (const stop of this.#stops) this.#costmap.include(this.#places[stop]);
    this.#costmap.update();
    const boundsHold = this.#boundCosts !== undefined && !this.#isMakingBounds;
    if (this.#mapChanged || !boundsHold) this.#exact.fill(NaN);
    this.#mapChanged = false;
    this.#robot = robot;
    this.#pool.beginRound(USER, this.#stops.map(keyOf));
    this.#pool.trim(USER);
    // Within a cell, a price is interpolated, and so may be a little under the straight line.
    const slackMetres = 2 * (this.#costmap.geometry?.metresPerCell ?? 0);
    for (const stop of this.#stops) {
      this.#exact[this.#legOf(ROBOT, stop)] = NaN;
      this.#bounds[this.#legOf(ROBOT, stop)] = Math.max(0, euclideanDistance(robot, this.#places[stop]) - slackMetres);
    }
    if (!boundsHold) yield* this.#makeBounds();
    // On a field that is kept, the robot's own leg is a small repair.
    for (const stop of this.#stops) if (this.#pool.has(keyOf(stop))) yield* this.confirm(ROBOT, stop);
  }

  /** Makes one leg's price exact. */
  *confirm(from: number, to: number): Job<void> {
    const leg = this.#legOf(from, to);
    if (from === to || !Number.isNaN(this.#exact[leg])) return;
    const origin = from === ROBOT ? this.#robot : this.#places[from];
    const planner = this.#pool.searchFor(USER, keyOf(to), this.#parameters, { makesRoom: true });
    planner.setGoal(this.#places[to]);
    const bytesBefore = planner.memoryBytes;
    const price = () => planner.price(origin, { shouldYield: this.#shouldYield });
    let result = price();
    for (; result.status === "timeout"; result = price()) yield;
    this.#exact[leg] = fitsAtGoal(this.#costmap, this.#places[to], this.#parameters) ? result.cost : Infinity;
    if (planner.memoryBytes > bytesBefore) this.#pool.trim(USER);
    if (this.#shouldYield()) yield;
  }

  /** One field at a time, since there may be room for only one. */
  *confirmAll(): Job<void> {
    for (const to of this.#stops) for (const from of [ROBOT, ...this.#stops]) yield* this.confirm(from, to);
  }

  dispose(): void {
    this.#unsubscribe();
    this.#pool.release(USER);
  }

  *#makeBounds(): Job<void> {
    this.#boundCosts = this.#costmap.costs.slice();
    this.#isMakingBounds = true;
    yield* this.confirmAll();
    this.#bounds.set(this.#exact);
    this.#isMakingBounds = false;
  }

  #noteChanges(changes: CostChanges): void {
    this.#mapChanged = true;
    const boundCosts = this.#boundCosts;
    this.#boundCosts = undefined;
    const { geometry, costs } = this.#costmap;
    if (changes.kind !== "cells" || boundCosts === undefined || geometry === undefined) return;
    const { weights } = new Terrain(geometry, costs, this.#parameters.allow_unknown);
    let hasFallen = false;
    changes.forEach((cell) => {
      hasFallen ||= weights[costs[cell]] < weights[boundCosts[cell]];
      if (this.#isMakingBounds) boundCosts[cell] = costs[cell];
    });
    if (!hasFallen) this.#boundCosts = boundCosts;
  }

  #legOf(from: number, to: number): number {
    return (from - ROBOT) * this.#places.length + to;
  }
}
