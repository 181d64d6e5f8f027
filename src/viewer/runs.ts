// The difference between two rasters, as runs: [values skipped, length, one number a value]..., then a length of 0.
// Numbers are base-128 varints. Costs go as they are, since their patterns repeat. A repair moves whole regions of the
// field by nearly the same amount, so a field value goes as its change less the change before it.
import { grown } from "../common/grown.js";

type Values = Uint8Array | Int32Array;

/** A run swallows this many equal values, which costs less than starting another. */
const MAX_GAP = 8;

export class RunWriter {
  #bytes = new Uint8Array(1 << 16);
  #length = 0;
  #position = 0;

  /** Writes what differs from `start` up to `end`, and brings `known` up to date. Ranges must come in order. */
  writeChanges(known: Values, next: Values, start: number, end: number): void {
    for (let first = start; first < end; first++) {
      if (known[first] === next[first]) continue;
      let last = first;
      for (let i = first + 1; i < end && i - last <= MAX_GAP; i++) if (known[i] !== next[i]) last = i;
      this.#reserve(5 * (last - first + 3));
      this.#write(first - this.#position);
      this.#write(last - first + 1);
      let lastChange = 0;
      const isField = next instanceof Int32Array;
      for (let i = first; i <= last; i++) {
        const change = next[i] - known[i];
        const residual = change - lastChange;
        this.#write(isField ? (residual << 1) ^ (residual >> 31) : next[i]);
        lastChange = change;
        known[i] = next[i];
      }
      this.#position = last + 1;
      first = last;
    }
  }

  endRaster(): void {
    this.#reserve(2);
    this.#write(0);
    this.#write(0);
    this.#position = 0;
  }

  /** What was written. The bytes are reused by the next write. */
  take(): Uint8Array {
    const written = this.#bytes.subarray(0, this.#length);
    this.#length = 0;
    return written;
  }

  #write(value: number): void {
    let rest = value >>> 0;
    for (; rest >= 0x80; rest >>>= 7) this.#bytes[this.#length++] = rest | 0x80;
    this.#bytes[this.#length++] = rest;
  }

  #reserve(bytes: number): void {
    if (this.#length + bytes > this.#bytes.length) this.#bytes = grown(this.#bytes, 2 * (this.#length + bytes));
  }
}

export class RunReader {
  readonly #bytes: Uint8Array;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Applies the runs of one raster. */
  readChanges(values: Values, onRun?: (start: number, end: number) => void): void {
    const isField = values instanceof Int32Array;
    for (let end = 0; ; ) {
      const start = end + this.#read();
      end = start + this.#read();
      if (end === start) return;
      let change = 0;
      for (let i = start; i < end; i++) {
        const number = this.#read();
        change += (number >>> 1) ^ -(number & 1);
        values[i] = isField ? values[i] + change : number;
      }
      onRun?.(start, end);
    }
  }

  #read(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.#bytes[this.#offset++];
      value |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return value;
    }
  }
}
