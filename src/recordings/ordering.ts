import { setImmediate } from "node:timers/promises";
import type { FileReader } from "./file-reader.js";
import { asDamage, type Format } from "./formats.js";
import { at, type Block, compareTimes, type Storage } from "./storage.js";
import type { MessageFilter, RecordedMessage } from "./types.js";

/** One open file of a recording. */
export interface Part {
  readonly file: FileReader;
  readonly format: Format;
  readonly storage: Storage;
}

interface Source {
  readonly part: Part;
  readonly block: Block;
  readonly wantedIds: ReadonlySet<number>;
}

interface Pending {
  readonly message: RecordedMessage;
  /** The position of its block in the recording, which settles equal times. */
  readonly rank: number;
}

const MESSAGES_BETWEEN_PAUSES = 256;

/** Reads blocks by their start times, and holds a message back only while an unread block could still precede it. */
export async function* messagesInOrder(parts: readonly Part[], filter: MessageFilter): AsyncGenerator<RecordedMessage> {
  const sources = selectBlocks(parts, filter)
    .map((source, rank) => ({ ...source, rank }))
    .sort((a, b) => compareTimes(a.block.startNs, b.block.startNs));
  let pending: Pending[] = [];
  for (const [index, source] of sources.entries()) {
    for (const message of readBlock(source, filter)) pending.push({ message, rank: source.rank });
    const next = sources.at(index + 1);
    if (next?.block.startNs === source.block.startNs && next.block.endNs > next.block.startNs) continue;
    pending.sort((a, b) => compareTimes(a.message.timeNs, b.message.timeNs) || a.rank - b.rank);
    let given = 0;
    for (const { message, rank } of pending) {
      if (next && (compareTimes(message.timeNs, next.block.startNs) || rank - next.rank) > 0) break;
      // Reads are synchronous, so without a pause no timer or Ctrl-C would be heard until the end.
      if (given++ % MESSAGES_BETWEEN_PAUSES === 0) await setImmediate();
      yield message;
    }
    pending = pending.slice(given);
  }
}

function selectBlocks(parts: readonly Part[], { topics, startNs, endNs }: MessageFilter): Source[] {
  const names = topics && new Set(typeof topics === "string" ? [topics] : topics);
  return parts.flatMap((part) => {
    const wantedIds = new Set<number>();
    for (const [id, { name }] of part.storage.channels) if (names?.has(name) ?? true) wantedIds.add(id);
    return part.storage.blocks
      .filter((block) => overlaps(block.startNs, block.endNs, { startNs, endNs }))
      .filter((block) => block.channelIds.some((id) => wantedIds.has(id)))
      .map((block) => ({ part, block, wantedIds }));
  });
}

const overlaps = (firstNs: bigint, lastNs: bigint, { startNs, endNs }: MessageFilter): boolean =>
  (startNs === undefined || lastNs >= startNs) && (endNs === undefined || firstNs <= endNs);

function readBlock({ part, block, wantedIds }: Source, filter: MessageFilter): RecordedMessage[] {
  const messages: RecordedMessage[] = [];
  try {
    at(block.place, () => {
      for (const { channelId, timeNs, payload } of block.read(wantedIds)) {
        const channel = part.storage.channels.get(channelId);
        if (channel === undefined) throw new Error(`a message is on channel ${channelId}, which nothing defines`);
        if (!wantedIds.has(channelId) || !overlaps(timeNs, timeNs, filter)) continue;
        const cdr = channel.toCdr(payload);
        if (cdr !== undefined) messages.push({ topic: channel.name, type: channel.type, timeNs, cdr });
      }
    });
  } catch (error) {
    throw asDamage(error, part.file.name, part.format);
  }
  return messages;
}
