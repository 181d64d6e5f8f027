import type { OccupancyGrid } from "../costmap/types.js";
import { encode } from "../messages/codec.js";
import { headerOf, poseMessageOf } from "../messages/convert.js";
import { GRID, PATH, POSE, POSE_ARRAY, POSE_WITH_COVARIANCE, TF } from "../messages/types.js";
import { writeGrid } from "../messages/write.js";
import type { Topic } from "../node/bus.js";
import { MemoryBus } from "../node/memory-bus.js";
import { INPUTS } from "../node/names.js";
import { SERVER_NODE } from "../node/nav2/settings/read-settings.js";
import type { RecordedMessage } from "../recordings/types.js";
import { type Delivery, Feed } from "./feed.js";
import type { Setup } from "./setup.js";

/** What still holds from before the window: all of these, or the last of those. */
const KEEP_ALL: readonly Topic[] = [INPUTS.tfStatic, INPUTS.mapUpdates];
const KEEP_LAST_TYPES: readonly string[] = [GRID, POSE, POSE_WITH_COVARIANCE, POSE_ARRAY, PATH];

interface PlayerOptions {
  readonly grid?: OccupancyGrid;
  /** Called once, at the start of the window, to put the node on the bus. */
  readonly onStart: (bus: MemoryBus) => void;
  readonly onWarning: (text: string) => void;
  readonly onNodeWarning: (text: string) => void;
}

/** Plays recorded messages onto a bus that keeps the robot's time. */
export class Player {
  readonly #setup: Setup;
  readonly #options: PlayerOptions;
  readonly #feed: Feed;
  #bus: MemoryBus | undefined;
  #held: Delivery[] = [];
  /** The recorder's time, and the robot's at that moment. */
  #instant = { recorderNs: 0n, robotNs: 0n };
  #nextRecorderNs = 0n;

  constructor(setup: Setup, options: PlayerOptions) {
    this.#setup = setup;
    this.#options = options;
    this.#feed = new Feed(setup, options.onWarning);
  }

  get topics(): string[] {
    return this.#feed.topics;
  }

  /** The recorder's time now, which is between two messages while the node's timers fire. */
  get recorderNs(): bigint {
    const { recorderNs, robotNs } = this.#instant;
    const sinceNs = (this.#bus?.nowNs() ?? robotNs) - robotNs;
    if (sinceNs <= 0n) return recorderNs;
    return sinceNs < this.#nextRecorderNs - recorderNs ? recorderNs + sinceNs : this.#nextRecorderNs;
  }

  play(message: RecordedMessage): void {
    const bus = message.timeNs < this.#setup.range.fromNs ? undefined : this.#started();
    const delivery = this.#feed.take(message);
    if (!delivery) return;
    if (bus) {
      this.#moveTo(bus, message.timeNs);
      bus.deliver(delivery.input.name, delivery.cdr);
    } else this.#hold(delivery);
  }

  /** Lets time run to the end of the window. */
  finish(): void {
    const bus = this.#started();
    this.#moveTo(bus, this.#setup.range.toNs);
    bus.settle();
  }

  #hold(delivery: Delivery): void {
    const { input } = delivery;
    if (KEEP_LAST_TYPES.includes(input.type)) {
      const isReplaced = (held: Topic): boolean =>
        held === input || (input === INPUTS.map && held === INPUTS.mapUpdates);
      this.#held = this.#held.filter((held) => !isReplaced(held.input));
    } else if (!KEEP_ALL.includes(input)) return;
    this.#held.push(delivery);
  }

  #started(): MemoryBus {
    if (this.#bus) return this.#bus;
    const { range, fixed, goals, choices } = this.#setup;
    const { grid, onStart, onNodeWarning } = this.#options;
    const robotNs = this.#feed.clock.at(range.fromNs);
    this.#instant = { recorderNs: range.fromNs, robotNs };
    const bus = new MemoryBus({
      fullName: choices.nav2 ? `/${SERVER_NODE}` : undefined,
      startNs: robotNs,
      onLog: (level, text) => level !== "info" && onNodeWarning(text),
    });
    this.#bus = bus;
    onStart(bus);
    const header = headerOf(choices.globalFrame, robotNs);
    if (fixed.length > 0) bus.deliver(INPUTS.tfStatic.name, encode(TF, { transforms: fixed }));
    if (grid) bus.deliver(INPUTS.map.name, writeGrid(header, grid));
    for (const { input, cdr } of this.#held.splice(0)) bus.deliver(input.name, cdr);
    const poses = goals.map(poseMessageOf);
    if (poses.length === 1) bus.deliver(INPUTS.goal.name, encode(POSE, { header, pose: poses[0] }));
    else if (poses.length > 1) bus.deliver(INPUTS.waypoints.name, encode(POSE_ARRAY, { header, poses }));
    return bus;
  }

  /** Messages recorded at one instant get one replan, even where `/clock` would lump many instants together. */
  #moveTo(bus: MemoryBus, recorderNs: bigint): void {
    if (recorderNs > this.#instant.recorderNs) bus.settle();
    this.#nextRecorderNs = recorderNs;
    const robotNs = this.#feed.clock.at(recorderNs);
    bus.advanceTo(robotNs);
    this.#instant = { recorderNs, robotNs };
  }
}
