import type { MessageHeader } from "../messages/types.js";
import type { Publisher } from "./bus.js";
import { localFieldMessage } from "./engine/field-messages.js";
import type { Change, FieldName } from "./engine/protocol.js";
import { FIELD_NAMES } from "./engine/protocol.js";
import { OUTPUTS } from "./names.js";
import type { NodeHandle } from "./node-handle.js";

/** Asks for the fields that have subscribers, and publishes them. The local one follows the path, and the others a timer. */
export class FieldTopics {
  readonly #handle: NodeHandle;
  readonly #send: (change: Change) => void;
  readonly #publishers: Record<FieldName | "localField", Publisher>;
  #wasAnyWanted = false;
  /** As the engine has it. Undefined if it must be told again. */
  #isLocalWanted: boolean | undefined = false;
  #stopTimer: (() => void) | undefined;

  constructor(handle: NodeHandle, send: (change: Change) => void) {
    this.#handle = handle;
    this.#send = send;
    const entries = [...FIELD_NAMES, "localField" as const].map((name) => [name, handle.advertise(OUTPUTS[name])]);
    this.#publishers = Object.fromEntries(entries);
  }

  /** Tells the engine when the local field gains its first subscriber, or loses its last. */
  tick(): void {
    const isWanted = this.#publishers.localField.hasSubscribers();
    if (isWanted !== this.#isLocalWanted) this.#send({ kind: "local-field", isWanted });
    this.#isLocalWanted = isWanted;
  }

  /** For when the node withdraws the path by itself. */
  withdrawLocal(header: MessageHeader): void {
    if (this.#isLocalWanted !== false) this.publish("localField", localFieldMessage(header, undefined));
    this.#isLocalWanted &&= undefined;
  }

  /** 0 stops them. */
  setFrequency(hertz: number): void {
    this.#stopTimer?.();
    this.#stopTimer = undefined;
    const subscribed = () => FIELD_NAMES.filter((name) => this.#publishers[name].hasSubscribers());
    if (hertz === 0) this.#ask([]);
    else this.#stopTimer = this.#handle.every(Math.min(1 / hertz, 3600), () => this.#ask(subscribed()));
  }

  publish(name: FieldName | "localField", cdr: Uint8Array): void {
    this.#publishers[name].publish(cdr);
  }

  #ask(wanted: FieldName[]): void {
    if (wanted.length > 0 || this.#wasAnyWanted) this.#send({ kind: "fields", wanted });
    this.#wasAnyWanted = wanted.length > 0;
  }
}
