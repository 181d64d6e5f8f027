export interface RecordedTopic {
  /** As it was recorded. */
  readonly name: string;
  /** The ROS 2 name, as in `nav_msgs/msg/Odometry`, whatever the format. */
  readonly type: string;
  readonly count: number;
  /** Whether a publisher kept its last message for late subscribers. False where the format does not say. */
  readonly latched: boolean;
  /** The type's `.msg` text followed by its dependencies', where the recording holds it. */
  readonly definition?: string;
}

export interface RecordedMessage {
  readonly topic: string;
  readonly type: string;
  /** When the recorder received it, which need not match the stamp in its header. */
  readonly timeNs: bigint;
  /** ROS 2 CDR, in a buffer of its own that the caller may keep. */
  readonly cdr: Uint8Array;
}

export interface MessageFilter {
  /** The default is every topic. Messages on the others are neither converted nor held in memory. */
  readonly topics?: Iterable<string>;
  /** Both ends are included. */
  readonly startNs?: bigint;
  readonly endNs?: bigint;
}

export type RecordingFormat = "sqlite3" | "mcap" | "ros1" | "carmen";

/** Iterating over it gives every message. */
export interface Recording extends AsyncIterable<RecordedMessage> {
  readonly path: string;
  readonly format: RecordingFormat;
  /** Every file that it is made of. */
  readonly files: readonly string[];
  /** Sorted by name. */
  readonly topics: readonly RecordedTopic[];
  /** The times of the first and last messages, or 0 if there are none. */
  readonly startNs: bigint;
  readonly endNs: bigint;
  /** Streams messages by time, equal times in the order written. Each call is a pass of its own. */
  messages(filter?: MessageFilter): AsyncIterable<RecordedMessage>;
  /** Releases its files, and removes any unpacked copy. */
  close(): void;
}
