import type { CostmapOptions } from "../../costmap/options.js";
import { readGrid } from "../../costmap/read-grid.js";
import { staticCostTable } from "../../costmap/static-layer.js";
import type { OccupancyGrid } from "../../costmap/types.js";
import type { GridGeometry } from "../../geometry/grid.js";
import { isSameGeometry } from "../../geometry/grid.js";
import { coordinatesOf, distanceBetween, nearestIndex } from "../../geometry/segments.js";
import type { Pose } from "../../geometry/types.js";
import { readPath } from "../../messages/read.js";
import { plansHeadings } from "../../parameters/drive.js";
import { firstBlocked, isBlocking } from "../../replanner/collision.js";
import type { Change, EngineOutput, PlanRequest } from "../engine/protocol.js";
import type { ServerContext } from "./context.js";

/** A smaller map is inflated and searched in about the time that a behaviour tree waits for a service. */
const LARGE_MAP_CELLS = 500_000;
/** How far the robot may be from the old path and still be led onto it. */
const JOIN_METRES = 0.25;
/** An older path may be far from the best, so the goal waits for a new one. */
const MAX_AGE_SECONDS = 5;
/** Changes that cannot block a path without showing in the costs or the newest map. */
const HARMLESS: readonly Change["kind"][] = ["reading", "cancel", "moved", "fields"];

type Answer = Pick<EngineOutput & { kind: "answer" }, "path" | "firstLegPoses">;

const keyOf = ({ family, goals, parameters }: PlanRequest): string => JSON.stringify([family, goals, parameters]);

/**
 * An action's last path. A large map of a new size or origin has to be inflated and searched afresh. Meanwhile a
 * repeated goal gets the rest of this path, if that is clear both on the new map and on the latest costmap.
 */
export class Standby {
  readonly #context: ServerContext;
  /** `geometry` is that of the costmap that it was planned on. */
  #kept: (Answer & { key: string; geometry: GridGeometry | undefined; atSeconds: number }) | undefined;
  /** The newest map, until a patch makes it out of date. */
  #map: OccupancyGrid | undefined;
  /** Whether the engine has been sent something that the last request does not take in. */
  #isOutdated = false;

  constructor(context: ServerContext) {
    this.#context = context;
  }

  /** To be told of all that is sent to the engine. */
  notice(change: Change): void {
    if (change.kind === "map") this.#map = change.grid;
    else if (change.kind === "patch") this.#map = undefined;
    else if (change.kind === "request") this.#isOutdated = false;
    else if (!HARMLESS.includes(change.kind)) {
      this.#isOutdated = true;
      this.forget();
    }
  }

  /** Takes the answer to the last request. */
  keep(request: PlanRequest, { path, firstLegPoses }: Answer): void {
    const { costs, handle } = this.#context;
    const atSeconds = handle.bus.steadySeconds();
    if (!this.#isOutdated)
      this.#kept = { key: keyOf(request), path, firstLegPoses, geometry: costs.geometry, atSeconds };
  }

  forget(): void {
    this.#kept = undefined;
  }

  pathFor(request: PlanRequest): Pose[] | undefined {
    const { settings, costs, handle } = this.#context;
    // Only the search can lead a robot with a turning radius onto a path, and sweep its footprint along that.
    if (plansHeadings(request.parameters)) return undefined;
    const kept = this.#kept;
    const isFresh = kept?.geometry && handle.bus.steadySeconds() - kept.atSeconds <= MAX_AGE_SECONDS;
    if (!this.#map || !isFresh || !kept.geometry || !costs.geometry) return undefined;
    const { geometry } = readGrid(this.#map, "map");
    const isSearchLost = geometry.cellCount >= LARGE_MAP_CELLS && !isSameGeometry(geometry, kept.geometry);
    if (!isSearchLost || kept.key !== keyOf(request)) return undefined;

    const { start, parameters } = request;
    const { poses } = readPath(kept.path);
    const nearest = nearestIndex(coordinatesOf(poses.slice(0, kept.firstLegPoses)), start);
    if (distanceBetween(poses[nearest], start) > JOIN_METRES) return undefined;
    const path = [{ ...start, yaw: poses[nearest].yaw }, ...poses.slice(Math.min(nearest + 1, kept.firstLegPoses - 1))];
    const allowUnknown = parameters.allow_unknown ?? false;
    const isBlocked =
      firstBlocked(costs.geometry, path, (cell) => isBlocking(costs.costs[cell], allowUnknown)) ??
      firstBlocked(geometry, path, wouldBlock(this.#map, settings.costmap, allowUnknown));
    return isBlocked ? undefined : path;
  }
}

/** Whether a cell of a bare map will block once it is inflated. Unknown space that matters counts as an obstacle. */
export function wouldBlock(
  map: OccupancyGrid,
  options: CostmapOptions,
  allowUnknown: boolean,
): (cell: number) => boolean {
  const { geometry, bytes } = readGrid(map, "map");
  const { width, height } = geometry;
  const fearsUnknown = !allowUnknown || options.inflateAroundUnknown === true;
  const blocks = staticCostTable(options).map((cost) => Number(isBlocking(cost, !fearsUnknown)));
  const radius = options.inscribedRadiusMetres / geometry.metresPerCell + 1e-3;
  return (centre) => {
    const [x, y] = [centre % width, Math.floor(centre / width)];
    for (let row = Math.max(0, Math.ceil(y - radius)); row <= y + radius && row < height; row++) {
      const halfChord = Math.floor(Math.sqrt(radius ** 2 - (row - y) ** 2));
      const end = row * width + Math.min(width - 1, x + halfChord);
      for (let cell = row * width + Math.max(0, x - halfChord); cell <= end; cell++)
        if (blocks[bytes[cell]]) return true;
    }
    return false;
  };
}
