import { asBuffer } from "../common/as-buffer.js";
import { type FrameHeader, LENGTH_BYTES } from "./frames.js";
import { RunWriter } from "./runs.js";
import { type Facts, Scene } from "./scene.js";
import { finish, type Steps } from "./steps.js";

/** Equal blocks of this many values are skipped by native code. */
const BLOCK_VALUES = 8192;

/** Remembers what one receiver has, so a frame holds only what changed, however many scenes the receiver missed. */
export class FrameEncoder {
  readonly #known = new Scene();
  readonly #knownFacts = new Map<string, string>();
  readonly #writer = new RunWriter();

  encode(scene: Scene): Uint8Array {
    return finish(this.encodeInSteps(scene));
  }

  /** Values may change between steps. What this frame misses, the next one has. */
  *encodeInSteps(scene: Scene): Steps<Uint8Array> {
    const known = this.#known;
    const layout = scene.layout === known.layout ? undefined : scene.layout;
    if (layout) known.resize(layout);
    const repairs = scene.repairs.slice(Math.max(0, scene.repairs.length - (scene.repairCount - known.repairCount)));
    known.repairCount = scene.repairCount;
    const header: FrameHeader = { layout, facts: this.#changedFacts(scene.facts), repairs };
    yield* this.#writeRaster(known.map, scene.map);
    yield* this.#writeRaster(known.costs, scene.costs);
    yield* this.#writeRaster(known.field, scene.field);

    const json = Buffer.from(JSON.stringify(header));
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUint32LE(json.length);
    return Buffer.concat([length, json, this.#writer.take()]);
  }

  #changedFacts(facts: Facts): Partial<Facts> {
    const changed: Record<string, unknown> = {};
    for (const [name, value] of Object.entries(facts)) {
      const json = JSON.stringify(value);
      if (this.#knownFacts.get(name) !== json) changed[name] = value;
      this.#knownFacts.set(name, json);
    }
    return changed;
  }

  *#writeRaster(known: Uint8Array | Int32Array, next: Uint8Array | Int32Array): Steps {
    const knownBytes = asBuffer(known);
    const nextBytes = asBuffer(next);
    for (let start = 0; start < next.length; start += BLOCK_VALUES) {
      const end = Math.min(next.length, start + BLOCK_VALUES);
      const [from, to] = [start * next.BYTES_PER_ELEMENT, end * next.BYTES_PER_ELEMENT];
      if (knownBytes.compare(nextBytes, from, to, from, to) !== 0) this.#writer.writeChanges(known, next, start, end);
      yield;
    }
    this.#writer.endRaster();
  }
}
