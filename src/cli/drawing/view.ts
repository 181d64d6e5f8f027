import { UNKNOWN_COST } from "../../costmap/costs.js";
import type { GridGeometry } from "../../geometry/grid.js";
import type { CellBox, Point } from "../../geometry/types.js";

const LONG_SIDE_PIXELS = 1400;
const MAX_PIXELS_PER_CELL = 48;
const MARGIN_PIXELS = 24;
/** Room for the legend. */
const MIN_WIDTH_PIXELS = 720;

/** The part of a grid that a picture shows, and where. It keeps the grid's axes, as the map's own image does. */
export class View {
  readonly box: CellBox;
  readonly pixelsPerCell: number;
  readonly widthPixels: number;
  readonly heightPixels: number;
  readonly #geometry: GridGeometry;
  readonly #leftPixels: number;

  /** Leaves out the unknown space around a map, except where `points` lie in it. */
  constructor(geometry: GridGeometry, costs: Uint8Array, points: readonly Point[]) {
    this.#geometry = geometry;
    this.box = boxAround(geometry, costs, points);
    const { width, height } = this.box;
    const fitted = Math.min(MAX_PIXELS_PER_CELL, LONG_SIDE_PIXELS / Math.max(width, height));
    // With a whole number, every cell is drawn the same size.
    this.pixelsPerCell = fitted >= 2 ? Math.floor(fitted) : fitted;
    const [mapWidth, mapHeight] = [width, height].map((cells) => Math.ceil(cells * this.pixelsPerCell));
    this.widthPixels = Math.max(MIN_WIDTH_PIXELS, mapWidth + 2 * MARGIN_PIXELS);
    this.heightPixels = mapHeight + 2 * MARGIN_PIXELS;
    this.#leftPixels = Math.floor((this.widthPixels - mapWidth) / 2);
  }

  toPixels(point: Point): Point {
    const { x, y } = this.#geometry.toGrid(point);
    return {
      x: this.#leftPixels + (x - this.box.column) * this.pixelsPerCell,
      y: MARGIN_PIXELS + (this.box.row + this.box.height - y) * this.pixelsPerCell,
    };
  }

  gridX(pixelX: number): number {
    return this.box.column + (pixelX - this.#leftPixels) / this.pixelsPerCell;
  }

  gridY(pixelY: number): number {
    return this.box.row + this.box.height - (pixelY - MARGIN_PIXELS) / this.pixelsPerCell;
  }
}

function boxAround(geometry: GridGeometry, costs: Uint8Array, points: readonly Point[]): CellBox {
  const { width, height } = geometry;
  let [left, right, bottom, top] = [width, -1, height, -1];
  const include = (column: number, row: number): void => {
    [left, right, bottom, top] = [
      Math.min(left, column),
      Math.max(right, column),
      Math.min(bottom, row),
      Math.max(top, row),
    ];
  };
  const isKnown = (cost: number): boolean => cost !== UNKNOWN_COST;
  for (let row = 0; row < height; row++) {
    const cells = costs.subarray(row * width, (row + 1) * width);
    const first = cells.findIndex(isKnown);
    if (first < 0) continue;
    include(first, row);
    include(cells.findLastIndex(isKnown), row);
  }
  for (const cell of points.map((point) => geometry.cellAt(point))) {
    if (cell >= 0) include(cell % width, Math.floor(cell / width));
  }
  if (right < 0) return { column: 0, row: 0, width, height };
  const spare = Math.ceil(0.02 * Math.max(right - left, top - bottom));
  const [column, row] = [Math.max(0, left - spare), Math.max(0, bottom - spare)];
  return {
    column,
    row,
    width: Math.min(width, right + spare + 1) - column,
    height: Math.min(height, top + spare + 1) - row,
  };
}
