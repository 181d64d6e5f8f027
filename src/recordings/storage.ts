import { InputError, messageOf } from "../common/input-error.js";
import type { Warn } from "../files/warnings.js";
import type { FileReader } from "./file-reader.js";
import type { RecordedTopic } from "./types.js";

/** One publisher's stream in one file. Several may share a topic. */
export interface Channel extends Omit<RecordedTopic, "count"> {
  /** Returns new bytes, or nothing for a message that it has warned it cannot convert. */
  toCdr(payload: Uint8Array): Uint8Array | undefined;
}

/** A message as it is stored. */
export interface Entry {
  readonly channelId: number;
  readonly timeNs: bigint;
  readonly payload: Uint8Array;
}

/** A run of messages that is small enough to hold in memory, and can be read without the rest. */
export interface Block {
  /** For errors: "the chunk at byte 4117". */
  readonly place: string;
  readonly startNs: bigint;
  readonly endNs: bigint;
  readonly channelIds: readonly number[];
  /** May also give entries that are not wanted, where leaving them out would save nothing. */
  read(wantedIds: ReadonlySet<number>): Iterable<Entry>;
}

/** What every format comes down to. Ordering, filtering and splits are then handled once, for all of them. */
export interface Storage {
  readonly channels: ReadonlyMap<number, Channel>;
  readonly counts: ReadonlyMap<number, number>;
  /** In the order written. */
  readonly blocks: readonly Block[];
  close?(): void;
}

/** Throws a plain Error for damage, to which the caller adds the file's name and the remedy. */
export type OpenStorage = (file: FileReader, warn: Warn) => Promise<Storage>;

/** Builds the index of a file that has none, by going through its blocks. */
export class Survey {
  readonly blocks: Block[] = [];
  readonly counts = new Map<number, number>();

  count(channelId: number, messages = 1): void {
    this.counts.set(channelId, (this.counts.get(channelId) ?? 0) + messages);
  }

  add(place: string, read: Block["read"], entries: Iterable<Omit<Entry, "payload">>): void {
    const channelIds = new Set<number>();
    let [startNs, endNs] = [2n ** 64n, -(2n ** 64n)];
    for (const { channelId, timeNs } of at(place, () => [...entries])) {
      channelIds.add(channelId);
      this.count(channelId);
      if (timeNs < startNs) startNs = timeNs;
      if (timeNs > endNs) endNs = timeNs;
    }
    if (channelIds.size > 0) this.blocks.push({ place, startNs, endNs, channelIds: [...channelIds], read });
  }
}

/** Names the place in whatever `read` throws. */
export function at<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const isOverrun = error instanceof RangeError && /out of (buffer )?(range|bounds)|outside/.test(error.message);
    throw new Error(`${place} cannot be read: ${isOverrun ? "a record runs past its end" : messageOf(error)}`);
  }
}

/** What a read gives before it meets the place where its file was cut. */
export function* untilDamage<T>(read: () => Iterable<T>): Generator<T> {
  try {
    yield* read();
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
}

export const cutShort = (name: string, offset: number): string =>
  `${name} was cut short at byte ${offset}, as by a power loss. Every whole message before that is read.`;

export const chunkPlace = (offset: number): string => `the chunk at byte ${offset}`;

export const compareTimes = (a: bigint, b: bigint): number => (a < b ? -1 : a > b ? 1 : 0);
