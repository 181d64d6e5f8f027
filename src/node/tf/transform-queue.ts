const MAX_ITEMS = 50;
const MAX_WAIT_SECONDS = 2;

interface QueueHandlers<Item> {
  /** Uses the item if its transform is there. Otherwise returns what is missing. */
  tryToPlace(item: Item, waitedSeconds: number): string | undefined;
  onDrop(item: Item, problem: string): void;
}

/** Holds sensor readings, which often arrive before the transform at their stamp. */
export class TransformQueue<Item> {
  readonly #handlers: QueueHandlers<Item>;
  #waiting: { item: Item; sinceSeconds: number }[] = [];

  constructor(handlers: QueueHandlers<Item>) {
    this.#handlers = handlers;
  }

  push(item: Item, nowSeconds: number): void {
    this.#waiting.push({ item, sinceSeconds: nowSeconds });
    this.retry(nowSeconds);
  }

  retry(nowSeconds: number): void {
    const entries = this.#waiting;
    if (entries.length === 0) return;
    this.#waiting = [];
    for (const [index, entry] of entries.entries()) {
      const waitedSeconds = nowSeconds - entry.sinceSeconds;
      const problem = this.#handlers.tryToPlace(entry.item, waitedSeconds);
      if (problem === undefined) continue;
      if (waitedSeconds > MAX_WAIT_SECONDS || entries.length - index > MAX_ITEMS) {
        this.#handlers.onDrop(entry.item, problem);
      } else this.#waiting.push(entry);
    }
  }

  clear(): void {
    this.#waiting = [];
  }
}
