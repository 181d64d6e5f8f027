import type { Vector } from "../common/grid-search.js";
import type { Polyline } from "./polyline.js";
import { isShortStep, MAX_WEIGHT_RATIO, type Terrain } from "./terrain.js";

/** Each point is averaged with this many on either side. */
const REACH = 3;
/** Most points lie on a straight stretch, within this of their mean, and are not worth the checks. */
const STRAIGHT_CELLS = 0.004;

/** The sums of x and of y over the points before each one, as they were traced. */
let sumsOfLast = new Float64Array(0);
const mean: Vector = { x: 0.5, y: 0.5 };

/** Evens out the grid's staircase. The ends stay, and a point moves only if both of its segments stay clear. */
export function smooth(line: Polyline, terrain: Terrain): void {
  const { xs, ys } = line;
  const last = line.length - 1;
  if (sumsOfLast.length < 2 * xs.length + 2) sumsOfLast = new Float64Array(2 * xs.length + 2);
  const sums = sumsOfLast;
  for (let i = 0, sumX = 0, sumY = 0; i <= last; i++) {
    sums[2 * i + 2] = sumX += xs[i];
    sums[2 * i + 3] = sumY += ys[i];
  }
  for (let i = 1; i < last; i++) {
    const reach = Math.min(REACH, i, last - i);
    const count = 2 * reach + 1;
    const first = 2 * (i - reach);
    const share = 1 / count;
    const x = (sums[first + 2 * count] - sums[first]) * share;
    const y = (sums[first + 2 * count + 1] - sums[first + 1]) * share;
    if (Math.abs(x - xs[i]) + Math.abs(y - ys[i]) < STRAIGHT_CELLS) continue;
    if (terrain.weightAt(x | 0, y | 0) > MAX_WEIGHT_RATIO * terrain.weightAt(xs[i] | 0, ys[i] | 0)) continue;
    mean.x = x;
    mean.y = y;
    if (!fitsBetween(xs, ys, i, terrain)) continue;
    xs[i] = mean.x;
    ys[i] = mean.y;
  }
}

/** Whether the mean can take a point's place. It may first be moved off a wall. */
function fitsBetween(xs: Float64Array, ys: Float64Array, i: number, terrain: Terrain): boolean {
  const isOpen = terrain.isOpenAround(mean.x | 0, mean.y | 0);
  if (!isOpen) terrain.keepOffWalls(mean);
  const { x, y } = mean;
  if (!isShortStep(xs[i - 1] - x, ys[i - 1] - y) || !isShortStep(xs[i + 1] - x, ys[i + 1] - y)) return false;
  return isOpen || (terrain.isClear(xs[i - 1], ys[i - 1], x, y) && terrain.isClear(x, y, xs[i + 1], ys[i + 1]));
}
