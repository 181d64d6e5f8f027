import { grown } from "../common/grown.js";

/** Integer keys below this may index an array, which is several times faster than hashing them. */
const DENSE_LIMIT = 1 << 22;
/** Until a search has met this many nodes, clearing that array would cost more than it saves. */
const DENSE_FROM_COUNT = 1024;
/** A Map throws past this size. */
const MAX_COUNT = 2 ** 24;

const isDense = (key: unknown): key is number => typeof key === "number" && (key & (DENSE_LIMIT - 1)) === key;

/** Numbers keys 0, 1, 2… as they are met, so that what a search knows of a node can live in arrays. */
export class NodeNumbers {
  readonly #hashed = new Map<unknown, number>();
  /** By key: its number plus one. */
  #dense: Int32Array | undefined;
  #count = 0;

  get isFull(): boolean {
    return this.#count === MAX_COUNT;
  }

  /** -1 for a key that has not been added. */
  find(key: unknown): number {
    if (this.#dense === undefined || !isDense(key)) return this.#hashed.get(key) ?? -1;
    return key < this.#dense.length ? this.#dense[key] - 1 : -1;
  }

  add(key: unknown): number {
    if (this.#count === DENSE_FROM_COUNT) {
      this.#dense = new Int32Array(0);
      for (const [earlier, number] of this.#hashed) this.#store(earlier, number);
    }
    this.#store(key, this.#count);
    return this.#count++;
  }

  #store(key: unknown, number: number): void {
    if (this.#dense === undefined || !isDense(key)) {
      this.#hashed.set(key, number);
      return;
    }
    if (key >= this.#dense.length) this.#dense = grown(this.#dense, Math.min(2 * key + 1, DENSE_LIMIT));
    this.#dense[key] = number + 1;
  }
}
