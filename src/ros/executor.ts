import type { Addon, Handle, ShadowNode } from "./addon.js";

/** The lists that the addon reads, in the order of service: Nav2 gives a request 20 ms, and a map can wait. */
const KINDS = [
  "_actionServers",
  "_services",
  "_actionClients",
  "_subscriptions",
  "_guards",
  "_clients",
  "_timers",
  "_events",
] as const;

type Kind = (typeof KINDS)[number];

interface Entry {
  readonly _handle: Handle;
  readonly onReady: () => void;
}

/** What it takes to make a subscription, service or action on a node. */
export interface Rcl {
  readonly addon: Addon;
  readonly node: Handle;
  readonly executor: Executor;
}

const WAIT_TIMEOUT_MS = 100;
/** Waking costs far more than reading a transform does, and a robot sends hundreds a second. */
const POLL_MS = 50;

/** Calls back, on the main thread, when a subscription, service or action has something to take. */
export class Executor {
  readonly #addon: Addon;
  readonly #waiter: ShadowNode & Record<Kind, Entry[]>;
  readonly #wake: Handle;
  readonly #onError: (error: unknown) => void;
  /** The waiting thread may have listed these as ready, so they must not be collected before it reports. */
  readonly #removed = new Set<Handle>();
  readonly #polled = new Set<Entry>();
  #pollTimer: NodeJS.Timeout | undefined;
  #isRunning = true;

  constructor(addon: Addon, context: Handle, onError: (error: unknown) => void) {
    this.#addon = addon;
    this.#onError = onError;
    this.#wake = addon.createGuardCondition(context);
    const lists = Object.fromEntries(KINDS.map((kind) => [kind, [] as Entry[]])) as Record<Kind, Entry[]>;
    lists._guards.push({ _handle: this.#wake, onReady: () => {} });
    this.#waiter = Object.assign(new addon.ShadowNode(), lists, { execute: (ready: Handle[]) => this.#execute(ready) });
    this.#waiter.start(context, WAIT_TIMEOUT_MS);
  }

  /** Returns a function that stops waiting and releases the handle. */
  watch(kind: Kind, handle: Handle, onReady: () => void): () => void {
    const entry = { _handle: handle, onReady };
    this.#replace(kind, [...this.#waiter[kind], entry]);
    return () => {
      if (!this.#isRunning || !this.#waiter[kind].includes(entry)) return;
      const others = this.#waiter[kind].filter((each) => each !== entry);
      this.#replace(kind, others);
      this.#removed.add(handle);
      handle.release();
    };
  }

  /** As `watch`, but `take` is called at each `catchUp`, whether or not there is something to take. */
  poll(handle: Handle, take: () => void): () => void {
    const entry = { _handle: handle, onReady: take };
    this.#polled.add(entry);
    this.#pollTimer ??= setInterval(() => this.catchUp(), POLL_MS);
    return () => {
      if (this.#isRunning && this.#polled.delete(entry)) handle.release();
    };
  }

  /** Takes what is polled. Called before any handler, so that it acts on all that has arrived. */
  catchUp(): void {
    if (!this.#isRunning) return;
    this.#pollTimer?.refresh();
    for (const { onReady } of this.#polled) this.guard(onReady);
  }

  stop(): void {
    this.#isRunning = false;
    clearInterval(this.#pollTimer);
    this.#addon.triggerGuardCondition(this.#wake);
    this.#waiter.stop();
    this.#wake.release();
  }

  #replace(kind: Kind, entries: Entry[]): void {
    this.#waiter[kind] = entries;
    // The waiting thread holds the lists until it wakes.
    this.#addon.triggerGuardCondition(this.#wake);
    this.#waiter.syncHandles();
  }

  /** Reports what `run` throws, and carries on. */
  guard(run: () => void): void {
    try {
      run();
    } catch (error) {
      this.#onError(error);
    }
  }

  #execute(ready: Handle[]): void {
    for (const kind of KINDS) {
      // An action server catches up once it has accepted its goal.
      if (kind === "_services") this.catchUp();
      for (const { _handle: handle, onReady } of this.#waiter[kind]) {
        if (this.#isRunning && ready.includes(handle) && !this.#removed.has(handle)) this.guard(onReady);
      }
    }
    this.#removed.clear();
    // The addon calls in behind Node's back: promises settled here would otherwise wait for the next timer.
    setImmediate(() => {});
  }
}
