import { hasMcapPrefix, McapIndexedReader, Opcode } from "@mcap/core";
import { asBuffer } from "../../common/as-buffer.js";
import type { Warn } from "../../files/warnings.js";
import { ChunkUnpacker, salvageChunk } from "../compression.js";
import type { FileReader } from "../file-reader.js";
import { ros2Channel } from "../ros2-channel.js";
import {
  at,
  type Block,
  type Channel,
  chunkPlace,
  cutShort,
  type Entry,
  type OpenStorage,
  type Storage,
  Survey,
  untilDamage,
} from "../storage.js";
import {
  type Definitions,
  entriesOf,
  MAGIC_BYTES,
  type McapRecord,
  readChunk,
  readDefinition,
  readMessageHeader,
  recordAt,
  unpackChunk,
} from "./records.js";

/** Messages outside any chunk are read in runs of about this size. */
const RUN_BYTES = 2 ** 20;

type Index = Definitions & Omit<Storage, "channels">;

export const open: OpenStorage = async (file, warn) => {
  const unpacker = new ChunkUnpacker(file.name, warn);
  const index = (await readSummary(file, unpacker)) ?? (await new RecordWalk(file, unpacker).run(warn));
  const channels = new Map<number, Channel>();
  for (const [id, { topic: name, schemaId, messageEncoding: encoding, metadata }] of index.channels) {
    const schema = index.schemas.get(schemaId);
    const type = schema?.name ?? "";
    const definition = /^ros[12]msg$/.test(schema?.encoding ?? "")
      ? asBuffer(schema?.data ?? Buffer.alloc(0)).toString()
      : "";
    if (encoding === "ros1") {
      const { ros1Channel } = await import("../ros1/channel.js");
      channels.set(id, ros1Channel({ name, type, definition, latched: metadata.get("latching") === "1" }, warn));
    } else {
      channels.set(
        id,
        await ros2Channel({ name, type, encoding, definition, qos: metadata.get("offered_qos_profiles") }, warn),
      );
    }
  }
  return { channels, counts: index.counts, blocks: index.blocks };
};

const chunkReader = (file: FileReader, offset: number, unpacker: ChunkUnpacker) => () =>
  entriesOf(unpackChunk(readChunk(file, offset), unpacker));

/** The index at the end of the file, if it is there, sound and complete. */
async function readSummary(file: FileReader, unpacker: ChunkUnpacker): Promise<Index | undefined> {
  const readable = {
    size: async () => BigInt(file.length),
    read: async (offset: bigint, size: bigint) => new Uint8Array(file.subarray(Number(offset), Number(offset + size))),
  };
  const summary = await McapIndexedReader.Initialize({ readable }).catch(() => undefined);
  if (!summary?.statistics || summary.chunkIndexes.length === 0) return undefined;
  const channels = new Map(summary.channelsById);
  const schemas = new Map(summary.schemasById);
  const counts = new Map([...summary.statistics.channelMessageCounts].map(([id, count]) => [id, Number(count)]));
  const isDefined = (id: number): boolean => schemas.has(channels.get(id)?.schemaId ?? -1);
  if (counts.size === 0 || ![...counts.keys()].every(isDefined)) return undefined;

  const blocks: Block[] = [];
  for (const chunk of summary.chunkIndexes) {
    const offset = Number(chunk.chunkStartOffset);
    const isIndexed = chunk.messageIndexOffsets.size > 0;
    // A chunk with only definitions in it has times of 0, which must not become the recording's start.
    if (!isIndexed && chunk.messageEndTime === 0n) return undefined;
    at(chunkPlace(offset), () => ChunkUnpacker.check(chunk.compression));
    await unpacker.prepare(chunk.compression);
    blocks.push({
      place: chunkPlace(offset),
      startNs: chunk.messageStartTime,
      endNs: chunk.messageEndTime,
      channelIds: [...(isIndexed ? chunk.messageIndexOffsets : channels).keys()],
      read: chunkReader(file, offset, unpacker),
    });
  }
  return { channels, schemas, counts, blocks };
}

/** Indexes a file by reading it from the start: one that is unchunked, has no summary or was cut short. */
class RecordWalk {
  readonly #file: FileReader;
  readonly #definitions: Definitions = { schemas: new Map(), channels: new Map() };
  readonly #survey = new Survey();
  readonly #unpacker: ChunkUnpacker;
  #loose: { start: number; end: number; entries: Omit<Entry, "payload">[] } | undefined;

  constructor(file: FileReader, unpacker: ChunkUnpacker) {
    this.#file = file;
    this.#unpacker = unpacker;
  }

  async run(warn: Warn): Promise<Index> {
    const file = this.#file;
    const tail = file.subarray(file.length - MAGIC_BYTES, file.length);
    const wasClosed =
      file.length > MAGIC_BYTES && hasMcapPrefix(new DataView(tail.buffer, tail.byteOffset, tail.length));
    file.dropZeroTail();
    let record = recordAt(file, MAGIC_BYTES);
    while (record.end <= file.length && record.opcode !== Opcode.DATA_END && record.opcode !== Opcode.FOOTER) {
      if (record.opcode === Opcode.CHUNK) await this.#addChunk(record.offset);
      else at(`the record at byte ${record.offset}`, () => this.#addRecord(record));
      record = recordAt(file, record.end);
    }
    this.#endRun();
    if (wasClosed && record.end > file.length) throw new Error(`the record at byte ${record.offset} is corrupt`);
    if (record.opcode === Opcode.CHUNK) await this.#addCutChunk(record.offset);
    if (!wasClosed) warn(cutShort(file.name, file.length));
    return { ...this.#definitions, blocks: this.#survey.blocks, counts: this.#survey.counts };
  }

  #addRecord(record: McapRecord): void {
    readDefinition(this.#file, record, this.#definitions);
    if (record.opcode !== Opcode.MESSAGE) return;
    if (this.#loose && record.end - this.#loose.start > RUN_BYTES) this.#endRun();
    this.#loose ??= { start: record.offset, end: record.end, entries: [] };
    this.#loose.end = record.end;
    this.#loose.entries.push(readMessageHeader(this.#file, record));
  }

  #endRun(): void {
    if (this.#loose === undefined) return;
    const { start, end, entries } = this.#loose;
    this.#survey.add(`the records from byte ${start}`, () => entriesOf(this.#file.subarray(start, end)), entries);
    this.#loose = undefined;
  }

  async #addChunk(offset: number): Promise<void> {
    this.#endRun();
    const place = chunkPlace(offset);
    const chunk = at(place, () => readChunk(this.#file, offset));
    await this.#unpacker.prepare(chunk.compression);
    const records = at(place, () => unpackChunk(chunk, this.#unpacker));
    this.#survey.add(place, chunkReader(this.#file, offset, this.#unpacker), entriesOf(records, this.#definitions));
  }

  async #addCutChunk(offset: number): Promise<void> {
    const [chunk] = untilDamage(() => [readChunk(this.#file, offset)]);
    if (chunk === undefined) return;
    const records = await salvageChunk(chunk);
    const entries = [...untilDamage(() => entriesOf(records, this.#definitions))];
    this.#survey.add(chunkPlace(offset), () => entries, entries);
  }
}
