import type { MessageHeader, PoseStamped } from "../../../messages/types.js";
import type { Action } from "../../action.js";

/** The goal of either action, in any distro's layout. */
export interface GoalMessage {
  readonly goal?: PoseStamped;
  readonly viapoints?: readonly PoseStamped[];
  readonly goals?: readonly PoseStamped[] | { readonly header: MessageHeader; readonly goals: readonly PoseStamped[] };
  readonly start: PoseStamped;
  readonly planner_id: string;
  readonly use_start: boolean;
}

export interface PlanActionType extends Action {
  readonly firstErrorCode: number;
}

export const TO_POSE: PlanActionType = {
  name: "compute_path_to_pose",
  type: "nav2_msgs/action/ComputePathToPose",
  firstErrorCode: 200,
};

export const THROUGH_POSES: PlanActionType = {
  name: "compute_path_through_poses",
  type: "nav2_msgs/action/ComputePathThroughPoses",
  firstErrorCode: 300,
};

/** The poses to reach, in order. */
export function goalsOf({ goal, viapoints = [], goals = [] }: GoalMessage): readonly PoseStamped[] {
  if (goal) return [...viapoints, goal];
  if (!("header" in goals)) return goals;
  // The list's header stands in for what a pose's own leaves out.
  return goals.goals.map(({ header: { frame_id, stamp }, pose }) => ({
    header: {
      frame_id: frame_id || goals.header.frame_id,
      stamp: stamp.sec || stamp.nanosec ? stamp : goals.header.stamp,
    },
    pose,
  }));
}
