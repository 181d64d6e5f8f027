import { messageOf } from "../../common/input-error.js";
import type { LaserScan } from "../../costmap/types.js";
import type { Pose, Transform } from "../../geometry/types.js";
import type { Replanner } from "../../replanner/replanner.js";
import type { Goal, PlanResult } from "../../replanner/types.js";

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
  readonly goal?: Goal;
  /** The newest scan. */
  readonly scan?: PlacedScan;
  /** The remaining steps of the mission, in words. */
  readonly missionSteps?: readonly string[];
}

/** A path for the robot to follow, or why there is none. */
export type Answer = Pick<PlanEvent, "result" | "planMs" | "pose" | "goal">;

/** Called on the planner's thread, after the path has left. */
export interface PlanObserver {
  onPlan(event: PlanEvent): void;
}

/** An observer for the worker, which imports the module and calls its `createObserver(data, isInputWaiting)`. */
export interface ObserverModule {
  readonly moduleUrl: string;
  readonly data: unknown;
}

/** An observer that fails is dropped with a warning: watching must not stop a robot. */
export async function loadObserver(
  module: ObserverModule | undefined,
  isInputWaiting: () => boolean,
  onWarning: (text: string) => void,
): Promise<PlanObserver> {
  let observer: PlanObserver | undefined;
  const drop = (error: unknown): void => {
    observer = undefined;
    onWarning(`The view has stopped, and planning goes on: ${messageOf(error)}`);
  };
  try {
    if (module) observer = await (await import(module.moduleUrl)).createObserver(module.data, isInputWaiting);
  } catch (error) {
    drop(error);
  }
  return {
    onPlan(event) {
      try {
        observer?.onPlan(event);
      } catch (error) {
        drop(error);
      }
    },
  };
}
