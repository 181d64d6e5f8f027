/** A frame with linked blocks of up to 4 MiB and no size or checksums, which suits the blocks of any other frame. */
const PLAIN_HEADER = Buffer.from("04224d184070df", "hex");
const END_MARK = Buffer.alloc(4);
const [HAS_DICTIONARY, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];

/** A sound frame made of the whole blocks of one that was cut. The decoder gives nothing of a frame with no end. */
export function closeLz4Frame(cut: Buffer): Buffer {
  const flags = cut[4];
  const blocks: Buffer[] = [];
  let offset = PLAIN_HEADER.length + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  while (offset + 4 < cut.length) {
    const size = cut.readUInt32LE(offset) & 0x7fff_ffff;
    const end = offset + 4 + size;
    if (size === 0 || end > cut.length) break;
    blocks.push(cut.subarray(offset, end));
    offset = end + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  return Buffer.concat([PLAIN_HEADER, ...blocks, END_MARK]);
}
