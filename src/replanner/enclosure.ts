import type { Terrain } from "./terrain.js";

/** A cell separates two routes when it weighs this many times more than any cell on them. */
const BARRIER_RATIO = 1.5;

/** Whether a closed polyline goes round a blocked cell, or round a hill of cost that it keeps off. */
export function enclosesHeavierCell(terrain: Terrain, xs: readonly number[], ys: readonly number[]): boolean {
  // Each crossing of a row's centre line is the first cell whose centre lies beyond it. Rows get one spare
  // index each, so that a crossing at the end of one sorts before the next.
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
  const { metas, weights } = terrain;
  const barrier = BARRIER_RATIO * heaviest;
  for (let i = 0; i < sorted.length; i += 2) {
    const row = Math.floor(sorted[i] / stride);
    for (let cell = sorted[i] - row, end = sorted[i + 1] - row; cell < end; cell++) {
      if (weights[metas[cell]] > barrier) return true;
    }
  }
  return false;
}
