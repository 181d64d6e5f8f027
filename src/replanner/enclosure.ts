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
/** The rows that have crossings, the top one not included. */
const span = { bottom: 0, top: 0 };

/** Whether a closed polyline goes round a blocked cell, or round a hill of cost that it keeps off. */
export function enclosesHeavierCell(
  terrain: Terrain,
  loop: Polyline,
  ignored?: { centre: Point; radius: number },
): boolean {
  if (firstsOfLast.length < terrain.height) firstsOfLast = new Int32Array(terrain.height);
  const firsts = firstsOfLast;
  // Most loops hold only free floor, so the loop itself is weighed at the first cell that may be a barrier.
  let barrier = BARRIER_RATIO;
  let isWeighed = false;
  findCrossings(loop, terrain.width, terrain.height, firsts);
  const { items } = crossings;
  let encloses = false;
  for (let row = span.bottom; row < span.top; row++) {
    for (let left = firsts[row]; left !== 0 && !encloses; left = items[items[left + 1] + 1]) {
      const end = items[items[left + 1]];
      for (let column = items[left]; column < end && !encloses; column++) {
        column = terrain.nextHeavier(barrier, column, row, end);
        if (column < end && !isWeighed) {
          barrier *= heaviestUnder(loop, terrain);
          isWeighed = true;
          column = terrain.nextHeavier(barrier, column, row, end);
        }
        encloses =
          column < end &&
          (!ignored || distanceBetween({ x: column + 0.5, y: row + 0.5 }, ignored.centre) > ignored.radius);
      }
    }
    firsts[row] = 0;
  }
  return encloses;
}

/** Of the cells that do not block. */
function heaviestUnder({ xs, ys, length }: Polyline, terrain: Terrain): number {
  let heaviest = 1;
  for (let i = 0; i < length; i++) {
    const weight = terrain.weightUnder(xs[i], ys[i]);
    if (weight > heaviest && weight < Infinity) heaviest = weight;
  }
  return heaviest;
}

function findCrossings({ xs, ys, length }: Polyline, width: number, height: number, firsts: Int32Array): void {
  crossings.length = 2;
  let fromRow = linesBelow(ys[length - 1], height);
  let bottom = fromRow;
  let top = fromRow;
  for (let from = length - 1, to = 0; to < length; from = to++) {
    const toRow = linesBelow(ys[to], height);
    if (toRow === fromRow) continue;
    const slope = (xs[from] - xs[to]) / (ys[from] - ys[to]);
    for (let row = Math.min(fromRow, toRow), end = Math.max(fromRow, toRow); row < end; row++) {
      addCrossing(firsts, row, linesBelow(xs[to] + slope * (row + 0.5 - ys[to]), width));
    }
    bottom = Math.min(bottom, toRow);
    top = Math.max(top, toRow);
    fromRow = toRow;
  }
  span.bottom = bottom;
  span.top = top;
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
