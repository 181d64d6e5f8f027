import { boxAround, cornersOf } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";
import type { PlacedBytes } from "./cell-bytes.js";
import { LETHAL_COST, UNKNOWN_OCCUPANCY } from "./costs.js";
import { BLOCK_BYTES } from "./differences.js";

/** A wall that has moved no further than this was corrected. */
const CORRECTION_METRES = 0.35;
/** Less wall than this may be furniture, or people. */
const MIN_WALL_METRES = 5;
const MIN_SHARE_CONTRADICTED = 0.3;
/** Walls are sampled where they cross so many rows and columns, so a large map costs little more than a small one. */
const SAMPLE_LINES = 96;

interface MapChange {
  readonly before: PlacedBytes;
  readonly after: PlacedBytes;
  /** By a map's value. */
  readonly costs: Uint8Array;
}

/** For maps of one geometry, a quick test on the blocks that differ: whether enough walls both went and came. */
export function mayBeAnotherPlace({ before, after, costs }: MapChange, blocks: readonly number[]): boolean {
  let went = 0;
  let came = 0;
  for (const start of blocks) {
    for (let cell = start, end = Math.min(after.bytes.length, start + BLOCK_BYTES); cell < end; cell++) {
      const wasWall = costs[before.bytes[cell]] === LETHAL_COST;
      if (wasWall === (costs[after.bytes[cell]] === LETHAL_COST)) continue;
      if (wasWall) went++;
      else came++;
    }
  }
  return Math.min(went, came) * after.geometry.metresPerCell >= MIN_WALL_METRES / 2;
}

/** Whether two maps disagree about so many walls that the second is no growth, correction or edit of the first. */
export function isAnotherPlace({ before, after, costs }: MapChange): boolean {
  const { width, height } = before.geometry;
  const overlap = boxAround(after.geometry, cornersOf(before.geometry, { column: 0, row: 0, width, height }));
  if (overlap.width * overlap.height === 0) return true;
  let comparedMetres = 0;
  const contradictedMetres = (map: PlacedBytes, other: PlacedBytes): number => {
    let sum = 0;
    sampleWalls(map, costs, (point, metres) => {
      const cell = other.geometry.cellAt(point);
      // SLAM finds walls in unknown space, but never turns a wall back into it.
      if (cell < 0 || (map === after && other.bytes[cell] === UNKNOWN_OCCUPANCY)) return;
      comparedMetres += metres;
      if (!hasWallNear(other, costs, cell)) sum += metres;
    });
    return sum;
  };
  const went = contradictedMetres(before, after);
  const came = contradictedMetres(after, before);
  // Obstacles that only come, or only go, on a grid of the same size are a change in the same place.
  const isSameSize = width === after.geometry.width && height === after.geometry.height;
  const evidence = isSameSize ? 2 * Math.min(went, came) : went + came;
  return evidence >= MIN_WALL_METRES && went + came >= MIN_SHARE_CONTRADICTED * comparedMetres;
}

/** Visits the points where some rows and columns enter a wall, with the length of wall that each stands for. */
function sampleWalls(
  { geometry, bytes }: PlacedBytes,
  costs: Uint8Array,
  visit: (point: Point, metres: number) => void,
): void {
  const { width, height, metresPerCell } = geometry;
  const sampleLines = (lines: number, lineStep: number, length: number, step: number): void => {
    const spacing = Math.ceil(lines / SAMPLE_LINES);
    for (let line = spacing >> 1; line < lines; line += spacing) {
      let wasWall = false;
      for (let cell = line * lineStep, end = cell + length * step; cell < end; cell += step) {
        const isWall = costs[bytes[cell]] === LETHAL_COST;
        if (isWall && !wasWall) visit(geometry.centreOf(cell), spacing * metresPerCell);
        wasWall = isWall;
      }
    }
  };
  sampleLines(height, width, width, 1);
  sampleLines(width, 1, height, width);
}

function hasWallNear({ geometry, bytes }: PlacedBytes, costs: Uint8Array, cell: number): boolean {
  if (costs[bytes[cell]] === LETHAL_COST) return true;
  const { width, height, metresPerCell } = geometry;
  const reach = Math.ceil(CORRECTION_METRES / metresPerCell);
  const column = cell % width;
  const row = (cell - column) / width;
  for (let y = Math.max(0, row - reach); y <= Math.min(height - 1, row + reach); y++) {
    for (let x = Math.max(0, column - reach); x <= Math.min(width - 1, column + reach); x++) {
      if (costs[bytes[y * width + x]] === LETHAL_COST) return true;
    }
  }
  return false;
}
