import type { LaserScan, Pose, Transform } from "../costmap/types.js";
import type { Replanner } from "../replanner/replanner.js";
import type { PlanResult } from "../replanner/types.js";

export interface PlacedScan {
  readonly scan: LaserScan;
  readonly sensorToMap: Transform;
}

/** One finished cycle of planning. The replanner is still in the state that it planned on. */
export interface PlanEvent {
  readonly replanner: Replanner;
  /** While an input is missing its status is `waiting`, and its reason says which. */
  readonly result: PlanResult;
  /** The ROS time of the newest input. */
  readonly timeNs: bigint;
  /** Costmap update, repair and path, summed over slices. */
  readonly planMs: number;
  readonly pose?: Pose;
  readonly goal?: Pose;
  /** The newest scan. */
  readonly scan?: PlacedScan;
  /** The remaining steps of the mission, in words. */
  readonly missionSteps?: readonly string[];
}

/** Called on the planner's thread, after the path has left. */
export interface PlanObserver {
  onPlan(event: PlanEvent): void;
}

/** An observer for the worker, which imports the module and calls its `createObserver(data, isInputWaiting)`. */
export interface ObserverModule {
  readonly moduleUrl: string;
  readonly data: unknown;
}
