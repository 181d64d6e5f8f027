import type { SpeedScale } from "../../costmap/speed-mask.js";
import { NO_SPEED_LIMIT, speedLimitAt } from "../../costmap/speed-mask.js";
import type { OccupancyGrid } from "../../costmap/types.js";
import type { Point } from "../../geometry/types.js";
import { SPEED_LIMIT } from "../../messages/types.js";
import type { MaskSettings } from "../../parameters/settings.js";
import { OUTPUTS } from "../names.js";
import { GridInput } from "./grids.js";
import type { InputContext } from "./input.js";

const SPEED_CHECK_SECONDS = 0.1;

/** A keepout mask, which goes to the costmap, or a speed mask, which sets the limit where the robot stands. */
export class MaskInput extends GridInput {
  readonly settings: MaskSettings;
  scale: SpeedScale | undefined;
  /** In the global frame. */
  #mask: OccupancyGrid | undefined;
  #isEnabled: boolean;
  #subscription: { topic: string; stop(): void } | undefined;
  readonly #context: InputContext;

  constructor(settings: MaskSettings, context: InputContext) {
    super(settings.speedLimitTopic ? "speed mask" : "keepout mask", context, (grid) => {
      this.#mask = grid;
      this.#sendZones();
    });
    this.settings = settings;
    this.scale = settings.speedScale;
    this.#isEnabled = settings.isEnabled;
    this.#context = context;
  }

  get topic(): string | undefined {
    return this.#subscription?.topic;
  }

  get isMissing(): boolean {
    return this.#isEnabled && !this.#mask;
  }

  override get holdUp(): string | undefined {
    return this.#isEnabled && !this.settings.speedLimitTopic ? super.holdUp : undefined;
  }

  setTopic(topic: string): void {
    if (topic === this.topic) return;
    const stop = this.listen(topic);
    const { isRequired, infoTopic } = this.settings;
    // Once a filter's info has said that there are zones, a plan without them could cross one.
    if (isRequired || infoTopic) this.requiredAs = `a keepout mask on ${this.#context.handle.bus.resolve(topic)}`;
    this.#subscription?.stop();
    this.#subscription = { topic, stop };
  }

  setEnabled(isEnabled: boolean): void {
    this.#isEnabled = isEnabled;
    this.#sendZones();
  }

  /** `locateRobot` gives nothing while no limit should go out. */
  publishSpeedLimit(locateRobot: () => Point | undefined): void {
    const { handle, frames } = this.#context;
    const name = this.settings.speedLimitTopic;
    if (name === undefined) return;
    const publisher = handle.advertise({ ...OUTPUTS.speedLimit, name });
    const codec = handle.bus.codecOf(SPEED_LIMIT);
    let current = { percentage: false, speed_limit: NO_SPEED_LIMIT };
    /** What the controller has heard. One that subscribes late has heard nothing. */
    let heard = current;
    handle.every(SPEED_CHECK_SECONDS, () => {
      const robot = this.#mask && locateRobot();
      if (!this.#mask || !this.scale || !robot) return;
      const limit = this.#isEnabled ? speedLimitAt(this.#mask, this.scale, robot) : NO_SPEED_LIMIT;
      if (limit !== undefined) current = { percentage: this.scale.isPercentage, speed_limit: limit };
      if (!publisher.hasSubscribers()) heard = { ...current, speed_limit: NO_SPEED_LIMIT };
      else if (current.speed_limit !== heard.speed_limit || (limit && current.percentage !== heard.percentage)) {
        publisher.publish(codec.encode({ header: frames.header(), ...current }));
        heard = current;
      }
    });
  }

  #sendZones(): void {
    const { name, speedLimitTopic } = this.settings;
    if (!speedLimitTopic) this.#context.send({ kind: "keepout", name, grid: this.#isEnabled ? this.#mask : undefined });
  }
}
