import type { Topic } from "../node/bus.js";
import type { MemoryBus } from "../node/memory-bus.js";
import { INPUTS, MISSION_INPUTS, MISSION_OUTPUTS, OUTPUTS } from "../node/names.js";
import { createMcap, type RecordingWriter } from "../recordings/mcap/writer.js";
import { CLOCK_INPUT } from "./routes.js";
import type { Setup } from "./setup.js";
import { secondsBetween } from "./time-range.js";

const TOPICS: readonly Topic[] = [
  CLOCK_INPUT,
  ...[INPUTS, OUTPUTS, MISSION_INPUTS, MISSION_OUTPUTS].flatMap(Object.values),
];

const MAX_FIELDS = 20;

/** One field can be megabytes, so at the live rate of one a second they would dwarf the recording. */
export function withFewerFields(setup: Setup): Setup {
  const { range, parameters, notes } = setup;
  const seconds = secondsBetween(range.fromNs, range.toNs);
  if (parameters.field_publish_frequency !== undefined || seconds <= MAX_FIELDS) return setup;
  const field_publish_frequency = Number((MAX_FIELDS / seconds).toPrecision(2));
  const note = `Fields are large, so --out saves about ${MAX_FIELDS}, with -p field_publish_frequency=${field_publish_frequency}.`;
  return { ...setup, parameters: { ...parameters, field_publish_frequency }, notes: [...notes, note] };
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
  listen(bus: MemoryBus, routes: Iterable<Topic>, recorderNs: () => bigint): void {
    for (const [name, topic] of new Map([...TOPICS, ...routes].map((each) => [bus.resolve(each.name), each]))) {
      const { type } = topic;
      let isNew = true;
      bus.subscribe(topic, (cdr) => {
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
