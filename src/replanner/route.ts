import type { CellBox, Point, Pose } from "../costmap/types.js";
import type { Lead } from "./descend.js";
import type { Terrain } from "./terrain.js";
import { Trail } from "./trail.js";

/** The route last given out. It is stored goal first, so that a new lead replaces its end and the tail is reused. */
export class Route {
  readonly points = new Trail();
  /** Over this many points from the goal, no cell under the route has changed since it was traced. */
  intactCount = 1;
  readonly #terrain: Terrain;
  // Entry i of each concerns the step from point i to point i - 1.
  readonly #stepCosts: number[] = [0];
  readonly #headings: number[] = [0];
  readonly #lengthsToGoal: number[] = [0];

  constructor(terrain: Terrain, goal: Point) {
    this.#terrain = terrain;
    this.points.push(goal.x, goal.y);
  }

  /** In cells. */
  get length(): number {
    return this.#lengthsToGoal[this.points.length - 1];
  }

  /** In free cells, and infinite if the route is blocked anywhere from that point on. */
  costFrom(index: number): number {
    let cost = 0;
    for (let i = 1; i <= index; i++) cost += this.#stepCosts[i];
    return cost;
  }

  /** Prices again the steps near cells that changed. */
  reprice(changed: CellBox): void {
    const { xs, ys } = this.points;
    const terrain = this.#terrain;
    for (let i = 1; i < xs.length; i++) {
      const [x, y, toX, toY] = [xs[i], ys[i], xs[i - 1], ys[i - 1]];
      if (Math.max(y, toY) < changed.row - 1 || Math.min(y, toY) > changed.row + changed.height + 1) continue;
      if (Math.max(x, toX) < changed.column - 1 || Math.min(x, toX) > changed.column + changed.width + 1) continue;
      // The goal may lie against a wall, so a step within one cell is not asked for clearance.
      const inOneCell = Math.floor(x) === Math.floor(toX) && Math.floor(y) === Math.floor(toY);
      const cost = inOneCell || terrain.isClear(x, y, toX, toY) ? terrain.stepCost(x, y, toX, toY) : Infinity;
      if (cost === this.#stepCosts[i]) continue;
      this.#stepCosts[i] = cost;
      this.intactCount = Math.min(this.intactCount, i);
    }
  }

  /** Replaces everything before the point that a lead joins. */
  adopt({ trail, joinIndex }: Lead): void {
    const { points } = this;
    const kept = joinIndex + 1;
    points.truncate(kept);
    for (const steps of [this.#stepCosts, this.#headings, this.#lengthsToGoal]) steps.length = kept;
    for (let i = trail.length - 2; i >= 0; i--) this.#extend(trail.xs[i], trail.ys[i], trail.cells[i], trail.values[i]);
    if (this.intactCount >= kept) this.intactCount = points.length;
  }

  /** This route, carried over if the grid has changed, or an empty one if the goal has moved by more than a cell. */
  towards(terrain: Terrain, goal: Point): Route {
    const { xs, ys } = this.points;
    if (terrain === this.#terrain && goal.x === xs[0] && goal.y === ys[0]) return this;
    const carry = (i: number): Point => terrain.geometry.toGrid(this.#terrain.geometry.toWorld(xs[i], ys[i]));
    const moved = new Route(terrain, goal);
    if (Math.hypot(carry(0).x - goal.x, carry(0).y - goal.y) > 1) return moved;
    for (let i = 1; i < xs.length; i++) {
      const { x, y } = carry(i);
      moved.#extend(x, y, -1, NaN);
    }
    moved.reprice({ column: 0, row: 0, width: terrain.width, height: terrain.height });
    return moved;
  }

  /** In the map's frame, robot first. Each pose faces the next, and the last keeps the heading that it arrives with. */
  toPoses(): Pose[] {
    const { geometry } = this.#terrain;
    const { xs, ys } = this.points;
    const headings = this.#headings;
    const poses = new Array<Pose>(xs.length);
    for (let i = xs.length - 1, place = 0; i >= 0; i--, place++) {
      const { x, y } = geometry.toWorld(xs[i], ys[i]);
      poses[place] = { x, y, yaw: headings[i === 0 && place > 0 ? 1 : i] };
    }
    return poses;
  }

  #extend(x: number, y: number, cell: number, value: number): void {
    const last = this.points.length - 1;
    const [toX, toY] = [this.points.xs[last], this.points.ys[last]];
    if (x === toX && y === toY) return;
    const step = this.#terrain.geometry.rotateToWorld(toX - x, toY - y);
    this.points.push(x, y, cell, value);
    this.#stepCosts.push(this.#terrain.stepCost(x, y, toX, toY));
    this.#headings.push(Math.atan2(step.y, step.x));
    this.#lengthsToGoal.push(this.#lengthsToGoal[last] + Math.sqrt(step.x * step.x + step.y * step.y));
  }
}
