import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import Database from "libsql";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { InputError } from "../../src/recordings/index.js";
import { scratchFolder } from "../support/cli.js";
import { damaged, FUZZ } from "../support/damage.js";
import { saved } from "../support/saved.js";
import { mcapBytes } from "./fixtures/mcap.js";
import { pack } from "./fixtures/packers.js";
import { ros1Bytes } from "./fixtures/ros1.js";
import { readAll, sampleMessages, summarise } from "./fixtures/sample.js";
import { writeDb3 } from "./fixtures/sqlite.js";

const messages = sampleMessages();
const db3Bytes = (sample = messages) => writeDb3(join(scratchFolder(), "source"), sample);

async function refusal(path: string) {
  const error = await readAll(path).then(
    () => expect.fail("It was read."),
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(path);
  return error.message;
}

describe("a recording cut short", () => {
  /** Stamps of whole seconds make each message's bytes unique, so a search finds where it ends in a plain file. */
  const wholeWithin = (bytes: Buffer) => messages.filter(({ cdr }) => bytes.includes(Buffer.from(cdr)));

  it.each([true, false])("gives exactly the whole messages of an MCAP file (chunked: %s)", async (useChunks) => {
    const bytes = await mcapBytes(messages, { useChunks });
    const folder = scratchFolder();
    for (let length = 9; length < bytes.length; length += length < 600 ? 37 : 1013) {
      const cut = bytes.subarray(0, length);
      const read = await readAll(saved(cut, "run.mcap", folder));
      expect(summarise(read.messages)).toEqual(summarise(wholeWithin(cut)));
      expect(read.recording.topics.reduce((sum, { count }) => sum + count, 0)).toBe(read.messages.length);
      expect(read.warnings).toEqual([expect.stringContaining(`cut short at byte ${length}`)]);
    }
  });

  const long = sampleMessages({ steps: 200, imageBytes: 30_000 });
  it.each<[string, () => any, number]>([
    ["MCAP, zstd", () => mcapBytes(long, { compression: "zstd" }), 0.05],
    ["MCAP, lz4", () => mcapBytes(long, { compression: "lz4" }), 0.05],
    ["MCAP in one zstd chunk", () => mcapBytes(long, { compression: "zstd", chunkSize: 1e9 }), 0.15],
    ["MCAP in one lz4 chunk", () => mcapBytes(long, { compression: "lz4", chunkSize: 1e9 }), 0.03],
    ["a zstd file", async () => pack.zstd(await mcapBytes(long)), 0.15],
    ["a gzip file", () => gzipSync(ros1Bytes(long)), 0.05],
    ["ROS 1", () => ros1Bytes(long), 0.03],
    ["ROS 1, lz4", () => ros1Bytes(long, { compression: "lz4" }), 0.03],
    ["sqlite3", () => db3Bytes(long), 0.05],
  ])("gives the start of %s, with a warning", async (_, make, mostLost) => {
    const bytes = await make();
    for (const fraction of [0.3, 0.6, 0.9]) {
      const read = await readAll(saved(bytes.subarray(0, Math.floor(fraction * bytes.length))));
      // SQLite spreads a large message over pages, so one may be lost while later small ones survive.
      const times = new Set(read.messages.map(({ topic, timeNs }) => topic + timeNs));
      const expected = long.filter(
        ({ topic, timeNs }, index) => index < (fraction - mostLost) * long.length || times.has(topic + timeNs),
      );
      expect(summarise(read.messages)).toEqual(summarise(expected));
      expect(read.warnings.join()).toMatch(/run\.dat was cut short/);
    }
  });

  it("warns of an SQLite file that lost only part of its last page", async () => {
    const read = await readAll(saved(db3Bytes().subarray(0, -100)));
    expect(summarise(messages)).toEqual(expect.arrayContaining(summarise(read.messages)));
    expect(read.warnings).toEqual([expect.stringContaining("cut short")]);
  });

  it.each(["none", "lz4", "bz2"])("gives all of a ROS 1 bag that was never closed (%s)", async (compression) => {
    const read = await readAll(saved(ros1Bytes(messages, { compression, active: true })));
    expect(summarise(read.messages)).toEqual(summarise(messages));
    expect(read.warnings).toHaveLength(1);
  });

  it.each<[string, () => any]>([
    ["MCAP", () => mcapBytes(messages)],
    ["MCAP, zstd", () => mcapBytes(messages, { compression: "zstd" })],
    ["ROS 1", () => ros1Bytes(messages, { active: true })],
  ])("stops at the zeros that a file system leaves in place of lost data (%s)", async (_, make) => {
    const bytes = await make();
    const read = await readAll(saved(bytes.fill(0, bytes.length >> 1)));
    expect(read.messages.length).toBeGreaterThan(20);
    expect(summarise(read.messages)).toEqual(summarise(messages.slice(0, read.messages.length)));
  });

  it.each(["", "SQLite format 3\0", "\0".repeat(99_999)])(
    "reads splits with a stub and half-written metadata (%#)",
    async (stub) => {
      const folder = scratchFolder();
      saved(await mcapBytes(messages), "run_0.mcap", folder);
      saved(stub, "run_1.mcap", folder);
      saved("rosbag2_bagfile_information:\n  relative_file_paths: [", "metadata.yaml", folder);
      const read = await readAll(folder);
      expect(read.messages).toHaveLength(messages.length);
      expect(read.warnings).toEqual([
        expect.stringMatching(/metadata.yaml is damaged/),
        expect.stringMatching(/run_1.mcap is empty/),
      ]);
    },
  );
});

describe("a chunk whose size field is wrong", () => {
  async function expectWhole(bytes: Buffer, fieldOffset: number) {
    const size = bytes.readUInt32LE(fieldOffset);
    for (const wrong of [0, 1, size - 1, 2 * size]) {
      bytes.writeUInt32LE(wrong, fieldOffset);
      const read = await readAll(saved(bytes));
      expect(summarise(read.messages)).toEqual(summarise(messages));
      expect(read.warnings).toEqual([expect.stringContaining("size field is wrong")]);
    }
  }

  it.each(["none", "lz4", "bz2"])("is read whole from a ROS 1 bag (%s)", (compression) => {
    const bytes = ros1Bytes(messages, { compression });
    return expectWhole(bytes, bytes.indexOf("size=") + "size=".length);
  });

  it.each([undefined, "lz4", "zstd"])("is read whole from an MCAP file (%s)", async (compression) => {
    const bytes = await mcapBytes(messages, { compression });
    const firstChunk = 8 + 9 + bytes.readUInt32LE(9);
    await expectWhole(bytes, firstChunk + 9 + 16);
  });
});

it("reads splits that are numbered first and dated last, and tells two such runs apart", async () => {
  const folder = scratchFolder();
  for (let split = 0; split < 12; split++) {
    const part = messages.slice(3 * split, 3 * split + 3);
    saved(await mcapBytes(part), `${split}_my_run_2026_03_0${split < 6 ? 1 : 2}-10_${10 + split}_00.mcap`, folder);
  }
  expect(summarise((await readAll(folder)).messages)).toEqual(summarise(messages.slice(0, 36)));
  saved(await mcapBytes(messages), "0_my_run_2026_04_01-10_00_00.mcap", folder);
  expect(await refusal(folder)).toMatch(/several recordings/);
});

describe("a file that cannot be read", () => {
  const corrupt = (bytes: Buffer) => bytes.fill(0x55, bytes.length >> 1, (bytes.length >> 1) + 400);
  const sixtyGiBOfZeros = Buffer.concat([
    Buffer.from("28b52ffd0058", "hex"),
    Buffer.alloc(2_000_000, Buffer.from("02001000", "hex")),
  ]);

  it.each<[string, () => any, RegExp]>([
    ["text", () => "hello\n", /not a recording.*Name a rosbag2 folder/],
    ["nothing", () => "", /is empty/],
    ["a Git LFS pointer", () => "version https://git-lfs.github.com/spec/v1\n", /git lfs pull/],
    ["gzipped text", () => gzipSync("hello"), /not a recording/],
    ["an old ROS 1 bag", () => "#ROSBAG V1.2\n", /version 2\.0/],
    [
      "an unknown MCAP compression",
      () => mcapBytes(messages, { label: "xz" }),
      /chunk at byte \d+.*"xz", is none of zstd, lz4/,
    ],
    ["an unknown ROS 1 compression", () => ros1Bytes(messages, { label: "xz" }), /chunk at byte \d+.*"xz"/],
    [
      "a corrupt plain chunk",
      async () => corrupt(await mcapBytes(messages)),
      /chunk at byte \d+.*checksum.*mcap recover/,
    ],
    [
      "a corrupt zstd chunk",
      async () => corrupt(await mcapBytes(messages, { compression: "zstd" })),
      /chunk at byte \d+.*corrupt/,
    ],
    [
      "a corrupt bz2 chunk",
      () => corrupt(ros1Bytes(messages, { compression: "bz2" })),
      /chunk at byte \d+.*corrupt.*rosbag reindex/,
    ],
    ["a zstd file that unpacks without end", () => sixtyGiBOfZeros, /past the limit/],
    [
      "a zstd message that does",
      () => db3Bytes([{ ...messages[0], cdr: sixtyGiBOfZeros }]),
      /rows from 1 to 1.*limit of 1 GiB/,
    ],
  ])("names the cause for %s", async (_, make, message) => {
    expect(await refusal(saved(await make()))).toMatch(message);
  });

  it("refuses a chunk that claims more than the limit", async () => {
    const bytes = await mcapBytes(messages, { compression: "zstd" });
    bytes.writeBigUInt64LE(2n ** 40n, bytes.indexOf("zstd") - 16);
    expect(await refusal(saved(bytes))).toMatch(/claims 1 TiB, over the limit of 1 GiB/);
  });

  it("reads a sound lz4 file after a corrupt one", async () => {
    const bytes = await mcapBytes(messages, { compression: "lz4" });
    await refusal(saved(corrupt(Buffer.from(bytes))));
    expect((await readAll(saved(bytes))).messages).toHaveLength(messages.length);
  });

  it("leaves the process's crash handling alone after bz2", async () => {
    await readAll(saved(ros1Bytes(messages, { compression: "bz2" })));
    const handlers = [...process.listeners("uncaughtException"), ...process.listeners("unhandledRejection")];
    expect(handlers.filter((handler) => /ExitStatus|abort\(/.test(String(handler)))).toEqual([]);
  });

  it("tells another database from a bag", async () => {
    const path = join(scratchFolder(), "shop.db");
    new Database(path).exec("CREATE TABLE orders(id)");
    expect(await refusal(path)).toMatch(/SQLite database, but no bag/);
  });

  it("names what is wrong with a folder", async () => {
    const folder = scratchFolder();
    expect(await refusal(join(folder, "absent"))).toMatch(/no such file/);
    expect(await refusal(folder)).toMatch(/holds no \.db3/);
    for (const name of ["monday.mcap", "tuesday.mcap"]) saved(await mcapBytes(messages), name, folder);
    expect(await refusal(folder)).toMatch(/several recordings/);
    const describeAs = (lines: string) => saved(`rosbag2_bagfile_information:\n${lines}`, "metadata.yaml", folder);
    describeAs("  relative_file_paths: [gone.mcap]");
    expect(await refusal(folder)).toMatch(/lists gone.mcap, which the folder lacks/);
    describeAs("  relative_file_paths: [monday.mcap]\n  compression_format: snappy");
    expect(await refusal(folder)).toMatch(/metadata.yaml:3: The compression "snappy" is unknown/);
    const metadata = describeAs("  relative_file_paths: [monday.mcap, gone.mcap]");
    expect((await readAll(metadata)).warnings).toEqual([expect.stringMatching(/1 of its 2 files/)]);
  });

  it("removes its unpacked copy, whether or not it could be read", async () => {
    const [good, bad] = [await mcapBytes(messages), await mcapBytes(messages, { label: "xz" })].map((bytes) =>
      saved(pack.zstd(bytes)),
    );
    const temporary = join(scratchFolder(), "tmp");
    mkdirSync(temporary);
    vi.stubEnv("TMPDIR", temporary);
    onTestFinished(() => void vi.unstubAllEnvs());
    await readAll(good);
    await refusal(bad);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it("lists a channel that is not CDR, and says that it skips its messages", async () => {
    const read = await readAll(saved(await mcapBytes(messages.slice(0, 1), { encoding: "protobuf" })));
    expect([read.recording.topics.length, read.messages.length]).toEqual([1, 0]);
    expect(read.warnings).toEqual([expect.stringMatching(/\/tf_static are skipped.*protobuf/)]);
  });
});

describe("damaged bytes give messages or an InputError, and nothing else", () => {
  const few = sampleMessages({ steps: 12, imageBytes: 700 });
  const scan = (step: number) => `FLASER 3 1 2 3 ${step} 0 0 0 0 0 ${step} host ${step}\n`;
  it.each<[string, () => any]>([
    ["MCAP", () => mcapBytes(few, { chunkSize: 900 })],
    ["MCAP, zstd", () => mcapBytes(few, { chunkSize: 900, compression: "zstd" })],
    ["MCAP, unchunked", () => mcapBytes(few, { useChunks: false })],
    ["a zstd file", async () => pack.zstd(await mcapBytes(few))],
    ["ROS 1", () => ros1Bytes(few)],
    ["ROS 1, lz4", () => ros1Bytes(few, { compression: "lz4" })],
    ["sqlite3", () => db3Bytes(few)],
    ["CARMEN", () => Buffer.from(`PARAM robot_frontlaser_offset 0.1\n${[1, 2, 3].map(scan).join("")}`)],
  ])("%s", async (_, make) => {
    const folder = scratchFolder();
    const holds = async (bytes) => {
      const path = saved(bytes, "run.dat", folder);
      const outcome = await readAll(path).catch((error) => error);
      if (outcome instanceof Error)
        return outcome instanceof InputError && outcome.message.includes(path) && !(outcome.cause instanceof TypeError);
      return outcome.messages.every(({ cdr, timeNs }) => cdr instanceof Uint8Array && typeof timeNs === "bigint");
    };
    await fc.assert(fc.asyncProperty(damaged(await make()), holds), FUZZ);
  });
});
