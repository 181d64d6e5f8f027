const HEADER_BYTES = 7;
const [HAS_DICTIONARY, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];
const LEAST_MATCH_BYTES = 4;

/**
 * Decodes an lz4 frame as far as it goes. The library gives nothing of a frame with no end, and a ROS 1 chunk is a
 * single block, so this reads the format itself. It checks no checksums.
 */
export function decodeCutLz4(frame: Buffer, maxBytes: number): Buffer {
  const flags = frame[4];
  // One byte of lz4 stands for at most 255.
  const output = Buffer.alloc(Math.min(maxBytes, 255 * frame.length));
  let written = 0;
  let offset = HEADER_BYTES + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  while (offset + 4 < frame.length && frame.readUInt32LE(offset) !== 0) {
    const size = frame.readUInt32LE(offset) & 0x7fff_ffff;
    const isStored = frame[offset + 3] >= 0x80;
    const block = frame.subarray(offset + 4, offset + 4 + size);
    written = isStored ? written + block.copy(output, written) : decodeBlock(block, output, written);
    offset += 4 + size + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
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
