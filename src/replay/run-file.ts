import type { Topic } from "../node/bus.js";
import type { MemoryBus } from "../node/memory-bus.js";
import { MISSION_INPUTS, MISSION_OUTPUTS } from "../node/mission/topics.js";
import { INPUTS, OUTPUTS } from "../node/topics.js";
import { createMcap, type RecordingWriter } from "../recordings/mcap/writer.js";
import { CLOCK_INPUT } from "./routes.js";

const TOPICS: readonly Topic[] = [
  CLOCK_INPUT,
  ...[INPUTS, OUTPUTS, MISSION_INPUTS, MISSION_OUTPUTS].flatMap(Object.values),
];

/** The name that a topic has beside a node called `/wayfront`. */
const fullNameOf = ({ name }: Topic): string => name.replace(/^~/, "wayfront").replace(/^\/?/, "/");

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
  listen(bus: MemoryBus, recorderNs: () => bigint): void {
    for (const topic of TOPICS) {
      const name = fullNameOf(topic);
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
