import type { Engine, Host } from "./engine.js";

const never = () => false;

/** Runs an engine on the caller's thread, to the end and with no clock, so the same inputs give the same outputs. */
export class InlineHost<Input> implements Host<Input> {
  readonly #engine: Engine<Input>;
  #queue: Input[] = [];
  #isDraining = false;

  constructor(engine: Engine<Input>) {
    this.#engine = engine;
  }

  send(input: Input): void {
    this.#queue.push(input);
  }

  /** Answers all that was sent, and whatever the answers cause to be sent. */
  drain(): void {
    if (this.#isDraining) return;
    this.#isDraining = true;
    try {
      while (this.#queue.length > 0) {
        this.#engine.accept(this.#engine.merge(this.#queue.splice(0)));
        while (!(this.#engine.work(never) && this.#engine.idle(never)));
      }
    } finally {
      this.#isDraining = false;
    }
  }

  unreadSeconds(): number {
    return 0;
  }

  async close(): Promise<void> {
    this.#queue = [];
  }
}
