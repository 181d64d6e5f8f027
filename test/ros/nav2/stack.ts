// What Nav2's lifecycle manager, behaviour tree and sensors do to a planner server, through a real rclpy node.
import { expect } from "vitest";
import { emptyRoom, GRID, latch, link, poseAt, START, TF } from "../support/room.js";
import { until } from "../support/until.js";

export const TRANSITIONS = { configure: 1, cleanup: 2, activate: 3, deactivate: 4, shutdown: 5 };
const THROUGH_POSES = "nav2_msgs/action/ComputePathThroughPoses";

export function startStack(world, file, { namespace = "/", args = [] } = {}) {
  const place = ["--ros-args", "-r", `__ns:=${namespace}`, "-r", "/tf:=tf", "-r", "/tf_static:=tf_static"];
  const node = world.node(["--nav2", ...place, "--params-file", file, ...args]);
  return driveStack(node, world.peer(place));
}

export function driveStack(node, peer) {
  let transforms;

  const outcome = async (sent) => {
    const goal = await sent;
    expect(goal.accepted).toBe(true);
    const { status, result } = await goal.result();
    return { status, code: result.error_code, message: result.error_msg, path: result.path };
  };
  const withStart = ({ start, ...more }) => ({
    planner_id: "GridBased",
    ...(start && { use_start: true, start: poseAt(start) }),
    ...more,
  });

  const stack = {
    node,
    peer,
    change: async (name) =>
      (
        await peer.call("planner_server/change_state", "lifecycle_msgs/srv/ChangeState", {
          transition: { id: TRANSITIONS[name] },
        })
      ).success,
    state: async () => (await peer.call("planner_server/get_state", "lifecycle_msgs/srv/GetState")).current_state.label,
    /** Latched and static, so that no test depends on when a transform arrives. The laser is 0.2 m up. */
    async moveTo(position) {
      transforms ??= await peer.advertise("tf_static", TF, { delivery: "latched", depth: 1 });
      const laser = { ...link("base_link", "laser", 0, position), transform: { translation: { z: 0.2 } } };
      await transforms.publish({
        transforms: [
          link("map", "odom", 0, { x: 1, y: 0 }),
          link("odom", "base_link", 0, { x: position.x - 1, y: position.y }),
          laser,
        ],
      });
    },
    async bringUp(map = emptyRoom()) {
      await stack.moveTo(START);
      if (map) await latch(peer, "map", GRID, map);
      expect([await stack.change("configure"), await stack.change("activate")]).toEqual([true, true]);
      if (map) await stack.planUntil(START, ({ status }) => status === "succeeded");
      return stack;
    },
    send: (goal, more = {}) =>
      peer.sendGoal(
        "compute_path_to_pose",
        "nav2_msgs/action/ComputePathToPose",
        withStart({ goal: poseAt(goal), ...more }),
      ),
    plan: (goal, more = {}) => outcome(stack.send(goal, more)),
    /** From Kilted on, the list of goals has a header of its own. */
    async goalsField(poses) {
      const fields = await peer.evaluate(
        `__import__("nav2_msgs.action").action.ComputePathThroughPoses.Goal.get_fields_and_field_types()`,
      );
      return fields.goals.includes("Goals") ? { goals: poses } : poses;
    },
    async planThrough(points, more = {}) {
      const goals = await stack.goalsField(points.map((point) => poseAt(point)));
      return await outcome(peer.sendGoal("compute_path_through_poses", THROUGH_POSES, withStart({ goals, ...more })));
    },
    /** Asks again and again, as the tree does. */
    async planUntil(goal, fits) {
      let last;
      await until(
        () => `a plan that fits ${fits}. The last: ${JSON.stringify(last)?.slice(0, 300)}`,
        async () => {
          last = await stack.plan(goal);
          return fits(last);
        },
      );
      return last;
    },
    isValid: async (path) => (await peer.call("is_path_valid", "nav2_msgs/srv/IsPathValid", { path })).is_valid,
    costmapCall: (name, type, request = {}) => peer.call(`global_costmap/${name}`, `nav2_msgs/srv/${type}`, request),
    async costAt({ x, y }) {
      const { metadata, data } = (await stack.costmapCall("get_costmap", "GetCostmap")).map;
      return data[Math.floor(y / metadata.resolution) * metadata.size_x + Math.floor(x / metadata.resolution)];
    },
    untilCost: (point, cost) =>
      until(`cost ${cost} at ${JSON.stringify(point)}`, async () => (await stack.costAt(point)) === cost),
  };
  return stack;
}

/** A scan with returns spread evenly between two angles. */
export const scanOf = (ranges, fromAngle, toAngle) => ({
  header: { frame_id: "laser" },
  angle_min: fromAngle,
  angle_increment: (toAngle - fromAngle) / Math.max(1, ranges.length - 1),
  range_max: 10,
  ranges,
});
