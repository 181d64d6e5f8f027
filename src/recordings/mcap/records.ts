import { crc32 } from "node:zlib";
import { Opcode } from "@mcap/core";
import type { ChunkUnpacker, PackedChunk } from "../compression.js";
import type { Bytes } from "../file-reader.js";
import type { Entry } from "../storage.js";

export const MAGIC_BYTES = 8;
const PREFIX_BYTES = 9;
/** A message's channel, sequence number and two times. */
const MESSAGE_HEADER_BYTES = 22;

export interface McapRecord {
  readonly opcode: number;
  readonly offset: number;
  readonly bodyStart: number;
  /** Past the end of the bytes if the record was cut. */
  readonly end: number;
}

/** A schema and a channel as stored, before they are joined. */
export interface Definitions {
  readonly schemas: Map<number, { name: string; encoding: string; data: Uint8Array }>;
  readonly channels: Map<
    number,
    { schemaId: number; topic: string; messageEncoding: string; metadata: Map<string, string> }
  >;
}

export function recordAt(bytes: Bytes, offset: number): McapRecord {
  const prefix = bytes.subarray(offset, offset + PREFIX_BYTES);
  const bodyStart = offset + PREFIX_BYTES;
  // No record has opcode 0, but a file system may leave zeros where data never reached the disk.
  const length = prefix.length < PREFIX_BYTES || prefix[0] === 0 ? Infinity : readSize(prefix, 1);
  return { opcode: prefix[0], offset, bodyStart, end: bodyStart + length };
}

const readSize = (bytes: Buffer, at: number): number => bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;

/** Reads the fields of one record in order. */
class Fields {
  readonly #body: Buffer;
  offset: number;

  constructor(body: Buffer, offset = 0) {
    this.#body = body;
    this.offset = offset;
  }

  id(): number {
    this.offset += 2;
    return this.#body.readUInt16LE(this.offset - 2);
  }

  bytes(): Buffer {
    const start = this.offset + 4;
    this.offset = start + this.#body.readUInt32LE(this.offset);
    if (this.offset > this.#body.length) throw new Error("a field runs past the end of its record");
    return this.#body.subarray(start, this.offset);
  }

  text(): string {
    return this.bytes().toString();
  }

  textMap(): Map<string, string> {
    const body = this.bytes();
    const [pairs, map] = [new Fields(body), new Map<string, string>()];
    while (pairs.offset < body.length) map.set(pairs.text(), pairs.text());
    return map;
  }
}

export function readDefinition(bytes: Bytes, { opcode, bodyStart, end }: McapRecord, into: Definitions): void {
  if (opcode !== Opcode.SCHEMA && opcode !== Opcode.CHANNEL) return;
  const fields = new Fields(bytes.subarray(bodyStart, end));
  const id = fields.id();
  if (opcode === Opcode.SCHEMA) {
    into.schemas.set(id, { name: fields.text(), encoding: fields.text(), data: Buffer.from(fields.bytes()) });
    return;
  }
  into.channels.set(id, {
    schemaId: fields.id(),
    topic: fields.text(),
    messageEncoding: fields.text(),
    metadata: fields.textMap(),
  });
}

/** The channel and time of a message, without touching its payload. */
export function readMessageHeader(bytes: Bytes, { bodyStart, end }: McapRecord): Omit<Entry, "payload"> {
  if (end - bodyStart < MESSAGE_HEADER_BYTES) throw new Error("a message is shorter than its header");
  const header = bytes.subarray(bodyStart, bodyStart + MESSAGE_HEADER_BYTES);
  return { channelId: header.readUInt16LE(0), timeNs: header.readBigUInt64LE(6) };
}

/** The messages in a run of records. Schemas and channels on the way are added to `definitions`, if given. */
export function* entriesOf(records: Buffer, definitions?: Definitions): Generator<Entry> {
  for (let offset = 0; offset < records.length; ) {
    const record = recordAt(records, offset);
    if (record.end > records.length) throw new Error(`the record ${offset} bytes into it runs past its end`);
    if (record.opcode === Opcode.MESSAGE) {
      const { channelId, timeNs } = readMessageHeader(records, record);
      yield { channelId, timeNs, payload: records.subarray(record.bodyStart + MESSAGE_HEADER_BYTES, record.end) };
    } else if (definitions) readDefinition(records, record, definitions);
    offset = record.end;
  }
}

export function readChunk(file: Bytes, offset: number): PackedChunk & { checksum: number } {
  const { opcode, bodyStart, end } = recordAt(file, offset);
  if (opcode !== Opcode.CHUNK) throw new Error("the index points at something that is no chunk");
  const body = file.subarray(bodyStart, end);
  const fields = new Fields(body, 28);
  const compression = fields.text();
  const packed = body.subarray(fields.offset + 8, fields.offset + 8 + readSize(body, fields.offset));
  return { compression, unpackedBytes: readSize(body, 16), checksum: body.readUInt32LE(24), packed };
}

export function unpackChunk(chunk: ReturnType<typeof readChunk>, unpacker: ChunkUnpacker): Buffer {
  const records = unpacker.unpack(chunk);
  if (chunk.checksum !== 0 && crc32(records) !== chunk.checksum)
    throw new Error("it is corrupt: its checksum is wrong");
  return records;
}
