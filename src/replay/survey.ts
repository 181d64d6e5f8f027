import { frameName, nanosecondsOf } from "../messages/convert.js";
import { readTransforms } from "../messages/read.js";
import { CLOCK, GRID, ODOMETRY, TF } from "../messages/types.js";
import type { RecordedMessage, RecordedTopic, Recording } from "../recordings/types.js";
import { FrameTree } from "./frame-tree.js";
import { readFrame, readStampNs } from "./headers.js";
import { BARE_POSE, isStaticTf } from "./topic-kinds.js";

const SAMPLE_MESSAGES = 10;

/** How the stamps of a topic or a link stand to the recorder's time. */
export interface Timing {
  readonly firstStampNs: bigint;
  /** Recorder time less stamp, at the first message. */
  readonly lagNs: bigint;
  advances: boolean;
}

interface TopicFacts {
  /** Empty if the messages have no header, or name no frame. */
  readonly frame: string;
  /** Of an Odometry. */
  readonly childFrame: string;
}

/** What one pass over a recording shows of its frames and clocks. */
export class Survey {
  readonly tree = new FrameTree();
  /** Only topics with a message that could be read. */
  readonly topics = new Map<string, TopicFacts>();
  readonly topicTimings = new Map<string, Timing>();
  /** By child frame. */
  readonly linkTimings = new Map<string, Timing>();

  /** Transforms are read to the end. Of other topics, the first few messages are enough. */
  static async of(
    recording: Recording,
    topics: readonly RecordedTopic[],
    endNs: bigint,
    onProgress?: (timeNs: bigint) => void,
  ): Promise<Survey> {
    const survey = new Survey();
    const tf = topics.filter(({ type }) => type === TF).map(({ name }) => name);
    const others = topics.filter(({ type }) => type !== TF);
    const unread = new Map(
      others.map(({ name, type, count }) => [name, type === GRID ? 1 : Math.min(count, SAMPLE_MESSAGES)]),
    );
    const note = (message: RecordedMessage): void => {
      onProgress?.(message.timeNs);
      try {
        if (message.type === TF) survey.#noteTransforms(message);
        else survey.#noteTopic(message);
      } catch {
        // The node warns of a damaged message when the replay reaches it.
      }
    };
    for await (const message of recording.messages({ topics: topics.map(({ name }) => name), endNs })) {
      note(message);
      const left = unread.get(message.topic) ?? 0;
      if (left > 1) unread.set(message.topic, left - 1);
      else if (survey.topics.has(message.topic)) unread.delete(message.topic);
      if (unread.size > 0) continue;
      if (tf.length > 0)
        for await (const later of recording.messages({ topics: tf, startNs: message.timeNs, endNs })) note(later);
      break;
    }
    return survey;
  }

  /** Empty where there is no topic, or it names no frame. */
  frameOf(topic: RecordedTopic | undefined): string {
    return this.topics.get(topic?.name ?? "")?.frame ?? "";
  }

  #noteTransforms({ topic, timeNs, cdr }: RecordedMessage): void {
    const isStatic = isStaticTf(topic);
    for (const link of readTransforms(cdr)) {
      this.tree.add(link, isStatic);
      if (!isStatic)
        noteTiming(this.linkTimings, frameName(link.child_frame_id), timeNs, nanosecondsOf(link.header.stamp));
    }
  }

  #noteTopic({ topic, type, timeNs, cdr }: RecordedMessage): void {
    const hasFrame = type !== BARE_POSE && type !== CLOCK;
    const facts: TopicFacts = this.topics.get(topic) ?? {
      frame: hasFrame ? readFrame(cdr) : "",
      childFrame: type === ODOMETRY ? readFrame(cdr, 1) : "",
    };
    this.topics.set(topic, facts);
    if (type !== BARE_POSE) noteTiming(this.topicTimings, topic, timeNs, readStampNs(cdr) ?? 0n);
  }
}

function noteTiming(timings: Map<string, Timing>, key: string, timeNs: bigint, stampNs: bigint): void {
  const timing = timings.get(key);
  if (timing) timing.advances ||= stampNs > timing.firstStampNs;
  else if (stampNs > 0n) timings.set(key, { firstStampNs: stampNs, lagNs: timeNs - stampNs, advances: false });
}
