import { InputError } from "../common/input-error.js";
import { manhattanDistance, type XY } from "../search/distances.js";
import { requireCount } from "../search/require-number.js";
import type { DStarLiteGraph } from "./graph.js";

/** The arguments of one `flagChanged`. */
export type EdgeChange<Node> = [from: Node, to: Node, oldCost: number, newCost: number];

const MAX_CELLS = 2 ** 24;

/**
 * A ready-made grid for DStarLite. Cells begin at 0, and a negative one is a wall. A move between cells of values a and
 * b costs its length times 1 + (a + b) / 2. A diagonal move never cuts a wall's corner.
 */
export class CellGraph implements DStarLiteGraph<XY> {
  readonly width: number;
  readonly height: number;
  readonly #diagonals: boolean;
  readonly #values: Float64Array;

  constructor({ width, height, diagonals = false }: { width: number; height: number; diagonals?: boolean }) {
    requireCount("width", width);
    requireCount("height", height);
    if (!(width * height <= MAX_CELLS)) {
      throw new InputError(`${width} × ${height} is over ${MAX_CELLS} cells. Use a Replanner for a grid that large.`);
    }
    this.width = width;
    this.height = height;
    this.#diagonals = diagonals;
    this.#values = new Float64Array(width * height);
  }

  get(cell: XY): number {
    return this.#values[this.key(cell)];
  }

  /** Changes a cell, and returns the edges that changed with it, each to be flagged. */
  set(cell: XY, value: number): EdgeChange<XY>[] {
    if (!Number.isFinite(value)) {
      throw new InputError(`Cell (${cell.x}, ${cell.y}) cannot be ${value}. Give 0 or more, or -1 for a wall.`);
    }
    // A wall also closes the diagonals that pass its corners, which do not touch it.
    const edges = [cell, ...this.successors(cell)].flatMap((from) =>
      this.successors(from).map((to) => ({ from, to, oldCost: this.cost(from, to) })),
    );
    this.#values[this.key(cell)] = value;
    return edges
      .map(({ from, to, oldCost }): EdgeChange<XY> => [from, to, oldCost, this.cost(from, to)])
      .filter(([, , oldCost, newCost]) => oldCost !== newCost);
  }

  key(cell: XY): number {
    if (this.#contains(cell)) return cell.y * this.width + cell.x;
    throw new InputError(
      `(${cell.x}, ${cell.y}) is not a cell. Use (0, 0) to (${this.width - 1}, ${this.height - 1}).`,
    );
  }

  successors({ x, y }: XY): XY[] {
    const cells = [
      { x: x - 1, y },
      { x: x + 1, y },
      { x, y: y - 1 },
      { x, y: y + 1 },
    ];
    if (this.#diagonals) for (const dx of [-1, 1]) cells.push({ x: x + dx, y: y - 1 }, { x: x + dx, y: y + 1 });
    return cells.filter((cell) => this.#contains(cell));
  }

  predecessors(cell: XY): XY[] {
    return this.successors(cell);
  }

  cost(from: XY, to: XY): number {
    const [a, b] = [this.get(from), this.get(to)];
    if (Math.min(a, b, this.get({ x: from.x, y: to.y }), this.get({ x: to.x, y: from.y })) < 0) return Infinity;
    return this.heuristic(from, to) * (1 + (a + b) / 2);
  }

  /** The length of the shortest way with no walls. */
  heuristic(from: XY, to: XY): number {
    const diagonalMoves = this.#diagonals ? Math.min(Math.abs(from.x - to.x), Math.abs(from.y - to.y)) : 0;
    return manhattanDistance(from, to) - 2 * diagonalMoves + Math.SQRT2 * diagonalMoves;
  }

  #contains({ x, y }: XY): boolean {
    return Number.isInteger(x) && Number.isInteger(y) && x >= 0 && y >= 0 && x < this.width && y < this.height;
  }
}
