// How far a grid reaches when it is built from scans, or goes on beyond its map.
import { LIMITS } from "../common/limits.js";
import { cornersOf, GridGeometry } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";

/** What a grid may add to its map is bounded, so that one wild goal cannot take all the memory. */
const MAX_CELLS = 25_000_000;
const MAX_SIDE_CELLS = 40_000;
/** Half the side of the square that is kept around a sensor once the grid may grow no more. */
const WINDOW_CELLS = 1500;
/** Growing copies the grid, so each side that grows takes this much more than it needs, and a share of its length. */
const SLACK_CELLS = 64;
const SLACK_SHARE = 0.25;

/** Cells from `low` up to but not including `high`, counted from the anchor's first. */
type Extent = readonly [low: number, high: number];

/** What a grid must hold. */
export interface Wanted {
  readonly centre: Point;
  readonly radiusMetres: number;
  /** Whether the parts of the grid far from the disc may be dropped, rather than the disc. */
  readonly mayForget: boolean;
}

/** With no map, cells line up with the frame's origin. */
export function anchorOf(metresPerCell: number): GridGeometry {
  return new GridGeometry({ width: 0, height: 0, metresPerCell, origin: { x: 0, y: 0, yaw: 0 } });
}

/**
 * A grid that holds `grid`, the anchor and a disc: `grid` itself if it already does, or nothing if it would be too
 * large. Its cells line up with the anchor's, which is the map if there is one.
 */
export function growGrid(
  grid: GridGeometry | undefined,
  anchor: GridGeometry,
  wanted: Wanted,
): GridGeometry | undefined {
  const radiusCells = Math.min(Math.ceil(wanted.radiusMetres / anchor.metresPerCell), WINDOW_CELLS - 2 * SLACK_CELLS);
  const { x, y } = anchor.toGrid(wanted.centre);
  const middle = [x, y].map(Math.floor);
  const around = (cells: number): Extent[] => middle.map((cell) => [cell - cells, cell + cells + 1]);
  const [needed, fresh] = [around(radiusCells), around(radiusCells + SLACK_CELLS)];
  if (!grid) return build(anchor, fresh);

  const held = extentsOf(grid, anchor);
  const isHeld = held.every(([low, high], axis) => low <= needed[axis][0] && high >= needed[axis][1]);
  if (isHeld && grid.metresPerCell === anchor.metresPerCell) return grid;
  for (const share of [SLACK_SHARE, 0]) {
    const grown = build(
      anchor,
      held.map((extent, axis) => stretch(extent, needed[axis], share)),
    );
    if (grown) return grown;
  }
  if (!wanted.mayForget) return undefined;
  if (anchor.cellCount > 0) return build(anchor, union(fresh, widened(anchor, radiusCells)));
  const window = middle.map((cell): Extent => [cell - WINDOW_CELLS, cell + WINDOW_CELLS]);
  return build(anchor, overlap(held, window) ? window : fresh);
}

/** A grid that holds a map and a margin, and what `grid` held if that is near. At the limit on size it is the map. */
export function gridAround(map: GridGeometry, marginMetres: number, grid: GridGeometry | undefined): GridGeometry {
  const needed = widened(map, Math.ceil(marginMetres / map.metresPerCell));
  const held = grid && extentsOf(grid, map);
  return (held && overlap(held, needed) && build(map, union(held, needed))) || build(map, needed) || map;
}

function build(anchor: GridGeometry, [[left, right], [bottom, top]]: Extent[]): GridGeometry | undefined {
  const [width, height] = [right - left, top - bottom];
  const isTooLong = width > MAX_SIDE_CELLS + anchor.width || height > MAX_SIDE_CELLS + anchor.height;
  if (isTooLong || width * height > Math.min(LIMITS.gridCells, MAX_CELLS + anchor.cellCount)) return undefined;
  const origin = { ...anchor.toWorld(left, bottom), yaw: anchor.origin.yaw };
  return new GridGeometry({ width, height, metresPerCell: anchor.metresPerCell, origin });
}

function extentsOf(grid: GridGeometry, anchor: GridGeometry): Extent[] {
  const { width, height } = grid;
  const corners = cornersOf(grid, { column: 0, row: 0, width, height }).map((corner) => anchor.toGrid(corner));
  return (["x", "y"] as const).map((axis) => {
    const cells = corners.map((corner) => Math.round(corner[axis]));
    return [Math.min(...cells), Math.max(...cells)];
  });
}

const widened = ({ width, height }: GridGeometry, cells: number): Extent[] =>
  [width, height].map((side) => [-cells, side + cells]);

const overlap = (some: Extent[], others: Extent[]): boolean =>
  some.every(([low, high], axis) => low < others[axis][1] && high > others[axis][0]);

const union = (some: Extent[], others: Extent[]): Extent[] =>
  some.map(([low, high], axis) => [Math.min(low, others[axis][0]), Math.max(high, others[axis][1])]);

function stretch([low, high]: Extent, [neededLow, neededHigh]: Extent, slackShare: number): Extent {
  const slack = SLACK_CELLS + Math.ceil(slackShare * (high - low));
  return [neededLow < low ? neededLow - slack : low, neededHigh > high ? neededHigh + slack : high];
}
