import type { Terrain } from "./terrain.js";

/** A cell separates two routes when it weighs this many times more than any cell on them. */
const BARRIER_RATIO = 1.5;

/** Whether a closed polyline goes round a blocked cell, or round a hill of cost that it keeps off. */
export function enclosesHeavierCell(terrain: Terrain, xs: readonly number[], ys: readonly number[]): boolean {
  // Each crossing of a row's centre line is the index of the first cell whose centre lies beyond it.
  const crossings: number[] = [];
  const stride = terrain.width + 1;
  let heaviest = 1;
  for (let i = 0, previous = xs.length - 1; i < xs.length; previous = i++) {
    heaviest = Math.max(heaviest, terrain.weightAt(Math.floor(xs[i]), Math.floor(ys[i])));
    const endRow = Math.round(Math.max(ys[i], ys[previous]));
    for (let row = Math.round(Math.min(ys[i], ys[previous])); row < endRow; row++) {
      const x = xs[i] + ((xs[previous] - xs[i]) * (row + 0.5 - ys[i])) / (ys[previous] - ys[i]);
      crossings.push(row * stride + Math.round(x));
    }
  }
  const sorted = new Int32Array(crossings).sort();
  for (let i = 0; i < sorted.length; i += 2) {
    const row = Math.floor(sorted[i] / stride);
    for (let column = sorted[i] - row * stride; column < sorted[i + 1] - row * stride; column++) {
      if (terrain.weightAt(column, row) > BARRIER_RATIO * heaviest) return true;
    }
  }
  return false;
}
