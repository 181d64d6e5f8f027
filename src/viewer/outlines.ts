// The path, the footprints along it and the scan, thinned to what a screen can show.
import { stretchesOf, wrapAngle } from "../geometry/headings.js";
import { reachOf } from "../geometry/polygon.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import type { PlacedScan } from "../node/engine/observer.js";
import { type DriveParameters, plansHeadings, sweptOutlineOf } from "../parameters/drive.js";

const MAX_BEAMS = 360;
const PATH_TOLERANCE_METRES = 0.005;
/** Between two footprints the farthest corner moves about this many times its distance from the origin. */
const FOOTPRINT_SPACING = 2;

export function scanPoints({ scan, sensorToMap: { translation, rotation } }: PlacedScan): Point[] {
  const { x, y, z, w } = rotation;
  const scale = 2 / (x * x + y * y + z * z + w * w);
  // The sensor's x and y axes seen from above, which keeps an upside-down laser the right way round.
  const forward = { x: 1 - scale * (y * y + z * z), y: scale * (x * y + w * z) };
  const left = { x: scale * (x * y - w * z), y: 1 - scale * (x * x + z * z) };
  const points: Point[] = [];
  for (let beam = 0; beam < scan.ranges.length; beam += Math.ceil(scan.ranges.length / MAX_BEAMS)) {
    const range = scan.ranges[beam];
    if (!(range >= scan.range_min && range < scan.range_max)) continue;
    const angle = scan.angle_min + beam * scan.angle_increment;
    const [ahead, aside] = [range * Math.cos(angle), range * Math.sin(angle)];
    points.push({
      x: translation.x + ahead * forward.x + aside * left.x,
      y: translation.y + ahead * forward.y + aside * left.y,
    });
  }
  return points;
}

/** Keeps the points where the path leaves a straight line. */
export function thinPath(path: readonly Point[]): Point[] {
  const kept = path.slice(0, 1);
  for (let i = 2, anchor = 0; i < path.length; i++) {
    const [from, next, to] = [path[anchor], path[anchor + 1], path[i]];
    const [dx, dy] = [next.x - from.x, next.y - from.y];
    const step = Math.sqrt(dx * dx + dy * dy);
    const strays = Math.abs(dx * (to.y - from.y) - dy * (to.x - from.x)) >= PATH_TOLERANCE_METRES * step;
    const turnsBack = dx * (to.x - path[i - 1].x) + dy * (to.y - path[i - 1].y) < 0;
    if (!strays && !turnsBack) continue;
    anchor = i - 1;
    kept.push(path[anchor]);
  }
  return path.length > 1 ? [...kept, path[path.length - 1]] : kept;
}

/** The outline that the planner sweeps. Undefined where it plans for a circle, and poses do not carry the heading. */
export function drawnFootprintOf(parameters: DriveParameters): Point[] | undefined {
  return plansHeadings(parameters) ? sweptOutlineOf(parameters) : undefined;
}

/**
 * A path cut at each change of gear, with the poses of each stretch at which to draw the footprint. Those are counted
 * back from the stretch's end, so they stay put as the robot drives. With no footprint, the path is one stretch.
 */
export function stretchesToDraw(
  path: readonly Pose[],
  footprint: readonly Point[] | undefined,
): { isReverse: boolean; poses: readonly Pose[]; footprintPoses: Pose[] }[] {
  if (footprint === undefined) return [{ isReverse: false, poses: path, footprintPoses: [] }];
  const reachMetres = reachOf(footprint);
  return stretchesOf(path).map(({ isReverse, poses }, index) => {
    const footprintPoses = poses.slice(-1);
    for (let i = poses.length - 2, metres = 0; i > 0; i--) {
      const [from, to] = [poses[i], poses[i + 1]];
      metres += distanceBetween(from, to) + reachMetres * Math.abs(wrapAngle(to.yaw - from.yaw));
      if (metres < FOOTPRINT_SPACING * reachMetres) continue;
      footprintPoses.push(from);
      metres = 0;
    }
    return { isReverse, poses, footprintPoses: index === 0 ? [...footprintPoses, poses[0]] : footprintPoses };
  });
}
