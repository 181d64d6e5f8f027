import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { describeBytes, withFileErrors } from "../files/file-errors.js";

const WINDOW_BYTES = 32_768;
const DISK_BLOCK_BYTES = 4096;

/** Bytes that can be read at any offset: a file, or a chunk in memory. */
export interface Bytes {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

export function checkSize(bytes: number): void {
  if (bytes <= LIMITS.decompressedBytes) return;
  throw new Error(`it claims ${describeBytes(bytes)}, over the limit of ${describeBytes(LIMITS.decompressedBytes)}`);
}

/** A file, read as if it were a Buffer. Small reads near each other share one system call. */
export class FileReader implements Bytes {
  readonly path: string;
  /** What to call it in messages: the user's file, when `path` is an unpacked copy. */
  readonly name: string;
  length: number;
  #descriptor: number;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;

  constructor(path: string, name = path) {
    this.path = path;
    this.name = name;
    this.#descriptor = withFileErrors("read", name, () => openSync(path, "r"));
    this.length = fstatSync(this.#descriptor).size;
  }

  /** Shorter than asked at the end of the file. */
  subarray(start: number, wantedEnd: number): Buffer {
    const end = Math.min(wantedEnd, this.length);
    if (end <= start) return Buffer.alloc(0);
    if (end - start > WINDOW_BYTES) return this.#read(start, end - start);
    if (start < this.#windowStart || end > this.#windowStart + this.#window.length) {
      this.#window = this.#read(start, WINDOW_BYTES);
      this.#windowStart = start;
    }
    return this.#window.subarray(start - this.#windowStart, end - this.#windowStart);
  }

  /** After a power loss a file may end in zeros, where its size reached the disk but its data did not. */
  dropZeroTail(): void {
    let end = this.length;
    for (let kept = 0; kept === 0 && end > 0; ) {
      const start = Math.max(0, end - WINDOW_BYTES);
      kept = this.subarray(start, end).findLastIndex((byte) => byte !== 0) + 1;
      end = start + kept;
    }
    if (this.length - end >= DISK_BLOCK_BYTES) this.length = end;
  }

  close(): void {
    if (this.#descriptor >= 0) closeSync(this.#descriptor);
    this.#descriptor = -1;
  }

  #read(start: number, length: number): Buffer {
    if (this.#descriptor < 0) throw new InputError(`${this.name} is closed. Read its messages before calling close().`);
    checkSize(length);
    const bytes = Buffer.allocUnsafeSlow(length);
    const count = withFileErrors("read", this.name, () => readSync(this.#descriptor, bytes, 0, length, start));
    return bytes.subarray(0, count);
  }
}
