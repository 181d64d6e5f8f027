import { grown } from "../common/grown.js";
import type { CellBox, Point, Pose } from "../geometry/types.js";
import { Polyline } from "./polyline.js";
import { PoseStack } from "./pose-stack.js";
import { costOfStep, LONGEST_STEP, type Terrain } from "./terrain.js";

/** Points this near differ only by rounding, and a step between them would have no heading. */
const SAME_POINT_CELLS = 1e-4;

// Where each fact about a step lies among its numbers.
const TRACED_COST = 0;
const COST = 1;
const LENGTH_TO_GOAL = 2;
const UNKNOWN_LENGTH = 3;
const COST_TO_GOAL = 4;
const STEP_SIZE = 5;

/** A way from the robot to a point of the held path, which is its last point. */
export interface Prefix {
  readonly line: Polyline;
  readonly joinIndex: number;
}

/** The path last given out. It is stored goal first, so that a new prefix replaces its start and the tail is reused. */
export class HeldPath {
  readonly points = new Polyline();
  /** Over this many points from the goal, no cell under the route has changed since it was traced. */
  intactCount = 1;
  readonly #terrain: Terrain;
  readonly #poses = new PoseStack();
  /** `STEP_SIZE` numbers for each point. Those of point i concern the step from it to point i - 1. */
  #steps = new Float64Array(64 * STEP_SIZE);
  /** Over this many points, `COST_TO_GOAL` is up to date. */
  #summedCount = 1;
  #hasMetUnknown = false;

  constructor(terrain: Terrain, goal: Point) {
    this.#terrain = terrain;
    this.points.push(goal.x, goal.y);
    const { x, y } = terrain.geometry.toWorld(goal.x, goal.y);
    this.#poses.set(0, x, y, 0);
  }

  /** In cells. */
  get length(): number {
    return this.#steps[STEP_SIZE * (this.points.length - 1) + LENGTH_TO_GOAL];
  }

  /** In cells. */
  get unknownLength(): number {
    if (!this.#hasMetUnknown) return 0;
    const steps = this.#steps;
    let sum = 0;
    for (let i = this.points.length - 1; i > 0; i--) sum += steps[STEP_SIZE * i + UNKNOWN_LENGTH];
    return sum;
  }

  /** In free cells, and infinite if the route is blocked anywhere from that point on. */
  costFrom(index: number): number {
    const steps = this.#steps;
    for (let at = STEP_SIZE * this.#summedCount; at <= STEP_SIZE * index; at += STEP_SIZE) {
      steps[at + COST_TO_GOAL] = steps[at - STEP_SIZE + COST_TO_GOAL] + steps[at + COST];
    }
    this.#summedCount = Math.max(this.#summedCount, index + 1);
    return steps[STEP_SIZE * index + COST_TO_GOAL];
  }

  /** Prices again the steps near cells that changed. */
  reprice(changed: CellBox): void {
    const { xs, ys, length } = this.points;
    // No step is longer than this margin, so testing one of its ends is enough.
    const margin = 2 * LONGEST_STEP;
    const left = changed.column - margin;
    const right = changed.column + changed.width + margin;
    const bottom = changed.row - margin;
    const top = changed.row + changed.height + margin;
    for (let i = 1; i < length; i++) {
      const outside = Math.max(left - (xs[i] | 0), (xs[i] | 0) - right, bottom - (ys[i] | 0), (ys[i] | 0) - top);
      if (outside > 0) {
        i += ((outside - 1) / LONGEST_STEP) | 0;
        continue;
      }
      if (this.#terrain.allowsUnknown) this.#measureUnknown(i);
      const cost = this.#presentCost(i);
      if (cost === this.#steps[STEP_SIZE * i + TRACED_COST] && cost === this.#steps[STEP_SIZE * i + COST]) continue;
      this.intactCount = Math.min(this.intactCount, i);
      this.#summedCount = Math.min(this.#summedCount, i);
      this.#steps[STEP_SIZE * i + COST] =
        cost === Infinity
          ? cost
          : Math.min(cost, Math.max(this.#steps[STEP_SIZE * i + TRACED_COST], this.#costAside(i)));
    }
  }

  /** Replaces everything before the point that a prefix joins. */
  adopt({ line, joinIndex }: Prefix): void {
    const { points } = this;
    const kept = joinIndex + 1;
    points.length = kept;
    this.#summedCount = Math.min(this.#summedCount, kept);
    points.appendReversed(line, SAME_POINT_CELLS);
    this.#measureFrom(kept);
    if (this.intactCount >= kept) this.intactCount = points.length;
  }

  /** This path on a grid that may have moved, or undefined if the resolution has changed. */
  on(terrain: Terrain): HeldPath | undefined {
    if (terrain === this.#terrain) return this;
    const [from, to] = [this.#terrain.geometry, terrain.geometry];
    if (Math.abs(from.metresPerCell / to.metresPerCell - 1) > 1e-3) return undefined;
    const carry = ({ x, y }: Point): Point => to.toGrid(from.toWorld(x, y));
    const moved = new HeldPath(terrain, carry(this.points.pointAt(0)));
    moved.#takeOver(this, 1, carry);
    return moved;
  }

  /** This path with another end: a line from one of its points to a new goal. */
  withEnd(index: number, line: Polyline): HeldPath {
    const changed = new HeldPath(this.#terrain, line.pointAt(line.length - 1));
    changed.adopt({ line, joinIndex: 0 });
    changed.#takeOver(this, index + 1);
    return changed;
  }

  /** This path, which does not lead to a new goal. It counts as blocked, and serves only to tell a switch of route. */
  cutOffFrom(goal: Point): HeldPath {
    const cut = new HeldPath(this.#terrain, goal);
    cut.#takeOver(this, 0);
    for (let i = 1; i < cut.points.length; i++) cut.#steps[STEP_SIZE * i + COST] = Infinity;
    return cut;
  }

  /** In the map's frame, robot first. Each pose faces the next, and the last keeps the heading that it arrives with. */
  toPoses(): Pose[] {
    return this.#poses.toPoses(this.points.length);
  }

  /** Goes on along another path's points, from one of them back to its start. */
  #takeOver(other: HeldPath, first: number, carry = (point: Point): Point => point): void {
    for (let i = first; i < other.points.length; i++) {
      const { x, y } = carry(other.points.pointAt(i));
      if (!this.#isNew(x, y)) continue;
      const index = this.points.length;
      this.points.push(x, y);
      this.#measureFrom(index);
      this.#steps[STEP_SIZE * index + TRACED_COST] = other.#steps[STEP_SIZE * i + TRACED_COST];
    }
    this.reprice({ column: 0, row: 0, width: this.#terrain.width, height: this.#terrain.height });
  }

  #measureUnknown(step: number): void {
    const { xs, ys } = this.points;
    const length = this.#terrain.unknownLength(xs[step], ys[step], xs[step - 1], ys[step - 1]);
    this.#steps[STEP_SIZE * step + UNKNOWN_LENGTH] = length;
    if (length > 0) this.#hasMetUnknown = true;
  }

  #presentCost(step: number): number {
    const { xs, ys } = this.points;
    const terrain = this.#terrain;
    const x = xs[step];
    const y = ys[step];
    const toX = xs[step - 1];
    const toY = ys[step - 1];
    if (step > 1 && terrain.isOpenAround(x | 0, y | 0)) {
      const length = Math.sqrt((toX - x) * (toX - x) + (toY - y) * (toY - y));
      return costOfStep(terrain.weightAt(x | 0, y | 0), terrain.weightAt(toX | 0, toY | 0), length);
    }
    // The goal may lie against a wall, so a step within one cell is not asked for clearance.
    const inOneCell = Math.floor(x) === Math.floor(toX) && Math.floor(y) === Math.floor(toY);
    const isClear = step === 1 ? terrain.isClearToGoal(x, y, toX, toY) : terrain.isClear(x, y, toX, toY);
    return inOneCell || isClear ? terrain.stepCost(x, y, toX, toY) : Infinity;
  }

  /**
   * The cost of a step if it were moved by a cell. A best path skirts the edge of the inflation, which flickers with
   * sensor noise, and a route is no worse for that.
   */
  #costAside(step: number): number {
    const weight = this.#terrain.lightestWeightAround(
      Math.floor(this.points.xs[step]) | 0,
      Math.floor(this.points.ys[step]) | 0,
    );
    return (
      weight * (this.#steps[STEP_SIZE * step + LENGTH_TO_GOAL] - this.#steps[STEP_SIZE * (step - 1) + LENGTH_TO_GOAL])
    );
  }

  #isNew(x: number, y: number): boolean {
    const { xs, ys, length } = this.points;
    return Math.abs(x - xs[length - 1]) >= SAME_POINT_CELLS || Math.abs(y - ys[length - 1]) >= SAME_POINT_CELLS;
  }

  #measureFrom(first: number): void {
    const { xs, ys, length } = this.points;
    if (this.#steps.length < STEP_SIZE * length) this.#steps = grown(this.#steps, STEP_SIZE * xs.length);
    const steps = this.#steps;
    const terrain = this.#terrain;
    const { geometry } = terrain;
    const poses = this.#poses;
    let toX = xs[first - 1];
    let toY = ys[first - 1];
    // V8 does not inline a call that is made once, and without the plus would box every weight to match its result.
    let toWeight = +terrain.weightUnder(toX, toY);
    let lengthToGoal = steps[STEP_SIZE * (first - 1) + LENGTH_TO_GOAL];
    for (let i = first, at = STEP_SIZE * first; i < length; i++, at += STEP_SIZE) {
      const x = xs[i];
      const y = ys[i];
      const weight = terrain.weightUnder(x, y);
      const stepLength = Math.sqrt((toX - x) * (toX - x) + (toY - y) * (toY - y));
      steps[at + TRACED_COST] = steps[at + COST] = costOfStep(weight, toWeight, stepLength);
      steps[at + LENGTH_TO_GOAL] = lengthToGoal += stepLength;
      const place = geometry.toWorld(x, y);
      const step = geometry.rotateToWorld(toX - x, toY - y);
      poses.set(i, place.x, place.y, Math.atan2(step.y, step.x));
      toX = x;
      toY = y;
      toWeight = weight;
    }
    if (terrain.allowsUnknown) for (let i = first; i < length; i++) this.#measureUnknown(i);
  }
}
