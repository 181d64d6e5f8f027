import { startsWith } from "../files/bytes.js";
import type { Bytes } from "./file-reader.js";

const MAX_BLOCK_BYTES = 131_072;
const [RUN_BLOCK, COMPRESSED_BLOCK] = [1, 2];
const SKIPPABLE_MAGIC = 0x184d2a5;

export const isZstd = (bytes: Uint8Array): boolean => startsWith(bytes, "\x28\xb5\x2f\xfd");

/** From headers alone: the most that zstd frames can unpack to, and the most history that a decoder must keep. */
export function measureZstd(bytes: Bytes): { maxBytes: number; windowBytes: number } {
  let [maxBytes, windowBytes] = [0, 0];
  for (let offset = 0; offset + 9 <= bytes.length; ) {
    const header = Buffer.concat([bytes.subarray(offset, offset + 18)], 18);
    if (header.readUInt32LE(0) >>> 4 === SKIPPABLE_MAGIC) {
      offset += 8 + header.readUInt32LE(4);
      continue;
    }
    if (!isZstd(header)) break;
    const frame = readFrameHeader(header);
    let frameBytes = 0;
    offset += frame.headerBytes;
    for (let isLast = false; !isLast && offset + 3 <= bytes.length; ) {
      const block = bytes.subarray(offset, offset + 3).readUIntLE(0, 3);
      const [kind, size] = [(block >> 1) & 3, block >> 3];
      isLast = (block & 1) === 1 || block === 0;
      frameBytes += kind === COMPRESSED_BLOCK ? MAX_BLOCK_BYTES : size;
      offset += 3 + (kind === RUN_BLOCK ? 1 : size);
    }
    offset += frame.checksumBytes;
    maxBytes += Math.min(frameBytes, frame.contentBytes);
    windowBytes = Math.max(windowBytes, frame.windowBytes);
  }
  return { maxBytes, windowBytes };
}

/** RFC 8878, section 3.1.1.1. */
function readFrameHeader(header: Buffer) {
  const flags = header[4];
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeOffset = (isOneSegment ? 5 : 6) + [0, 1, 2, 4][flags & 3];
  const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const contentBytes =
    sizeBytes === 0 ? Infinity : header.readUIntLE(sizeOffset, Math.min(sizeBytes, 6)) + (sizeBytes === 2 ? 256 : 0);
  const windowBytes = isOneSegment ? contentBytes : 2 ** (10 + (header[5] >> 3)) * (1 + (header[5] & 7) / 8);
  return { headerBytes: sizeOffset + sizeBytes, checksumBytes: flags & 4, contentBytes, windowBytes };
}
