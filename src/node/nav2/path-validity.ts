import { InputError } from "../../common/input-error.js";
import { FREE_COST, INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../../costmap/costs.js";
import { nearestPoseIndex } from "../../geometry/headings.js";
import { coordinatesOf, nearestIndex } from "../../geometry/segments.js";
import type { Point, Pose } from "../../geometry/types.js";
import { headerOf } from "../../messages/convert.js";
import { readPath } from "../../messages/read.js";
import { writePath } from "../../messages/write.js";
import { sweptOutlineOf } from "../../parameters/drive.js";
import type { RobotShape } from "../../parameters/footprint.js";
import { FOOTPRINT_ADVICE, padShape, parseFootprint } from "../../parameters/footprint.js";
import { footprintFits } from "../../replanner/footprint-check.js";
import type { ServerContext } from "./context.js";
import type { CostView } from "./cost-view.js";

const IS_PATH_VALID = "nav2_msgs/srv/IsPathValid";

/** Takes the place of a path that has been read already. This name makes it end on 8 bytes, as a path with poses does. */
const STAND_IN_PATH = writePath(headerOf("none", 0n), []);

/** The optional fields of nav2_msgs/IsPathValid's request. Each distro has more of them than the last. */
interface Request {
  readonly max_cost?: number;
  readonly consider_unknown_as_obstacle?: boolean;
  readonly stop_at_first_collision?: boolean;
  readonly max_lookahead_distance?: number;
  readonly layer_name?: string;
  readonly footprint?: string;
}

/** Serves `is_path_valid`. A request that cannot be judged is answered "invalid", so that the tree plans again. */
export function servePathValidity(context: ServerContext): void {
  const { handle } = context;
  if (!handle.bus.hasType(IS_PATH_VALID)) return;
  const requests = handle.bus.codecOf<Request>(`${IS_PATH_VALID}_Request`);
  const responses = handle.bus.codecOf(`${IS_PATH_VALID}_Response`);
  const stop = handle.bus.serve({ name: "is_path_valid", type: IS_PATH_VALID }, (cdr, respond) => {
    let response = {};
    handle.guard("is_path_valid", () => {
      const { poses, endOffset } = readPath(cdr);
      if (poses.length === 0) return;
      response = judge(context, poses, requests.decode(Buffer.concat([STAND_IN_PATH, cdr.subarray(endOffset)])));
    });
    respond(responses.encode(response));
  });
  handle.own(stop);
}

function judge(context: ServerContext, poses: readonly Pose[], request: Request): object {
  if (request.layer_name) throw new InputError("Wayfront checks paths on the whole costmap. Leave layer_name empty.");
  const corners = parseFootprint(request.footprint ?? "");
  if (!corners) throw new InputError(`Its footprint is not an outline. ${FOOTPRINT_ADVICE}`);
  const shape = corners.length > 0 ? padShape(corners, 0) : context.settings.shape;
  if (!context.costs.geometry || context.whyNotCurrent) return {};
  const { sweepsFootprint, parameters } = context.settings;
  const swept = sweepsFootprint && corners.length === 0 ? sweptOutlineOf(parameters) : undefined;
  const invalid = findInvalidPoses(context.costs, { shape, position: context.robot, swept }, poses, request);
  return { success: true, is_valid: invalid.length === 0, invalid_pose_indices: invalid };
}

/**
 * The indices of the poses, from the one nearest the robot onward, at which it would collide. Nav2's rule, except that
 * a pose where the `swept` outline fits is valid, or the tree would refuse what the planner has just given it.
 */
export function findInvalidPoses(
  view: CostView,
  robot: { shape: RobotShape; position: Pose | undefined; swept?: readonly Point[] },
  poses: readonly Pose[],
  check: Request,
): number[] {
  const { max_cost = LETHAL_COST, stop_at_first_collision = true, max_lookahead_distance = 0 } = check;
  const { isRound, outline } = robot.shape;
  const unknownCost = check.consider_unknown_as_obstacle ? LETHAL_COST : FREE_COST;
  const { position, swept } = robot;
  const collisionCost = isRound ? INSCRIBED_COST : LETHAL_COST;
  const limit = Math.min(max_cost, collisionCost);
  const first = !position
    ? 0
    : swept
      ? nearestPoseIndex(poses, position)
      : nearestIndex(coordinatesOf(poses), position);
  const invalid: number[] = [];
  let metresLeft = max_lookahead_distance > 0 ? max_lookahead_distance : Infinity;
  for (let index = first; index < poses.length; index++) {
    const pose = poses[index];
    if (index > first) metresLeft -= Math.hypot(pose.x - poses[index - 1].x, pose.y - poses[index - 1].y);
    if (metresLeft < 0) break;
    const cost = isRound ? (view.costAt(pose) ?? LETHAL_COST) : view.outlineCost(outline, pose, unknownCost);
    if ((cost === UNKNOWN_COST ? unknownCost : cost) < limit) continue;
    if (swept && limit === collisionCost && footprintFits(view, pose, swept, unknownCost === FREE_COST)) continue;
    invalid.push(index);
    if (stop_at_first_collision) break;
  }
  return invalid;
}
