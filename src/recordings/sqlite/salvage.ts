import { checkSize, type FileReader } from "../file-reader.js";
import type { StoredTopic } from "../ros2-channel.js";
import { type Entry, Survey, untilDamage } from "../storage.js";

const TABLE_LEAF = 13;
const FILE_HEADER_BYTES = 100;
const LEAF_HEADER_BYTES = 8;
const INTEGER_BYTES = [0, 1, 2, 3, 4, 6, 8];

type Value = null | bigint | string | Buffer;

interface Row {
  readonly id: number;
  readonly values: readonly Value[];
}

/**
 * Finds the rows of a database that SQLite refuses, by looking at each page that survives. SQLite reaches rows through
 * a tree whose upper pages are among the last written, so a file that loses its end can lose the way to all of them.
 * Rows are told apart by the types of their values. The layout is that of sqlite.org/fileformat.html.
 */
export function salvage(file: FileReader): { topics: Map<number, StoredTopic>; survey: Survey } {
  const pages = new Pages(file);
  const topics = new Map<number, StoredTopic>();
  const leaves: { page: number; firstId: number; entries: (Omit<Entry, "payload"> & { id: number })[] }[] = [];
  for (let page = 2; page <= pages.count; page++) {
    const entries = [];
    for (const row of pages.rows(page)) {
      const [key, name, type, encoding, qos] = row.values;
      const entry = asEntry(row);
      if (entry) entries.push({ id: row.id, channelId: entry.channelId, timeNs: entry.timeNs });
      else if (key === null && typeof name === "string" && typeof type === "string" && encoding === "cdr") {
        topics.set(row.id, { name, type, encoding, qos: String(qos) });
      }
    }
    if (entries.length > 0) leaves.push({ page, firstId: entries[0].id, entries });
  }
  if (topics.size === 0) throw new Error("the table of topics, near its start, is lost");

  const survey = new Survey();
  // A page that SQLite freed may still hold old copies of rows.
  let lastId = -1;
  for (const { page, entries } of leaves.sort((a, b) => a.firstId - b.firstId)) {
    const afterId = lastId;
    const isKept = (id: number, channelId: number): boolean => id > afterId && topics.has(channelId);
    const read = () =>
      pages.rows(page).flatMap((row) => {
        const entry = asEntry(row);
        return entry && isKept(row.id, entry.channelId) ? [entry] : [];
      });
    survey.add(
      `page ${page}`,
      read,
      entries.filter(({ id, channelId }) => isKept(id, channelId)),
    );
    lastId = Math.max(lastId, entries[entries.length - 1].id);
  }
  return { topics, survey };
}

function asEntry({ values: [key, topicId, timeNs, payload] }: Row): Entry | undefined {
  if (key !== null || typeof topicId !== "bigint" || typeof timeNs !== "bigint") return undefined;
  return payload instanceof Buffer ? { channelId: Number(topicId), timeNs, payload } : undefined;
}

export function pageBytesOf(file: FileReader): number {
  const size = file.length < FILE_HEADER_BYTES ? 0 : file.subarray(0, FILE_HEADER_BYTES).readUInt16BE(16);
  return size === 1 ? 65_536 : size;
}

class Pages {
  readonly count: number;
  readonly #file: FileReader;
  readonly #pageBytes: number;
  readonly #usableBytes: number;

  constructor(file: FileReader) {
    this.#file = file;
    this.#pageBytes = pageBytesOf(file);
    this.#usableBytes = this.#pageBytes - file.subarray(0, FILE_HEADER_BYTES)[20];
    if (!(this.#usableBytes >= 480)) throw new Error("its header, at byte 0, is damaged");
    this.count = Math.floor(file.length / this.#pageBytes);
  }

  /** The rows on a page that are whole. None unless it is a leaf of a table. */
  rows(number: number): Row[] {
    const page = this.#page(number);
    const count = page.readUInt16BE(3);
    if (page[0] !== TABLE_LEAF || LEAF_HEADER_BYTES + 2 * count > page.length) return [];
    const starts = new Set(Array.from({ length: count }, (_, cell) => page.readUInt16BE(LEAF_HEADER_BYTES + 2 * cell)));
    return [...starts].flatMap((start) => [...untilDamage(() => [this.#row(page, start)])]);
  }

  #page(number: number): Buffer {
    if (number < 2 || number > this.count) throw new Error(`page ${number} is missing`);
    const start = (number - 1) * this.#pageBytes;
    return this.#file.subarray(start, start + this.#usableBytes);
  }

  #row(page: Buffer, start: number): Row {
    const cursor = { bytes: page, offset: start };
    const [size, id] = [readVarint(cursor), readVarint(cursor)];
    checkSize(size);
    if (size > this.#file.length) throw new Error("a row is larger than its file");
    const localEnd = cursor.offset + this.#localBytes(size);
    if (localEnd > page.length) throw new Error("a row runs past its page");
    const parts = [page.subarray(cursor.offset, localEnd)];
    // What does not fit lies in a chain of pages, each starting with the number of the next.
    for (let left = size - parts[0].length, link = page.subarray(localEnd); left > 0; left -= link.length - 4) {
      link = this.#page(link.readUInt32BE(0));
      parts.push(link.subarray(4));
    }
    return { id, values: readValues(Buffer.concat(parts, size)) };
  }

  #localBytes(size: number): number {
    const usable = this.#usableBytes;
    const [least, most] = [Math.floor(((usable - 12) * 32) / 255) - 23, usable - 35];
    if (size <= most) return size;
    const remainder = least + ((size - least) % (usable - 4));
    return remainder <= most ? remainder : least;
  }
}

function readVarint(cursor: { bytes: Buffer; offset: number }): number {
  let value = 0;
  for (let digits = 0; digits < 8; digits++) {
    const byte = cursor.bytes.readUInt8(cursor.offset++);
    value = value * 128 + (byte & 127);
    if (byte < 128) return value;
  }
  throw new Error("a number is too long");
}

/** A record is a header of type codes, then the values. */
function readValues(record: Buffer): Value[] {
  const cursor = { bytes: record, offset: 0 };
  const headerEnd = readVarint(cursor);
  const values: Value[] = [];
  for (let start = headerEnd; cursor.offset < headerEnd && values.length < 8; ) {
    const code = readVarint(cursor);
    const size = code >= 12 ? Math.floor((code - 12) / 2) : (INTEGER_BYTES[code] ?? 0);
    if (start + size > record.length) throw new Error("a value runs past its row");
    const bytes = record.subarray(start, start + size);
    start += size;
    if (code >= 12) values.push(code % 2 === 0 ? bytes : bytes.toString());
    else if (code >= 8) values.push(BigInt(code - 8));
    else values.push(size === 0 ? null : BigInt.asIntN(8 * size, BigInt(`0x${bytes.toString("hex")}`)));
  }
  return values;
}
