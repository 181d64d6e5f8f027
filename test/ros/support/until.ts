import { setTimeout as sleep } from "node:timers/promises";

/** Only a hang takes this long. */
const PATIENCE_MS = 60_000;

/** Waits for `probe` to give something truthy, and returns that. `what` finishes "Gave up waiting for". */
export async function until<T>(what: string | (() => string), probe: () => T | Promise<T>) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(10)) {
    const value = await probe();
    if (value) return value as NonNullable<T>;
  }
  throw new Error(`Gave up waiting for ${typeof what === "string" ? what : what()}`);
}

/** Things as they arrive. */
export class Inbox<T = any> {
  readonly all: T[] = [];
  #read = 0;

  constructor(readonly name: string) {}

  get latest() {
    return this.all.at(-1);
  }

  /** The first that fits, among those after the one that was last returned. */
  async next(fits: (item: T) => unknown = () => true): Promise<T> {
    const describe = () =>
      `${this.name}. The last of ${this.all.length}: ${JSON.stringify(this.latest)?.slice(0, 800)}`;
    await until(describe, () => {
      while (this.#read < this.all.length) if (fits(this.all[this.#read++])) return true;
      return false;
    });
    return this.all[this.#read - 1];
  }
}
