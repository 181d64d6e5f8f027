import type { Vector } from "../common/grid-search.js";
import { isShortStep, type Terrain } from "./terrain.js";
import type { Trail } from "./trail.js";

/** Each point is averaged with this many on either side. */
const REACH = 3;

/** Evens out the grid's staircase. The ends stay, and a point moves only if both of its segments stay clear. */
export function smooth(trail: Trail, terrain: Terrain): void {
  const { xs, ys } = trail;
  const rawXs = xs.slice();
  const rawYs = ys.slice();
  const last = xs.length - 1;
  const mean: Vector = { x: 0, y: 0 };
  for (let i = 1; i < last; i++) {
    const reach = Math.min(REACH, i, last - i);
    let sumX = 0;
    let sumY = 0;
    for (let j = i - reach; j <= i + reach; j++) {
      sumX += rawXs[j];
      sumY += rawYs[j];
    }
    mean.x = sumX / (2 * reach + 1);
    mean.y = sumY / (2 * reach + 1);
    // Rounding a bend must not carry the path into cells much dearer than the ones that the search chose.
    const weight = terrain.weightAt(Math.floor(mean.x), Math.floor(mean.y));
    if (weight > 1.25 * terrain.weightAt(Math.floor(xs[i]), Math.floor(ys[i]))) continue;
    const isOpen = terrain.isOpenAround(Math.floor(mean.x), Math.floor(mean.y));
    if (!isOpen) terrain.keepOffWalls(mean);
    if (!isShortStep(xs[i - 1] - mean.x, ys[i - 1] - mean.y) || !isShortStep(xs[i + 1] - mean.x, ys[i + 1] - mean.y))
      continue;
    if (!isOpen && !terrain.isClear(xs[i - 1], ys[i - 1], mean.x, mean.y)) continue;
    if (!isOpen && !terrain.isClear(mean.x, mean.y, xs[i + 1], ys[i + 1])) continue;
    xs[i] = mean.x;
    ys[i] = mean.y;
  }
}
