import { encode } from "../messages/codec.js";
import { frameName, headerOf, nanosecondsOf } from "../messages/convert.js";
import { readTransforms } from "../messages/read.js";
import { CLOUD, POSE, SCAN, TF, type TransformStamped } from "../messages/types.js";
import type { Topic } from "../node/bus.js";
import { INPUTS } from "../node/names.js";
import type { RecordedMessage } from "../recordings/types.js";
import { areOnOneClock, RobotClock } from "./clock.js";
import { readStampNs, stampBarePose, withStamp } from "./headers.js";
import { CLOCK_INPUT } from "./routes.js";
import type { Setup } from "./setup.js";
import { secondsBetween } from "./time-range.js";
import { BARE_POSE, POSE_TYPES } from "./topic-kinds.js";

/** A message for one of the node's topics. */
export interface Delivery {
  readonly input: Topic;
  readonly cdr: Uint8Array;
}

/** Turns recorded messages into the node's inputs, all on one clock. */
export class Feed {
  readonly clock: RobotClock;
  readonly #setup: Setup;
  readonly #warn: (text: string) => void;
  readonly #inputs = new Map<string, Map<string, Topic>>();
  readonly #restamped = new Set<string>();

  constructor(setup: Setup, warn: (text: string) => void) {
    this.#setup = setup;
    this.#warn = warn;
    this.clock = new RobotClock(setup.clock);
    for (const [{ name, type }, input] of setup.routes) {
      this.#inputs.set(name, (this.#inputs.get(name) ?? new Map()).set(type, input));
    }
  }

  get topics(): string[] {
    return [...this.#inputs.keys()];
  }

  /** Nothing for a message of another type on a topic that is used. */
  take(message: RecordedMessage): Delivery | undefined {
    const input = this.#inputs.get(message.topic)?.get(message.type);
    if (!input) return undefined;
    try {
      return { input, cdr: this.#translate(message, input) };
    } catch {
      // The node warns of a damaged message, as it does live.
      return { input, cdr: message.cdr };
    }
  }

  #translate(message: RecordedMessage, input: Topic): Uint8Array {
    const { topic, type, timeNs, cdr } = message;
    if (type === TF) return this.#translateTransforms(message, input === INPUTS.tfStatic);
    if (type === BARE_POSE) {
      const header = headerOf(this.#setup.choices.globalFrame, this.clock.at(timeNs));
      return encode(POSE, stampBarePose(cdr, header));
    }
    const isTimed =
      input === CLOCK_INPUT || type === SCAN || type === CLOUD || (POSE_TYPES.includes(type) && input !== INPUTS.goal);
    const stampNs = isTimed ? readStampNs(cdr) : undefined;
    if (stampNs === undefined) return cdr;
    this.clock.hear(input === CLOCK_INPUT ? "clock" : "topic", topic, timeNs, stampNs);
    // A pose's stamp matters only for placing scans, and the node takes a stamp of 0 as the latest time.
    const { scans, clouds } = this.#setup.choices;
    const mustAgree = input !== CLOCK_INPUT && stampNs !== 0n && scans.length + clouds.length > 0;
    return mustAgree && this.#isOnAnotherClock(topic, timeNs, stampNs) ? withStamp(cdr, this.clock.at(timeNs)) : cdr;
  }

  #translateTransforms({ timeNs, cdr }: RecordedMessage, isStatic: boolean): Uint8Array {
    const { cutLinks, neededLinks } = this.#setup;
    const transforms: TransformStamped[] = [];
    let isChanged = false;
    for (const link of readTransforms(cdr)) {
      const child = frameName(link.child_frame_id);
      if (cutLinks.has(child)) {
        isChanged = true;
        continue;
      }
      transforms.push(link);
      if (isStatic || !neededLinks.has(child)) continue;
      const { frame_id, stamp } = link.header;
      const stampNs = nanosecondsOf(stamp);
      this.clock.hear("link", child, timeNs, stampNs);
      if (!this.#isOnAnotherClock(`${frameName(frame_id)} → ${child}`, timeNs, stampNs)) continue;
      transforms[transforms.length - 1] = { ...link, header: headerOf(frame_id, this.clock.at(timeNs)) };
      isChanged = true;
    }
    return isChanged ? encode(TF, { transforms }) : cdr;
  }

  #isOnAnotherClock(source: string, recorderNs: bigint, stampNs: bigint): boolean {
    const nowNs = this.clock.at(recorderNs);
    if (areOnOneClock(stampNs, nowNs)) return false;
    if (!this.#restamped.has(source)) {
      const seconds = Math.round(secondsBetween(nowNs, stampNs));
      const gap = `${Math.abs(seconds)} s ${seconds > 0 ? "ahead of" : "behind"}`;
      this.#warn(
        `${source} is stamped ${gap} the robot's time. Its time of arrival is used instead, which a live node would not do.`,
      );
    }
    this.#restamped.add(source);
    return true;
  }
}
