import type { Pose } from "../geometry/types.js";
import type { Exit } from "./escape.js";
import type { GoalField } from "./goal-field.js";
import type { Route } from "./route.js";
import type { Goal } from "./types.js";

/** Puts the way out of inflation before the route, and the caller's exact pose and goal at its ends. */
export function finishPath(
  route: Route,
  exit: Exit,
  field: GoalField,
  pose: Pose,
  goal: Goal,
): { path: Pose[]; goalOffset: number } {
  const { geometry } = field.terrain;
  const wayOut = exit.way().map((point, i, way) => {
    const next = way[i + 1] ?? exit.at;
    const step = geometry.rotateToWorld(next.x - point.x, next.y - point.y);
    return { ...geometry.toWorld(point.x, point.y), yaw: Math.atan2(step.y, step.x) };
  });
  const path = wayOut.length === 0 ? route.toPoses() : wayOut.concat(route.toPoses());
  const target = geometry.toGrid(goal);
  const goalOffset = Math.hypot(field.goal.x - target.x, field.goal.y - target.y) * geometry.metresPerCell;
  path[0] = { x: pose.x, y: pose.y, yaw: pose.yaw };
  const arrival = path[path.length - 1];
  const end = goalOffset === 0 ? goal : arrival;
  path[path.length - 1] = { x: end.x, y: end.y, yaw: goal.yaw ?? arrival.yaw };
  return { path, goalOffset };
}
