import { InputError } from "../../common/input-error.js";
import { quote } from "../../common/words.js";
import { checkCloud, checkScan } from "../../costmap/sensing/observation.js";
import type { LaserScan, PointCloud } from "../../costmap/types.js";
import { compose, IDENTITY, invert } from "../../geometry/rigid.js";
import type { Transform } from "../../geometry/types.js";
import { decode } from "../../messages/codec.js";
import { frameName, secondsOf } from "../../messages/convert.js";
import { CLOUD, SCAN } from "../../messages/types.js";
import type { SourceSettings } from "../../parameters/settings.js";
import { isOverdue } from "../../parameters/settings.js";
import type { Topic } from "../bus.js";
import type { Change, Reading } from "../engine/protocol.js";
import { INPUTS } from "../names.js";
import type { Input, InputContext } from "./input.js";
import type { RobotLocator } from "./robot.js";
import { SensorHealth } from "./sensor-health.js";

const MAX_SENSORS_EACH = 16;
const MAX_WAITING = { scans: 50, clouds: 10 };
const MAX_WAIT_SECONDS = 2;
/** An older reading no longer shows what lies around the robot. */
const RECENT_SECONDS = 1;
/** Clouds are large, and only the newest matter. */
const CLOUD_DEPTH = 2;

interface Heard {
  readonly frame: string;
  readonly stampSeconds: number;
  readonly heardSeconds: number;
  readonly reading: Reading;
}

interface Placed {
  readonly change: Change & { kind: "reading" };
  readonly seconds: number;
  /** Where the robot was believed to be. */
  readonly robotToMap: Transform | undefined;
}

export function topicOf({ topic: name, isCloud }: Pick<SourceSettings, "topic" | "isCloud">): Topic {
  return isCloud ? { ...INPUTS.scan, name, type: CLOUD, depth: CLOUD_DEPTH } : { ...INPUTS.scan, name };
}

/** The scans or clouds of one observation source. Each waits until the sensor's pose at its stamp is known. */
export class SensorInput implements Input {
  /** Readings that were used, and those that never got their transform. */
  usedCount = 0;
  droppedCount = 0;
  readonly health = new SensorHealth();
  readonly #name: string;
  readonly #context: InputContext;
  readonly #robot: RobotLocator;
  /** By frame. */
  readonly #newest = new Map<string, Placed>();
  #waiting: Heard[] = [];
  #usedSeconds: number | undefined;

  constructor(name: string, context: InputContext, robot: RobotLocator) {
    this.#name = name;
    this.#context = context;
    this.#robot = robot;
    context.frames.listener.on("jump", () => {
      this.#waiting = [];
      this.#usedSeconds = undefined;
      this.health.restart(context.frames.listener.nowSeconds());
    });
  }

  get source(): SourceSettings {
    return this.#context.settings.sources.find(({ name }) => name === this.#name) as SourceSettings;
  }

  get hasReading(): boolean {
    return this.#newest.size > 0;
  }

  get holdUp(): string | undefined {
    const { source } = this;
    const { frames, handle } = this.#context;
    if (!isOverdue(source, this.#usedSeconds, frames.listener.nowSeconds())) return undefined;
    return `a reading of ${source.name} on ${handle.bus.resolve(source.topic)} within its expected_update_rate`;
  }

  listen(): void {
    const { handle, frames } = this.#context;
    const { isCloud } = this.source;
    handle.subscribe(topicOf(this.source), (cdr) => {
      const message = isCloud ? decode(CLOUD, cdr) : decode(SCAN, cdr);
      const frame = frameName(message.header.frame_id);
      if (frame === "") throw new InputError("Its frame_id is empty. Name the sensor's frame.");
      const reading = checkedReading(message);
      const heardSeconds = frames.listener.nowSeconds();
      this.health.hear(frame, reading, heardSeconds);
      this.#waiting.push({ frame, stampSeconds: secondsOf(message.header.stamp), heardSeconds, reading });
      this.retry();
    });
  }

  check(): string | undefined {
    const { handle, frames } = this.#context;
    const { source } = this;
    const silence = this.health.check(source, handle.bus.resolve(source.topic), frames.listener.nowSeconds());
    return handle.checkType(topicOf(source)) ?? silence;
  }

  retry(): void {
    if (this.#waiting.length === 0) return;
    const nowSeconds = this.#context.frames.listener.nowSeconds();
    const waiting = this.#waiting.splice(0);
    const maxWaiting = MAX_WAITING[this.source.isCloud ? "clouds" : "scans"];
    for (const [index, heard] of waiting.entries()) {
      const waitedSeconds = nowSeconds - heard.heardSeconds;
      // However long the tolerance, a reading that can wait no more makes do with it.
      const isLastChance = waitedSeconds > MAX_WAIT_SECONDS || waiting.length - index > maxWaiting;
      const problem = this.#place(heard, isLastChance ? Infinity : waitedSeconds);
      if (problem === undefined) continue;
      if (!isLastChance) this.#waiting.push(heard);
      else {
        this.droppedCount++;
        const what = this.source.isCloud ? "cloud" : "scan";
        this.#context.handle.warn(
          `Dropped a ${what}, because ${problem}. Publish that transform, on the ${what}'s clock.`,
        );
      }
    }
  }

  /** A new engine must not plan through what each sensor sees now. */
  resend(): void {
    for (const { change } of this.#newest.values()) this.#context.send(change);
  }

  /** The localiser has jumped. What the sensors have just seen moves with the robot, and is sent again. */
  moveWithRobot(robotToMap: Transform): void {
    const nowSeconds = this.#context.frames.listener.nowSeconds();
    for (const [frame, placed] of this.#newest) {
      const isRecent = placed.robotToMap && nowSeconds - placed.seconds <= RECENT_SECONDS;
      if (!isRecent) this.#newest.delete(frame);
      else {
        const change = moved(placed.change, compose(robotToMap, invert(placed.robotToMap)));
        this.#newest.set(frame, { ...placed, change, robotToMap });
      }
    }
    this.resend();
  }

  forgetPlacement(): void {
    this.#newest.clear();
  }

  /** Sends a reading to the engine, or returns what is missing for that. */
  #place({ frame, stampSeconds, reading }: Heard, waitedSeconds: number): string | undefined {
    const { name, sensorFrame, options } = this.source;
    const found = this.#robot.locateSensor(frame, stampSeconds, waitedSeconds);
    if ("problem" in found) return found.problem;
    const eye = sensorFrame ? this.#robot.locateSensor(frameName(sensorFrame), stampSeconds, waitedSeconds) : found;
    if ("problem" in eye) return eye.problem;
    const change: Placed["change"] = {
      kind: "reading",
      sensor: `${name} in ${quote(frame)}`,
      reading,
      sensorToMap: found.transform,
      options: sensorFrame ? { ...options, origin: eye.transform.translation } : options,
    };
    const seconds = this.#context.frames.listener.nowSeconds();
    const correction = this.#robot.belief.correctionSince(stampSeconds);
    const placed = {
      change: correction ? moved(change, correction) : change,
      seconds,
      robotToMap: this.#robot.belief.robotToMap,
    };
    if (this.#newest.size < MAX_SENSORS_EACH || this.#newest.has(frame)) this.#newest.set(frame, placed);
    if ("scan" in reading) this.health.notePlacement(frame, reading.scan, found.transform, options);
    this.usedCount++;
    this.#usedSeconds = seconds;
    this.#context.send(placed.change);
    return undefined;
  }
}

/** Only what the costmap reads crosses to the engine's thread. */
function checkedReading(message: LaserScan | PointCloud): Reading {
  if (!("ranges" in message)) {
    checkCloud(message);
    return { cloud: message };
  }
  checkScan(message);
  const { angle_min, angle_increment, range_min, range_max, ranges } = message;
  return { scan: { angle_min, angle_increment, range_min, range_max, ranges } };
}

function moved(change: Placed["change"], by: Transform): Placed["change"] {
  const { origin } = change.options;
  const options = origin
    ? { ...change.options, origin: compose(by, { ...IDENTITY, translation: origin }).translation }
    : change.options;
  return { ...change, sensorToMap: compose(by, change.sensorToMap), options };
}
