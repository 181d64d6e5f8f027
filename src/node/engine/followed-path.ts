import type { Costmap } from "../../costmap/costmap.js";
import { nearestPoseIndex, stretchesOf, wrapAngle } from "../../geometry/headings.js";
import { coordinatesOf, distanceBetween, lengthOf, nearestIndex } from "../../geometry/segments.js";
import type { Pose } from "../../geometry/types.js";
import { plansHeadings, yawToleranceOf } from "../../parameters/drive.js";
import { findBlockage } from "../../replanner/collision.js";
import type { RouteParameters } from "../../replanner/route-planner.js";

/** A controller strays about this far from its path anyway. */
const SAME_WAY_METRES = 0.25;
const SAME_WAY_RADIANS = 0.6;
const WORTHWHILE_SHORTCUT_METRES = 1;

/** Whether each point of `path`, in order, lies near `guide`. */
function keepsTo(guide: readonly Pose[], path: readonly Pose[], isNear: (a: Pose, b: Pose) => boolean): boolean {
  let index = 0;
  return path.every((point) => {
    while (index < guide.length && !isNear(guide[index], point)) index++;
    return index < guide.length;
  });
}

/**
 * Whether a controller that follows `followed` should be given `path` instead: the old one is blocked, or the new one
 * goes or ends elsewhere. Each new path resets the controller's goal checker, so mere progress must not count.
 */
export function isMateriallyNew(
  path: readonly Pose[],
  followed: readonly Pose[],
  { costmap, parameters }: { costmap: Costmap; parameters: RouteParameters },
): boolean {
  if (followed.length === 0) return true;
  const metresPerCell = costmap.geometry?.metresPerCell ?? 0;
  const hasHeadings = plansHeadings(parameters);
  const rest = followed.slice(
    hasHeadings ? nearestPoseIndex(followed, path[0]) : nearestIndex(coordinatesOf(followed), path[0]),
  );
  const [oldEnd, end] = [rest[rest.length - 1], path[path.length - 1]];
  const turnBetween = (a: Pose, b: Pose): number => (hasHeadings ? Math.abs(wrapAngle(a.yaw - b.yaw)) : 0);
  const isNear = (a: Pose, b: Pose): boolean =>
    distanceBetween(a, b) <= Math.max(SAME_WAY_METRES, metresPerCell) && turnBetween(a, b) <= SAME_WAY_RADIANS;
  // A path that ends a little off, because the robot is, is no better than the one that ends at the goal.
  const sameEndMetres = Math.max(metresPerCell, hasHeadings ? parameters.xy_goal_tolerance : 0);
  return (
    distanceBetween(oldEnd, end) > sameEndMetres ||
    turnBetween(oldEnd, end) > yawToleranceOf(parameters) + 1e-6 ||
    !keepsTo(rest, path, isNear) ||
    (hasHeadings && stretchesOf(path).length > stretchesOf(followed).length) ||
    lengthOf(rest) - lengthOf(path) > Math.max(WORTHWHILE_SHORTCUT_METRES, 2 * metresPerCell) ||
    findBlockage(costmap, rest, parameters) !== undefined
  );
}
