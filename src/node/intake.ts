import { InputError, messageOf } from "../common/input-error.js";
import type { Bus, Topic } from "./bus.js";

const QUIET_SECONDS = 30;
const MAX_KINDS_OF_WARNING = 100;

/** Subscriptions that no message can break, and warnings that do not repeat at a sensor's rate. */
export class Intake {
  ignoredCount = 0;
  /** Empty once it is old. */
  lastWarning = "";
  readonly #bus: Bus;
  readonly #stops: (() => void)[];
  /** For each kind of warning, the seconds until it may be logged again. */
  readonly #quiet = new Map<string, number>();

  constructor(bus: Bus) {
    this.#bus = bus;
    this.#stops = [bus.every(1, () => this.#countDown())];
  }

  /** Where the topic's type is not installed, this warns and carries on without it. */
  subscribe(topic: Topic, onMessage: (cdr: Uint8Array) => void): void {
    try {
      this.#stops.push(this.#bus.subscribe(topic, (cdr) => this.guard(topic.name, () => onMessage(cdr))));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#bus.log("warn", `Not listening on ${topic.name}. ${error.message}`);
    }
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

  /** Warnings that differ only in their numbers are of one kind. */
  warn(text: string): void {
    this.lastWarning = text;
    const kind = text.replace(/-?\b\d[\d.e+-]*/g, "");
    if (this.#quiet.has(kind) || this.#quiet.size >= MAX_KINDS_OF_WARNING) return;
    this.#quiet.set(kind, QUIET_SECONDS);
    this.#bus.log("warn", text);
  }

  close(): void {
    for (const stop of this.#stops.splice(0)) stop();
  }

  #countDown(): void {
    for (const [kind, secondsLeft] of this.#quiet) {
      if (secondsLeft > 1) this.#quiet.set(kind, secondsLeft - 1);
      else this.#quiet.delete(kind);
    }
    if (this.#quiet.size === 0) this.lastWarning = "";
  }
}
