import { closeSync, createReadStream, mkdtempSync, openSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { finished, pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { createGunzip } from "node:zlib";
import { InputError, messageOf } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { isGzip } from "../files/bytes.js";
import { describeBytes, withFileErrors } from "../files/file-errors.js";
import { removeTemporary, trackTemporary } from "../files/temporary.js";
import type { Warn } from "../files/warnings.js";
import { zstdStream } from "./compression.js";
import { FileReader } from "./file-reader.js";
import { cutShort } from "./storage.js";
import { isZstd, measureZstd } from "./zstd-frames.js";

/** A whole file may unpack past the limit for one chunk, but not to more than this many times its size. */
const MAX_RATIO = 2000;
const STEP_BYTES = 262_144;

type Write = (part: Uint8Array) => void;

export const isPacked = (head: Uint8Array): boolean => isGzip(head) || isZstd(head);

/** An unpacked copy in the system's temporary folder, which goes when it is closed. */
class TemporaryCopy extends FileReader {
  override close(): void {
    super.close();
    removeTemporary(join(this.path, ".."));
  }
}

/**
 * Unpacks a zstd or gzip file, since every reader needs to seek and SQLite needs a real file.
 * `checkStart` sees the first bytes, so that a large file of the wrong kind is refused at once.
 */
export async function unpackFile(
  file: FileReader,
  checkStart: (head: Buffer) => void,
  warn: Warn,
): Promise<FileReader> {
  const copyName = `a copy of ${file.name} in ${tmpdir()} (set TMPDIR to use another folder)`;
  const folder = withFileErrors("write", copyName, () => mkdtempSync(join(tmpdir(), "wayfront-")));
  trackTemporary(folder);
  const path = join(folder, "unpacked");
  const descriptor = openSync(path, "w");
  let written = 0;
  const write: Write = (part) => {
    if (written === 0 && part.length > 0) checkStart(Buffer.from(part));
    withFileErrors("write", copyName, () => writeFileSync(descriptor, part));
    written += part.length;
  };
  try {
    const isWhole = await (isGzip(file.subarray(0, 2)) ? gunzip(file, write) : unzstd(file, write));
    if (!isWhole) warn(cutShort(file.name, file.length));
    return new TemporaryCopy(path, file.name);
  } catch (error) {
    removeTemporary(folder);
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${file.name} cannot be unpacked${written > 0 ? ` past ${written} bytes` : ""}: ${messageOf(error)}. ` +
        "Copy it again, or unpack it yourself with zstd or gzip.",
    );
  } finally {
    closeSync(descriptor);
  }
}

async function gunzip(file: FileReader, write: Write): Promise<boolean> {
  const unpacker = createGunzip({ chunkSize: STEP_BYTES });
  unpacker.on("data", (part) => {
    try {
      write(part);
    } catch (error) {
      unpacker.destroy(error as Error);
    }
  });
  try {
    // The pipeline alone is done once the last byte has gone in, before the last has come out.
    await Promise.all([pipeline(createReadStream(file.path), unpacker), finished(unpacker)]);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "Z_BUF_ERROR") return false;
    throw error;
  }
}

async function unzstd(file: FileReader, write: Write): Promise<boolean> {
  const limit = Math.max(LIMITS.decompressedBytes, MAX_RATIO * file.length);
  if (measureZstd(file).maxBytes > limit) throw new Error(`it would grow past the limit of ${describeBytes(limit)}`);
  const unpacker = zstdStream(file, write);
  for (let offset = 0; offset < file.length; offset += STEP_BYTES) {
    unpacker.push(file.subarray(offset, offset + STEP_BYTES));
    await setImmediate();
  }
  try {
    unpacker.push(new Uint8Array(0), true);
    return true;
  } catch (error) {
    if (error instanceof InputError) throw error;
    return false;
  }
}
