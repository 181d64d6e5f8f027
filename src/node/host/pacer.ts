/** However long a search is, the engine gets to look up from it this often. */
const SLICE_MS = 25;
/** Most repairs end within this, and are not worth interrupting. */
const LEAST_PATIENCE_MS = 2;
/** Past this many in a row, urgent inputs wait like the others. */
const MAX_URGENT_INTERRUPTIONS = 3;
/** Under a steady stream of input, idle work still gets one whole slice this often. */
const IDLE_STARVATION_MS = 250;

/** The work that is paced. */
export interface Paced<Input> {
  /** Drops inputs that later ones make needless. The rest keep their order. */
  merge(inputs: Input[]): Input[];
  accept(inputs: readonly Input[]): void;
  /** What someone is waiting for. False if it yielded unfinished. */
  work(shouldYield: () => boolean): boolean;
  /** What can wait, once `work` is done. False if it yielded unfinished. */
  idle(shouldYield: () => boolean): boolean;
}

export interface Mailbox<Input> {
  /** All that has arrived since the last call. */
  take(): Input[];
  hasMail(): boolean;
  /** Grows with each urgent input. */
  urgentCount(): number;
  /** Everything taken so far has been accepted, and worked on. */
  markAttended(): void;
}

/**
 * Decides when an engine takes new input. New input interrupts a search, but each time the search is left alone for
 * half as long as it has gone without an answer. So a stream of new maps, each of which restarts it, cannot starve it.
 */
export class Pacer<Input> {
  readonly #engine: Paced<Input>;
  readonly #mailbox: Mailbox<Input>;
  readonly #nowMs: () => number;
  #queue: Input[] = [];
  #unansweredSinceMs: number | undefined;
  #idleWaitingSinceMs: number | undefined;
  #acceptedMs = 0;
  #leastPatienceMs = LEAST_PATIENCE_MS;
  #patientUntilMs = 0;
  #urgentCount = 0;
  #urgentInterruptions = 0;

  constructor(engine: Paced<Input>, mailbox: Mailbox<Input>, nowMs: () => number) {
    this.#engine = engine;
    this.#mailbox = mailbox;
    this.#nowMs = nowMs;
  }

  /** Runs one slice. False if there is more to do without any new input. */
  turn(): boolean {
    const urgentCount = this.#mailbox.urgentCount();
    // Merged even while it must wait, so that superseded maps never pile up.
    this.#queue = this.#engine.merge(this.#queue.concat(this.#mailbox.take()));
    if (this.#queue.length > 0 && this.#mayInterrupt(this.#nowMs())) this.#accept(urgentCount);

    const endMs = this.#nowMs() + SLICE_MS;
    const isAnswered = this.#engine.work(() => {
      const nowMs = this.#nowMs();
      return nowMs >= endMs || (this.#isInputWaiting() && this.#mayInterrupt(nowMs));
    });
    if (this.#queue.length === 0) this.#mailbox.markAttended();
    if (!isAnswered) return false;
    if (this.#unansweredSinceMs !== undefined) {
      // If input is waiting already, the flood goes on, and the next search will need about as long as this one.
      const neededMs = this.#queue.length > 0 ? 1.25 * (this.#nowMs() - this.#acceptedMs) : 0;
      this.#leastPatienceMs = Math.max(LEAST_PATIENCE_MS, neededMs);
    }
    this.#unansweredSinceMs = undefined;
    this.#patientUntilMs = 0;
    this.#urgentInterruptions = 0;
    return this.#idle() && this.#queue.length === 0;
  }

  #accept(urgentCount: number): void {
    if (this.#unansweredSinceMs !== undefined && urgentCount !== this.#urgentCount) this.#urgentInterruptions++;
    this.#urgentCount = urgentCount;
    this.#unansweredSinceMs ??= this.#nowMs();
    this.#engine.accept(this.#queue.splice(0));
    const nowMs = this.#nowMs();
    this.#acceptedMs = nowMs;
    this.#patientUntilMs = nowMs + Math.max(this.#leastPatienceMs, (nowMs - this.#unansweredSinceMs) / 2);
  }

  #idle(): boolean {
    const startMs = this.#nowMs();
    this.#idleWaitingSinceMs ??= startMs;
    const isStarved = startMs - this.#idleWaitingSinceMs >= IDLE_STARVATION_MS;
    const isDone = this.#engine.idle(
      () => this.#nowMs() >= startMs + SLICE_MS || (!isStarved && this.#isInputWaiting()),
    );
    if (isDone || isStarved) this.#idleWaitingSinceMs = undefined;
    return isDone;
  }

  #isInputWaiting(): boolean {
    return this.#queue.length > 0 || this.#mailbox.hasMail();
  }

  #mayInterrupt(nowMs: number): boolean {
    if (nowMs >= this.#patientUntilMs) return true;
    return this.#urgentInterruptions < MAX_URGENT_INTERRUPTIONS && this.#mailbox.urgentCount() !== this.#urgentCount;
  }
}
