import type { Replanner } from "../../replanner/replanner.js";
import { Engine } from "../engine/engine.js";
import type { PlanObserver } from "../engine/observer.js";
import type { EngineInput } from "../engine/protocol.js";
import type { MemoryBus } from "../memory-bus.js";
import type { Host, HostListener, StartHost } from "./host.js";

const never = () => false;

/** Runs the engine on the caller's thread, to the end and with no clock, so the same inputs give the same outputs. */
export class InlineHost implements Host {
  readonly engine: Engine;
  #queue: EngineInput[] = [];
  #isDraining = false;

  /** It plans whenever the bus settles. */
  constructor(bus: MemoryBus, listener: Pick<HostListener, "onOutput">, observer?: PlanObserver) {
    this.engine = new Engine((output) => listener.onOutput(output), observer);
    bus.onSettle(() => this.#drain());
  }

  send(input: EngineInput): void {
    this.#queue.push(input);
  }

  /** Answers all that was sent, and whatever the answers cause to be sent. */
  #drain(): void {
    if (this.#isDraining) return;
    this.#isDraining = true;
    try {
      while (this.#queue.length > 0) {
        this.engine.accept(this.engine.merge(this.#queue.splice(0)));
        while (!(this.engine.work(never) && this.engine.idle(never)));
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

/** Starts either front end with the engine on this thread. */
export function startInline<Node>(
  bus: MemoryBus,
  observer: PlanObserver | undefined,
  start: (startHost: StartHost) => Node,
): { node: Node; replanner: Replanner } {
  let host!: InlineHost;
  const node = start((listener) => {
    host = new InlineHost(bus, listener, observer);
    return host;
  });
  return { node, replanner: host.engine.replanner };
}
