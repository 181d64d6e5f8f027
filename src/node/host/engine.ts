/** The work that a host runs. It is the same object inline and in a worker. */
export interface Engine<Input> {
  /** Drops inputs that later ones make needless. The rest keep their order. */
  merge(inputs: Input[]): Input[];
  accept(inputs: readonly Input[]): void;
  /** What someone is waiting for. False if it yielded unfinished. */
  work(shouldYield: () => boolean): boolean;
  /** What can wait, once `work` is done. False if it yielded unfinished. */
  idle(shouldYield: () => boolean): boolean;
}

/** `transfer` lists buffers of the output that the engine no longer needs, which then cross threads with no copy. */
export type Emit<Output> = (output: Output, transfer?: ArrayBuffer[]) => void;

/** What the module of a worker's engine exports as `createEngine`. */
export type CreateEngine<Input, Output, Data> = (
  emit: Emit<Output>,
  data: Data,
  isInputWaiting: () => boolean,
) => Engine<Input> | Promise<Engine<Input>>;

export interface HostListener<Output> {
  onOutput(output: Output): void;
  /** The engine is gone, and inputs are dropped until `onRestart`. */
  onFailure(reason: string): void;
  /** A new engine knows nothing: send it the state again. */
  onRestart(): void;
}

export interface Host<Input> {
  /** An urgent input interrupts work at once. The caller keeps the input's arrays. */
  send(input: Input, options?: { isUrgent?: boolean }): void;
  /** Roughly how long some input has gone without the engine's attention. It must be polled to stay right. */
  unreadSeconds(): number;
  close(): Promise<void>;
}

/** Slots of the counters that a host shares with its worker. */
export const SENT = 0;
export const URGENT_SENT = 1;
export const ATTENDED = 2;

export interface WorkerSetup {
  readonly moduleUrl: string;
  readonly data: unknown;
  readonly counters: Int32Array;
}
