import type { Vector } from "../common/grid-search.js";
import type { Work } from "../common/work.js";
import { along, distanceBetween } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import type { GoalField } from "./goal-field.js";
import type { HeldPath, Prefix } from "./held-path.js";
import { Polyline } from "./polyline.js";
import { isShortStep, type Terrain } from "./terrain.js";

/** Gradient steps may fail to reach a lower cell this many times running before they count as stalled. */
const MAX_IDLE_STEPS = 2;
/** A trace joins the held path when it runs within this many cells of it. */
const JOIN_DISTANCE = 0.25;
/** In the open it may be this far off, if it has this many points to bend for each cell of that. */
const BEND_DISTANCE = 1.5;
const BEND_POINTS_PER_CELL = 20;
/** Below this, in free cells, a change of the field is too small to bend a path. */
const SAME_VALUE = 0.01;
/** The field leads to the centre of the goal's cell. From this many cells away, a path heads for the goal itself. */
const FINAL_APPROACH = 3;
/** Evening out a path must not carry it into cells this many times dearer than the ones that the search chose. */
const MAX_WEIGHT_RATIO = 1.25;

/**
 * Walks down the field from a settled, reachable point, in steps of about a cell, until it meets a stretch of the held
 * route that is as good as when it was traced, or else the goal. It always ends: the lowest value seen keeps falling.
 */
export function descend(field: GoalField, start: Point, held: HeldPath, work: Work): Prefix {
  const { search, terrain } = field;
  const line = new Polyline();
  const at: Vector = { x: start.x, y: start.y };
  let lowest = Infinity;
  let lowestIndex = 0;
  let candidate = held.intactCount - 1;
  let value = search.valueAt(Math.floor(at.x), Math.floor(at.y));
  let nextBendLength = 0;
  for (;;) {
    const column = Math.floor(at.x);
    const row = Math.floor(at.y);
    const cell = row * terrain.width + column;
    line.push(at.x, at.y, cell, value);
    if (field.isGoalCell(column, row)) return endAtGoal(line, field);

    if (value < lowest) {
      lowest = value;
      lowestIndex = line.length - 1;
      while (candidate > 0 && !(held.points.values[candidate] < value + SAME_VALUE)) candidate--;
      if (candidate > 1 && runsAlong(held.points, candidate, at, cell, value)) {
        const ahead = firstAhead(held.points, candidate - 1, at);
        if (clearTo(field, at, held.points, ahead)) return joinAt(ahead, line, field, held);
      } else if (candidate > 1 && line.length > nextBendLength) {
        const bend = bendOnto(held.points, candidate, line, field);
        if (bend === "bent") return joinAt(firstAhead(held.points, candidate - 1, at), line, field, held);
        if (bend === "refused") nextBendLength = line.length + BEND_POINTS_PER_CELL / 2;
      }
    }
    const stalled = line.length - 1 - lowestIndex > MAX_IDLE_STEPS;
    value = search.isContinuous && !stalled ? followGradient(field, at) : NaN;
    if (!Number.isNaN(value)) continue;

    // The step to the best neighbour stays within free cells that form a rectangle, so it needs no check.
    if (line.length > lowestIndex + 1) line.truncate(lowestIndex + 1);
    at.x = Math.floor(line.xs[lowestIndex]);
    at.y = Math.floor(line.ys[lowestIndex]);
    search.stepDown(at);
    search.settle(at.x, at.y, work);
    value = search.valueAt(at.x, at.y);
    at.x += 0.5;
    at.y += 0.5;
  }
}

const next: Vector = { x: 0, y: 0 };

/** Takes one step and gives the value there. NaN if it would touch a blocked cell, or leave what is settled. */
function followGradient({ search, terrain }: GoalField, at: Vector): number {
  const column = at.x | 0;
  const row = at.y | 0;
  search.gradientAt(column, row, next);
  // The gradient is as long as the weight, which spares each step the wait for a square root.
  const perSlope = 1 / terrain.weightAt(column, row);
  next.x = at.x - next.x * perSlope;
  next.y = at.y - next.y * perSlope;
  if (!terrain.isOpenAround(column, row)) {
    terrain.keepOffWalls(next);
    if (!terrain.isClear(at.x, at.y, next.x, next.y)) return NaN;
  }
  const value = search.settledValueAt(next.x | 0, next.y | 0);
  if (Number.isNaN(value)) return value;
  at.x = next.x;
  at.y = next.y;
  return value;
}

/**
 * Two best routes that run side by side meet only at the next corner, which may be far away. This moves the end of a
 * line over to the held path, a little at each point. Bent points lose their values, so that bends never add up.
 */
function bendOnto(points: Polyline, index: number, line: Polyline, field: GoalField): "bent" | "refused" | "too-far" {
  const { terrain, search } = field;
  const last = line.length - 1;
  const dx = points.xs[index - 1] - points.xs[index];
  const dy = points.ys[index - 1] - points.ys[index];
  const toX = points.xs[index] - line.xs[last];
  const toY = points.ys[index] - line.ys[last];
  if (toX * toX + toY * toY > BEND_DISTANCE ** 2) return "too-far";
  const share = (toX * dy - toY * dx) / (dx * dx + dy * dy);
  const count = Math.ceil(BEND_POINTS_PER_CELL * Math.abs(share) * Math.sqrt(dx * dx + dy * dy));
  if (count >= last) return "too-far";
  const cell = points.cells[index];
  const valueNow = search.settledValueAt(cell % terrain.width, Math.floor(cell / terrain.width));
  if (!(Math.abs(valueNow - points.values[index]) <= SAME_VALUE)) return "refused";
  const shiftX = (share * dy) / count;
  const shiftY = (-share * dx) / count;
  for (let step = count, i = last; step > 0; step--, i--) {
    const column = Math.floor(line.xs[i] + step * shiftX);
    const row = Math.floor(line.ys[i] + step * shiftY);
    const weight = terrain.weightAt(line.xs[i] | 0, line.ys[i] | 0);
    if (!terrain.isOpenAround(column, row) || terrain.weightAt(column, row) > weight) return "refused";
  }
  const ahead = firstAhead(points, index - 1, line.pointAt(last));
  const end = { x: line.xs[last] + count * shiftX, y: line.ys[last] + count * shiftY };
  if (!clearTo(field, end, points, ahead)) return "refused";
  for (let step = count, i = last; step > 0; step--, i--) {
    line.xs[i] += step * shiftX;
    line.ys[i] += step * shiftY;
    line.cells[i] = -1;
    line.values[i] = NaN;
  }
  return "bent";
}

function runsAlong(points: Polyline, index: number, at: Point, cell: number, value: number): boolean {
  if (points.cells[index] !== cell || points.values[index] < value - SAME_VALUE) return false;
  const { xs, ys } = points;
  const dx = xs[index - 1] - xs[index];
  const dy = ys[index - 1] - ys[index];
  return ((at.x - xs[index]) * dy - (at.y - ys[index]) * dx) ** 2 <= JOIN_DISTANCE ** 2 * (dx * dx + dy * dy);
}

/** Several points can share a cell. Joining one that is already passed would send the robot back to it. */
function firstAhead({ xs, ys }: Polyline, from: number, at: Point): number {
  let i = from;
  while (i > 0 && (xs[i] - at.x) * (xs[i - 1] - xs[i]) + (ys[i] - at.y) * (ys[i - 1] - ys[i]) <= 0) i--;
  return i;
}

function clearTo(field: GoalField, from: Point, points: Polyline, index: number): boolean {
  const [x, y] = [points.xs[index], points.ys[index]];
  return isShortStep(x - from.x, y - from.y) && field.terrain.isClear(from.x, from.y, x, y);
}

/** Replaces the end of a line that has reached the goal's cell, so that it does not pass the goal and turn back. */
function endAtGoal(line: Polyline, { terrain, goal }: GoalField): Prefix {
  const weightAt = ({ x, y }: Point): number => terrain.weightAt(Math.floor(x), Math.floor(y));
  let kept = line.length - 1;
  let heaviest = weightAt(goal);
  for (let i = kept; i > 0 && distanceBetween(line.pointAt(i), goal) < FINAL_APPROACH; i--) {
    const from = line.pointAt(i - 1);
    heaviest = Math.max(heaviest, weightAt(from));
    const isLight = (share: number): boolean => weightAt(along(from, goal, share)) <= MAX_WEIGHT_RATIO * heaviest;
    if ([0.2, 0.4, 0.6, 0.8].every(isLight) && terrain.isClearToGoal(from.x, from.y, goal.x, goal.y)) kept = i - 1;
  }
  line.truncate(kept + 1);
  line.extendTo(goal.x, goal.y);
  return { line, joinIndex: 0 };
}

function joinAt(joinIndex: number, line: Polyline, field: GoalField, { points }: HeldPath): Prefix {
  // The last point traced may lie just past the one joined, so leave it out where the segment allows.
  const before = line.length - 2;
  if (before >= 0 && clearTo(field, { x: line.xs[before], y: line.ys[before] }, points, joinIndex)) {
    line.truncate(before + 1);
  }
  line.push(points.xs[joinIndex], points.ys[joinIndex]);
  return { line, joinIndex };
}

/** Each point is averaged with this many on either side. */
const SMOOTHING_REACH = 3;
/** Most points lie on a straight stretch, within this of their mean, and are not worth the checks. */
const STRAIGHT_CELLS = 0.004;

/** Evens out the grid's staircase. The ends stay, and a point moves only if both of its segments stay clear. */
export function smooth(line: Polyline, terrain: Terrain): void {
  const { xs, ys } = line;
  const rawXs = xs.slice();
  const rawYs = ys.slice();
  const last = xs.length - 1;
  const mean: Vector = { x: 0, y: 0 };
  for (let i = 1; i < last; i++) {
    const reach = Math.min(SMOOTHING_REACH, i, last - i);
    let sumX = 0;
    let sumY = 0;
    for (let j = i - reach; j <= i + reach; j++) {
      sumX += rawXs[j];
      sumY += rawYs[j];
    }
    const share = 1 / (2 * reach + 1);
    mean.x = sumX * share;
    mean.y = sumY * share;
    if (Math.abs(mean.x - xs[i]) + Math.abs(mean.y - ys[i]) < STRAIGHT_CELLS) continue;
    const weight = terrain.weightAt(Math.floor(mean.x), Math.floor(mean.y));
    if (weight > MAX_WEIGHT_RATIO * terrain.weightAt(Math.floor(xs[i]), Math.floor(ys[i]))) continue;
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
