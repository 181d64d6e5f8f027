import type { Costmap } from "../../costmap/costmap.js";
import { coordinatesOf, distanceBetween, lengthOf, nearestIndex } from "../../geometry/segments.js";
import type { Point } from "../../geometry/types.js";
import { findCollision } from "../../replanner/collision.js";

/** A controller strays about this far from its path anyway. */
const SAME_WAY_METRES = 0.25;
const WORTHWHILE_SHORTCUT_METRES = 1;

/** Whether each point of `path`, in order, lies near `guide`. */
function keepsTo(guide: readonly Point[], path: readonly Point[], nearMetres: number): boolean {
  let index = 0;
  return path.every((point) => {
    while (index < guide.length && distanceBetween(guide[index], point) > nearMetres) index++;
    return index < guide.length;
  });
}

/**
 * Whether a controller that follows `followed` should be given `path` instead: the old one is blocked, or the new one
 * goes or ends elsewhere. Each new path resets the controller's goal checker, so mere progress must not count.
 */
export function isMateriallyNew(
  path: readonly Point[],
  followed: readonly Point[],
  { costmap, allowUnknown }: { costmap: Costmap; allowUnknown: boolean },
): boolean {
  if (followed.length === 0) return true;
  const metresPerCell = costmap.geometry?.metresPerCell ?? 0;
  const rest = followed.slice(nearestIndex(coordinatesOf(followed), path[0]));
  return (
    distanceBetween(rest[rest.length - 1], path[path.length - 1]) > metresPerCell ||
    !keepsTo(rest, path, Math.max(SAME_WAY_METRES, metresPerCell)) ||
    lengthOf(rest) - lengthOf(path) > Math.max(WORTHWHILE_SHORTCUT_METRES, 2 * metresPerCell) ||
    findCollision(costmap, rest, allowUnknown) !== undefined
  );
}
