import { BORDER, SIDE } from "./layout.js";
import type { Tile } from "./tile.js";

/**
 * A value is an average over random walks down the field. The chance that such a walk meets a cell whose route cost
 * is m above the value falls as exp(-√2 m), so work this far out, in free cells, cannot matter: see docs/algorithms.md.
 */
const MARGIN = 17;
/** Searched beyond the margin, so that a small detour does not disturb the whole rim of the searched area. */
const SLACK = 6;
/**
 * While no route is known the bound grows by this, and each time by this many times the last. A large step searches
 * past what was needed, and a small one goes over the same tiles more often.
 */
const FIRST_WIDENING = 32;
const WIDENING_GROWTH = 1.15;
/** No step is less than this share of the route's cost, since the rim of a long search is dear to go round again. */
const WIDENING_SHARE = 0.02;

/**
 * Confines the search to where a best route from the start can run. A *route cost* is a value plus the straight
 * distance to the start, plus, as in D* Lite, all that the start has moved, which keeps old ones valid as lower bounds.
 */
export class Focus {
  /** Work with a route cost above this can wait. */
  bound = 0;
  #widening = FIRST_WIDENING;
  #startColumn = 0;
  #startRow = 0;
  #km = 0;

  reset(): void {
    this.bound = 0;
    this.#widening = FIRST_WIDENING;
  }

  moveStart(column: number, row: number): void {
    this.#km = this.routeCost(0, column, row, 1);
    this.#startColumn = column;
    this.#startRow = row;
  }

  /** For a grid on which each cell lies so many columns and rows further. */
  shift(columns: number, rows: number): void {
    this.#startColumn += columns;
    this.#startRow += rows;
  }

  /** For the nearest cell of a square. */
  routeCost(value: number, column: number, row: number, side: number): number {
    const dx = Math.max(column - this.#startColumn, this.#startColumn - (column + side - 1), 0);
    const dy = Math.max(row - this.#startRow, this.#startRow - (row + side - 1), 0);
    return value + Math.sqrt(dx * dx + dy * dy) + this.#km;
  }

  /** No route that a tile's work could change costs less. An old one left by its edges, and a new one by its halo. */
  routeCostOfWork(tile: Tile, key: number, isRaise: boolean): number {
    const roughly = this.routeCost(key, tile.column, tile.row, SIDE);
    if (roughly > this.bound || roughly + 2 * SIDE < this.bound || tile.goalSlot > 0) return roughly;
    let least = Infinity;
    for (let side = 0; side < 4 && least > this.bound; side++) {
      const owner = isRaise ? tile : tile.neighbours[side];
      const ownSide = isRaise ? side : side ^ 1;
      if (owner === undefined || owner.edges[BORDER + ownSide] === Infinity) continue;
      const column = owner.column + (ownSide === 1 ? SIDE - 1 : 0);
      const row = owner.row + (ownSide === 3 ? SIDE - 1 : 0);
      least = Math.min(least, this.#routeCostOfSide(owner.edges, ownSide, column, row));
    }
    return least === Infinity ? roughly : Math.max(roughly, least);
  }

  /** The least over one side of a tile, which lies on a line of cells from a column and a row. */
  #routeCostOfSide(edges: Float64Array, side: number, column: number, row: number): number {
    // No distance is less than its part along one direction, and that grows evenly along a line.
    const isUpright = side < 2;
    const dx = column + (isUpright ? 0 : SIDE / 2) - this.#startColumn;
    const dy = row + (isUpright ? SIDE / 2 : 0) - this.#startRow;
    const distance = Math.sqrt(dx * dx + dy * dy);
    const perCell = distance === 0 ? 0 : (isUpright ? dy : dx) / distance;
    let least = Infinity;
    for (let along = 0; along < SIDE; along++) {
      const cost = edges[side * SIDE + along] + along * perCell;
      if (cost < least) least = cost;
    }
    return least + distance - (SIDE / 2) * perCell + this.#km;
  }

  /** The route cost up to which all work must be done before a cell's value can be trusted. */
  neededFor(value: number, column: number, row: number): number {
    return this.routeCost(value, column, row, 1) + MARGIN;
  }

  narrowTo(needed: number): void {
    this.bound = needed + SLACK;
    this.#widening = FIRST_WIDENING;
  }

  widenFrom(routeCost: number): void {
    this.bound = routeCost + Math.max(this.#widening, WIDENING_SHARE * (routeCost - this.#km));
    this.#widening *= WIDENING_GROWTH;
  }
}
