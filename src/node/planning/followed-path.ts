import type { Costmap } from "../../costmap/costmap.js";
import type { Point } from "../../costmap/types.js";
import { findCollision } from "../../replanner/verify.js";

/** A controller strays about this far from its path anyway. */
const SAME_WAY_METRES = 0.25;
const WORTHWHILE_SHORTCUT_METRES = 1;

const distance = (a: Point, b: Point) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

function lengthOf(path: readonly Point[]): number {
  return path.reduce((metres, point, index) => (index === 0 ? 0 : metres + distance(path[index - 1], point)), 0);
}

/** What is left of a path from its point nearest the robot. */
function ahead(path: readonly Point[], robot: Point): readonly Point[] {
  let nearest = 0;
  for (let index = 1; index < path.length; index++) {
    if (distance(path[index], robot) < distance(path[nearest], robot)) nearest = index;
  }
  return path.slice(nearest);
}

/** Whether each point of `path`, in order, lies near `guide`. */
function keepsTo(guide: readonly Point[], path: readonly Point[], nearMetres: number): boolean {
  let index = 0;
  return path.every((point) => {
    while (index < guide.length && distance(guide[index], point) > nearMetres) index++;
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
  const rest = ahead(followed, path[0]);
  return (
    distance(rest[rest.length - 1], path[path.length - 1]) > metresPerCell ||
    !keepsTo(rest, path, Math.max(SAME_WAY_METRES, metresPerCell)) ||
    lengthOf(rest) - lengthOf(path) > Math.max(WORTHWHILE_SHORTCUT_METRES, 2 * metresPerCell) ||
    findCollision(costmap, rest, allowUnknown) !== undefined
  );
}
