import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import Database from "libsql";
import { InputError } from "../../common/input-error.js";
import type { Warn } from "../../files/warnings.js";
import { checkSize, type FileReader } from "../file-reader.js";
import { ros2Channel, type StoredTopic } from "../ros2-channel.js";
import { type Block, type Channel, type Entry, type OpenStorage, Survey } from "../storage.js";
import { pageBytesOf, salvage } from "./salvage.js";

const MAX_BLOCK_ROWS = 2048;
const MAX_BLOCK_BYTES = 8 * 2 ** 20;

interface Tables {
  readonly topics: ReadonlyMap<number, StoredTopic>;
  readonly survey: Survey;
}

export const open: OpenStorage = async (file, warn) => {
  const { topics, survey, close } = readOrSalvage(file, warn);
  const channels = new Map<number, Channel>();
  for (const [id, topic] of topics) channels.set(id, await ros2Channel(topic, warn));
  return { channels, counts: survey.counts, blocks: survey.blocks, close };
};

function readOrSalvage(file: FileReader, warn: Warn): Tables & { close?(): void } {
  let database: Database.Database | undefined;
  try {
    // SQLite would fill a last page that was cut with zeros, and say nothing.
    if (file.length % pageBytesOf(file) !== 0) throw new Error("its last page is cut");
    database = connect(file.path);
    const close = () => void (database?.open && database.close());
    return { topics: readTopics(database, file.name), survey: surveyMessages(database), close };
  } catch (error) {
    database?.close();
    if (error instanceof InputError) throw error;
    const tables = salvage(file);
    warn(`${file.name} was cut short or damaged, as by a power loss. Every whole message in it is read.`);
    return tables;
  }
}

/** Neither way of opening leaves a lock, a journal or a shared-memory file beside the bag. */
function connect(path: string): Database.Database {
  const hasLog = (statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0) > 0;
  // An immutable database ignores its write-ahead log, and with it the last rows recorded.
  const mode = hasLog ? `vfs=${process.platform === "win32" ? "win32" : "unix"}-none` : "immutable=1";
  const database = new Database(`${pathToFileURL(path).href}?mode=ro&${mode}`);
  // An exclusive connection keeps the log's index in its own memory.
  database.exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = 64");
  return database;
}

function query<Row>(database: Database.Database, sql: string): Row[] {
  return database.prepare(sql).safeIntegers(true).raw(true).all() as Row[];
}

function readTopics(database: Database.Database, name: string): Map<number, StoredTopic> {
  const columnsOf = (table: string): string[] => {
    const sql = `SELECT hex(p.name) FROM sqlite_master m, pragma_table_info(m.name) p WHERE m.name = '${table}' AND m.type = 'table'`;
    return query<[string]>(database, sql).map(([column]) => fromHex(column));
  };
  const columns = columnsOf("topics");
  if (columns.length === 0 || columnsOf("messages").length === 0) {
    throw new InputError(
      `${name} is an SQLite database, but no bag: it lacks "topics" or "messages". Name a recording.`,
    );
  }
  const qos = columns.includes("offered_qos_profiles") ? "offered_qos_profiles" : "''";
  const definition =
    columnsOf("message_definitions").length === 0
      ? "''"
      : "(SELECT encoded_message_definition FROM message_definitions WHERE topic_type = type AND encoding = 'ros2msg')";
  const sql = `SELECT id, hex(name), hex(type), hex(serialization_format), hex(${qos}), hex(${definition}) FROM topics`;
  return new Map(
    query<[bigint, ...string[]]>(database, sql).map(([id, ...texts]) => {
      const [name, type, encoding, qos, definition] = texts.map(fromHex);
      return [Number(id), { name, type, encoding, qos, definition }];
    }),
  );
}

/** Text is fetched as hexadecimal, because the driver aborts the process on text that is not valid UTF-8. */
const fromHex = (hex: string): string => Buffer.from(hex, "hex").toString();

type TopicTotals = [id: bigint, count: bigint, startNs: bigint, endNs: bigint, lastRow: bigint, bytes: bigint];

/** Cuts the table into runs of rows. SQLite knows a blob's length without reading it. */
function surveyMessages(database: Database.Database): Survey {
  const survey = new Survey();
  const totals = database
    .prepare(
      `SELECT topic, count(*), min(time), max(time), max(id), sum(bytes) FROM (
         SELECT rowid AS id, ${TOPIC} AS topic, ${TIME} AS time, ifnull(length(data), 0) AS bytes
         FROM messages WHERE rowid > ? ORDER BY rowid LIMIT ?
       ) GROUP BY topic`,
    )
    .safeIntegers(true)
    .raw(true);
  for (let after = -1n, rows = MAX_BLOCK_ROWS; ; ) {
    const topics = totals.all(after, BigInt(rows)) as TopicTotals[];
    if (topics.length === 0) return survey;
    const column = (index: number): bigint[] => topics.map((topic) => topic[index]).sort((a, b) => Number(a - b));
    const bytes = Number(column(5).reduce((sum, each) => sum + each));
    const isTooLarge = bytes > MAX_BLOCK_BYTES && rows > 1;
    rows = Math.max(1, Math.min(MAX_BLOCK_ROWS, Math.floor((0.75 * rows * MAX_BLOCK_BYTES) / (bytes + 1))));
    if (isTooLarge) continue;
    const [last, endNs] = [column(4)[topics.length - 1], column(3)[topics.length - 1]];
    if (last <= after) throw new Error("its rows are out of order");
    for (const [id, count] of topics) survey.count(Number(id), Number(count));
    const place = `the rows from ${after < 0n ? 1n : after + 1n} to ${last}`;
    const read = rowReader(database, `rowid > ${after} AND rowid <= ${last}`, bytes);
    survey.blocks.push({ place, startNs: column(2)[0], endNs, channelIds: column(0).map(Number), read });
    after = last;
  }
}

// A damaged row may hold a value of any type in any column.
const TOPIC = "ifnull(CAST(topic_id AS INTEGER), -1)";
const TIME = "ifnull(CAST(timestamp AS INTEGER), 0)";

function rowReader(database: Database.Database, range: string, bytes: number): Block["read"] {
  return (wantedIds): Entry[] => {
    if (!database.open) throw new Error("the recording is closed");
    checkSize(bytes);
    const sql = `SELECT ${TOPIC}, ${TIME}, ifnull(CAST(data AS BLOB), x'') FROM messages
                 WHERE ${range} AND +topic_id IN (${[...wantedIds].join()}) ORDER BY rowid`;
    return query<[bigint, bigint, ArrayBuffer | Uint8Array]>(database, sql).map(([id, timeNs, blob]) => ({
      channelId: Number(id),
      timeNs,
      payload: blob instanceof Uint8Array ? blob : new Uint8Array(blob),
    }));
  };
}
