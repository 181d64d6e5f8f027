import type { Point, Pose } from "../geometry/types.js";
import type { PlanResult } from "../replanner/types.js";
import type { Clearance } from "./clearance.js";

/** One answer of the node. It stands until the next. */
export interface Replan extends PlanResult {
  /** From the start of the recording, by the recorder's clock. */
  readonly seconds: number;
  /** Where the robot was. */
  readonly pose?: Pose;
  readonly goal?: Point;
  /** Absent with no path, and on a map with no obstacle. */
  readonly clearance?: Clearance;
}

/** Something wrong, with its time and place. */
export interface Fault {
  /** From the start of the recording. */
  readonly seconds: number;
  readonly place?: Point;
  /** A sentence that gives the time and the place too. */
  readonly text: string;
}

/** The result of one check on a replay. */
export interface Outcome {
  readonly name: string;
  /** The first fault. Absent if the check passed. */
  readonly failure?: Fault;
}
