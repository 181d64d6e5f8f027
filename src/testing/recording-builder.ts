import { checkArgument, isRecord } from "../common/arguments.js";
import { InputError } from "../common/input-error.js";
import type { GridPatch, LaserScan, OccupancyGrid, PointCloud } from "../costmap/types.js";
import { encode } from "../messages/codec.js";
import { headerOf, poseMessageOf } from "../messages/convert.js";
import { CLOUD, GRID, GRID_UPDATE, POSE, SCAN, TF } from "../messages/types.js";
import { createMcap } from "../recordings/mcap/writer.js";
import type { RecordedMessage, RecordedTopic, Recording } from "../recordings/types.js";
import { stampedTransform } from "../replay/frame-tree.js";
import type { FixedTransform, Place } from "../replay/options.js";

/** Not zero, since a stamp of zero means "the latest" to TF. */
const START_NS = 1_000_000_000_000n;
const LATCHED = ["/map", "/tf_static"];

/** Only the shape is checked, since a test may want to record bad values. */
function checkFields(name: string, value: unknown, ...fields: string[]): void {
  const hasAll = isRecord(value) && fields.every((field) => value[field] !== undefined);
  checkArgument(hasAll, `The ${name}`, value, `an object with { ${fields.join(", ")} }`);
}

/** Makes a small recording in code, to replay or to save. Its frames are `map` and `base_link` unless given. */
export class RecordingBuilder {
  readonly #messages: RecordedMessage[] = [];
  #timeNs = START_NS;

  /** Sets the time of the messages that follow. It begins at 0, where the first message should be. */
  at(seconds: number): this {
    if (!(seconds >= 0 && seconds < Infinity))
      throw new InputError(`A message cannot be at ${seconds} s. Count seconds from 0.`);
    this.#timeNs = START_NS + BigInt(Math.round(seconds * 1e9));
    return this;
  }

  /** On `/map`. */
  map(grid: OccupancyGrid, frame = "map"): this {
    checkFields("map", grid, "info", "data");
    return this.#stamped("/map", GRID, frame, { info: grid.info, data: grid.data });
  }

  /** On `/map_updates`. */
  patch(patch: GridPatch, frame = "map"): this {
    checkFields("patch", patch, "width", "height", "data");
    return this.#stamped("/map_updates", GRID_UPDATE, frame, patch);
  }

  /** The robot's, on `/pose`. */
  pose(pose: Place, frame = "map"): this {
    checkFields("pose", pose, "x", "y");
    return this.#stamped("/pose", POSE, frame, { pose: poseMessageOf(pose) });
  }

  /** On `/goal_pose`. */
  goal(goal: Place, frame = "map"): this {
    checkFields("goal", goal, "x", "y");
    return this.#stamped("/goal_pose", POSE, frame, { pose: poseMessageOf(goal) });
  }

  /** On `/scan`. */
  scan(scan: LaserScan, frame = "base_link"): this {
    checkFields("scan", scan, "ranges");
    const angle_max = scan.angle_min + (scan.ranges.length - 1) * scan.angle_increment;
    return this.#stamped("/scan", SCAN, frame, { angle_max, ...scan });
  }

  /** On `/points`. */
  cloud(cloud: PointCloud, frame = "base_link"): this {
    checkFields("cloud", cloud, "fields", "data");
    return this.#stamped("/points", CLOUD, frame, cloud);
  }

  /** A moving transform, on `/tf`. */
  transform(transform: FixedTransform): this {
    checkFields("transform", transform, "parent", "child");
    const header = headerOf(transform.parent, this.#timeNs);
    return this.message("/tf", TF, { transforms: [{ ...stampedTransform(transform), header }] });
  }

  /** On `/tf_static`. */
  staticTransform(transform: FixedTransform): this {
    checkFields("transform", transform, "parent", "child");
    return this.message("/tf_static", TF, { transforms: [stampedTransform(transform)] });
  }

  /** Any standard message, such as `std_msgs/msg/String`. Fields left out take their defaults. */
  message(topic: string, type: string, message: object): this {
    checkArgument(typeof topic === "string", "A topic", topic, 'its name, such as "/scan"');
    this.#messages.push({ topic, type, timeNs: this.#timeNs, cdr: encode(type, message) });
    return this;
  }

  /** Writes an MCAP file. */
  async save(path: string | URL): Promise<void> {
    const recording = this.build();
    const writer = await createMcap(path);
    for (const topic of recording.topics) writer.addTopic(topic);
    for await (const message of recording) await writer.write(message);
    await writer.finish();
  }

  /** @internal */
  build(): Recording {
    const all = this.#messages.toSorted((a, b) => Number(a.timeNs - b.timeNs));
    const topics = new Map<string, RecordedTopic>();
    for (const { topic: name, type } of all) {
      const key = `${name} ${type}`;
      topics.set(key, { name, type, count: (topics.get(key)?.count ?? 0) + 1, latched: LATCHED.includes(name) });
    }
    const messages: Recording["messages"] = async function* ({ topics: wanted, startNs = 0n, endNs } = {}) {
      const names = wanted && new Set(wanted);
      yield* all.filter(
        ({ topic, timeNs }) => names?.has(topic) !== false && timeNs >= startNs && timeNs <= (endNs ?? timeNs),
      );
    };
    return {
      path: "the built recording",
      format: "mcap",
      files: [],
      topics: [...topics.values()].sort((a, b) => (a.name < b.name ? -1 : 1)),
      startNs: all.at(0)?.timeNs ?? 0n,
      endNs: all.at(-1)?.timeNs ?? 0n,
      messages,
      [Symbol.asyncIterator]: () => messages()[Symbol.asyncIterator](),
      close() {},
    };
  }

  #stamped(topic: string, type: string, frame: string, fields: object): this {
    return this.message(topic, type, { ...fields, header: headerOf(frame, this.#timeNs) });
  }
}
