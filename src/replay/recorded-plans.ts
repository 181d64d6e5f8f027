import { InputError } from "../common/input-error.js";
import type { Costmap } from "../costmap/costmap.js";
import { compose, poseOf, transformOf } from "../geometry/rigid.js";
import type { Coordinates } from "../geometry/segments.js";
import { coordinatesOf, distanceBetween, lengthOf, nearestIndex } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import { isCoordinate } from "../geometry/types.js";
import { encode } from "../messages/codec.js";
import { frameName, poseMessageOf } from "../messages/convert.js";
import { readPath } from "../messages/read.js";
import type { MessageHeader } from "../messages/types.js";
import { POSE } from "../messages/types.js";
import type { NodeCore } from "../node/core.js";
import type { MemoryBus } from "../node/memory-bus.js";
import { INPUTS } from "../node/names.js";
import { clearanceOn } from "./clearance.js";
import type { Replan } from "./replan.js";
import type { PlanComparison, PlanFigures } from "./result.js";
import { PLAN_INPUT } from "./routes.js";

/** A plan that ends this near the last one's end, and faces much the same way, is for the same goal. */
const SAME_GOAL = { metres: 0.1, radians: 0.5 };
/** A path that strays this much further from the last one than its start does takes another route. */
const SWITCH_METRES = 1;
const POSES_PER_SAMPLE = 5;

/** Sums up one planner's paths. */
class Figures {
  readonly #lengths: number[] = [];
  readonly #clearances: number[] = [];
  #switches = 0;
  #last: Coordinates | undefined;

  startGoal(): void {
    this.#last = undefined;
  }

  add(path: readonly Point[], clearanceMetres: number | undefined): void {
    const last = this.#last;
    this.#lengths.push(lengthOf(path));
    if (clearanceMetres !== undefined) this.#clearances.push(clearanceMetres);
    this.#last = coordinatesOf(path);
    if (!last) return;
    const strayOf = (point: Point): number => {
      const nearest = nearestIndex(last, point);
      return distanceBetween(point, { x: last.xs[nearest], y: last.ys[nearest] });
    };
    const limitMetres = SWITCH_METRES + strayOf(path[0]);
    if (path.some((point, index) => index % POSES_PER_SAMPLE === 0 && strayOf(point) > limitMetres)) this.#switches++;
  }

  finish(): PlanFigures {
    const mean = (values: number[]) => (values.length > 0 ? values.reduce((a, b) => a + b) / values.length : null);
    const clearances = this.#clearances;
    return {
      meanLength: mean(this.#lengths),
      meanClearance: mean(clearances),
      leastClearance: clearances.length > 0 ? clearances.reduce((a, b) => Math.min(a, b)) : null,
      switches: this.#switches,
    };
  }
}

/** The plans that another planner made in a recording. They can set the goals, and ours are held against them. */
export class RecordedPlans {
  /** In the global frame. */
  newest: readonly Pose[] = [];
  /** Our answer that stands. */
  ours: Replan | undefined;
  readonly #figures = { recorded: new Figures(), ours: new Figures() };
  #goal: Pose | undefined;
  #count = 0;
  #compared = 0;

  /** Call it once the node is on the bus, so that a plan is compared after the node has answered all before it. */
  listen(bus: MemoryBus, { handle, inputs }: NodeCore, costmap: Costmap, setsGoals: boolean): void {
    const heard: { header: MessageHeader; poses: Pose[] }[] = [];
    handle.subscribe(PLAN_INPUT, (cdr) => {
      const { header, poses } = readPath(cdr);
      const end = poses.at(-1);
      if (!end) return;
      if (!poses.every(({ x, y, yaw }) => [x, y, yaw].every(isCoordinate)))
        throw new InputError("A pose is not finite.");
      heard.push({ header, poses });
      if (this.#goal && isSameGoal(this.#goal, end)) return;
      this.#goal = end;
      for (const figures of Object.values(this.#figures)) figures.startGoal();
      if (setsGoals) bus.deliver(INPUTS.goal.name, encode(POSE, { header, pose: poseMessageOf(end) }));
    });
    bus.onSettle(() => {
      for (const { header, poses } of heard.splice(0)) {
        this.#count++;
        const found = inputs.frames.latest(frameName(header.frame_id));
        if ("problem" in found) continue;
        this.newest = poses.map((pose) => poseOf(compose(found.transform, transformOf(pose))));
        this.#compare(costmap);
      }
    });
  }

  finish(): PlanComparison {
    const { recorded, ours } = this.#figures;
    return { count: this.#count, compared: this.#compared, recorded: recorded.finish(), ours: ours.finish() };
  }

  #compare(costmap: Costmap): void {
    const { newest, ours } = this;
    if (ours?.status !== "found" || !ours.goal) return;
    // Either may have been moved by its planner's tolerance.
    if (distanceBetween(ours.goal, newest[newest.length - 1]) > SWITCH_METRES) return;
    this.#compared++;
    this.#figures.recorded.add(newest, clearanceOn(costmap, newest)?.metres);
    // Ours may be up to a second older, so it counts from where the recorded one starts.
    const rest = ours.path.slice(nearestIndex(coordinatesOf(ours.path), newest[0]));
    this.#figures.ours.add([newest[0], ...rest], ours.clearance?.metres);
  }
}

function isSameGoal(a: Pose, b: Pose): boolean {
  return distanceBetween(a, b) <= SAME_GOAL.metres && Math.cos(a.yaw - b.yaw) >= Math.cos(SAME_GOAL.radians);
}
