import { GridGeometry } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";

/** A grid built from scans is bounded, so that one wild goal cannot take all the memory. */
const MAX_CELLS = 25_000_000;
const MAX_SIDE_CELLS = 40_000;
/** Half the side of the square that is kept around a sensor once the grid may grow no more. */
const WINDOW_CELLS = 1500;
/** Growing restarts the search, so each side that grows takes this much more than it needs, and a share of its length. */
const SLACK_CELLS = 64;
const SLACK_SHARE = 0.25;

/** Cells from `low` up to but not including `high`, counted from the frame's origin. */
type Extent = readonly [low: number, high: number];

/**
 * A grid that holds `grid` and a disc: `grid` itself if it already does, or nothing if it would be too large.
 * With `mayForget` there is always an answer, because the parts of `grid` far from the disc are dropped instead.
 */
export function growScanGrid(
  grid: GridGeometry | undefined,
  wanted: { centre: Point; radiusMetres: number; metresPerCell: number; mayForget: boolean },
): GridGeometry | undefined {
  const { centre, metresPerCell } = wanted;
  const radiusCells = Math.min(Math.ceil(wanted.radiusMetres / metresPerCell), WINDOW_CELLS - 2 * SLACK_CELLS);
  const middle = [centre.x, centre.y].map((metres) => Math.floor(metres / metresPerCell));
  const needed = middle.map((cell): Extent => [cell - radiusCells, cell + radiusCells + 1]);
  const build = ([[left, right], [bottom, top]]: Extent[]) =>
    new GridGeometry({
      width: right - left,
      height: top - bottom,
      metresPerCell,
      origin: { x: left * metresPerCell, y: bottom * metresPerCell, yaw: 0 },
    });
  const fresh = needed.map(([low, high]): Extent => [low - SLACK_CELLS, high + SLACK_CELLS]);
  if (!grid) return build(fresh);

  const held = extentsOf(grid, metresPerCell);
  const isHeld = held.every(([low, high], axis) => low <= needed[axis][0] && high >= needed[axis][1]);
  if (isHeld && grid.metresPerCell === metresPerCell) return grid;
  for (const share of [SLACK_SHARE, 0]) {
    const grown = held.map((extent, axis) => stretch(extent, needed[axis], share));
    const [width, height] = grown.map(([low, high]) => high - low);
    if (width * height <= MAX_CELLS && Math.max(width, height) <= MAX_SIDE_CELLS) return build(grown);
  }
  if (!wanted.mayForget) return undefined;
  const window = middle.map((cell): Extent => [cell - WINDOW_CELLS, cell + WINDOW_CELLS]);
  const overlaps = held.every(([low, high], axis) => low < window[axis][1] && high > window[axis][0]);
  return build(overlaps ? window : fresh);
}

function extentsOf(grid: GridGeometry, metresPerCell: number): Extent[] {
  const far = grid.toWorld(grid.width, grid.height);
  const cells = (metres: number) => Math.round(metres / metresPerCell);
  return [
    [cells(grid.origin.x), cells(far.x)],
    [cells(grid.origin.y), cells(far.y)],
  ];
}

function stretch([low, high]: Extent, [neededLow, neededHigh]: Extent, slackShare: number): Extent {
  const slack = SLACK_CELLS + Math.ceil(slackShare * (high - low));
  return [neededLow < low ? neededLow - slack : low, neededHigh > high ? neededHigh + slack : high];
}
