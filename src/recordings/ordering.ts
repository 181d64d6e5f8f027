import { setImmediate } from "node:timers/promises";
import { checkArgument, isRecord } from "../common/arguments.js";
import type { FileReader } from "./file-reader.js";
import { asDamage, type Format } from "./formats.js";
import { at, type Block, type Channel, compareTimes, type Storage } from "./storage.js";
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
  /** Its position in the recording, which settles equal times. */
  readonly rank: number;
}

/** A message still as it is stored. It is converted only when it is given, since it may unpack to far more. */
interface Pending {
  readonly source: Source;
  readonly channel: Channel;
  readonly timeNs: bigint;
  payload: Uint8Array;
}

const MESSAGES_BETWEEN_PAUSES = 256;

/** Reads blocks by their start times, and holds a message back only while an unread block could still precede it. */
export async function* messagesInOrder(parts: readonly Part[], filter: MessageFilter): AsyncGenerator<RecordedMessage> {
  checkFilter(filter);
  const sources = selectBlocks(parts, filter).sort((a, b) => compareTimes(a.block.startNs, b.block.startNs));
  let pending: Pending[] = [];
  for (const [index, source] of sources.entries()) {
    const next = sources.at(index + 1);
    const isDue = ({ timeNs, source }: Pending): boolean =>
      next === undefined || (compareTimes(timeNs, next.block.startNs) || source.rank - next.rank) < 0;
    for (const message of reading(source, () => readBlock(source, filter))) {
      // A view that had to wait would keep its whole chunk alive, camera images and all.
      if (!isDue(message)) message.payload = new Uint8Array(message.payload);
      pending.push(message);
    }
    const due = pending.filter(isDue).sort((a, b) => compareTimes(a.timeNs, b.timeNs) || a.source.rank - b.source.rank);
    pending = pending.filter((message) => !isDue(message));
    for (const [given, { source, channel, timeNs, payload }] of due.entries()) {
      // Reads are synchronous, so without a pause no timer or Ctrl-C would be heard until the end.
      if (given % MESSAGES_BETWEEN_PAUSES === 0) await setImmediate();
      const cdr = reading(source, () => channel.toCdr(payload));
      if (cdr !== undefined) yield { topic: channel.name, type: channel.type, timeNs, cdr };
    }
  }
}

function checkFilter(filter: MessageFilter): void {
  checkArgument(isRecord(filter), "The filter", filter, 'an object, such as { topics: ["/scan"] }');
  const { topics = [], startNs = 0n, endNs = 0n } = filter;
  checkArgument(Symbol.iterator in Object(topics), "topics", topics, 'a list, such as ["/scan"]');
  for (const [name, time] of Object.entries({ startNs, endNs }))
    checkArgument(!Number.isNaN(Number(time)), name, time, "nanoseconds as a bigint, such as 1_500_000_000n");
}

function selectBlocks(parts: readonly Part[], filter: MessageFilter): Source[] {
  const { topics } = filter;
  const names = topics === undefined ? undefined : new Set(typeof topics === "string" ? [topics] : topics);
  let rank = 0;
  return parts.flatMap((part) => {
    const wantedIds = new Set<number>();
    for (const [id, { name }] of part.storage.channels) if (names?.has(name) ?? true) wantedIds.add(id);
    return part.storage.blocks
      .filter(
        (block) => overlaps(block.startNs, block.endNs, filter) && block.channelIds.some((id) => wantedIds.has(id)),
      )
      .map((block) => ({ part, block, wantedIds, rank: rank++ }));
  });
}

const overlaps = (firstNs: bigint, lastNs: bigint, { startNs, endNs }: MessageFilter): boolean =>
  (startNs === undefined || lastNs >= startNs) && (endNs === undefined || firstNs <= endNs);

function readBlock(source: Source, filter: MessageFilter): Pending[] {
  const { part, block, wantedIds } = source;
  const messages: Pending[] = [];
  for (const { channelId, timeNs, payload } of block.read(wantedIds)) {
    const channel = part.storage.channels.get(channelId);
    if (channel === undefined) throw new Error(`a message is on channel ${channelId}, which nothing defines`);
    if (wantedIds.has(channelId) && overlaps(timeNs, timeNs, filter))
      messages.push({ source, channel, timeNs, payload });
  }
  return messages;
}

function reading<T>({ part, block }: Source, read: () => T): T {
  try {
    return at(block.place, read);
  } catch (error) {
    throw asDamage(error, part.file.name, part.format);
  }
}
