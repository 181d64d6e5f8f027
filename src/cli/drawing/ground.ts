import { INSCRIBED_COST, LETHAL_COST, MAX_GRADED_COST, UNKNOWN_COST } from "../../costmap/costs.js";
import type { GridGeometry } from "../../geometry/grid.js";
import type { FieldSamples } from "../../replanner/types.js";
import { COLOURS, mix, type Rgb, rampColour, toRgb } from "../../viewer/page/palette.js";
import type { Canvas } from "./canvas.js";
import type { View } from "./view.js";

const [BACKDROP, FLOOR, UNKNOWN, WALL, INSCRIBED, KEEPOUT] = (
  ["backdrop", "floor", "unknown", "wall", "inscribed", "keepout"] as const
).map((name) => toRgb(COLOURS[name]));
const ZONE_FLOOR = mix(FLOOR, KEEPOUT, 0.35);
const RAMP = Array.from({ length: 256 }, (_, step) => rampColour(step / 255));
const CONTOURS = 24;
/** In place of a cost, for a cell that only a keepout zone forbids. */
const IN_ZONE = 256;
const HATCH_PIXELS = 8;

export interface Ground {
  readonly geometry: GridGeometry;
  readonly costs: Uint8Array;
  /** A lethal cell that is no obstacle is in a keepout zone. */
  isObstacle(cell: number): boolean;
}

/** The greatest of 1, 2 and 5 times a power of ten that does not exceed `value`. */
export function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number((power * ([5, 2].find((lead) => lead * power <= value) ?? 1)).toPrecision(1));
}

/** Paints the costmap and the field on it. `farthestMetres` is the far end of the colour ramp, or 0 with no field. */
export function paintGround(
  canvas: Canvas,
  view: View,
  map: Ground,
  field?: FieldSamples,
): { farthestMetres: number; hasZones: boolean } {
  const { widthPixels: width, heightPixels: height } = view;
  const costs = new Int16Array(width * height);
  const metres = new Float32Array(width * height).fill(Number.NaN);
  let farthest = 0;
  for (let pixel = 0; pixel < costs.length; pixel++) {
    const [x, y] = [view.gridX((pixel % width) + 0.5), view.gridY(Math.floor(pixel / width) + 0.5)];
    const cost = costUnder(x, y, view, map);
    costs[pixel] = cost;
    if (!field || cost < 0 || cost === LETHAL_COST || cost === INSCRIBED_COST || cost === IN_ZONE) continue;
    metres[pixel] = fieldAt(x, y, field);
    if (cost !== UNKNOWN_COST && metres[pixel] > farthest) farthest = metres[pixel];
  }
  const contourMetres = roundDown(farthest / CONTOURS);
  for (const [pixel, cost] of costs.entries()) {
    if (cost < 0) continue;
    const [column, row] = [pixel % width, Math.floor(pixel / width)];
    const plain =
      cost === LETHAL_COST ? WALL : cost === INSCRIBED_COST ? INSCRIBED : cost === UNKNOWN_COST ? UNKNOWN : FLOOR;
    canvas.blend(column, row, cost === IN_ZONE ? zoneColourAt(column, row) : plain);
    if (farthest > 0 && !Number.isNaN(metres[pixel])) {
      const colour = RAMP[Math.round(255 * Math.min(1, metres[pixel] / farthest))];
      canvas.blend(column, row, colour, cost === UNKNOWN_COST ? 0.16 : 1);
      canvas.blend(column, row, BACKDROP, 0.3 * contourCoverage(metres, pixel, width, contourMetres));
    }
    if (cost <= MAX_GRADED_COST) canvas.blend(column, row, INSCRIBED, (0.45 * cost) / MAX_GRADED_COST);
  }
  return { farthestMetres: farthest, hasZones: costs.includes(IN_ZONE) };
}

/** Hatched, so that colour is not all that tells a zone from a wall. */
export function zoneColourAt(column: number, row: number): Rgb {
  return (column + row) % HATCH_PIXELS < 3 ? KEEPOUT : ZONE_FLOOR;
}

/** The cost at a pixel's centre, or -1 off the map. Any wall or zone under the pixel wins, so thin ones survive shrinking. */
function costUnder(x: number, y: number, { box, pixelsPerCell }: View, map: Ground): number {
  const { costs, geometry } = map;
  const [right, top] = [box.column + box.width, box.row + box.height];
  if (x < box.column || y < box.row || x >= right || y >= top) return -1;
  const reach = Math.max(0, 0.5 / pixelsPerCell - 0.5);
  let isInZone = false;
  for (let row = Math.max(box.row, Math.floor(y - reach)); row <= y + reach && row < top; row++) {
    for (let column = Math.max(box.column, Math.floor(x - reach)); column <= x + reach && column < right; column++) {
      const cell = row * geometry.width + column;
      if (costs[cell] !== LETHAL_COST) continue;
      if (map.isObstacle(cell)) return LETHAL_COST;
      isInZone = true;
    }
  }
  return isInZone ? IN_ZONE : costs[Math.floor(y) * geometry.width + Math.floor(x)];
}

/** Interpolated between those of the four nearest samples that the goal can be reached from. NaN if there are none. */
function fieldAt(x: number, y: number, { strideCells, columns, rows, costsMetres }: FieldSamples): number {
  const [u, v] = [(x - 0.5) / strideCells, (y - 0.5) / strideCells];
  let [sum, weights] = [0, 0];
  for (let corner = 0; corner < 4; corner++) {
    const [column, row] = [Math.floor(u) + (corner & 1), Math.floor(v) + (corner >> 1)];
    if (column < 0 || row < 0 || column >= columns || row >= rows) continue;
    const value = costsMetres[row * columns + column];
    if (!Number.isFinite(value)) continue;
    const weight = (1 - Math.abs(u - column)) * (1 - Math.abs(v - row));
    sum += weight * value;
    weights += weight;
  }
  return sum / weights;
}

/** How much of a pixel a contour line, one pixel wide, covers. */
function contourCoverage(metres: Float32Array, pixel: number, width: number, contourMetres: number): number {
  const value = metres[pixel];
  const slope = Math.hypot(metres[pixel + 1] - metres[pixel - 1], metres[pixel + width] - metres[pixel - width]) / 2;
  const pixelsAway = Math.abs(value - contourMetres * Math.round(value / contourMetres)) / slope;
  return pixelsAway < 1 && slope < contourMetres / 3 ? 1 - pixelsAway : 0;
}
