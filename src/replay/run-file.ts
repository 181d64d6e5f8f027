import type { Topic } from "../node/bus.js";
import { FIELD_NAMES } from "../node/engine/protocol.js";
import type { MemoryBus } from "../node/memory-bus.js";
import { INPUTS, MISSION_INPUTS, MISSION_OUTPUTS, OUTPUTS } from "../node/names.js";
import { createMcap, type RecordingWriter } from "../recordings/mcap/writer.js";
import type { Recording } from "../recordings/types.js";
import { Feed } from "./feed.js";
import { CLOCK_INPUT } from "./routes.js";
import type { Setup } from "./setup.js";
import { secondsBetween } from "./time-range.js";

const TOPICS: readonly Topic[] = [
  CLOCK_INPUT,
  ...[INPUTS, OUTPUTS, MISSION_INPUTS, MISSION_OUTPUTS].flatMap(Object.values),
];

const MAX_FIELDS = 20;

const FIELD_TOPICS: readonly Topic[] = FIELD_NAMES.map((name) => OUTPUTS[name]);

/** One field can be megabytes, so at the live rate of one a second they would dwarf the recording. */
export async function withFewerFields(setup: Setup, recording: Recording): Promise<Setup> {
  const { range, parameters, notes } = setup;
  if (parameters.field_publish_frequency !== undefined || secondsBetween(range.fromNs, range.toNs) <= MAX_FIELDS)
    return setup;
  const periodSeconds = fieldPeriod(await gapsBetweenInputs(setup, recording));
  const field_publish_frequency = Number((1 / periodSeconds).toPrecision(2));
  const note = `Fields are large, so --out saves about ${MAX_FIELDS} at most, with -p field_publish_frequency=${field_publish_frequency}.`;
  return {
    ...setup,
    parameters: { ...parameters, field_publish_frequency },
    thinsFields: true,
    notes: [...notes, note],
  };
}

/** In seconds of the robot's time, which the node's timers run on. */
async function gapsBetweenInputs(setup: Setup, recording: Recording): Promise<number[]> {
  const feed = new Feed(setup, () => {});
  const gaps: number[] = [];
  let lastNs: bigint | undefined;
  for await (const message of recording.messages({
    topics: feed.topics,
    startNs: setup.range.fromNs,
    endNs: setup.range.toNs,
  })) {
    feed.take(message);
    const nowNs = feed.clock.at(message.timeNs);
    if (lastNs !== undefined && nowNs > lastNs) gaps.push(secondsBetween(lastNs, nowNs));
    lastNs = nowNs;
  }
  return gaps;
}

/** A silence gives one field however long it lasts, so it counts as one period at most. */
function fieldPeriod(gaps: readonly number[]): number {
  for (let period = Infinity; ; ) {
    const shorter = gaps.reduce((sum, gap) => sum + Math.min(gap, period), 0) / MAX_FIELDS;
    if (shorter <= 1 || shorter > 0.99 * period) return Math.max(1, shorter);
    period = shorter;
  }
}

/** All that the node heard and said, as a recorder beside it would have saved it. */
export class RunFile {
  readonly #writer: RecordingWriter;
  #written: Promise<void> = Promise.resolve();

  private constructor(writer: RecordingWriter) {
    this.#writer = writer;
  }

  static async create(path: string, inputs: readonly string[]): Promise<RunFile> {
    return new RunFile(await createMcap(path, { inputs }));
  }

  /** Call it before the node subscribes, so that a cause is written before its effect. */
  listen(bus: MemoryBus, { routes, thinsFields }: Setup, recorderNs: () => bigint): void {
    const inputs = new Set([...routes.values()].map(({ name }) => bus.resolve(name)));
    const savedSinceInput = new Set<Topic>();
    for (const [name, topic] of new Map(
      [...TOPICS, ...routes.values()].map((each) => [bus.resolve(each.name), each]),
    )) {
      const { type } = topic;
      let isNew = true;
      bus.subscribe(topic, (cdr) => {
        if (inputs.has(name)) savedSinceInput.clear();
        if (savedSinceInput.has(topic)) return;
        if (thinsFields && FIELD_TOPICS.includes(topic)) savedSinceInput.add(topic);
        if (isNew) this.#writer.addTopic({ name, type, latched: topic.delivery === "latched" });
        isNew = false;
        this.#written = this.#writer.write({ topic: name, type, timeNs: recorderNs(), cdr });
      });
    }
  }

  flush(): Promise<void> {
    return this.#written;
  }

  finish(): Promise<void> {
    return this.#writer.finish();
  }

  discard(): void {
    this.#writer.discard();
  }
}
