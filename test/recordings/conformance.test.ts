import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { createMcap, openRecording } from "../../src/recordings/index.js";
import { scratchFolder } from "../support/cli.js";
import { mcapBytes } from "./fixtures/mcap.js";
import { pack } from "./fixtures/packers.js";
import { ros1Bytes } from "./fixtures/ros1.js";
import { readAll, type Sample, START_NS, sampleMessages, summarise } from "./fixtures/sample.js";
import { writeDb3 } from "./fixtures/sqlite.js";

type Writer = (folder: string, messages: Sample) => Promise<string>;

/** The name gives nothing away, since formats are recognised by content. */
const bareFile =
  (make: (messages: Sample, path: string) => unknown): Writer =>
  async (folder, messages) => {
    const path = join(folder, "a run #1 100% é?.dat");
    const bytes = await make(messages, path);
    if (bytes) writeFileSync(path, bytes as Uint8Array);
    return path;
  };

/** Twelve files, so that `_10` must come after `_9`. */
const splitBag =
  (extension: string, make: (messages: Sample, path: string) => unknown, hasMetadata = true): Writer =>
  async (folder, messages) => {
    const size = Math.ceil(messages.length / 12);
    const names = Array.from({ length: 12 }, (_, index) => `run_${index}.${extension}`);
    for (const [index, name] of names.entries()) {
      writeFileSync(
        join(folder, name),
        (await make(messages.slice(index * size, (index + 1) * size), join(folder, name))) as Uint8Array,
      );
    }
    const metadata = `rosbag2_bagfile_information:\n  relative_file_paths: [${names.map((name) => `old/${name}`)}]\n`;
    if (hasMetadata) writeFileSync(join(folder, "metadata.yaml"), metadata);
    return folder;
  };

const db3 = (options?) => (messages: Sample, path: string) => writeDb3(path, messages, options);
const packEach = (messages: Sample) => messages.map((message) => ({ ...message, cdr: pack.zstd(message.cdr) }));

const WRITERS: Record<string, Writer> = {
  ...Object.fromEntries([1, 2, 3, 4].map((schema) => [`sqlite3, schema ${schema}`, bareFile(db3({ schema }))])),
  "sqlite3 with rows in its write-ahead log": bareFile(
    (messages, path) => void writeDb3(path, messages, { wal: true }),
  ),
  "sqlite3, split": splitBag("db3", db3()),
  "sqlite3, split, with no metadata": splitBag("db3", db3(), false),
  "sqlite3, each file packed": splitBag("db3.zstd", (messages, path) => pack.zstd(writeDb3(path, messages))),
  "sqlite3, each message packed": splitBag("db3", (messages, path) => writeDb3(path, packEach(messages))),
  ...Object.fromEntries(
    ["none", "zstd", "lz4"].map((compression) => [
      `MCAP, ${compression}`,
      bareFile((messages) => mcapBytes(messages, { compression })),
    ]),
  ),
  "MCAP, unchunked": bareFile((messages) => mcapBytes(messages, { useChunks: false })),
  "MCAP with no summary": bareFile((messages) =>
    mcapBytes(messages, {
      compression: "lz4",
      useStatistics: false,
      useChunkIndex: false,
      repeatChannels: false,
      repeatSchemas: false,
    }),
  ),
  "MCAP with no message index": bareFile((messages) => mcapBytes(messages, { useMessageIndex: false })),
  "MCAP, split, each file packed": splitBag("mcap.zstd", async (messages) => pack.zstd(await mcapBytes(messages))),
  "MCAP, as we write it": bareFile(async (messages, path) => {
    const writer = await createMcap(path);
    for (const message of messages) writer.write(message);
    await writer.finish();
  }),
  ...Object.fromEntries(
    ["none", "lz4", "bz2"].map((compression) => [
      `ROS 1, ${compression}`,
      bareFile((messages) => ros1Bytes(messages, { compression })),
    ]),
  ),
  "ROS 1, gzipped": bareFile((messages) => gzipSync(ros1Bytes(messages))),
  "ROS 1, split": splitBag("bag", (messages) => ros1Bytes(messages), false),
};

const messages = sampleMessages();
const contentsOf = (folder: string) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "base64")]);

describe.each(Object.entries(WRITERS))("%s", (name, write) => {
  it("gives the topics, the times and every message, and leaves its folder as it was", async () => {
    const folder = scratchFolder();
    const path = await write(folder, messages);
    const before = contentsOf(folder);
    const recording = await openRecording(path, { onWarning: expect.fail });
    const read = [];
    for await (const message of recording) read.push(message);
    expect(contentsOf(folder)).toEqual(before);
    recording.close();
    expect(contentsOf(folder)).toEqual(before);

    expect(summarise(read)).toEqual(summarise(messages));
    expect(read.every(({ cdr }) => cdr.byteLength === cdr.buffer.byteLength)).toBe(true);
    expect(recording.topics).toMatchObject([
      { name: "/camera", type: "sensor_msgs/msg/CompressedImage", count: 8, latched: false },
      { name: "/pose", type: "geometry_msgs/msg/PoseStamped", count: 40, latched: false },
      { name: "/scan", type: "sensor_msgs/msg/LaserScan", count: 40, latched: false },
      { name: "/tf_static", type: "tf2_msgs/msg/TFMessage", count: 1, latched: !name.includes("schema 1") },
    ]);
    expect([recording.startNs, recording.endNs]).toEqual([START_NS, messages.at(-1).timeNs]);
  });

  it("filters by topic and time, and sorts what was written out of order", async () => {
    const shuffled = messages.map((message, index) => ({ ...message, timeNs: START_NS + BigInt((index * 37) % 23) }));
    const path = await write(scratchFolder(), shuffled);
    const filter = { topics: ["/scan", "/pose", "/absent"], startNs: START_NS + 3n, endNs: START_NS + 20n };
    const expected = shuffled
      .filter(
        ({ topic, timeNs }) => filter.topics.includes(topic) && timeNs >= filter.startNs && timeNs <= filter.endNs,
      )
      .sort((a, b) => Number(a.timeNs - b.timeNs));
    expect(summarise((await readAll(path, filter)).messages)).toEqual(summarise(expected));
  });
});
