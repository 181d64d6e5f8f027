import { PriorityQueue } from "../../search/priority-queue.js";

/** Tiles waiting for one kind of work, by the lowest value that it may change. A tile can be set aside for later. */
export class TileQueue {
  readonly #ready: PriorityQueue;
  /** By the least that a route through the tile can cost. */
  readonly #aside: PriorityQueue;
  /** By tile, wherever it waits. Left over when it does not. */
  readonly #keys: Float64Array;

  constructor(tileCount: number) {
    this.#ready = new PriorityQueue(tileCount);
    this.#aside = new PriorityQueue(tileCount);
    this.#keys = new Float64Array(tileCount);
  }

  /** Of the tiles that are ready. */
  get top(): number {
    return this.#ready.top;
  }

  get topKey(): number {
    return this.#ready.topKey;
  }

  get cheapestAside(): number {
    return this.#aside.topKey;
  }

  get memoryBytes(): number {
    return this.#ready.memoryBytes + this.#aside.memoryBytes + this.#keys.byteLength;
  }

  /** Makes a tile ready, unless it already waits with a key as low. */
  offer(tile: number, key: number): void {
    if (key === Infinity || (key >= this.#keys[tile] && (this.#ready.has(tile) || this.#aside.has(tile)))) return;
    this.#keys[tile] = key;
    this.#aside.delete(tile);
    this.#ready.set(tile, key, tile);
  }

  removeTop(): void {
    this.#ready.pop();
  }

  setTopAside(routeCost: number): void {
    const tile = this.#ready.pop();
    this.#aside.set(tile, routeCost, tile);
  }

  /** Makes ready again the tiles set aside at up to this cost. */
  recall(routeCost: number): void {
    while (this.#aside.size > 0 && this.#aside.topKey <= routeCost) {
      const tile = this.#aside.pop();
      this.#ready.set(tile, this.#keys[tile], tile);
    }
  }

  clear(): void {
    this.#ready.clear();
    this.#aside.clear();
  }
}
