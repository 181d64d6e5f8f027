import { upwindSlope, type ValueSquare, type Vector } from "../common/grid-search.js";
import type { Work } from "../common/work.js";
import { along, distanceBetween } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import type { GoalField } from "./goal-field.js";
import type { HeldPath, Prefix } from "./held-path.js";
import { Polyline } from "./polyline.js";
import { isShortStep, isUnitStep, MAX_WEIGHT_RATIO, type Terrain } from "./terrain.js";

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

/** Each trace writes over the last. */
const line = new Polyline();
const at: Vector = { x: 0.5, y: 0.5 };

/**
 * Walks down the field from a settled, reachable point, in steps of about a cell, until it meets a stretch of the held
 * route that is as good as when it was traced, or else the goal. It always ends: the lowest value seen keeps falling.
 */
export function descend(field: GoalField, start: Point, held: HeldPath, work: Work): Prefix {
  const { search, terrain } = field;
  const { points } = held;
  const { xs: heldXs, ys: heldYs, values: heldValues } = points;
  const goalCell = terrain.cellOf(field.goal);
  let lowest = Infinity;
  let lowestIndex = 0;
  let candidate = held.intactCount - 1;
  let nextBendLength = 0;
  line.length = 0;
  line.push(start.x, start.y, terrain.cellOf(start), search.valueAt(start.x | 0, start.y | 0));
  // Points past the line's end, up to this one, have been traced but not yet looked at.
  for (let traced = 0; ; ) {
    const last = line.length - 1;
    if (line.cells[last] === goalCell) return endAtGoal(field);
    const value = line.values[last];
    if (value < lowest) {
      lowest = value;
      lowestIndex = last;
      while (candidate > 0 && !(heldValues[candidate] < value + SAME_VALUE)) candidate--;
      const toX = heldXs[candidate] - line.xs[last];
      const toY = heldYs[candidate] - line.ys[last];
      if (candidate > 1 && toX * toX + toY * toY <= BEND_DISTANCE ** 2) {
        const here = line.pointAt(last);
        if (runsAlong(points, candidate, here, line.cells[last], value)) {
          const ahead = firstAhead(points, candidate - 1, here);
          if (clearTo(field, here, points, ahead)) return joinAt(ahead, field, held);
        } else if (line.length > nextBendLength) {
          const bend = bendOnto(points, candidate, field);
          if (bend === "bent") return joinAt(firstAhead(points, candidate - 1, here), field, held);
          if (bend === "refused") nextBendLength = line.length + BEND_POINTS_PER_CELL / 2;
        }
      }
    }
    if (last - lowestIndex <= MAX_IDLE_STEPS) {
      if (traced <= last) traced = followGradient(field);
      if (traced > last) {
        line.length++;
        continue;
      }
    }

    // The step to the best neighbour stays within free cells that form a rectangle, so it needs no check.
    line.length = lowestIndex + 1;
    traced = 0;
    const cell = { x: line.xs[lowestIndex] | 0, y: line.ys[lowestIndex] | 0 };
    search.stepDown(cell);
    search.settle(cell.x, cell.y, work);
    line.push(cell.x + 0.5, cell.y + 0.5, terrain.cellOf(cell), search.valueAt(cell.x, cell.y));
  }
}

/** Traces on past the line's end, and gives the index of the last point. No step touches a blocked or unsettled cell. */
function followGradient({ search, terrain }: GoalField): number {
  const last = line.length - 1;
  const square = search.valuesAround(line.xs[last] | 0, line.ys[last] | 0);
  if (square === undefined) return last;
  const end = glide(square, terrain);
  terrain.keepOffWalls(at);
  if (!terrain.isClear(line.xs[end], line.ys[end], at.x, at.y)) return end;
  const value = search.settledValueAt(at.x | 0, at.y | 0);
  if (Number.isNaN(value)) return end;
  line.xs[end + 1] = at.x;
  line.ys[end + 1] = at.y;
  line.cells[end + 1] = terrain.cellOf(at);
  line.values[end + 1] = value;
  return end + 1;
}

/**
 * Takes the steps that need no care: within one square, off the walls, and not uphill. Gives the index of the last
 * point, and leaves in `at` where the next step would lead.
 */
function glide(square: ValueSquare, terrain: Terrain): number {
  const { values } = square;
  // One float here would make floats of all the indices.
  const left = square.column | 0;
  const bottom = square.row | 0;
  const side = square.side | 0;
  const { width, metas, weights } = terrain;
  const stride = side + 2;
  line.reserve(2 * side + 1);
  const { xs, ys, cells, values: lineValues } = line;
  let index = line.length - 1;
  let x = xs[index];
  let y = ys[index];
  let cell = cells[index];
  let slot = ((y | 0) - bottom + 1) * stride + (x | 0) - left + 1;
  let value = values[slot];
  for (const limit = terrain.isOffWalls(x, y) ? index + 2 * side : index; ; ) {
    // The gradient is as long as the weight, which spares each step the wait for a square root.
    const perSlope = 1 / weights[metas[cell]];
    const dx = upwindSlope(values[slot - 1], value, values[slot + 1]) * perSlope;
    const dy = upwindSlope(values[slot - stride], value, values[slot + stride]) * perSlope;
    x -= dx;
    y -= dy;
    if (index === limit || !isUnitStep(dx, dy) || !terrain.isOffWalls(x, y)) break;
    const column = (x | 0) - left;
    const row = (y | 0) - bottom;
    if ((column | row) < 0 || column >= side || row >= side) break;
    slot = (row + 1) * stride + column + 1;
    if (!(values[slot] <= value)) break;
    value = values[slot];
    cell = (y | 0) * width + (x | 0);
    xs[++index] = x;
    ys[index] = y;
    cells[index] = cell;
    lineValues[index] = value;
  }
  at.x = x;
  at.y = y;
  return index;
}

/**
 * Two best routes that run side by side meet only at the next corner, which may be far away. This moves the end of a
 * line over to the held path, a little at each point. Bent points lose their values, so that bends never add up.
 */
function bendOnto(points: Polyline, index: number, field: GoalField): "bent" | "refused" | "too-far" {
  const { terrain, search } = field;
  const last = line.length - 1;
  const dx = points.xs[index - 1] - points.xs[index];
  const dy = points.ys[index - 1] - points.ys[index];
  const toX = points.xs[index] - line.xs[last];
  const toY = points.ys[index] - line.ys[last];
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
function endAtGoal({ terrain, goal }: GoalField): Prefix {
  const weightAt = ({ x, y }: Point): number => terrain.weightUnder(x, y);
  let kept = line.length - 1;
  let heaviest = weightAt(goal);
  for (let i = kept; i > 0 && distanceBetween(line.pointAt(i), goal) < FINAL_APPROACH; i--) {
    const from = line.pointAt(i - 1);
    heaviest = Math.max(heaviest, weightAt(from));
    const isLight = (share: number): boolean => weightAt(along(from, goal, share)) <= MAX_WEIGHT_RATIO * heaviest;
    if ([0.2, 0.4, 0.6, 0.8].every(isLight) && terrain.isClearToGoal(from.x, from.y, goal.x, goal.y)) kept = i - 1;
  }
  line.length = kept + 1;
  line.extendTo(goal.x, goal.y);
  return { line, joinIndex: 0 };
}

function joinAt(joinIndex: number, field: GoalField, { points }: HeldPath): Prefix {
  // The last point traced may lie just past the one joined, so leave it out where the segment allows.
  const before = line.length - 2;
  if (before >= 0 && clearTo(field, { x: line.xs[before], y: line.ys[before] }, points, joinIndex)) {
    line.length = before + 1;
  }
  line.push(points.xs[joinIndex], points.ys[joinIndex]);
  return { line, joinIndex };
}
