import { Worker } from "node:worker_threads";
import { messageOf } from "../../common/input-error.js";
import type { ObserverModule } from "../engine/observer.js";
import type { EngineInput, EngineOutput } from "../engine/protocol.js";
import type { Host, HostListener, WorkerSetup } from "./host.js";
import { ATTENDED, SENT, URGENT_SENT } from "./host.js";

const FIRST_RESTART_MS = 50;
const LONGEST_RESTART_MS = 5000;

/** Runs the engine in a worker thread, and starts another if it dies. */
export class WorkerHost implements Host {
  readonly #observer: ObserverModule | undefined;
  readonly #listener: HostListener;
  readonly #counters = new Int32Array(new SharedArrayBuffer(12));
  #worker: Worker | undefined;
  #restartTimer: NodeJS.Timeout | undefined;
  #restartMs = FIRST_RESTART_MS;
  /** A count of inputs sent, and when it was taken. */
  #mark = { count: 0, atMs: 0 };

  constructor(listener: HostListener, observer?: ObserverModule) {
    this.#observer = observer;
    this.#listener = listener;
    this.#start();
  }

  send(input: EngineInput, { isUrgent = false } = {}): void {
    if (!this.#worker) return;
    const transfer: ArrayBuffer[] = [];
    const message = withOwnArrays(input, transfer);
    // Counted first, so that the worker never reads more inputs than were sent.
    Atomics.add(this.#counters, SENT, 1);
    this.#worker.postMessage(message, transfer);
    if (isUrgent) Atomics.add(this.#counters, URGENT_SENT, 1);
  }

  unreadSeconds(): number {
    const nowMs = performance.now();
    // The counters wrap round, so only their difference means anything.
    if (((Atomics.load(this.#counters, ATTENDED) - this.#mark.count) | 0) >= 0) {
      this.#mark = { count: Atomics.load(this.#counters, SENT), atMs: nowMs };
    }
    return (nowMs - this.#mark.atMs) / 1000;
  }

  async close(): Promise<void> {
    clearTimeout(this.#restartTimer);
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  #start(): void {
    this.#counters.fill(0);
    this.#mark = { count: 0, atMs: 0 };
    const startMs = performance.now();
    const workerData: WorkerSetup = { observer: this.#observer, counters: this.#counters };
    const worker = new Worker(new URL("./worker.js", import.meta.url), { workerData });
    this.#worker = worker;
    let reason: string | undefined;
    worker.on("message", (output: EngineOutput) => {
      if (this.#worker === worker) this.#listener.onOutput(output);
    });
    worker.on("error", (error) => {
      reason = messageOf(error);
    });
    worker.on("exit", (code) => {
      if (this.#worker !== worker) return;
      this.#worker = undefined;
      // An engine that dies of the state it is given must not be restarted in a tight loop.
      if (performance.now() - startMs > LONGEST_RESTART_MS) this.#restartMs = FIRST_RESTART_MS;
      this.#restartTimer = setTimeout(() => {
        this.#start();
        this.#listener.onRestart();
      }, this.#restartMs);
      this.#restartMs = Math.min(2 * this.#restartMs, LONGEST_RESTART_MS);
      this.#listener.onFailure(reason ?? `it exited with code ${code}`);
    });
  }
}

/** Posting a view would copy the whole buffer behind it, twice. This copies just its bytes, once. */
function withOwnArrays(value: unknown, transfer: ArrayBuffer[]): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) {
    const copy: Uint8Array<ArrayBuffer> = Reflect.construct(Buffer.isBuffer(value) ? Uint8Array : value.constructor, [
      value,
    ]);
    transfer.push(copy.buffer);
    return copy;
  }
  if (Array.isArray(value)) return value.map((item) => withOwnArrays(item, transfer));
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withOwnArrays(inner, transfer)]));
}
