const HEADER_BYTES = 7;
const [HAS_DICTIONARY, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];
const LEAST_MATCH_BYTES = 4;
/** One byte of lz4 stands for at most this many. */
const MAX_RATIO = 255;

function* blocksOf(frame: Buffer): Generator<{ block: Buffer; isStored: boolean }> {
  const flags = frame[4];
  let offset = HEADER_BYTES + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  while (offset + 4 < frame.length && frame.readUInt32LE(offset) !== 0) {
    const size = frame.readUInt32LE(offset) & 0x7fff_ffff;
    yield { block: frame.subarray(offset + 4, offset + 4 + size), isStored: frame[offset + 3] >= 0x80 };
    offset += 4 + size + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
}

/** From headers alone: the most that an lz4 frame can unpack to. */
export function measureLz4(frame: Buffer): number {
  const maxBlockBytes = 4 ** (4 + ((frame[5] >> 4) & 7));
  let maxBytes = 0;
  for (const { block } of blocksOf(frame)) maxBytes += Math.min(maxBlockBytes, MAX_RATIO * block.length);
  return maxBytes;
}

/**
 * Decodes an lz4 frame as far as it goes. The library gives nothing of a frame with no end, and a ROS 1 chunk is a
 * single block, so this reads the format itself. It checks no checksums.
 */
export function decodeCutLz4(frame: Buffer, maxBytes: number): Buffer {
  const output = Buffer.alloc(Math.min(maxBytes, MAX_RATIO * frame.length));
  let written = 0;
  for (const { block, isStored } of blocksOf(frame))
    written = isStored ? written + block.copy(output, written) : decodeBlock(block, output, written);
  return output.subarray(0, written);
}

/** A block alternates bytes to copy with repeats of earlier output. Returns where the output ends. */
function decodeBlock(block: Buffer, output: Buffer, start: number): number {
  let [read, written] = [0, start];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more && read < block.length; more = block[read++] === 255) length += block[read];
    return length;
  };
  while (read < block.length) {
    const token = block[read++];
    const literals = lengthFrom(token >> 4);
    written += block.copy(output, written, read, read + literals);
    read += literals + 2;
    if (read > block.length) break;
    const distance = block.readUInt16LE(read - 2);
    if (distance === 0 || distance > written) break;
    const end = Math.min(output.length, written + lengthFrom(token & 15) + LEAST_MATCH_BYTES);
    for (; written < end; written++) output[written] = output[written - distance];
  }
  return written;
}
