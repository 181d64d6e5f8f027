// The one check of a path against a footprint and a turning radius. It shares no geometry code with src/kinematic.

import { LETHAL_COST, UNKNOWN_COST } from "../costmap/costs.js";
import { boxAround, forEachCell, type GridGeometry } from "../geometry/grid.js";
import { FULL_TURN, motionBetween, poseBetween } from "../geometry/headings.js";
import { isInside, placeFootprint, reachOf } from "../geometry/polygon.js";
import type { Point, Pose } from "../geometry/types.js";
import { type DriveParameters, plansHeadings, sweptOutlineOf } from "../parameters/drive.js";
import type { Goal, RouteParameters } from "./types.js";
import type { CostLayers } from "./way-out.js";

/** The cells near a path are gathered for this many poses at once. */
const POSES_AT_ONCE = 8;
/** No corner moves further than this between two tests. */
const SAMPLE_CELLS = 0.25;
/** What rounding may add to a step, in metres. */
const ROUNDING_METRES = 1e-5;
/** For a goal that allows any. */
const HEADINGS_TRIED = 32;

interface Costs {
  readonly geometry: GridGeometry | undefined;
  readonly costs: Uint8Array;
}

/**
 * The centre of the first forbidden cell that the footprint sweeps, or the first pose off the grid. A robot that starts
 * on a keepout zone or the edge of a cell is excused those until it is clear, but never the centre of an obstacle's.
 */
export function findSweptCollision(
  costmap: CostLayers,
  path: readonly Pose[],
  outline: readonly Point[],
  allowUnknown: boolean,
): Point | undefined {
  const geometry = costmap.geometry as GridGeometry;
  const reachMetres = reachOf(outline);
  const isFirm = (cell: number): boolean => costmap.isObstacle(cell) || costmap.costs[cell] === UNKNOWN_COST;
  let isLeaving = true;
  for (let first = 0; first < path.length; first += POSES_AT_ONCE) {
    const poses = path.slice(first, first + POSES_AT_ONCE + 1);
    const offGrid = poses.find((pose) => geometry.cellAt(pose) < 0);
    if (offGrid) return offGrid;
    const near = forbiddenNear(costmap, poses, reachMetres, allowUnknown);
    isLeaving &&= near.length > 0;
    for (const pose of near.length === 0 ? [] : samplesAlong(poses, reachMetres, geometry.metresPerCell)) {
      const covered = coveredAmong(near, geometry, outline, pose);
      isLeaving &&= covered.length > 0;
      const isUnder = (cell: number): boolean => isInside(geometry.centreOf(cell), placeFootprint(outline, pose));
      const fault = covered.find((cell) => !isLeaving || (isFirm(cell) && isUnder(cell)));
      if (fault !== undefined) return geometry.centreOf(fault);
    }
  }
  return undefined;
}

/** Whether the origin is on the grid, and the footprint on no forbidden cell. */
export function footprintFits(costs: Costs, pose: Pose, outline: readonly Point[], allowUnknown: boolean): boolean {
  const { geometry } = costs;
  if (geometry === undefined || geometry.cellAt(pose) < 0) return false;
  return (
    coveredAmong(forbiddenNear(costs, [pose], reachOf(outline), allowUnknown), geometry, outline, pose).length === 0
  );
}

/** Whether the footprint fits at a goal with a heading that will do there. True where only a circle is planned for. */
export function fitsAtGoal(costs: Costs, { x, y, yaw }: Goal, parameters: RouteParameters): boolean {
  if (!plansHeadings(parameters)) return true;
  const counts = { DEFAULT: 1, BIDIRECTIONAL: 2, ALL_DIRECTION: HEADINGS_TRIED };
  const count = yaw === undefined ? HEADINGS_TRIED : counts[parameters.goal_heading_mode];
  const outline = sweptOutlineOf(parameters);
  const poses = Array.from({ length: count }, (_, i) => ({ x, y, yaw: (yaw ?? 0) + (FULL_TURN * i) / count }));
  return poses.some((pose) => footprintFits(costs, pose, outline, parameters.allow_unknown));
}

/** The first motion of a path that the robot cannot make, in words. */
export function findUndrivable(path: readonly Pose[], parameters: DriveParameters): string | undefined {
  const { minimum_turning_radius: radius = 0, allow_reverse, turn_in_place } = parameters;
  for (let i = 1; i < path.length; i++) {
    const { ahead, aside, turn } = motionBetween(path[i - 1], path[i]);
    const chord = 1.001 * Math.abs(ahead) + ROUNDING_METRES;
    if (Math.abs(aside) > 0.001 * chord + ROUNDING_METRES) return `the path moves sideways at pose ${i}`;
    if (ahead < -ROUNDING_METRES && !allow_reverse) return `the path reverses at pose ${i}`;
    const isInPlace = turn_in_place && Math.abs(ahead) < ROUNDING_METRES;
    if (!isInPlace && 2 * radius * Math.abs(Math.sin(turn / 2)) > chord)
      return `the path turns too tightly at pose ${i}`;
  }
  return undefined;
}

function forbiddenNear(from: Costs, poses: readonly Pose[], reachMetres: number, allowUnknown: boolean): number[] {
  const geometry = from.geometry as GridGeometry;
  const { costs } = from;
  const sides = [-reachMetres, reachMetres];
  const corners = poses.flatMap(({ x, y }) => sides.flatMap((dx) => sides.map((dy) => ({ x: x + dx, y: y + dy }))));
  const cells: number[] = [];
  forEachCell(geometry, boxAround(geometry, corners), (cell) => {
    if (costs[cell] === LETHAL_COST || (costs[cell] === UNKNOWN_COST && !allowUnknown)) cells.push(cell);
  });
  return cells;
}

function samplesAlong(poses: readonly Pose[], reachMetres: number, metresPerCell: number): Pose[] {
  const samples = [poses[0]];
  for (let i = 1; i < poses.length; i++) {
    const { ahead, aside, turn } = motionBetween(poses[i - 1], poses[i]);
    const count = Math.ceil((Math.hypot(ahead, aside) + reachMetres * Math.abs(turn)) / metresPerCell / SAMPLE_CELLS);
    for (let sample = 1; sample <= count; sample++) samples.push(poseBetween(poses[i - 1], poses[i], sample / count));
  }
  return samples;
}

/** A cell is covered if the outline crosses its square, or holds all of it. */
function coveredAmong(
  cells: readonly number[],
  geometry: GridGeometry,
  outline: readonly Point[],
  pose: Pose,
): number[] {
  const corners = placeFootprint(outline, pose).map((corner) => geometry.toGrid(corner));
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return cells.filter((cell) => {
    const x = (cell % geometry.width) + 0.5;
    const y = Math.floor(cell / geometry.width) + 0.5;
    if (x + 0.5 <= left || x - 0.5 >= right || y + 0.5 <= bottom || y - 0.5 >= top) return false;
    return (
      isInside({ x, y }, corners) || corners.some((from, i) => crosses(from, corners[(i + 1) % corners.length], x, y))
    );
  });
}

/** Whether a segment passes through the square around a centre: neither axis nor its own normal separates them. */
function crosses(from: Point, to: Point, x: number, y: number): boolean {
  const [halfX, halfY] = [(to.x - from.x) / 2, (to.y - from.y) / 2];
  const [dx, dy] = [from.x + halfX - x, from.y + halfY - y];
  return (
    Math.abs(dx) < 0.5 + Math.abs(halfX) &&
    Math.abs(dy) < 0.5 + Math.abs(halfY) &&
    Math.abs(dx * halfY - dy * halfX) < 0.5 * (Math.abs(halfX) + Math.abs(halfY))
  );
}
