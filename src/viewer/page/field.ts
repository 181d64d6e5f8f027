// Reading the sampled field. Sample (i, j) lies at the centre of cell (i, j) × stride.
import type { Point } from "../../geometry/types.js";
import { fieldUnits, isSettled, type Layout, metresPerFieldUnit, NO_COST } from "../scene.js";
import { roundUpNicely } from "./numbers.js";

/** The dearest cell weighs about 5, so a larger step between neighbouring samples means a wall lies between them. */
const MAX_STEP_UNITS = 8 * 16;

export class FieldReader {
  readonly #codes: Int32Array;
  readonly #layout: Layout;

  constructor(codes: Int32Array, layout: Layout) {
    this.#codes = codes;
    this.#layout = layout;
  }

  codeAt(column: number, row: number): number {
    const { columns, rows } = this.#layout.field;
    return column >= 0 && row >= 0 && column < columns && row < rows ? this.#codes[row * columns + column] : NO_COST;
  }

  /** The nearest sample to a point in grid coordinates. */
  sampleAt(grid: Point): [column: number, row: number] {
    const { strideCells, columns, rows } = this.#layout.field;
    const nearest = (cells: number, count: number) => Math.min(count - 1, Math.round((cells - 0.5) / strideCells));
    return [nearest(grid.x, columns), nearest(grid.y, rows)];
  }

  metresAt(column: number, row: number): number {
    return fieldUnits(this.codeAt(column, row)) * metresPerFieldUnit(this.#layout);
  }

  highestMetres(): number {
    let highest = NO_COST;
    for (const code of this.#codes) if (code > highest) highest = code;
    return Math.max(0, fieldUnits(highest)) * metresPerFieldUnit(this.#layout);
  }

  /** The way to the goal along the grid's axes, in radians. Only the lower neighbour on an axis counts, so ridges have one. */
  downhill(column: number, row: number): number | undefined {
    const code = this.codeAt(column, row);
    if (!isSettled(code)) return undefined;
    const drop = (other: number) => {
      const units = fieldUnits(code) - fieldUnits(other);
      return isSettled(other) && units > 0 && units <= MAX_STEP_UNITS ? units : 0;
    };
    const slope = (before: number, after: number) => (drop(after) > drop(before) ? drop(after) : -drop(before));
    const x = slope(this.codeAt(column - 1, row), this.codeAt(column + 1, row));
    const y = slope(this.codeAt(column, row - 1), this.codeAt(column, row + 1));
    return x === 0 && y === 0 ? undefined : Math.atan2(y, x);
  }

  /** Lines of equal cost, in samples, by marching squares. */
  contours(intervalMetres: number): Path2D {
    const { columns, rows } = this.#layout.field;
    const interval = intervalMetres / metresPerFieldUnit(this.#layout);
    const codes = this.#codes;
    const lines = new Path2D();
    for (let row = 0; row + 1 < rows; row++) {
      for (let column = 0, i = row * columns; column + 1 < columns; column++, i++) {
        const a = codes[i];
        const b = codes[i + 1];
        const c = codes[i + columns + 1];
        const d = codes[i + columns];
        if (!isSettled(a) || !isSettled(b) || !isSettled(c) || !isSettled(d)) continue;
        const low = fieldUnits(Math.min(a, b, c, d));
        const high = fieldUnits(Math.max(a, b, c, d));
        if (high - low > 2 * MAX_STEP_UNITS) continue;
        for (let level = (Math.floor(low / interval) + 1) * interval; level <= high; level += interval) {
          crossSquare(lines, column, row, [a, b, c, d].map(fieldUnits), level);
        }
      }
    }
    return lines;
  }
}

const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

function crossSquare(lines: Path2D, column: number, row: number, values: number[], level: number): void {
  let isDrawing = false;
  for (let from = 0; from < 4; from++) {
    const to = (from + 1) % 4;
    if (values[from] < level === values[to] < level) continue;
    const fraction = (level - values[from]) / (values[to] - values[from]);
    const x = column + CORNERS[from][0] + (CORNERS[to][0] - CORNERS[from][0]) * fraction;
    const y = row + CORNERS[from][1] + (CORNERS[to][1] - CORNERS[from][1]) * fraction;
    if (isDrawing) lines.lineTo(x, y);
    else lines.moveTo(x, y);
    isDrawing = !isDrawing;
  }
}

export interface FieldScale {
  readonly topMetres: number;
  readonly tickMetres: number;
  readonly contourMetres: number;
}

/** Keeps the previous scale while it roughly fits, so that a small repair does not recolour everything. */
export function chooseScale(highestMetres: number, previous?: FieldScale): FieldScale {
  if (previous && highestMetres <= previous.topMetres && highestMetres > 0.6 * previous.topMetres) return previous;
  const tickMetres = roundUpNicely(Math.max(highestMetres, 0.1) / 7);
  const topMetres = Math.max(1, Math.ceil(highestMetres / tickMetres)) * tickMetres;
  return { topMetres, tickMetres, contourMetres: tickMetres / 5 };
}
