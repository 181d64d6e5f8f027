import type { Publisher } from "./bus.js";
import type { FieldName } from "./engine/protocol.js";
import { FIELD_NAMES } from "./engine/protocol.js";
import { OUTPUTS } from "./names.js";
import type { NodeHandle } from "./node-handle.js";

/** Asks for the fields that have subscribers, at their own rate, and publishes them. */
export class FieldTopics {
  readonly #handle: NodeHandle;
  readonly #request: (wanted: FieldName[]) => void;
  readonly #publishers: Record<FieldName, Publisher>;
  #wasAnyWanted = false;
  #stopTimer: (() => void) | undefined;

  constructor(handle: NodeHandle, request: (wanted: FieldName[]) => void) {
    this.#handle = handle;
    this.#request = request;
    const entries = FIELD_NAMES.map((name) => [name, handle.advertise(OUTPUTS[name])]);
    this.#publishers = Object.fromEntries(entries);
  }

  /** 0 stops them. */
  setFrequency(hertz: number): void {
    this.#stopTimer?.();
    this.#stopTimer = undefined;
    const subscribed = () => FIELD_NAMES.filter((name) => this.#publishers[name].hasSubscribers());
    if (hertz === 0) this.#ask([]);
    else this.#stopTimer = this.#handle.every(Math.min(1 / hertz, 3600), () => this.#ask(subscribed()));
  }

  publish(name: FieldName, cdr: Uint8Array): void {
    this.#publishers[name].publish(cdr);
  }

  #ask(wanted: FieldName[]): void {
    if (wanted.length > 0 || this.#wasAnyWanted) this.#request(wanted);
    this.#wasAnyWanted = wanted.length > 0;
  }
}
