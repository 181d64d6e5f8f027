import { InputError, messageOf } from "../common/input-error.js";
import { CLOUD, SCAN } from "../messages/types.js";
import type { Bus, OnMessage, Publisher, ServiceHandler, Topic } from "./bus.js";
import { report } from "./bus.js";

const QUIET_SECONDS = 30;
const MAX_KINDS_OF_WARNING = 100;

/**
 * What the parts of a running node open their topics, services and timers through, and all of which closes with it.
 * No message can break a subscription, and warnings do not repeat at a sensor's rate.
 */
export class NodeHandle {
  readonly bus: Bus;
  ignoredCount = 0;
  /** Empty once it is old. */
  lastWarning = "";
  readonly #stops = new Set<() => void>();
  /** For each kind of warning, the seconds until it may be logged again. */
  readonly #quiet = new Map<string, number>();

  constructor(bus: Bus) {
    this.bus = bus;
    this.every(1, () => this.#countDown());
  }

  /** Returns a function that stops it early. */
  own(stop: () => void): () => void {
    this.#stops.add(stop);
    return () => this.#stops.delete(stop) && stop();
  }

  subscribe(topic: Topic, onMessage: OnMessage): () => void {
    return this.own(this.bus.subscribe(topic, (cdr, hasMore) => this.guard(topic.name, () => onMessage(cdr, hasMore))));
  }

  /** Where the topic's type is not installed, this warns and carries on without it. */
  subscribeIfInstalled(topic: Topic, onMessage: OnMessage): void {
    try {
      this.subscribe(topic, onMessage);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.bus.log("warn", `Not listening on ${topic.name}. ${error.message}`);
    }
  }

  /** A warning if a topic has a publisher that a subscription of this type cannot hear. */
  checkType({ name, type }: Pick<Topic, "name" | "type">): string | undefined {
    const other = this.bus.typesOn(name).find((each) => each !== type);
    const remedy = type === SCAN || type === CLOUD ? "Check the remap, or the source's data_type" : "Check the remap";
    return (
      other &&
      `${this.bus.resolve(name)} has a publisher of ${other}, which is not heard: it should be ${type}. ${remedy}.`
    );
  }

  advertise(topic: Topic): Publisher {
    const publisher = this.bus.advertise(topic);
    this.own(publisher.close);
    return publisher;
  }

  /** Serves with objects in the bus's layout. An answer that throws becomes a response of defaults. */
  serve<Request>(
    name: string,
    type: string,
    answer: (request: Request) => object | Promise<object>,
    node?: string,
  ): void {
    const { bus } = this;
    const requests = bus.codecOf<Request>(`${type}_Request`);
    const responses = bus.codecOf<object>(`${type}_Response`);
    const onRequest: ServiceHandler = async (cdr, respond) => {
      try {
        const response = answer(requests.decode(cdr));
        respond(responses.encode(response instanceof Promise ? await response : response));
      } catch (error) {
        report(bus, error);
        respond(responses.encode({}));
      }
    };
    this.own(bus.serve({ name, type, node }, onRequest));
  }

  every(periodSeconds: number, onTick: () => void): () => void {
    return this.own(this.bus.every(periodSeconds, onTick));
  }

  after(seconds: number, onTime: () => void): () => void {
    const stop = this.every(seconds, () => {
      stop();
      onTime();
    });
    return stop;
  }

  guard(topicName: string, handle: () => void): void {
    try {
      handle();
    } catch (error) {
      this.ignore(topicName, messageOf(error));
    }
  }

  ignore(topicName: string, cause: string): void {
    this.ignoredCount++;
    this.warn(`Ignored a message on ${topicName}. ${cause}`);
  }

  /** Warnings that differ only in their numbers are of one kind. A standing one is in the diagnostics while it lasts. */
  warn(text: string, { isStanding = false } = {}): void {
    if (!isStanding) this.lastWarning = text;
    const kind = text.replace(/-?\b\d[\d.e+-]*/g, "");
    if (this.#quiet.has(kind) || this.#quiet.size >= MAX_KINDS_OF_WARNING) return;
    this.#quiet.set(kind, QUIET_SECONDS);
    this.bus.log("warn", text);
  }

  close(): void {
    for (const stop of this.#stops) stop();
    this.#stops.clear();
  }

  #countDown(): void {
    for (const [kind, secondsLeft] of this.#quiet) {
      if (secondsLeft > 1) this.#quiet.set(kind, secondsLeft - 1);
      else this.#quiet.delete(kind);
    }
    if (this.#quiet.size === 0) this.lastWarning = "";
  }
}
