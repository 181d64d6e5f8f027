import { readGrid } from "../../../costmap/read-grid.js";
import type { OccupancyGrid } from "../../../costmap/types.js";
import type { GridGeometry } from "../../../geometry/grid.js";
import { isSameGeometry } from "../../../geometry/grid.js";
import { coordinatesOf, nearestIndex } from "../../../geometry/segments.js";
import type { Pose } from "../../../geometry/types.js";
import type { Context } from "../context.js";
import { costmapOptionsOf } from "../settings/read-settings.js";
import { isClearOnCosts, isClearOnMap } from "./clearance.js";
import type { EngineInput, PlanRequest } from "./protocol.js";

/** A smaller map is inflated and searched in about the time that a behaviour tree waits for a service. */
const LARGE_MAP_CELLS = 500_000;
/** How far the robot may be from the old path and still be led onto it. */
const JOIN_METRES = 0.25;
/** An older path may be far from the best, so the goal waits for a new one. */
const MAX_AGE_MS = 5000;

interface Kept {
  readonly key: string;
  readonly poses: readonly Pose[];
  readonly firstLegEnd: number;
  /** Of the costmap that it was planned on. */
  readonly geometry: GridGeometry | undefined;
  readonly atMs: number;
}

const keyOf = ({ plannerId, goals }: PlanRequest): string => JSON.stringify([plannerId, goals]);

/**
 * An action's last path. A large map of a new size or origin has to be inflated and searched afresh. Meanwhile a
 * repeated goal gets the rest of this path, if that is clear both on the new map and on the latest costmap.
 */
export class Standby {
  readonly #context: Pick<Context, "settings" | "costs">;
  #kept: Kept | undefined;
  /** The newest map, until a patch makes it out of date. */
  #map: OccupancyGrid | undefined;
  /** Whether the planning thread has been sent something, other than a map or a reading, since the last request. */
  #isOutdated = false;

  constructor(context: Pick<Context, "settings" | "costs">) {
    this.#context = context;
  }

  /** To be told of all that is sent to the planning thread. */
  notice(input: EngineInput): void {
    if (input.kind === "map") this.#map = input.grid;
    else if (input.kind === "patch") this.#map = undefined;
    else if (input.kind === "plan") this.#isOutdated = false;
    else if (input.kind !== "reading" && input.kind !== "cancel") {
      this.#isOutdated = true;
      this.forget();
    }
  }

  /** Takes the answer to the last request. */
  keep(request: PlanRequest, poses: readonly Pose[], firstLegEnd: number): void {
    const { geometry } = this.#context.costs;
    if (!this.#isOutdated) this.#kept = { key: keyOf(request), poses, firstLegEnd, geometry, atMs: performance.now() };
  }

  forget(): void {
    this.#kept = undefined;
  }

  pathFor(request: PlanRequest): Pose[] | undefined {
    const { settings, costs } = this.#context;
    const kept = this.#kept;
    if (!this.#map || !kept?.geometry || !costs.geometry || performance.now() - kept.atMs > MAX_AGE_MS)
      return undefined;
    const { geometry } = readGrid(this.#map, "map");
    const isSearchLost = geometry.cellCount >= LARGE_MAP_CELLS && !isSameGeometry(geometry, kept.geometry);
    if (!isSearchLost || kept.key !== keyOf(request)) return undefined;

    const { start } = request;
    const nearest = nearestIndex(coordinatesOf(kept.poses.slice(0, kept.firstLegEnd)), start);
    if (Math.hypot(kept.poses[nearest].x - start.x, kept.poses[nearest].y - start.y) > JOIN_METRES) return undefined;
    const rest = kept.poses.slice(Math.min(nearest + 1, kept.firstLegEnd - 1));
    const path = [{ x: start.x, y: start.y, yaw: kept.poses[nearest].yaw }, ...rest];
    const allowUnknown = settings.planners.some(({ id, route }) => id === request.plannerId && route.allow_unknown);
    const isClear =
      isClearOnMap(path, this.#map, costmapOptionsOf(settings), allowUnknown) &&
      isClearOnCosts(path, costs.geometry, costs.costs, allowUnknown);
    return isClear ? path : undefined;
  }
}
