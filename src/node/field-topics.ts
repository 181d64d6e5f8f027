import type { Bus, Publisher } from "./bus.js";
import { FIELD_NAMES, type FieldName } from "./planning/protocol.js";
import { OUTPUTS } from "./topics.js";

/** Asks for the fields that have subscribers, at their own rate, and publishes them. */
export class FieldTopics {
  readonly #bus: Bus;
  readonly #request: (wanted: FieldName[]) => void;
  readonly #publishers: Record<FieldName, Publisher>;
  #wasAnyWanted = false;
  #stopTimer: (() => void) | undefined;

  constructor(bus: Bus, request: (wanted: FieldName[]) => void) {
    this.#bus = bus;
    this.#request = request;
    const entries = FIELD_NAMES.map((name) => [name, bus.advertise(OUTPUTS[name])]);
    this.#publishers = Object.fromEntries(entries);
  }

  /** 0 stops them. */
  setFrequency(hertz: number): void {
    this.#stopTimer?.();
    this.#stopTimer = undefined;
    const subscribed = () => FIELD_NAMES.filter((name) => this.#publishers[name].hasSubscribers());
    if (hertz === 0) this.#ask([]);
    else this.#stopTimer = this.#bus.every(Math.min(1 / hertz, 3600), () => this.#ask(subscribed()));
  }

  publish(name: FieldName, cdr: Uint8Array): void {
    this.#publishers[name].publish(cdr);
  }

  #ask(wanted: FieldName[]): void {
    if (wanted.length > 0 || this.#wasAnyWanted) this.#request(wanted);
    this.#wasAnyWanted = wanted.length > 0;
  }
}
