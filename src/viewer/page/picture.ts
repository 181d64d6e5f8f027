import { INSCRIBED_COST, LETHAL_COST, LETHAL_OCCUPANCY, MAX_GRADED_COST, UNKNOWN_COST } from "../../costmap/costs.js";
import { GridGeometry } from "../../geometry/grid.js";
import type { Point } from "../../geometry/types.js";
import type { RunListener } from "../frames.js";
import { fieldUnits, isMapWall, isSettled, type Layout, metresPerFieldUnit, NO_COST, type Scene } from "../scene.js";
import { chooseScale, FieldReader, type FieldScale } from "./field.js";
import { COLOURS, mix, REPAIRED_RAMP, rampColour, toPixel, toRgb } from "./palette.js";

const table = (pixelOf: (index: number) => number) => Uint32Array.from({ length: 256 }, (_, index) => pixelOf(index));
const [FLOOR, WALL, UNKNOWN, INSCRIBED, SENSED] = (["floor", "wall", "unknown", "inscribed", "sensed"] as const).map(
  (name) => toRgb(COLOURS[name]),
);

const MAP_PIXELS = table((occupancy) =>
  occupancy > LETHAL_OCCUPANCY ? 0 : toPixel(WALL, occupancy === LETHAL_OCCUPANCY ? 1 : occupancy / 400),
);
const UNKNOWN_PIXEL = toPixel(UNKNOWN, 0.6);
const COST_PIXELS = table((cost) => {
  if (cost === UNKNOWN_COST) return 0;
  if (cost === LETHAL_COST) return toPixel(SENSED);
  return toPixel(INSCRIBED, cost === INSCRIBED_COST ? 1 : (0.55 * cost) / MAX_GRADED_COST);
});
const SETTLED_PIXELS = table((index) => toPixel(rampColour(index / 255)));
const UNSETTLED_PIXELS = table((index) => toPixel(mix(rampColour(index / 255), FLOOR, 0.62)));
const CHANGED_PIXELS = table((index) => toPixel(rampColour(index / 255, REPAIRED_RAMP)));

/** An off-screen image with a pixel for each value of a raster. */
class Bitmap {
  readonly canvas = document.createElement("canvas");
  readonly pixels: Uint32Array;
  readonly #data: ImageData;

  constructor({ columns, rows }: { columns: number; rows: number }) {
    Object.assign(this.canvas, { width: columns, height: rows });
    this.#data = new ImageData(columns, rows);
    this.pixels = new Uint32Array(this.#data.data.buffer);
  }

  /** Shows the rows that hold the pixels from `start` up to `end`. */
  flush(start = 0, end = this.pixels.length): void {
    const { width } = this.canvas;
    const firstRow = Math.floor(start / width);
    this.canvas.getContext("2d")?.putImageData(this.#data, 0, 0, 0, firstRow, width, Math.ceil(end / width) - firstRow);
  }
}

/** A scene's rasters as images, repainted only where frames changed them. */
export class Picture implements RunListener {
  readonly scene: Scene;
  readonly layout: Layout;
  readonly geometry: GridGeometry;
  readonly field: FieldReader;
  readonly map: Bitmap;
  readonly costs: Bitmap;
  readonly heat: Bitmap;
  /** The samples whose cost the last repair changed. */
  readonly changed: Bitmap;
  scale: FieldScale | undefined;
  contours = new Path2D();
  #staleCells: [start: number, end: number];
  readonly #known = { left: Infinity, right: 0, bottom: Infinity, top: 0 };
  #isFieldStale = true;
  #shownField: Int32Array;
  #shownRepairCount = 0;
  #shadesPerUnit = 0;

  constructor(scene: Scene, layout: Layout, previous?: Picture) {
    this.scene = scene;
    this.layout = layout;
    this.geometry = new GridGeometry(layout);
    this.field = new FieldReader(scene.field, layout);
    [this.map, this.costs] = [new Bitmap(layout.cells), new Bitmap(layout.cells)];
    [this.heat, this.changed] = [new Bitmap(layout.field), new Bitmap(layout.field)];
    this.scale = previous?.scale;
    this.#staleCells = [0, scene.costs.length];
    this.#shownField = scene.field.slice();
  }

  /** The corners of what is known, in the map's frame. They move outwards in steps, so that a fitted view seldom jumps. */
  get corners(): Point[] {
    const { width, height, cells } = this.layout;
    const { left, right, bottom, top } = this.#known;
    const step = Math.ceil(Math.max(width, height) / 32);
    const span = (first: number, last: number, size: number) =>
      first > last
        ? [0, size]
        : [
            Math.floor((first * cells.strideCells) / step) * step,
            Math.min(size, Math.ceil(((last + 1) * cells.strideCells) / step) * step),
          ];
    return span(left, right, width).flatMap((x) => span(bottom, top, height).map((y) => this.geometry.toWorld(x, y)));
  }

  readonly onCells = (start: number, end: number): void => {
    this.#staleCells = [Math.min(start, this.#staleCells[0]), Math.max(end, this.#staleCells[1])];
  };

  readonly onField = (): void => {
    this.#isFieldStale = true;
  };

  refresh(): void {
    this.#paintCells();
    if (this.#isFieldStale) this.#paintField();
    if (this.scene.repairCount !== this.#shownRepairCount || this.#isFieldStale) this.#paintChanged();
    this.#isFieldStale = false;
  }

  #shadeOf(code: number): number {
    return Math.round(fieldUnits(code) * this.#shadesPerUnit);
  }

  #paintCells(): void {
    const [start, end] = this.#staleCells;
    if (start >= end) return;
    const { map, costs } = this.scene;
    for (let i = start; i < end; i++) {
      // Walls belong to the map's layer, so the costmap's colour is left for what the map lacks.
      const isWall = this.layout.wallFrom ? isMapWall(map[i], this.layout) : costs[i] === LETHAL_COST;
      this.map.pixels[i] = costs[i] === UNKNOWN_COST ? UNKNOWN_PIXEL : MAP_PIXELS[isWall ? LETHAL_OCCUPANCY : map[i]];
      this.costs.pixels[i] = COST_PIXELS[isWall ? INSCRIBED_COST : costs[i]];
    }
    this.#growKnown(start, end);
    this.map.flush(start, end);
    this.costs.flush(start, end);
    this.#staleCells = [Infinity, 0];
  }

  #growKnown(start: number, end: number): void {
    const { columns } = this.layout.cells;
    const known = this.#known;
    const isKnown = (cost: number) => cost !== UNKNOWN_COST;
    for (let row = Math.floor(start / columns); row * columns < end; row++) {
      const costs = this.scene.costs.subarray(row * columns, (row + 1) * columns);
      const first = costs.findIndex(isKnown);
      if (first < 0) continue;
      [known.left, known.right] = [Math.min(known.left, first), Math.max(known.right, costs.findLastIndex(isKnown))];
      [known.bottom, known.top] = [Math.min(known.bottom, row), Math.max(known.top, row)];
    }
  }

  #paintField(): void {
    const highestMetres = this.field.highestMetres();
    this.scale = highestMetres > 0 ? chooseScale(highestMetres, this.scale) : undefined;
    const { topMetres, contourMetres } = this.scale ?? chooseScale(0);
    this.#shadesPerUnit = (255 * metresPerFieldUnit(this.layout)) / topMetres;
    const codes = this.scene.field;
    const { columns } = this.layout.field;
    for (let i = 0; i < codes.length; i++) {
      // A blocked sample borrows a neighbour's colour, so that the field runs right up to the costmap's edge.
      const code = codes[i] || codes[i - 1] || codes[i + 1] || codes[i - columns] || codes[i + columns] || NO_COST;
      const pixels = isSettled(code) ? SETTLED_PIXELS : UNSETTLED_PIXELS;
      this.heat.pixels[i] = code === NO_COST ? 0 : pixels[this.#shadeOf(code)];
    }
    this.heat.flush();
    this.contours = this.field.contours(contourMetres);
  }

  #paintChanged(): void {
    const { field, facts, repairCount } = this.scene;
    const { columns, rows, strideCells } = this.layout.field;
    const first = (cells: number) => Math.ceil(cells / strideCells);
    if (repairCount !== this.#shownRepairCount || facts.touched.length === 0) this.changed.pixels.fill(0);
    for (const box of facts.touched) {
      for (let row = first(box.row); row < Math.min(rows, first(box.row + box.height)); row++) {
        const end = row * columns + Math.min(columns, first(box.column + box.width));
        for (let i = row * columns + first(box.column); i < end; i++) {
          const isChanged = isSettled(field[i]) && fieldUnits(field[i]) !== fieldUnits(this.#shownField[i]);
          if (isChanged) this.changed.pixels[i] = CHANGED_PIXELS[this.#shadeOf(field[i])];
        }
      }
    }
    this.changed.flush();
    this.#shownField.set(field);
    this.#shownRepairCount = repairCount;
  }
}
