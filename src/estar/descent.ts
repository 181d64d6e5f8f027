import { euclideanDistance, type XY } from "../search/distances.js";
import { requireCount, requireNonNegative, requirePositive } from "../search/require-number.js";
import type { Lattice } from "./lattice.js";

/** What going downhill needs to know of a grid. */
export interface Field {
  readonly lattice: Lattice;
  readonly cellSize: number;
  value(cell: XY): number;
  isGoal(cell: XY): boolean;
}

/** In value per cell, pointing uphill. It is complete when both axes have a lower neighbour. */
export interface Gradient extends XY {
  readonly complete: boolean;
}

export interface CarrotOptions {
  /** Stop this far from the start, in a straight line. By default the trace runs to a goal. */
  readonly distance?: number;
  /** Half a cell by default. */
  readonly stepLength?: number;
  readonly maxSteps?: number;
}

export interface CarrotItem extends XY {
  /** In value per unit of length. */
  readonly gradient: XY;
  readonly value: number;
  /** Whether the gradient was incomplete. */
  readonly degenerate: boolean;
}

export interface CarrotTrace {
  readonly status: "reached-distance" | "reached-goal" | "step-limit" | "unreachable" | "unsettled" | "outside-grid";
  /** From the start on. The last carries the data of the cell that the last step left. */
  readonly items: CarrotItem[];
}

function lowestNeighbour(field: Field, cell: XY): XY | undefined {
  let lowest: XY | undefined;
  for (const next of field.lattice.neighboursOf(cell)) {
    if (field.value(next) < field.value(lowest ?? cell)) lowest = next;
  }
  return lowest;
}

/** Only the lower neighbour on each axis counts: on a ridge, the mean of two sides would cancel. */
export function gradientAt(field: Field, cell: XY): Gradient {
  const { lattice } = field;
  const value = field.value(cell);
  const lowest = value === Infinity ? undefined : lowestNeighbour(field, cell);
  if (lowest === undefined) return { x: 0, y: 0, complete: false };
  const slope = (dx: number, dy: number): number => {
    const before = field.value({ x: cell.x - dx, y: cell.y - dy });
    const after = field.value({ x: cell.x + dx, y: cell.y + dy });
    if (Math.min(before, after) >= value) return 0;
    return before <= after ? value - before : after - value;
  };
  const [x, y] = lattice.isSquare ? [slope(1, 0), slope(0, 1)] : [0, 0];
  if (x !== 0 || y !== 0) return { x, y, complete: x !== 0 && y !== 0 };
  // Hexagons have no perpendicular axes, and with eight neighbours only a diagonal may be lower.
  const [from, to] = [lattice.centreOf(cell), lattice.centreOf(lowest)];
  const scale = (value - field.value(lowest)) / euclideanDistance(from, to) ** 2;
  return { x: (from.x - to.x) * scale, y: (from.y - to.y) * scale, complete: false };
}

/**
 * Moves at most half a cell, so that nothing is jumped over. It stays in its cell or enters a lower one, which is why
 * a trace ends and never meets an obstacle. Undefined in a pit.
 */
function descend(field: Field, point: XY, lengthCells: number): XY | undefined {
  const cell = field.lattice.nearestCell(point);
  const lowest = lowestNeighbour(field, cell);
  if (lowest === undefined) return undefined;
  const gradient = gradientAt(field, cell);
  const target = field.lattice.centreOf(lowest);
  const directions = [
    { x: -gradient.x, y: -gradient.y },
    { x: target.x - point.x, y: target.y - point.y },
  ];
  for (const { x, y } of directions) {
    const scale = lengthCells / Math.hypot(x, y);
    const next = { x: point.x + x * scale, y: point.y + y * scale };
    const entered = field.lattice.nearestCell(next);
    if (euclideanDistance(entered, cell) === 0 || field.value(entered) < field.value(cell)) return next;
  }
  return target;
}

const DEFAULT_MAX_STEPS = 1_000_000;

/** Follows the gradient down from `start`, which lies in a settled cell. */
export function traceCarrot(field: Field, start: XY, options: CarrotOptions): CarrotTrace {
  const { cellSize, lattice } = field;
  const { distance = Infinity, stepLength = cellSize / 2, maxSteps = DEFAULT_MAX_STEPS } = options;
  requireNonNegative("distance", distance);
  requirePositive("stepLength", stepLength);
  requireCount("maxSteps", maxSteps);
  const movesPerStep = Math.ceil((2 * stepLength) / cellSize);
  const itemAt = (point: XY, cell: XY): CarrotItem => {
    const { x, y, complete } = gradientAt(field, cell);
    const gradient = { x: x / cellSize, y: y / cellSize };
    return { x: point.x * cellSize, y: point.y * cellSize, gradient, value: field.value(cell), degenerate: !complete };
  };

  const items: CarrotItem[] = [];
  const origin = { x: start.x / cellSize, y: start.y / cellSize };
  let point = origin;
  let cell = lattice.nearestCell(point);
  const isAtGoal = (): boolean => field.isGoal(lattice.nearestCell(point));
  const finish = (status: CarrotTrace["status"]): CarrotTrace => ({ status, items: [...items, itemAt(point, cell)] });
  if (field.value(cell) === Infinity) return finish("unreachable");
  while (!isAtGoal()) {
    // Steps that add up to the distance may fall a rounding error short of it.
    if (euclideanDistance(point, origin) * cellSize >= distance * (1 - 1e-12)) return finish("reached-distance");
    if (items.length === maxSteps) return finish("step-limit");
    cell = lattice.nearestCell(point);
    items.push(itemAt(point, cell));
    for (let move = 0; move < movesPerStep && !isAtGoal(); move++) {
      const next = descend(field, point, stepLength / cellSize / movesPerStep);
      if (next === undefined) return { status: "unreachable", items };
      point = next;
    }
  }
  return finish("reached-goal");
}
