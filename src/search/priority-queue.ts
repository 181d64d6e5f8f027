import { grown } from "../common/grown.js";
import { InputError } from "../common/input-error.js";

const INITIAL_CAPACITY = 16;

function refuse(item: number, key: number): never {
  throw new InputError(`Cannot queue item ${item} with key ${key}. Give a whole number, 0 or more, and a number.`);
}

/**
 * A min-heap of non-negative integers, ordered by `key` and then by `tieKey`. An item is held at most once, and can
 * be moved or removed in O(log n). Memory is 4 bytes for each integer up to the largest item, and 20 for each entry.
 */
export class PriorityQueue {
  #items = new Int32Array(INITIAL_CAPACITY);
  /** Two to a slot: the key, then the tie key. */
  #keys = new Float64Array(2 * INITIAL_CAPACITY);
  /** By item: its slot plus one, so that zeroed memory means "absent". */
  #slotsPlusOne: Int32Array;
  #size = 0;

  /** `itemCount` only saves growing later. */
  constructor(itemCount = INITIAL_CAPACITY) {
    this.#slotsPlusOne = new Int32Array(itemCount);
  }

  get size(): number {
    return this.#size;
  }

  /** The first item, or -1 when empty. */
  get top(): number {
    return this.#size === 0 ? -1 : this.#items[0];
  }

  /** Infinite when empty. */
  get topKey(): number {
    return this.#size === 0 ? Infinity : this.#keys[0];
  }

  /** Infinite when empty. */
  get topTieKey(): number {
    return this.#size === 0 ? Infinity : this.#keys[1];
  }

  /** The largest key, found in O(n). Minus infinity when empty. */
  get lastKey(): number {
    let largest = -Infinity;
    for (let leaf = this.#size >> 1; leaf < this.#size; leaf++) largest = Math.max(largest, this.#keys[2 * leaf]);
    return largest;
  }

  /** @internal */
  get memoryBytes(): number {
    return this.#items.byteLength + this.#keys.byteLength + this.#slotsPlusOne.byteLength;
  }

  has(item: number): boolean {
    return item < this.#slotsPlusOne.length && this.#slotsPlusOne[item] > 0;
  }

  keyOf(item: number): number | undefined {
    return this.has(item) ? this.#keys[2 * (this.#slotsPlusOne[item] - 1)] : undefined;
  }

  /** Adds an item, or moves it if it is already queued. */
  set(item: number, key: number, tieKey = 0): void {
    if ((item & 0x7fffffff) !== item || Number.isNaN(key)) refuse(item, key);
    if (item >= this.#slotsPlusOne.length) this.#slotsPlusOne = grown(this.#slotsPlusOne, 2 * item + 1);
    const slot = this.#slotsPlusOne[item] - 1;
    if (slot >= 0) {
      this.#settle(slot, item, key, tieKey);
      return;
    }
    if (this.#size === this.#items.length) {
      this.#items = grown(this.#items, 2 * this.#size);
      this.#keys = grown(this.#keys, 4 * this.#size);
    }
    this.#settle(this.#size++, item, key, tieKey);
  }

  /** Whether the item was queued. */
  delete(item: number): boolean {
    if (!this.has(item)) return false;
    const slot = this.#slotsPlusOne[item] - 1;
    this.#slotsPlusOne[item] = 0;
    const last = --this.#size;
    if (slot !== last) this.#settle(slot, this.#items[last], this.#keys[2 * last], this.#keys[2 * last + 1]);
    return true;
  }

  /** Removes and returns the first item, or -1 when empty. */
  pop(): number {
    const item = this.top;
    if (item >= 0) this.delete(item);
    return item;
  }

  clear(): void {
    for (let slot = 0; slot < this.#size; slot++) this.#slotsPlusOne[this.#items[slot]] = 0;
    this.#size = 0;
  }

  /** A copy of the entries, first to last. */
  entries(): { item: number; key: number; tieKey: number }[] {
    return Array.from({ length: this.#size }, (_, slot) => ({
      item: this.#items[slot],
      key: this.#keys[2 * slot],
      tieKey: this.#keys[2 * slot + 1],
    })).sort((a, b) => a.key - b.key || a.tieKey - b.tieKey);
  }

  /** Moves the hole at `slot` up or down until the entry fits in it. */
  #settle(slot: number, item: number, key: number, tieKey: number): void {
    const keys = this.#keys;
    const size = this.#size;
    let hole = slot;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const parentKey = keys[2 * parent];
      if (parentKey < key || (parentKey === key && keys[2 * parent + 1] <= tieKey)) break;
      this.#place(hole, this.#items[parent], parentKey, keys[2 * parent + 1]);
      hole = parent;
    }
    const rose = hole !== slot;
    for (let child = 2 * hole + 1; !rose && child < size; child = 2 * hole + 1) {
      const left = 2 * child;
      if (child + 1 < size) {
        if (keys[left + 2] < keys[left] || (keys[left + 2] === keys[left] && keys[left + 3] < keys[left + 1])) child++;
      }
      const childKey = keys[2 * child];
      if (key < childKey || (key === childKey && tieKey <= keys[2 * child + 1])) break;
      this.#place(hole, this.#items[child], childKey, keys[2 * child + 1]);
      hole = child;
    }
    this.#place(hole, item, key, tieKey);
  }

  #place(slot: number, item: number, key: number, tieKey: number): void {
    this.#items[slot] = item;
    this.#keys[2 * slot] = key;
    this.#keys[2 * slot + 1] = tieKey;
    this.#slotsPlusOne[item] = slot + 1;
  }
}
