import { IntList } from "../costmap/dirty-cells.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import type { Polyline } from "./polyline.js";
import type { Terrain } from "./terrain.js";

/** A cell separates two routes when it weighs this many times more than any cell on them. */
const BARRIER_RATIO = 1.5;

/** Pairs: the first cell past a crossing of a row's centre line, and where the next crossing to its right is, or 0. */
const crossings = new IntList();
/** By row, where its leftmost crossing is, or 0. */
let firstsOfLast = new Int32Array(0);

/** Whether a closed polyline goes round a blocked cell, or round a hill of cost that it keeps off. */
export function enclosesHeavierCell(
  terrain: Terrain,
  { xs, ys, length }: Polyline,
  ignored?: { centre: Point; radius: number },
): boolean {
  const { width, height } = terrain;
  if (firstsOfLast.length < height) firstsOfLast = new Int32Array(height);
  const firsts = firstsOfLast;
  crossings.length = 2;
  let heaviest = 1;
  let fromX = xs[length - 1];
  let fromY = ys[length - 1];
  let fromRow = linesBelow(fromY, height);
  let bottom = fromRow;
  let top = fromRow;
  for (let i = 0; i < length; i++) {
    const x = xs[i];
    const y = ys[i];
    const toRow = linesBelow(y, height);
    const weight = terrain.weightAt(x | 0, y | 0);
    if (weight > heaviest && weight < Infinity) heaviest = weight;
    for (let row = Math.min(fromRow, toRow), end = Math.max(fromRow, toRow); row < end; row++) {
      const crossing = x + ((fromX - x) * (row + 0.5 - y)) / (fromY - y);
      addCrossing(firsts, row, linesBelow(crossing, width));
    }
    bottom = Math.min(bottom, toRow);
    top = Math.max(top, toRow);
    fromX = x;
    fromY = y;
    fromRow = toRow;
  }
  const barrier = BARRIER_RATIO * heaviest;
  const { items } = crossings;
  let encloses = false;
  for (let row = bottom; row < top; row++) {
    for (let left = firsts[row]; left !== 0 && !encloses; left = items[items[left + 1] + 1]) {
      const end = items[items[left + 1]];
      for (let column = items[left]; column < end && !encloses; column++) {
        column = terrain.nextHeavier(barrier, column, row, end);
        encloses =
          column < end &&
          (!ignored || distanceBetween({ x: column + 0.5, y: row + 0.5 }, ignored.centre) > ignored.radius);
      }
    }
    firsts[row] = 0;
  }
  return encloses;
}

/** How many of so many cells have their centre below a coordinate. A held path can stray off a grid that has shrunk. */
function linesBelow(place: number, cells: number): number {
  return Math.min(cells, Math.max(0, (place + 0.5) | 0));
}

function addCrossing(firsts: Int32Array, row: number, column: number): void {
  const { items, length } = crossings;
  let before = 0;
  let after = firsts[row];
  for (; after !== 0 && items[after] < column; after = items[after + 1]) before = after;
  if (before === 0) firsts[row] = length;
  else items[before + 1] = length;
  crossings.push(column);
  crossings.push(after);
}
