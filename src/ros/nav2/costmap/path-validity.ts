import { InputError } from "../../../common/input-error.js";
import type { Pose } from "../../../geometry/types.js";
import { headerOf } from "../../../messages/convert.js";
import { readPath } from "../../../messages/read.js";
import { writePath } from "../../../messages/write.js";
import { FOOTPRINT_ADVICE, padShape } from "../../../parameters/footprint.js";
import { installedCodec } from "../../interfaces.js";
import type { Context } from "../context.js";
import { parseOutline } from "../settings/robot-shape.js";
import { findInvalidPoses, type PathCheck } from "./check-path.js";

const IS_PATH_VALID = "nav2_msgs/srv/IsPathValid";

/** Takes the place of a path that has been read already. This name makes it end on 8 bytes, as a path with poses does. */
const STAND_IN_PATH = writePath(headerOf("none", 0n), []);

interface Request extends PathCheck {
  readonly layer_name?: string;
  readonly footprint?: string;
}

/** Serves `is_path_valid`. A request that cannot be judged is answered "invalid", so that the tree plans again. */
export function servePathValidity(context: Context): void {
  const requests = installedCodec<Request>(`${IS_PATH_VALID}_Request`);
  const responses = installedCodec(`${IS_PATH_VALID}_Response`);
  const stop = context.node.serve({ name: "is_path_valid", type: IS_PATH_VALID }, (cdr, respond) => {
    let response = {};
    context.intake.guard("is_path_valid", () => {
      const { poses, endOffset } = readPath(cdr);
      if (poses.length === 0) return;
      response = judge(context, poses, requests.decode(Buffer.concat([STAND_IN_PATH, cdr.subarray(endOffset)])));
    });
    respond(responses.encode(response));
  });
  context.own(stop);
}

function judge(context: Context, poses: readonly Pose[], request: Request): object {
  if (request.layer_name) throw new InputError("Wayfront checks paths on the whole costmap. Leave layer_name empty.");
  let { shape } = context.settings;
  if (request.footprint) {
    const outline = parseOutline(request.footprint);
    if (!outline) throw new InputError(`Its footprint is not an outline. ${FOOTPRINT_ADVICE}`);
    shape = padShape(outline, 0);
  }
  if (!context.costs.geometry || context.whyNotCurrent) return {};
  const robot = context.locateRobot();
  const position = typeof robot === "string" ? undefined : robot;
  const invalid = findInvalidPoses(context.costs, { shape, position }, poses, request);
  return { success: true, is_valid: invalid.length === 0, invalid_pose_indices: invalid };
}
