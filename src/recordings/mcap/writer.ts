import { checkArgument } from "../../common/arguments.js";
import { InputError } from "../../common/input-error.js";
import { AtomicFile, type OutputOptions } from "../../files/output.js";
import { pathOf } from "../../files/path.js";
import { loadZstd } from "../compression.js";
import type { RecordedMessage, RecordedTopic } from "../types.js";

export type TopicToWrite = Pick<RecordedTopic, "name" | "type" | "definition"> & { readonly latched?: boolean };

/** Writes ROS 2 messages to an MCAP file, which appears whole at `finish` or not at all. */
export interface RecordingWriter {
  /** Needed only for a latched topic, a type that is not standard, or a topic that may stay empty. */
  addTopic(topic: TopicToWrite): void;
  /** Await it to hold no more than a chunk in memory. A failure also rejects `finish`. */
  write(message: RecordedMessage): Promise<void>;
  /** Writes the index, and gives the file its name. */
  finish(): Promise<void>;
  /** Leaves no file. Does nothing after `finish`, so it suits a `finally`. */
  discard(): void;
}

/** In the numeric form that rosbag2 has written since Foxy. */
function qosProfile(latched: boolean): string {
  const forever = "{ sec: 9223372036, nsec: 854775807 }";
  return `- history: 1
  depth: 10
  reliability: 1
  durability: ${latched ? 1 : 2}
  deadline: ${forever}
  lifespan: ${forever}
  liveliness: 1
  liveliness_lease_duration: ${forever}
  avoid_ros_namespace_conventions: false`;
}

/** Starts an MCAP file with zstd chunks and message definitions, laid out as rosbag2 does. */
export async function createMcap(givenPath: string | URL, options: OutputOptions = {}): Promise<RecordingWriter> {
  const path = pathOf(givenPath);
  const [{ McapWriter }, { definitionText, isKnownType }, zstd] = await Promise.all([
    import("@mcap/core"),
    import("../../messages/definitions.js"),
    loadZstd(),
  ]);
  const file = new AtomicFile(path, options);
  let position = 0n;
  const write = async (bytes: Uint8Array): Promise<void> => {
    file.write(bytes);
    position += BigInt(bytes.length);
  };
  const mcap = new McapWriter({
    writable: { write, position: () => position },
    compressChunk: (records) => ({ compression: "zstd", compressedData: zstd.compress(records) }),
  });

  // The library allows one call at a time, and the caller need not know that.
  let queue = mcap.start({ profile: "ros2", library: "wayfront" });
  const enqueue = (step: () => Promise<void>): Promise<void> => {
    queue = queue.then(step);
    queue.catch(() => file.discard());
    return queue;
  };
  const schemaIds = new Map<string, number>();
  const channels = new Map<string, { id: number; sequence: number }>();
  const channelFor = async ({ name, type, definition, latched }: TopicToWrite) => {
    checkArgument(typeof name === "string", "A topic", name, 'its name, such as "/scan"');
    checkArgument(typeof type === "string", "type", type, 'its name, such as "sensor_msgs/msg/LaserScan"');
    const known = channels.get(`${name} ${type}`);
    if (known !== undefined) return known;
    const data = Buffer.from(definition ?? (isKnownType(type) ? definitionText(type) : ""));
    const schemaId = schemaIds.get(type) ?? (await mcap.registerSchema({ name: type, encoding: "ros2msg", data }));
    schemaIds.set(type, schemaId);
    const metadata = new Map([["offered_qos_profiles", qosProfile(latched ?? name.endsWith("/tf_static"))]]);
    const channel = {
      id: await mcap.registerChannel({ topic: name, messageEncoding: "cdr", schemaId, metadata }),
      sequence: 0,
    };
    channels.set(`${name} ${type}`, channel);
    return channel;
  };

  return {
    addTopic: (topic) => void enqueue(async () => void (await channelFor({ ...topic }))),
    write: (message) => {
      const { topic, type, timeNs, cdr } = { ...message };
      return enqueue(async () => {
        checkArgument(typeof timeNs === "bigint", "timeNs", timeNs, "nanoseconds as a bigint, such as 1_500_000_000n");
        checkArgument(ArrayBuffer.isView(cdr), "cdr", cdr, "bytes, such as encodeMessage(type, fields) gives");
        if (timeNs < 0n) throw new InputError(`Cannot write ${path}: a message on ${topic} has a negative time.`);
        const channel = await channelFor({ name: topic, type });
        await mcap.addMessage({
          channelId: channel.id,
          sequence: channel.sequence++,
          logTime: timeNs,
          publishTime: timeNs,
          data: cdr,
        });
      });
    },
    finish: () => enqueue(() => mcap.end().then(() => file.commit())),
    discard: () => file.discard(),
  };
}
