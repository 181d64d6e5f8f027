import { PriorityQueue } from "../search/priority-queue.js";
import { isClose } from "./epsilon.js";

/** The inconsistent vertices, by ascending key and then in order of arrival. */
export interface WavefrontView {
  readonly size: number;
  /** Infinite when empty. */
  readonly minKey: number;
  /** Minus infinity when empty. */
  readonly maxKey: number;
  has(vertex: number): boolean;
  entries(): { vertex: number; key: number }[];
}

export class Wavefront implements WavefrontView {
  readonly #queue = new PriorityQueue();
  #arrivals = 0;

  get size(): number {
    return this.#queue.size;
  }

  get minKey(): number {
    return this.#queue.topKey;
  }

  get maxKey(): number {
    return this.#queue.lastKey;
  }

  has(vertex: number): boolean {
    return this.#queue.has(vertex);
  }

  entries(): { vertex: number; key: number }[] {
    return this.#queue.entries().map(({ item, key }) => ({ vertex: item, key }));
  }

  /** A key that barely moves keeps its place among its equals. */
  set(vertex: number, key: number): void {
    const queuedKey = this.#queue.keyOf(vertex);
    if (queuedKey === undefined || !isClose(queuedKey, key)) this.#queue.set(vertex, key, this.#arrivals++);
  }

  delete(vertex: number): void {
    this.#queue.delete(vertex);
  }

  pop(): number {
    return this.#queue.pop();
  }

  clear(): void {
    this.#queue.clear();
  }
}
