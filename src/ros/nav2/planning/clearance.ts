// Quick tests that a path touches no blocked cell. They err by up to two cells, always towards "no".
import { byteTable, INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../../../costmap/costs.js";
import type { CostmapOptions } from "../../../costmap/options.js";
import { readGrid } from "../../../costmap/read-grid.js";
import { staticCostTable } from "../../../costmap/static-layer.js";
import type { OccupancyGrid } from "../../../costmap/types.js";
import type { GridGeometry } from "../../../geometry/grid.js";
import type { Point } from "../../../geometry/types.js";

/** This many segments are first tried with one large disc, which in the open is enough. */
const SEGMENTS_PER_DISC = 8;

interface Cells {
  readonly geometry: GridGeometry;
  readonly bytes: Uint8Array;
  /** By a cell's byte: 1 if the path must keep away from it. */
  readonly blocks: Uint8Array;
}

/** As if the map had been inflated. Unknown space that matters is treated as an obstacle. */
export function isClearOnMap(
  path: readonly Point[],
  map: OccupancyGrid,
  options: CostmapOptions,
  allowUnknown: boolean,
): boolean {
  const { geometry, bytes } = readGrid(map, "map");
  const fearsUnknown = !allowUnknown || options.inflateAroundUnknown === true;
  const blocks = staticCostTable(options).map((cost) =>
    Number(cost === UNKNOWN_COST ? fearsUnknown : cost === LETHAL_COST),
  );
  return keepsAway(path, { geometry, bytes, blocks }, options.inscribedRadiusMetres / geometry.metresPerCell);
}

export function isClearOnCosts(
  path: readonly Point[],
  geometry: GridGeometry,
  costs: Uint8Array,
  allowUnknown: boolean,
): boolean {
  const blocks = byteTable((cost) => Number(cost === UNKNOWN_COST ? !allowUnknown : cost >= INSCRIBED_COST));
  return keepsAway(path, { geometry, bytes: costs, blocks }, 0);
}

function keepsAway(path: readonly Point[], cells: Cells, radiusCells: number): boolean {
  for (let first = 0; first < path.length; first += SEGMENTS_PER_DISC) {
    const last = Math.min(first + SEGMENTS_PER_DISC, path.length - 1);
    if (!isStretchClear(path, first, last, cells, radiusCells)) return false;
  }
  return true;
}

/** Tries one disc around the poses from `first` to `last`, and if that is not clear, each half of them. */
function isStretchClear(
  path: readonly Point[],
  first: number,
  last: number,
  cells: Cells,
  radiusCells: number,
): boolean {
  const { geometry } = cells;
  const middle = { x: (path[first].x + path[last].x) / 2, y: (path[first].y + path[last].y) / 2 };
  let squaredMetres = 0;
  for (let index = first; index <= last; index++) {
    squaredMetres = Math.max(squaredMetres, (path[index].x - middle.x) ** 2 + (path[index].y - middle.y) ** 2);
  }
  const reachCells = Math.sqrt(squaredMetres) / geometry.metresPerCell;
  const { x, y } = geometry.toGrid(middle);
  const isOnGrid =
    geometry.contains(x - reachCells, y - reachCells) && geometry.contains(x + reachCells, y + reachCells);
  // The centre of any cell that a segment touches is within half a diagonal of the segment.
  if (isOnGrid && isDiscClear(cells, x - 0.5, y - 0.5, radiusCells + reachCells + Math.SQRT1_2)) return true;
  const half = (first + last) >> 1;
  return (
    half > first &&
    isStretchClear(path, first, half, cells, radiusCells) &&
    isStretchClear(path, half, last, cells, radiusCells)
  );
}

/** In coordinates where the centres of cells are whole numbers. */
function isDiscClear(
  { geometry: { width, height }, bytes, blocks }: Cells,
  x: number,
  y: number,
  radius: number,
): boolean {
  for (let row = Math.max(0, Math.ceil(y - radius)) | 0; row <= y + radius && row < height; row++) {
    const halfChord = Math.sqrt(Math.max(0, radius * radius - (row - y) * (row - y)));
    const end = (row * width + Math.min(width - 1, x + halfChord)) | 0;
    for (let cell = (row * width + Math.max(0, Math.ceil(x - halfChord))) | 0; cell <= end; cell++) {
      if (blocks[bytes[cell]]) return false;
    }
  }
  return true;
}
