import { wrapAngle } from "../../geometry/headings.js";
import type { Pose } from "../../geometry/types.js";
import { yawToleranceOf } from "../../parameters/drive.js";
import type { Parameters } from "../../parameters/schema.js";

const TICKS_BETWEEN_PATHS = 1;
/** A robot that stops short of `replan_distance` still gets a path from where it stands, after this many ticks. */
const TICKS_UNTIL_ANY_MOTION = 10;
const LEAST_MOTION_METRES = 0.01;
/** Where the heading matters, a turn counts as the motion of a point this far out. */
const TURN_LEVER_METRES = 2;

/** Decides when motion alone is worth a new path. Poses come at up to hundreds a second, and jitter at rest. */
export class MotionGate {
  #passed: Pose | undefined;
  #ticks = TICKS_UNTIL_ANY_MOTION;

  tick(): void {
    this.#ticks++;
  }

  /** Whether the robot has been found or lost since the last pose that passed. */
  hasFlipped(pose: Pose | undefined): boolean {
    return (pose === undefined) !== (this.#passed === undefined);
  }

  passes(pose: Pose | undefined, parameters: Parameters): boolean {
    const replanMetres = parameters.replan_distance;
    if (pose && this.#passed) {
      const turn = yawToleranceOf(parameters) === Infinity ? 0 : Math.abs(wrapAngle(pose.yaw - this.#passed.yaw));
      const metres = Math.hypot(pose.x - this.#passed.x, pose.y - this.#passed.y) + TURN_LEVER_METRES * turn;
      const enoughMetres =
        this.#ticks >= TICKS_UNTIL_ANY_MOTION ? Math.min(replanMetres, LEAST_MOTION_METRES) : replanMetres;
      if (this.#ticks < TICKS_BETWEEN_PATHS || metres === 0 || metres < enoughMetres) return false;
    } else if (!this.hasFlipped(pose)) return false;
    this.#passed = pose;
    this.#ticks = 0;
    return true;
  }
}
