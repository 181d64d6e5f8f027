import { EventEmitter } from "eventemitter3";
import { InputError } from "../common/input-error.js";
import { Costmap } from "../costmap/costmap.js";
import type { GridPatch, LaserScan, OccupancyGrid } from "../costmap/types.js";
import { transformOf } from "../geometry/rigid.js";
import type { Point, Pose, Transform } from "../geometry/types.js";
import { type Parameters, resolveParameters } from "../parameters/schema.js";
import { costmapOptions, scanOptions } from "./costmap-options.js";
import { RoutePlanner } from "./route-planner.js";
import type { Budget, Goal, PlanResult, PlanStatus } from "./types.js";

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
  readonly route: RoutePlanner;
  #parameters: Parameters;
  #pose: Pose | undefined;
  #last: Pick<PlanResult, "status" | "reason"> | undefined;

  /** Takes the node's parameters. Throws `InputError` for an unknown name or a bad value. */
  constructor(parameters: Partial<Parameters> = {}) {
    super();
    this.#parameters = resolveParameters(parameters);
    this.costmap = new Costmap(costmapOptions(this.#parameters));
    this.route = new RoutePlanner(this.costmap, this.#parameters);
  }

  get parameters(): Readonly<Parameters> {
    return this.#parameters;
  }

  /** What the costmap and the search hold. */
  get memoryBytes(): number {
    return this.costmap.memoryBytes + this.route.memoryBytes;
  }

  /** @internal */
  get pose(): Pose | undefined {
    return this.#pose;
  }

  /** Keeps the map, the pose and the goal. Throws `InputError`, with nothing changed, as the constructor does. */
  setParameters(changes: Partial<Parameters>): void {
    const parameters = resolveParameters({ ...this.#parameters, ...changes });
    this.costmap.configure(costmapOptions(parameters));
    this.route.configure(parameters);
    this.#parameters = parameters;
  }

  /** A grid with the last one's geometry is compared with it, and only the difference is repaired. */
  setMap(grid: OccupancyGrid): boolean {
    const accepted = this.#accept(() => this.costmap.setMap(grid));
    this.costmap.update();
    return accepted;
  }

  applyPatch(patch: GridPatch): boolean {
    return this.#accept(() => this.costmap.applyPatch(patch));
  }

  /** `sensor` is where the laser was, in the map's frame. One that is tilted or upside down needs a whole transform. */
  applyScan(scan: LaserScan, sensor: Transform | Pose): boolean {
    return this.#accept(() => {
      const transform = isTransform(sensor) ? sensor : transformOf(checked(sensor, "laser's pose"));
      this.costmap.applyScan(scan, transform, scanOptions(this.#parameters));
    });
  }

  /** Cells of 100 block, and are not inflated. Undefined removes the mask. */
  setKeepoutMask(mask: OccupancyGrid | undefined): boolean {
    return this.#accept(() => this.costmap.setKeepoutMask(mask));
  }

  /** Forgets what scans have marked. The map stays. */
  clearObstacles(): void {
    this.costmap.clearObstacles();
  }

  setPose(pose: Point & { readonly yaw?: number }): boolean {
    return this.#accept(() => {
      const { x, y, yaw = 0 } = checked(pose, "pose");
      this.#pose = { x, y, yaw };
    });
  }

  clearPose(): void {
    this.#pose = undefined;
  }

  setGoal(goal: Goal): boolean {
    return this.#accept(() => this.route.setGoal(checked(goal, "goal")));
  }

  clearGoal(): void {
    this.route.setGoal(undefined);
  }

  /** Repairs the search for all that has changed since the last call, as far as the robot needs. */
  replan(budget?: Budget): PlanResult {
    this.#prepareCostmap();
    const result = this.route.plan(this.#pose, budget);
    const last = this.#last;
    this.#last = { status: result.status, reason: result.reason };
    if (result.reason !== last?.reason) this.emit("status", result.status, result.reason);
    if (result.status === "found" || last?.status === "found") this.emit("path", result.path);
    this.emit("result", result);
    return result;
  }

  /** In metres of free floor, and infinite where there is no way. It searches on if it must, so it is never stale. */
  costToGoal(point: Point): number {
    this.#prepareCostmap();
    return this.route.costToGoal(point);
  }

  /** The gradient of `costToGoal`, which points uphill: drive against it. Undefined where there is no way. */
  gradient(point: Point): Point | undefined {
    this.#prepareCostmap();
    return this.route.gradient(point);
  }

  #prepareCostmap(): void {
    const { costmap } = this;
    if (this.#pose) costmap.include(this.#pose);
    if (this.route.goal) costmap.include(this.route.goal);
    if (this.#pose) costmap.clearFootprint(this.#pose);
  }

  #accept(apply: () => void): boolean {
    try {
      apply();
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!this.emit("warning", error.message)) console.warn(`wayfront: ${error.message}`);
      return false;
    }
  }
}

function checked<Place extends Goal>(place: Place, name: string): Place {
  if (Number.isFinite(place?.x) && Number.isFinite(place.y) && Number.isFinite(place.yaw ?? 0)) return place;
  const shown = `x ${place?.x}, y ${place?.y}, yaw ${place?.yaw ?? 0}`;
  throw new InputError(`The ${name} (${shown}) is not finite. Give x and y in metres and yaw in radians.`);
}

function isTransform(sensor: Transform | Pose): sensor is Transform {
  return (sensor as Transform | undefined)?.translation !== undefined;
}
