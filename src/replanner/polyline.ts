import { grown } from "../common/grown.js";
import type { Point } from "../geometry/types.js";
import { LONGEST_STEP, type Terrain } from "./terrain.js";

const FIRST_CAPACITY = 64;

/**
 * A polyline in grid coordinates, with the cell that each point was traced in and the field's value there.
 * Its arrays are longer than it is, and are replaced when it outgrows them.
 */
export class Polyline {
  xs = new Float64Array(FIRST_CAPACITY);
  ys = new Float64Array(FIRST_CAPACITY);
  cells = new Int32Array(FIRST_CAPACITY);
  values = new Float64Array(FIRST_CAPACITY);
  /** Lower it to drop points from the end. */
  length = 0;

  /** Makes room for so many more points. */
  reserve(extra: number): void {
    if (this.length + extra > this.xs.length) this.#grow(2 * (this.length + extra));
  }

  /** A point that did not come from the field has no cell or value. */
  push(x: number, y: number, cell = -1, value = NaN): void {
    this.reserve(1);
    const index = this.length++;
    this.xs[index] = x;
    this.ys[index] = y;
    this.cells[index] = cell;
    this.values[index] = value;
  }

  /** Copies only where the points are. */
  append(other: Polyline, first: number, end: number): void {
    this.reserve(end - first);
    const { xs, ys } = this;
    for (let from = first, to = this.length; from < end; from++, to++) {
      xs[to] = other.xs[from];
      ys[to] = other.ys[from];
    }
    this.length += end - first;
  }

  /** From the other's last point but one back to its first, less those within `sameCells` of the point before. */
  appendReversed(other: Polyline, sameCells: number): void {
    this.reserve(other.length);
    const { xs, ys, cells, values } = this;
    let last = this.length - 1;
    for (let from = other.length - 2; from >= 0; from--) {
      const x = other.xs[from];
      const y = other.ys[from];
      if (Math.abs(x - xs[last]) < sameCells && Math.abs(y - ys[last]) < sameCells) continue;
      xs[++last] = x;
      ys[last] = y;
      cells[last] = other.cells[from];
      values[last] = other.values[from];
    }
    this.length = last + 1;
  }

  /** Goes on in a straight line, in equal steps of at most a cell. */
  extendTo(x: number, y: number): void {
    const backX = this.xs[this.length - 1] - x;
    const backY = this.ys[this.length - 1] - y;
    const steps = Math.max(1, Math.ceil(Math.sqrt(backX * backX + backY * backY) - 1e-3));
    for (let left = steps - 1; left >= 0; left--) this.push(x + (backX * left) / steps, y + (backY * left) / steps);
  }

  pointAt(index: number): Point {
    return { x: this.xs[index], y: this.ys[index] };
  }

  /** The first of the points that are nearest to a target. All steps but the first must be short, so far ones are skipped. */
  nearestTo({ x, y }: Point): number {
    const { xs, ys } = this;
    let nearest = 0;
    let least = Infinity;
    for (let i = this.length - 1; i >= 0; i--) {
      const distance = Math.sqrt((xs[i] - x) * (xs[i] - x) + (ys[i] - y) * (ys[i] - y));
      if (distance <= least) {
        least = distance;
        nearest = i;
      } else if (i > 0) i = Math.max(1, i - (((distance - least) / LONGEST_STEP) | 0));
    }
    return nearest;
  }

  /** In free cells. */
  costOn(terrain: Terrain): number {
    const { xs, ys, length } = this;
    let cost = 0;
    for (let i = 1; i < length; i++) cost += terrain.stepCost(xs[i - 1], ys[i - 1], xs[i], ys[i]);
    return cost;
  }

  #grow(capacity: number): void {
    this.xs = grown(this.xs, capacity);
    this.ys = grown(this.ys, capacity);
    this.cells = grown(this.cells, capacity);
    this.values = grown(this.values, capacity);
  }
}
