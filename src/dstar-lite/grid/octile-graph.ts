import { BLOCKED_META, type MetaGrid } from "../../common/grid-search.js";

/** The eight moves, anticlockwise from +x. Odd ones are diagonal. */
export const MOVE_COLUMNS = Int8Array.of(1, 1, 0, -1, -1, -1, 0, 1);
export const MOVE_ROWS = Int8Array.of(0, 1, 1, 1, 0, -1, -1, -1);

/**
 * Costs are rounded to this unit, so that sums of them are exact. Keys that are equal on paper are then equal in
 * floating point too, and the search cannot stop a last bit too soon.
 */
const COST_UNIT = 2 ** -26;
const exact = (cost: number): number => Math.round(cost / COST_UNIT) * COST_UNIT;
const DIAGONAL_EXCESS = 2 * exact(Math.SQRT1_2) - 1;

/** The 8-connected graph of a grid. A blocked rim means that no move can leave it. */
export class OctileGraph {
  readonly stride: number;
  readonly metas: Uint8Array;
  /** What each move adds to a state. */
  readonly offsets: Int32Array;
  /** What a cell adds to an edge that it ends, by meta: 256 for straight edges, then 256 for diagonal ones. */
  readonly #halfCosts = new Float64Array(512);

  constructor({ width, height, metas, weights }: MetaGrid) {
    this.stride = width + 2;
    this.metas = new Uint8Array(this.stride * (height + 2)).fill(BLOCKED_META);
    for (let row = 0; row < height; row++) {
      this.metas.set(metas.subarray(row * width, (row + 1) * width), this.stateOf(0, row));
    }
    this.offsets = Int32Array.from(MOVE_COLUMNS, (dx, move) => dx + MOVE_ROWS[move] * this.stride);
    weights.forEach((weight, meta) => {
      this.#halfCosts[meta] = exact(weight / 2);
      this.#halfCosts[256 + meta] = exact(weight * Math.SQRT1_2);
    });
  }

  stateOf(column: number, row: number): number {
    return (row + 1) * this.stride + column + 1;
  }

  blocks(meta: number): boolean {
    return this.#halfCosts[meta] === Infinity;
  }

  /** The same both ways. A diagonal move never squeezes past a blocked corner. */
  cost(state: number, move: number): number {
    const { metas, offsets } = this;
    const halves = this.#halfCosts;
    if ((move & 1) === 0) return halves[metas[state]] + halves[metas[state + offsets[move]]];
    const corners = halves[metas[state + offsets[move - 1]]] + halves[metas[state + offsets[(move + 1) & 7]]];
    if (corners === Infinity) return Infinity;
    return halves[256 + metas[state]] + halves[256 + metas[state + offsets[move]]];
  }
}

/** The cost of an offset over free floor, which no route undercuts. */
export function octileDistance(columns: number, rows: number): number {
  const across = Math.abs(columns);
  const along = Math.abs(rows);
  return across > along ? across + DIAGONAL_EXCESS * along : along + DIAGONAL_EXCESS * across;
}
