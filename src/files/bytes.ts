import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { constants, gunzipSync } from "node:zlib";
import { InputError } from "../common/input-error.js";
import { describeBytes, withFileErrors } from "./file-errors.js";

const BLOCK_BYTES = 65_536;

function withOpenFile<T>(path: string, use: (descriptor: number) => T): T {
  return withFileErrors("read", path, () => {
    const descriptor = openSync(path, "r");
    try {
      return use(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** A whole file or pipe. One that is larger than `maxBytes` is refused without being held. */
export function readBytes(path: string, maxBytes: number): Buffer {
  return withOpenFile(path, (descriptor) => {
    const { size } = fstatSync(descriptor);
    const blocks: Buffer[] = [];
    let total = 0;
    while (Math.max(size, total) <= maxBytes) {
      const block = Buffer.allocUnsafeSlow(Math.max(size - total, BLOCK_BYTES));
      const count = readSync(descriptor, block);
      if (count === 0) return blocks.length === 1 ? blocks[0] : Buffer.concat(blocks);
      // A pipe may give a few bytes at a time, and those must not each keep a whole block alive.
      blocks.push(count < block.length ? Buffer.from(block.subarray(0, count)) : block);
      total += count;
    }
    throw new InputError(
      `${path} is larger than the limit of ${describeBytes(maxBytes)} for its kind. Check that it is the file you meant.`,
    );
  });
}

/** The start of a file: enough to tell its kind and read its header. */
export function readHead(path: string): Buffer {
  return withOpenFile(path, (descriptor) => {
    const head = Buffer.alloc(BLOCK_BYTES);
    return head.subarray(0, readSync(descriptor, head));
  });
}

/** `signature` holds one byte in each character. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  for (let index = 0; index < signature.length; index++) {
    if (bytes[index] !== signature.charCodeAt(index)) return false;
  }
  return true;
}

export const isGzip = (bytes: Uint8Array): boolean => startsWith(bytes, "\x1f\x8b");

/** The start of what `head` holds: itself, unless it is gzipped. Damaged gzip holds nothing. */
export function unpackHead(head: Buffer): Buffer {
  if (!isGzip(head)) return head;
  try {
    // Deflate expands about a thousand times at most, which bounds what these bytes can become.
    return gunzipSync(head.subarray(0, 8192), { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, BLOCK_BYTES);
  } catch {
    return Buffer.alloc(0);
  }
}
