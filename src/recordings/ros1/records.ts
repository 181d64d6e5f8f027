import type { PackedChunk } from "../compression.js";
import type { Bytes } from "../file-reader.js";
import type { Entry } from "../storage.js";
import type { Connection } from "./channel.js";

export const Op = { message: 2, bagHeader: 3, chunk: 5, chunkInfo: 6, connection: 7 } as const;
const EQUALS = 61;

/** The `name=value` fields that head every record. They are looked up in place, since most records are messages. */
export class Fields {
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  byte(name: string): number {
    return this.#bytes.readUInt8(this.#require(name));
  }

  uint32(name: string): number {
    return this.#bytes.readUInt32LE(this.#require(name));
  }

  uint64(name: string): number {
    return Number(this.#bytes.readBigUInt64LE(this.#require(name)));
  }

  timeNs(name: string): bigint {
    const at = this.#require(name);
    return BigInt(this.#bytes.readUInt32LE(at)) * 1_000_000_000n + BigInt(this.#bytes.readUInt32LE(at + 4));
  }

  /** Empty if the field is absent. */
  text(name: string): string {
    const at = this.#find(name);
    if (at < 0) return "";
    const fieldStart = at - name.length - 1;
    return this.#bytes.toString("utf8", at, fieldStart + this.#bytes.readUInt32LE(fieldStart - 4));
  }

  #require(name: string): number {
    const at = this.#find(name);
    if (at < 0) throw new Error(`a record lacks its "${name}" field`);
    return at;
  }

  #find(name: string): number {
    const bytes = this.#bytes;
    for (let start = 4; start <= bytes.length; start += 4 + bytes.readUInt32LE(start - 4)) {
      let matched = 0;
      while (matched < name.length && bytes[start + matched] === name.charCodeAt(matched)) matched++;
      if (matched === name.length && bytes[start + matched] === EQUALS) return start + matched + 1;
    }
    return -1;
  }
}

export interface BagRecord {
  readonly op: number;
  readonly fields: Fields;
  readonly dataStart: number;
  /** Past the end of the bytes if the record's data was cut. */
  readonly end: number;
}

/** Nothing if the record's header is cut, or is the zeros that a file system leaves for data that never reached it. */
export function recordAt(bytes: Bytes, offset: number): BagRecord | undefined {
  if (offset + 4 > bytes.length) return undefined;
  const headerBytes = bytes.subarray(offset, offset + 4).readUInt32LE(0);
  const dataStart = offset + headerBytes + 8;
  if (headerBytes === 0 || dataStart > bytes.length) return undefined;
  const header = bytes.subarray(offset + 4, dataStart);
  const fields = new Fields(header.subarray(0, headerBytes));
  return { op: fields.byte("op"), fields, dataStart, end: dataStart + header.readUInt32LE(headerBytes) };
}

export function wholeRecordAt(bytes: Bytes, offset: number): BagRecord {
  const record = recordAt(bytes, offset);
  if (record === undefined || record.end > bytes.length) throw new Error("a record runs past its end");
  return record;
}

export function readConnection(bytes: Bytes, record: BagRecord, into: Map<number, Connection>): void {
  const details = new Fields(bytes.subarray(record.dataStart, record.end));
  into.set(record.fields.uint32("conn"), {
    name: record.fields.text("topic"),
    type: details.text("type"),
    definition: details.text("message_definition"),
    latched: details.text("latching") === "1",
  });
}

export function readChunk(file: Bytes, { op, fields, dataStart, end }: BagRecord): PackedChunk {
  if (op !== Op.chunk) throw new Error("the index points at something that is no chunk");
  return {
    compression: fields.text("compression"),
    unpackedBytes: fields.uint32("size"),
    packed: file.subarray(dataStart, end),
  };
}

/** The messages of an unpacked chunk. Connections on the way are added to `connections`, if given. */
export function* entriesOf(records: Buffer, connections?: Map<number, Connection>): Generator<Entry> {
  for (let offset = 0; offset < records.length; ) {
    const record = wholeRecordAt(records, offset);
    const { op, fields, dataStart, end } = record;
    if (op === Op.message) {
      yield {
        channelId: fields.uint32("conn"),
        timeNs: fields.timeNs("time"),
        payload: records.subarray(dataStart, end),
      };
    } else if (op !== Op.connection) throw new Error(`it holds a record of the unknown kind ${op}`);
    else if (connections) readConnection(records, record, connections);
    offset = end;
  }
}
