import { grown } from "../../common/grown.js";
import { PriorityQueue } from "../../search/priority-queue.js";

/** Tiles waiting for one kind of work, by the lowest value that it may change. A tile can be set aside for later. */
export class TileQueue {
  readonly #ready = new PriorityQueue();
  /** By the least that a route through the tile can cost. */
  readonly #aside = new PriorityQueue();
  /** By tile, wherever it waits. Stale when it does not. */
  #keys = new Float64Array(0);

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

  has(tile: number): boolean {
    return this.#ready.has(tile) || this.#aside.has(tile);
  }

  /** Infinite unless the tile is ready. */
  readyKeyOf(tile: number): number {
    return this.#ready.has(tile) ? this.#keys[tile] : Infinity;
  }

  /** Makes a tile ready, with the lower of this key and any that it waits with. */
  offer(tile: number, key: number): void {
    if (key >= this.readyKeyOf(tile)) return;
    if (tile >= this.#keys.length) this.#keys = grown(this.#keys, 2 * tile + 16);
    this.#keys[tile] = this.#aside.delete(tile) ? Math.min(key, this.#keys[tile]) : key;
    this.#ready.set(tile, this.#keys[tile], tile);
  }

  delete(tile: number): void {
    if (!this.#ready.delete(tile)) this.#aside.delete(tile);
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
