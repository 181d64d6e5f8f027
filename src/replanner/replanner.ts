import { EventEmitter } from "eventemitter3";
import { InputError } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { Costmap } from "../costmap/costmap.js";
import type { SourceOptions } from "../costmap/options.js";
import { readGrid } from "../costmap/read-grid.js";
import { speedLimitAt } from "../costmap/speed-mask.js";
import type { GridPatch, LaserScan, OccupancyGrid, PointCloud } from "../costmap/types.js";
import { transformOf } from "../geometry/rigid.js";
import type { Point, Pose, Transform } from "../geometry/types.js";
import { type Parameters, resolveParameters } from "../parameters/schema.js";
import type { Settings } from "../parameters/settings.js";
import { isOverdue, settingsOf, settingWarnings, speedScaleOf, unlistedSource } from "../parameters/settings.js";
import { failedResult, waitingFor, withExpansions } from "./failure.js";
import { Journey } from "./journey.js";
import type { LocalField } from "./local-field.js";
import { RoutePlanner } from "./route-planner.js";
import { SearchPool } from "./search-pool.js";
import type { Budget, Goal, PlanResult, PlanStatus } from "./types.js";

const USER = "waypoints";

export interface ReplannerEvents {
  /** After every `replan`. */
  result: [result: PlanResult];
  /** After every `replan` that finds a path, and once, empty, when that path is withdrawn. */
  path: [path: Pose[]];
  /** When the status or its reason changes. */
  status: [status: PlanStatus, reason: string];
  /** An input was ignored. With no listener this goes to the console, so that it is never lost. */
  warning: [text: string];
}

/**
 * Keeps the best path and the cost-to-goal field right while the map changes, by repairing one persistent search.
 *
 * Each method that takes input returns whether it was accepted. Bad input emits one `warning` and changes nothing.
 */
export class Replanner extends EventEmitter<ReplannerEvents> {
  /** @internal */
  readonly costmap: Costmap;
  /** @internal */
  readonly pool: SearchPool;
  /** @internal */
  settings: Settings;
  /** The newest that the robot is to follow. @internal */
  journey: Journey | undefined;
  readonly #goalSearch: RoutePlanner;
  /** By source, when its last reading came. */
  readonly #heardSeconds = new Map<string, number>();
  readonly #maskNames = new Set<string>();
  #parameters: Parameters;
  #nowSeconds = 0;
  #pose: Pose | undefined;
  #waypoints: readonly Goal[] = [];
  #speedMask: OccupancyGrid | undefined;
  #unfinished: Journey | undefined;
  #last: Pick<PlanResult, "status" | "reason"> | undefined;

  /** Takes the node's parameters. Throws `InputError` for an unknown name or a bad value. */
  constructor(parameters: Partial<Parameters> = {}) {
    super();
    this.#parameters = resolveParameters(parameters);
    this.settings = settingsOf(this.#parameters);
    this.costmap = new Costmap(this.settings.costmap);
    this.pool = new SearchPool(this.costmap, this.settings);
    this.#goalSearch = new RoutePlanner(this.costmap, this.settings.parameters, { favoursSpeed: true });
    for (const text of settingWarnings(this.settings)) this.#warn(text);
  }

  get parameters(): Readonly<Parameters> {
    return this.#parameters;
  }

  /** What the costmap and the searches hold. */
  get memoryBytes(): number {
    return this.costmap.memoryBytes + this.#goalSearch.memoryBytes + this.pool.memoryBytes;
  }

  /** Those that are still to be passed. The last is the goal. */
  get waypoints(): readonly Goal[] {
    return this.#waypoints;
  }

  /** The search of the leg that the robot is on. @internal */
  get route(): RoutePlanner {
    return this.pool.pinned ?? this.#goalSearch;
  }

  /** @internal */
  get pose(): Pose | undefined {
    return this.#pose;
  }

  /** Keeps the map, the pose and the goal. Throws `InputError`, with nothing changed, as the constructor does. */
  setParameters(changes: Partial<Parameters>): void {
    const parameters = resolveParameters({ ...this.#parameters, ...changes });
    const known = settingWarnings(this.settings);
    this.configure(settingsOf(parameters));
    this.#parameters = parameters;
    for (const text of settingWarnings(this.settings)) if (!known.includes(text)) this.#warn(text);
  }

  /** @internal */
  configure(settings: Settings): void {
    this.costmap.configure(settings.costmap);
    this.#goalSearch.configure(settings.parameters);
    this.pool.limits = this.settings = settings;
    this.#parameters = settings.parameters;
    this.#unfinished = undefined;
  }

  /** The time of the inputs that follow, in seconds on any clock. Only `expected_update_rate` and `mark_lifetime` need it. */
  setTime(seconds: number): boolean {
    return this.#accept(() => {
      this.costmap.setTime(seconds);
      if (seconds < this.#nowSeconds) this.#heardSeconds.clear();
      this.#nowSeconds = seconds;
    });
  }

  /** Only the difference from the last map is repaired, also if this one has grown, shrunk or shifted by whole cells. */
  setMap(grid: OccupancyGrid): boolean {
    const accepted = this.#accept(() => {
      if (!this.costmap.setMap(grid)) return;
      this.#warn("The new map is of another place, so sensed obstacles were forgotten. Check the robot's pose on it.");
    });
    this.costmap.update();
    return accepted;
  }

  /** Rewrites a rectangle of the last map, as a `map_msgs/OccupancyGridUpdate` does. */
  applyPatch(patch: GridPatch): boolean {
    return this.#accept(() => this.costmap.applyPatch(patch));
  }

  /**
   * `sensor` is where the laser was, in the map's frame. One that is tilted or upside down needs a whole transform.
   * `source` names one of `observation_sources`, and may be left out unless several are lasers.
   */
  applyScan(scan: LaserScan, sensor: Transform | Pose, source?: string): boolean {
    return this.#sense(source, false, (options) => this.costmap.applyScan(scan, placed(sensor), options));
  }

  /** As `applyScan`, for a PointCloud2 whose points are in the frame that `sensor` places. */
  applyCloud(cloud: PointCloud, sensor: Transform | Pose, source?: string): boolean {
    return this.#sense(source, true, (options) => this.costmap.applyCloud(cloud, placed(sensor), options));
  }

  /** Cells of 100 block, and are not inflated. Undefined removes the mask. Masks of different names all apply. */
  setKeepoutMask(mask: OccupancyGrid | undefined, name?: string): boolean {
    return this.#accept(() => {
      this.costmap.setKeepoutMask(mask, name);
      if (mask) this.#maskNames.add(name ?? "");
      else this.#maskNames.delete(name ?? "");
    });
  }

  /** A mask for `speedLimitAt`. It has no effect on paths. Undefined removes it. */
  setSpeedMask(mask: OccupancyGrid | undefined): boolean {
    return this.#accept(() => {
      this.#speedMask = mask && { data: readGrid(mask, "speed mask").bytes.slice(), info: structuredClone(mask.info) };
    });
  }

  /** In percent or m/s, as `speed_mask_is_percentage` says. Undefined where the mask sets no limit. */
  speedLimitAt(point: Point): number | undefined {
    return (this.#speedMask && speedLimitAt(this.#speedMask, speedScaleOf(this.#parameters), point)) || undefined;
  }

  /** Forgets what scans have marked. The map stays. */
  clearObstacles(): void {
    this.costmap.clearObstacles();
  }

  /** Where the robot is, in metres and radians in the map's frame. */
  setPose(pose: Point & { readonly yaw?: number }): boolean {
    return this.#accept(() => {
      const { x, y, yaw = 0 } = checked(pose, "pose");
      this.#pose = { x, y, yaw };
    });
  }

  /** Results are `waiting` until the next pose. */
  clearPose(): void {
    this.#pose = undefined;
  }

  /** Replaces the goal and any waypoints. */
  setGoal(goal: Goal): boolean {
    return this.setWaypoints([goal]);
  }

  /** Goals to pass in turn. Each but the last is dropped once the robot is within `waypoint_tolerance` of it. */
  setWaypoints(goals: readonly Goal[]): boolean {
    return this.#accept(() => {
      if (!Array.isArray(goals) || goals.length > LIMITS.waypoints) {
        throw new InputError(`Give the waypoints as a list of at most ${LIMITS.waypoints}.`);
      }
      this.#waypoints = goals.map((goal) => checked(goal, "goal")).map(({ x, y, yaw }) => ({ x, y, yaw }));
      this.#goalSearch.setGoal(this.#waypoints.at(-1));
      this.pool.pinned = this.#unfinished = undefined;
      if (goals.length < 2) this.pool.release(USER);
    });
  }

  /** Forgets the waypoints too. Results are `waiting` until the next goal. */
  clearGoal(): void {
    this.setWaypoints([]);
  }

  /** Repairs the search for all that has changed since the last call, as far as the robot needs. */
  replan(budget?: Budget): PlanResult {
    const missing = this.#missingInputs();
    this.journey = undefined;
    const result = missing.length > 0 ? failedResult(waitingFor(missing), 0) : this.plan(budget);
    const last = this.#last;
    this.#last = { status: result.status, reason: result.reason };
    if (result.reason !== last?.reason) this.emit("status", result.status, result.reason);
    if (result.status === "found" || last?.status === "found") this.emit("path", result.path);
    this.emit("result", result);
    return result;
  }

  /** As `replan`, for a caller that watches the sensors itself and wants no events. @internal */
  plan(budget?: Budget): PlanResult {
    this.prepareCostmap();
    const pose = this.#pose;
    this.journey = undefined;
    if (!pose || this.#waypoints.length === 0 || !this.costmap.geometry) return this.#goalSearch.plan(pose, budget);
    for (let expansions = 0; ; ) {
      const journey = this.#unfinished ?? this.#beginJourney();
      const result = journey.advance(pose, budget);
      expansions += result.expansions;
      this.journey = journey;
      this.#unfinished = result.status === "timeout" ? journey : undefined;
      // By the length of the way there, so that a waypoint behind a thin wall is not passed.
      let metres = 0;
      const passed = journey.legs.slice(0, this.#waypoints.length - 1).filter(({ result: leg }) => {
        metres += leg.status === "found" ? leg.length : Infinity;
        return metres <= this.#parameters.waypoint_tolerance;
      });
      if (passed.length === 0) return withExpansions(result, expansions);
      this.setWaypoints(this.#waypoints.slice(passed.length));
    }
  }

  /**
   * In metres of free floor, and infinite where there is no way. It searches on if it must, so it is never stale.
   * With waypoints, it is the cost to the next one.
   */
  costToGoal(point: Point): number {
    return this.#nextSearch().costToGoal(point);
  }

  /** The gradient of `costToGoal`, which points uphill: drive against it. Undefined where there is no way. */
  gradient(point: Point): Point | undefined {
    return this.#nextSearch().gradient(point);
  }

  /**
   * `costToGoal` and `gradient` for every cell within `local_field_radius` of the robot. Undefined until there is a
   * map, a pose and a goal. To spare the garbage collector, pass the last one: its arrays are written over.
   */
  localField(last?: LocalField): LocalField | undefined {
    return this.#pose && this.#nextSearch().localField(this.#pose, this.#parameters.local_field_radius, last);
  }

  /** Makes a grid that can grow hold the robot and its goals, and clears under the robot. @internal */
  prepareCostmap(): void {
    const { costmap } = this;
    if (this.#pose) costmap.include(this.#pose);
    for (const goal of this.#waypoints) costmap.include(goal);
    if (this.#pose && this.settings.clearsFootprint) costmap.clearFootprint(this.#pose);
  }

  /** What the parameters ask for, beyond what any path needs. */
  #missingInputs(): string[] {
    const { require_map, require_keepout_mask } = this.#parameters;
    const missing = this.settings.sources
      .filter((source) => isOverdue(source, this.#heardSeconds.get(source.name), this.#nowSeconds))
      .map(({ name }) => `a reading of ${name} within its expected_update_rate`);
    if (require_map && !this.costmap.hasMap) missing.push("a map");
    if (require_keepout_mask && this.#maskNames.size === 0) missing.push("a keepout mask");
    return missing;
  }

  #beginJourney(): Journey {
    const { parameters } = this.settings;
    const goals = this.#waypoints;
    const lastSearch = this.#goalSearch;
    return new Journey(this.pool, { user: USER, family: USER, goals, parameters, isFollowed: true, lastSearch });
  }

  #nextSearch(): RoutePlanner {
    this.prepareCostmap();
    if (this.#waypoints.length > 1 && !this.pool.pinned) this.#beginJourney().searchOf(0);
    return this.route;
  }

  #sense(name: string | undefined, isCloud: boolean, apply: (options: SourceOptions) => void): boolean {
    return this.#accept(() => {
      const ofKind = this.settings.sources.filter((source) => source.isCloud === isCloud);
      const [source = unlistedSource(this.#parameters, isCloud), other] = ofKind.filter(
        (each) => each.name === (name ?? each.name),
      );
      if (other || source.name !== (name ?? source.name)) {
        const names = ofKind.map((each) => each.name).join(", ") || "none";
        throw new InputError(`Name one of the ${isCloud ? "clouds" : "lasers"} in observation_sources (${names}).`);
      }
      apply(source.options);
      this.#heardSeconds.set(source.name, this.#nowSeconds);
    });
  }

  #warn(text: string): void {
    if (!this.emit("warning", text)) console.warn(`wayfront: ${text}`);
  }

  #accept(apply: () => void): boolean {
    try {
      apply();
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#warn(error.message);
      return false;
    }
  }
}

function checked<Place extends Goal>(place: Place, name: string): Place {
  if (Number.isFinite(place?.x) && Number.isFinite(place.y) && Number.isFinite(place.yaw ?? 0)) return place;
  const shown = `x ${place?.x}, y ${place?.y}, yaw ${place?.yaw ?? 0}`;
  throw new InputError(`The ${name} (${shown}) is not finite. Give x and y in metres and yaw in radians.`);
}

function placed(sensor: Transform | Pose): Transform {
  const isWhole = (sensor as Transform | undefined)?.translation !== undefined;
  return isWhole ? (sensor as Transform) : transformOf(checked(sensor as Pose, "sensor's pose"));
}
