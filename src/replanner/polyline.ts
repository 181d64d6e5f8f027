import type { Terrain } from "./terrain.js";

/** An empty array that is stored as doubles from the start. One that changes its storage deoptimises the tracer. */
export function doubles(): number[] {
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
