import { FREE_COST, INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../../../costmap/costs.js";
import { coordinatesOf, nearestIndex } from "../../../geometry/segments.js";
import type { Point, Pose } from "../../../geometry/types.js";
import type { RobotShape } from "../../../parameters/footprint.js";
import type { CostView } from "./cost-view.js";

/** The optional fields of nav2_msgs/IsPathValid's request. Each distro has more of them than the last. */
export interface PathCheck {
  readonly max_cost?: number;
  readonly consider_unknown_as_obstacle?: boolean;
  readonly stop_at_first_collision?: boolean;
  readonly max_lookahead_distance?: number;
}

/** The indices of the poses, from the one nearest the robot onward, at which it would collide. Nav2's rule. */
export function findInvalidPoses(
  view: CostView,
  robot: { shape: RobotShape; position: Point | undefined },
  poses: readonly Pose[],
  check: PathCheck,
): number[] {
  const { max_cost = LETHAL_COST, stop_at_first_collision = true, max_lookahead_distance = 0 } = check;
  const { isRound, outline } = robot.shape;
  const unknownCost = check.consider_unknown_as_obstacle ? LETHAL_COST : FREE_COST;
  const limit = Math.min(max_cost, isRound ? INSCRIBED_COST : LETHAL_COST);
  const first = robot.position ? nearestIndex(coordinatesOf(poses), robot.position) : 0;
  const invalid: number[] = [];
  let metresLeft = max_lookahead_distance > 0 ? max_lookahead_distance : Infinity;
  for (let index = first; index < poses.length; index++) {
    const pose = poses[index];
    if (index > first) metresLeft -= Math.hypot(pose.x - poses[index - 1].x, pose.y - poses[index - 1].y);
    if (metresLeft < 0) break;
    const cost = isRound ? (view.costAt(pose) ?? LETHAL_COST) : view.outlineCost(outline, pose, unknownCost);
    if ((cost === UNKNOWN_COST ? unknownCost : cost) < limit) continue;
    invalid.push(index);
    if (stop_at_first_collision) break;
  }
  return invalid;
}
