import { wrapAngle } from "../../geometry/headings.js";
import { compose, invert, poseOf, yawOf } from "../../geometry/rigid.js";
import { distanceBetween } from "../../geometry/segments.js";
import type { Transform } from "../../geometry/types.js";
import { INPUTS } from "../names.js";
import type { Frames } from "./frames.js";

/** A turn of the belief counts by how far it moves what lies this far from the robot. */
const LEVER_METRES = 2.5;
/** Odometry drifts, so corrections add up to a jump only within this much driving. */
const TRUSTED_METRES = 2;
/** TF spreads a jump over the time between two messages. For this long after one, this share of the distance is another. */
const SETTLING = { seconds: 1.5, share: 0.2 };
/** With no odometry to tell driving from a jump, a robot is taken to be this fast, or twice as fast as it just was. */
const METRES_PER_SECOND = 5;
/** AMCL is silent at rest and speaks after each short stretch, so a long wait excuses no long step. */
const AMCL_SECONDS = 0.4;

/** Where the robot is, by which source, and at which stamp. */
export interface Fix {
  readonly source: string;
  readonly robotToMap: Transform;
  /** 0 if it has none. */
  readonly stampSeconds: number;
}

/** Tells a jump of the localiser from the robot's own motion. */
export class Belief {
  readonly #frames: Frames;
  #last: (Fix & { heardSeconds: number; metresPerSecond: number }) | undefined;
  /** Where the odometry's frame was believed to lie, and the robot's place in it then. */
  #reference: { frame: string; odomToMap: Transform; robotInOdom: Transform } | undefined;
  #jumpedSeconds = -Infinity;

  constructor(frames: Frames) {
    this.#frames = frames;
  }

  get robotToMap(): Transform | undefined {
    return this.#last?.robotToMap;
  }

  forget(): void {
    this.#last = this.#reference = undefined;
    this.#jumpedSeconds = -Infinity;
  }

  /** Takes the robot's newest pose, and returns how many metres the localiser has jumped, if it has. */
  update(fix: Fix): number | undefined {
    const { listener, parameters, global } = this.#frames;
    const last = this.#last;
    const heardSeconds = listener.nowSeconds();
    const stepMetres = last ? distanceBetween(last.robotToMap.translation, fix.robotToMap.translation) : 0;
    const isSame =
      last?.stampSeconds === fix.stampSeconds &&
      stepMetres === 0 &&
      yawOf(last.robotToMap.rotation) === yawOf(fix.robotToMap.rotation);
    if (isSame || parameters.relocalisation_distance === 0) return undefined;
    const isStamped = last !== undefined && last.stampSeconds > 0 && fix.stampSeconds > 0;
    let seconds = Math.max(
      heardSeconds - (last?.heardSeconds ?? heardSeconds),
      isStamped ? fix.stampSeconds - last.stampSeconds : 0,
    );
    if (fix.source === INPUTS.amclPose.name) seconds = Math.min(seconds, AMCL_SECONDS);
    this.#last = { ...fix, heardSeconds, metresPerSecond: stepMetres / seconds || 0 };

    const ancestors = fix.source === "TF" ? listener.buffer.ancestorsOf(parameters.robot_base_frame) : [];
    const odomFrame = ancestors
      .slice(0, Math.max(0, ancestors.indexOf(global)))
      .findLast((frame) => /odom/.test(frame));
    if (odomFrame !== undefined) return this.#checkCorrection(odomFrame, fix, heardSeconds);
    // A static transform or an unstamped pose does not say how long the robot took.
    if (!isStamped || seconds === 0) return undefined;
    const drivenMetres = seconds * Math.max(METRES_PER_SECOND, 2 * last.metresPerSecond);
    return stepMetres > parameters.relocalisation_distance + drivenMetres ? stepMetres : undefined;
  }

  /** What carries a reading to the present belief, if TF at its stamp has the one from before a jump. */
  correctionSince(stampSeconds: number): Transform | undefined {
    const reference = this.#reference;
    if (!reference || !this.#isSettling(this.#frames.listener.nowSeconds())) return undefined;
    const then = this.#odomToMap(reference.frame, stampSeconds);
    return then && compose(reference.odomToMap, invert(then));
  }

  #checkCorrection(frame: string, { robotToMap, stampSeconds }: Fix, nowSeconds: number): number | undefined {
    const odomToMap = this.#odomToMap(frame, stampSeconds);
    if (!odomToMap) return undefined;
    const robotInOdom = compose(invert(odomToMap), robotToMap);
    const reference = this.#reference?.frame === frame ? this.#reference : { frame, odomToMap, robotInOdom };
    const [believed, present] = [compose(reference.odomToMap, robotInOdom), robotToMap].map(poseOf);
    const metres = distanceBetween(believed, present) + LEVER_METRES * Math.abs(wrapAngle(present.yaw - believed.yaw));
    const share = this.#isSettling(nowSeconds) ? SETTLING.share : 1;
    const hasJumped = metres > share * this.#frames.parameters.relocalisation_distance;
    const hasDriven = distanceBetween(reference.robotInOdom.translation, robotInOdom.translation) > TRUSTED_METRES;
    this.#reference = hasJumped || hasDriven ? { frame, odomToMap, robotInOdom } : reference;
    if (hasJumped && share === 1) this.#jumpedSeconds = nowSeconds;
    return hasJumped ? metres : undefined;
  }

  #isSettling(nowSeconds: number): boolean {
    return nowSeconds - this.#jumpedSeconds < SETTLING.seconds;
  }

  #odomToMap(frame: string, stampSeconds: number): Transform | undefined {
    const found = this.#frames.listener.buffer.lookup(this.#frames.global, frame, stampSeconds, Infinity);
    return "problem" in found ? undefined : found.transform;
  }
}
