import { InputError } from "../../common/input-error.js";
import type { Warn } from "../../files/warnings.js";
import { ChunkUnpacker, salvageChunk } from "../compression.js";
import type { FileReader } from "../file-reader.js";
import { at, type Block, chunkPlace, cutShort, type OpenStorage, Survey, untilDamage } from "../storage.js";
import { type Connection, ros1Channel } from "./channel.js";
import { type BagRecord, entriesOf, Op, readChunk, readConnection, recordAt, wholeRecordAt } from "./records.js";

const VERSION_LINE = "#ROSBAG V2.0\n";

interface Index {
  readonly connections: Map<number, Connection>;
  readonly survey: Survey;
}

export const open: OpenStorage = async (file, warn) => {
  if (file.subarray(0, VERSION_LINE.length).toString("latin1") !== VERSION_LINE) {
    throw new InputError(`${file.name} is not a ROS 1 bag of version 2.0. Convert it with "rosbag fix".`);
  }
  const header = at("the bag's header", () => wholeRecordAt(file, VERSION_LINE.length));
  if (header.fields.text("encryptor") !== "") {
    throw new InputError(`${file.name} is encrypted. Decrypt it with "rosbag decrypt".`);
  }
  const unpacker = new ChunkUnpacker(file.name, warn);
  const index = await readIndex(file, header, unpacker).catch(() => walkRecords(file, header, unpacker, warn));
  const channels = new Map([...index.connections].map(([id, connection]) => [id, ros1Channel(connection, warn)]));
  return { channels, counts: index.survey.counts, blocks: index.survey.blocks };
};

function chunkReader(file: FileReader, offset: number, unpacker: ChunkUnpacker): Block["read"] {
  return () => entriesOf(unpacker.unpack(readChunk(file, wholeRecordAt(file, offset))));
}

/** The connections and chunk summaries at the end of the file. Throws unless all of them are there. */
async function readIndex(file: FileReader, { fields }: BagRecord, unpacker: ChunkUnpacker): Promise<Index> {
  const { connections, survey }: Index = { connections: new Map(), survey: new Survey() };
  let offset = fields.uint64("index_pos");
  if (offset === 0) throw new Error("the bag was never closed");
  for (let left = fields.uint32("conn_count") + fields.uint32("chunk_count"); left > 0; left--) {
    const record = wholeRecordAt(file, offset);
    offset = record.end;
    if (record.op === Op.connection) {
      readConnection(file, record, connections);
      continue;
    }
    const chunkOffset = record.fields.uint64("chunk_pos");
    const compression = wholeRecordAt(file, chunkOffset).fields.text("compression");
    ChunkUnpacker.check(compression);
    await unpacker.prepare(compression);
    const counts = file.subarray(record.dataStart, record.end);
    const channelIds: number[] = [];
    for (let pair = 0; pair < counts.length; pair += 8) {
      channelIds.push(counts.readUInt32LE(pair));
      survey.count(counts.readUInt32LE(pair), counts.readUInt32LE(pair + 4));
    }
    if (channelIds.length === 0) continue;
    const [startNs, endNs] = [record.fields.timeNs("start_time"), record.fields.timeNs("end_time")];
    const read = chunkReader(file, chunkOffset, unpacker);
    survey.blocks.push({ place: chunkPlace(chunkOffset), startNs, endNs, channelIds, read });
  }
  return { connections, survey };
}

/** Indexes a bag by reading it from the start. */
async function walkRecords(file: FileReader, header: BagRecord, unpacker: ChunkUnpacker, warn: Warn): Promise<Index> {
  const { connections, survey }: Index = { connections: new Map(), survey: new Survey() };
  file.dropZeroTail();
  const indexOffset = header.fields.uint64("index_pos");
  const hasAllChunks = indexOffset > 0 && indexOffset <= file.length;
  for (let offset = header.end; offset < (hasAllChunks ? indexOffset : file.length); ) {
    const place = chunkPlace(offset);
    const [record] = hasAllChunks
      ? [at(place, () => wholeRecordAt(file, offset))]
      : untilDamage(() => [recordAt(file, offset)]);
    if (record === undefined) break;
    // The recorder fills in a chunk's sizes only once it has written the chunk.
    const isUnfinished = !hasAllChunks && record.end === record.dataStart;
    if (record.op === Op.chunk && (isUnfinished || record.end > file.length)) {
      const records = await salvageChunk(at(place, () => readChunk(file, { ...record, end: file.length })));
      const entries = [...untilDamage(() => entriesOf(records, connections))];
      survey.add(place, () => entries, entries);
      break;
    }
    if (record.op === Op.chunk) {
      await unpacker.prepare(record.fields.text("compression"));
      const records = at(place, () => unpacker.unpack(readChunk(file, record)));
      survey.add(place, chunkReader(file, offset, unpacker), entriesOf(records, connections));
    }
    offset = record.end;
  }
  warn(
    hasAllChunks
      ? `${file.name} has a damaged index or was cut short in it. Its messages are all read.`
      : cutShort(file.name, file.length),
  );
  return { connections, survey };
}
