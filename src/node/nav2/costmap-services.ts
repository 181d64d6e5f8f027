import { InputError } from "../../common/input-error.js";
import { quote } from "../../common/words.js";
import { LETHAL_COST, UNKNOWN_COST } from "../../costmap/costs.js";
import type { ClearRegion } from "../../costmap/options.js";
import type { Pose } from "../../geometry/types.js";
import type { PoseStamped } from "../../messages/types.js";
import type { ServerContext } from "./context.js";
import { costmapMessage } from "./costmap-topics.js";

const OFF_MAP_COST = -1;

interface ClearRequest {
  readonly plugins?: readonly string[];
  readonly reset_distance: number;
  readonly pose: PoseStamped;
}

/** Serves those of the global costmap's services that the installed distro defines. */
export function serveCostmap(context: ServerContext): void {
  const { handle, frames, costs } = context;
  const serve = <Request>(name: string, typeName: string, answer: (request: Request) => object): void => {
    const type = `nav2_msgs/srv/${typeName}`;
    if (handle.bus.hasType(type)) handle.serve(`global_costmap/${name}`, type, answer);
  };
  const serveClear = (name: string, typeName: string, regionOf: (request: ClearRequest) => ClearRegion | undefined) =>
    serve<ClearRequest>(`clear_${name}_global_costmap`, typeName, (request) =>
      clear(context, request.plugins, regionOf(request)),
    );
  const square = (centre: Pose | string, sideMetres: number, outside = false): ClearRegion => {
    if (typeof centre === "string") throw new InputError(`Cleared nothing: ${centre}.`);
    return { centre, sideMetres, outside };
  };
  serveClear("entirely", "ClearEntireCostmap", () => undefined);
  serveClear("around", "ClearCostmapAroundRobot", ({ reset_distance }) =>
    square(context.core.inputs.locateRobot(), reset_distance),
  );
  serveClear("except", "ClearCostmapExceptRegion", ({ reset_distance }) =>
    square(context.core.inputs.locateRobot(), reset_distance, true),
  );
  serveClear("around_pose", "ClearCostmapAroundPose", ({ pose, reset_distance }) =>
    square(frames.locate(pose), reset_distance),
  );

  serve("get_costmap", "GetCostmap", () => (costs.geometry ? { map: costmapMessage(context, costs.geometry) } : {}));

  const costAt = (pose: Pose, usesFootprint: boolean) =>
    usesFootprint ? costs.outlineCost(context.settings.shape.outline, pose) : costs.costAt(pose);
  if (handle.bus.hasType("nav2_msgs/srv/GetCosts")) {
    serve<{ use_footprint: boolean; poses: PoseStamped[] }>(
      "get_cost_global_costmap",
      "GetCosts",
      ({ use_footprint, poses }) => {
        const placed = poses.map((pose) => frames.locate(pose));
        const found = placed.map((pose) => (typeof pose === "string" ? undefined : costAt(pose, use_footprint)));
        return {
          costs: found.map((cost, index) => cost ?? (typeof placed[index] === "string" ? UNKNOWN_COST : LETHAL_COST)),
          success: !found.includes(undefined),
        };
      },
    );
  } else {
    serve<{ use_footprint: boolean; x: number; y: number; theta: number }>(
      "get_cost_global_costmap",
      "GetCost",
      ({ use_footprint, x, y, theta }) => ({
        cost: costAt({ x, y, yaw: theta }, use_footprint) ?? OFF_MAP_COST,
      }),
    );
  }
}

/** Answers at once. The engine takes its inputs in order, so a plan asked for afterwards sees the cleared costmap. */
function clear(context: ServerContext, plugins: readonly string[] = [], region: ClearRegion | undefined): object {
  const { layerNames: names, obstacleLayerNames } = context.settings;
  const unknown = plugins.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(`Cleared nothing: there is no layer ${quote(unknown)}. Use any of: ${names.join(", ")}.`);
  }
  if (plugins.length > 0 && !plugins.some((name) => obstacleLayerNames.includes(name))) return { success: true };
  context.core.inputs.clearObstacles(region);
  return { success: true };
}
