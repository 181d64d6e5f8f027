import { createRequire } from "node:module";
import { Decompress } from "fzstd";
import { asBuffer } from "../common/as-buffer.js";
import { messageOf } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { describeBytes } from "../files/file-errors.js";
import type { Warn } from "../files/warnings.js";
import { decodeCutLz4, measureLz4 } from "./cut-lz4.js";
import { type Bytes, checkSize } from "./file-reader.js";
import { measureZstd } from "./zstd-frames.js";

/** Unpacks to at most `maxBytes`. */
type Unpack = (packed: Uint8Array, maxBytes: number) => Uint8Array;

/** zstd's own decoder refuses more than this too, unless told otherwise. */
const MAX_WINDOW_BYTES = 2 ** 27;
/** For a chunk whose size is wrong, or was never written. */
const UNKNOWN_CHUNK_BYTES = 2 ** 26;

const require = createRequire(import.meta.url);

export async function loadZstd(): Promise<{ compress(bytes: Uint8Array): Uint8Array; decompress: Unpack }> {
  const zstd = require("@foxglove/wasm-zstd");
  await zstd.isLoaded;
  return zstd;
}

/** A new instance each time, because one damaged frame spoils an instance for every frame after it. */
async function loadLz4(): Promise<Unpack> {
  const load = createRequire(import.meta.url);
  const path = load.resolve("@foxglove/wasm-lz4");
  const lz4 = load(path);
  delete load.cache[path];
  await lz4.isLoaded;
  return lz4;
}

let bz2: Promise<Unpack> | undefined;
const loadBz2Once = (): Promise<Unpack> => (bz2 ??= loadBz2());

/** The module adds process-wide handlers that would change how any later crash ends, so they are taken off again. */
async function loadBz2(): Promise<Unpack> {
  const events: NodeJS.EventEmitter = process;
  const before = new Map(["uncaughtException", "unhandledRejection"].map((name) => [name, events.listeners(name)]));
  const loading = require("@foxglove/wasm-bz2").init();
  for (const [name, known] of before) {
    for (const listener of events.listeners(name))
      if (!known.includes(listener)) events.off(name, listener as () => void);
  }
  const instance = await loading;
  return (packed, maxBytes) => instance.decompress(packed, maxBytes);
}

const LOADERS = new Map<string, () => Promise<Unpack>>([
  ["zstd", async () => (await loadZstd()).decompress],
  ["lz4", loadLz4],
  ["bz2", loadBz2Once],
]);

/** A chunk as both MCAP and ROS 1 bags store it. */
export interface PackedChunk {
  readonly compression: string;
  readonly unpackedBytes: number;
  readonly packed: Buffer;
}

const isPlain = (compression: string): boolean => compression === "" || compression === "none";

/** The decoders that one file needs, loaded when it first names them. */
export class ChunkUnpacker {
  readonly #unpackers = new Map<string, Unpack>();
  readonly #onWrongSize: () => void;

  constructor(fileName: string, warn: Warn) {
    this.#onWrongSize = () => warn(`${fileName} has a chunk whose size field is wrong. What it holds is read whole.`);
  }

  async prepare(compression: string): Promise<void> {
    const load = LOADERS.get(compression);
    if (load && !this.#unpackers.has(compression)) this.#unpackers.set(compression, await load());
  }

  static check(compression: string): void {
    if (isPlain(compression) || LOADERS.has(compression)) return;
    const known = [...LOADERS.keys()].join(", ");
    throw new Error(`its compression, ${JSON.stringify(compression.slice(0, 40))}, is none of ${known}`);
  }

  /** Some writers get the size field wrong, so the data has the last word. */
  unpack(chunk: PackedChunk): Buffer {
    ChunkUnpacker.check(chunk.compression);
    const bytes = isPlain(chunk.compression) ? chunk.packed : this.#decompress(chunk);
    if (bytes.length !== chunk.unpackedBytes) this.#onWrongSize();
    return asBuffer(bytes);
  }

  #decompress(chunk: PackedChunk): Uint8Array {
    const { compression, unpackedBytes, packed } = chunk;
    checkSize(unpackedBytes);
    const unpack = this.#unpackers.get(compression);
    if (unpack === undefined) throw new Error(`its compression, ${compression}, is not the one in the file's index`);
    let failure: unknown;
    for (const maxBytes of roomToTry(chunk)) {
      try {
        return unpack(packed, Math.min(maxBytes, LIMITS.decompressedBytes));
      } catch (error) {
        failure ??= error;
      }
    }
    throw new Error(`its ${compression} data is corrupt (${messageOf(failure)})`);
  }
}

function* roomToTry({ compression, unpackedBytes, packed }: PackedChunk): Generator<number> {
  // A failure spoils lz4's decoder, so it gets enough room the first time.
  yield compression === "lz4" ? Math.max(unpackedBytes, measureLz4(packed)) : unpackedBytes;
  if (compression === "zstd") yield measureZstd(packed).maxBytes;
  if (compression === "bz2") yield UNKNOWN_CHUNK_BYTES;
}

/** As much as can be had of a chunk whose end is missing. */
export async function salvageChunk({ compression, unpackedBytes, packed }: PackedChunk): Promise<Buffer> {
  if (isPlain(compression)) return packed;
  const maxBytes = Math.min(Math.max(unpackedBytes, UNKNOWN_CHUNK_BYTES), LIMITS.decompressedBytes);
  const parts: Uint8Array[] = [];
  try {
    if (compression === "zstd") {
      checkSize(measureZstd(packed).maxBytes);
      zstdStream(packed, (part) => parts.push(part)).push(packed);
    } else if (compression === "lz4") parts.push(decodeCutLz4(packed, maxBytes));
    else if (compression === "bz2") parts.push((await loadBz2Once())(packed, maxBytes));
  } catch {
    // What came out before the failure is all there is.
  }
  return Buffer.concat(parts);
}

/** A decoder that takes `packed` piece by piece, and needs no size up front. */
export function zstdStream(packed: Bytes, onData: (part: Uint8Array) => void): Decompress {
  const { windowBytes } = measureZstd(packed);
  if (windowBytes <= MAX_WINDOW_BYTES) return new Decompress(onData);
  throw new Error(
    `its window of ${describeBytes(windowBytes)} is over the limit of ${describeBytes(MAX_WINDOW_BYTES)}`,
  );
}
