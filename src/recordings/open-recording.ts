import { readHead } from "../files/bytes.js";
import { pathOf } from "../files/path.js";
import { type Warn, type WarningOptions, warnOnce } from "../files/warnings.js";
import { findFiles } from "./bag-folder.js";
import { FileReader } from "./file-reader.js";
import { asDamage, formatOf } from "./formats.js";
import { messagesInOrder, type Part } from "./ordering.js";
import { compareTimes } from "./storage.js";
import type { RecordedTopic, Recording } from "./types.js";
import { isPacked, unpackFile } from "./unpack-file.js";

/** An SQLite bag with its tables and no messages is smaller than this. */
const STUB_BYTES = 32_768;

/**
 * Opens a rosbag2 folder or file, a ROS 1 bag or a CARMEN log, recognised by its content. Nothing is written beside it.
 * A file that was cut short gives every whole message, and a warning. Other damage throws an `InputError`, here or
 * when the messages reach it.
 */
export async function openRecording(givenPath: string | URL, options: WarningOptions = {}): Promise<Recording> {
  const path = pathOf(givenPath);
  const warn = warnOnce(options);
  const { storage, metadata } = await findFiles(path, warn);
  const parts: Part[] = [];
  const close = (): void => {
    for (const part of parts) {
      part.storage.close?.();
      part.file.close();
    }
  };
  try {
    for (const name of storage) {
      const mayBeStub = parts.length > 0 && name === storage.at(-1);
      const part = await (mayBeStub ? openLastSplit : openPart)(name, warn);
      if (part !== undefined) parts.push(part);
    }
  } catch (error) {
    close();
    throw error;
  }
  const timesNs = parts
    .flatMap(({ storage }) => storage.blocks.flatMap((block) => [block.startNs, block.endNs]))
    .sort(compareTimes);
  return {
    path,
    format: parts[0].format.name,
    files: metadata === undefined ? storage : [...storage, metadata],
    topics: listTopics(parts),
    startNs: timesNs.at(0) ?? 0n,
    endNs: timesNs.at(-1) ?? 0n,
    messages: (filter = {}) => messagesInOrder(parts, filter),
    [Symbol.asyncIterator]: () => messagesInOrder(parts, {}),
    close,
  };
}

/** A power loss soon after a split leaves a last file that holds nothing yet, not even a whole header. */
async function openLastSplit(path: string, warn: Warn): Promise<Part | undefined> {
  try {
    return await openPart(path, warn);
  } catch (error) {
    const head = readHead(path);
    const isStub = !isPacked(head) && head.subarray(STUB_BYTES).every((byte) => byte === 0);
    if (!isStub) throw error;
    return void warn(`${path} is empty or was cut short at its start, as by a power loss. The other files are read.`);
  }
}

async function openPart(path: string, warn: Warn): Promise<Part> {
  let file = new FileReader(path);
  try {
    if (isPacked(readHead(path))) {
      const packed = file;
      file = await unpackFile(packed, (head) => formatOf(head, path), warn);
      packed.close();
    }
    const format = formatOf(readHead(file.path), path);
    const { open } = await format.load();
    const storage = await open(file, warn).catch((error) => Promise.reject(asDamage(error, path, format)));
    return { file, format, storage };
  } catch (error) {
    file.close();
    throw error;
  }
}

function listTopics(parts: readonly Part[]): RecordedTopic[] {
  const topics = new Map<string, RecordedTopic>();
  for (const { storage } of parts) {
    for (const [id, { name, type, latched, definition }] of storage.channels) {
      const key = `${name}\0${type}`;
      const known = topics.get(key);
      const count = (known?.count ?? 0) + (storage.counts.get(id) ?? 0);
      topics.set(key, {
        name,
        type,
        count,
        latched: latched || known?.latched === true,
        definition: definition ?? known?.definition,
      });
    }
  }
  return [...topics].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, topic]) => topic);
}
