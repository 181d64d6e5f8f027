import type { Point } from "../geometry/types.js";
import type { Terrain } from "./terrain.js";

/** An empty array that is stored as doubles from the start. One that changes its storage deoptimises the tracer. */
function doubles(): number[] {
  const array = [0.5];
  array.pop();
  return array;
}

/** A polyline in grid coordinates, with the cell that each point was traced in and the field's value there. */
export class Polyline {
  readonly xs = doubles();
  readonly ys = doubles();
  readonly cells = doubles();
  readonly values = doubles();

  get length(): number {
    return this.xs.length;
  }

  /** A point that did not come from the field has no cell or value. */
  push(x: number, y: number, cell = -1, value = NaN): void {
    this.xs.push(x);
    this.ys.push(y);
    this.cells.push(cell);
    this.values.push(value);
  }

  /** Goes on in a straight line, in equal steps of at most a cell. */
  extendTo(x: number, y: number): void {
    const [fromX, fromY] = [this.xs[this.length - 1], this.ys[this.length - 1]];
    const steps = Math.max(1, Math.ceil(Math.hypot(x - fromX, y - fromY) - 1e-3));
    for (let left = steps - 1; left >= 0; left--) {
      this.push(x + ((fromX - x) * left) / steps, y + ((fromY - y) * left) / steps);
    }
  }

  pointAt(index: number): Point {
    return { x: this.xs[index], y: this.ys[index] };
  }

  truncate(length: number): void {
    this.xs.length = length;
    this.ys.length = length;
    this.cells.length = length;
    this.values.length = length;
  }

  /** In free cells. */
  costOn(terrain: Terrain): number {
    const { xs, ys } = this;
    let cost = 0;
    for (let i = 1; i < xs.length; i++) cost += terrain.stepCost(xs[i - 1], ys[i - 1], xs[i], ys[i]);
    return cost;
  }
}
