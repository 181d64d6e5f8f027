import type { ObserverModule } from "../engine/observer.js";
import type { EngineInput, EngineOutput } from "../engine/protocol.js";

export interface HostListener {
  onOutput(output: EngineOutput): void;
  /** The engine is gone, and inputs are dropped until `onRestart`. */
  onFailure(reason: string): void;
  /** A new engine knows nothing: send it the state again. */
  onRestart(): void;
}

export interface Host {
  /** An urgent input interrupts work at once. The caller keeps the input's arrays. */
  send(input: EngineInput, options?: { isUrgent?: boolean }): void;
  /** Roughly how long some input has gone without the engine's attention. It must be polled to stay right. */
  unreadSeconds(): number;
  close(): Promise<void>;
}

export type StartHost = (listener: HostListener) => Host;

/** Slots of the counters that a host shares with its worker. */
export const SENT = 0;
export const URGENT_SENT = 1;
export const ATTENDED = 2;

export interface WorkerSetup {
  readonly observer: ObserverModule | undefined;
  readonly counters: Int32Array;
}
