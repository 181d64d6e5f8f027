import { EventEmitter } from "eventemitter3";
import { quote } from "../../../common/words.js";
import { readTransforms } from "../../../messages/read.js";
import type { Bus } from "../../bus.js";
import { INPUTS } from "../../names.js";
import type { NodeHandle } from "../../node-handle.js";
import type { Lookup } from "./transform-buffer.js";
import { TransformBuffer } from "./transform-buffer.js";

/** Keeps a buffer filled from `/tf` and `/tf_static`, and empties it when time goes back. */
export class TransformListener extends EventEmitter<{ update(): void; jump(): void }> {
  readonly buffer = new TransformBuffer();
  readonly bus: Bus;
  #lastNs = 0n;

  constructor(bus: Bus) {
    super();
    this.bus = bus;
  }

  listen(handle: NodeHandle): void {
    for (const topic of [INPUTS.tf, INPUTS.tfStatic]) {
      handle.subscribeIfInstalled(topic, (cdr, hasMore) => {
        const options = { isStatic: topic === INPUTS.tfStatic, nowSeconds: this.nowSeconds() };
        // One bad transform does not spoil those that came with it.
        for (const message of readTransforms(cdr)) handle.guard(topic.name, () => this.buffer.add(message, options));
        if (!hasMore) this.emit("update");
      });
    }
  }

  /** The bus's time. Reading it here is what notices a jump. */
  nowSeconds(): number {
    const nowNs = this.bus.nowNs();
    const hasJumped = nowNs < this.#lastNs;
    this.#lastNs = nowNs;
    if (hasJumped) {
      this.buffer.clearMoving();
      this.emit("jump");
    }
    return Number(nowNs) / 1e9;
  }

  /** The latest transform, unless a link of it has been silent for `timeoutSeconds`. 0 is no limit. */
  latest(target: string, source: string, timeoutSeconds: number): Lookup {
    const nowSeconds = this.nowSeconds();
    const found = this.buffer.lookup(target, source);
    if ("problem" in found || !found.quietest || timeoutSeconds === 0) return found;
    const { parent, child, heardSeconds } = found.quietest;
    if (nowSeconds - heardSeconds <= timeoutSeconds) return found;
    return { problem: `the transform from ${quote(parent)} to ${quote(child)} has stopped arriving` };
  }
}
