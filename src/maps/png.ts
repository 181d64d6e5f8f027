import { inflateSync } from "node:zlib";
import { LIMITS } from "../common/limits.js";
import { startsWith } from "../files/bytes.js";
import { describeBytes } from "../files/file-errors.js";
import { fromRgba, type GreyImage, type ImageFormat } from "./image-format.js";

const SIGNATURE = "\x89PNG\r\n\x1a\n";
/** A chunk's length, type and checksum. */
const CHUNK_FRAME_BYTES = 12;
const CHANNELS_BY_COLOUR_TYPE: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
/** For each pass of an interlaced image: its first column and row, then the steps between them. */
const INTERLACE_PASSES = ["0088", "4088", "0448", "2044", "0224", "1022", "0112"].map((pass) => [...pass].map(Number));

function readHeader(bytes: Buffer) {
  if (bytes.length < 33 || bytes.toString("latin1", 12, 16) !== "IHDR") throw new Error("it has no header");
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  const pixelBits = bytes[24] * (CHANNELS_BY_COLOUR_TYPE[bytes[25]] ?? 1);
  let rasterBytes = 0;
  for (const [column, row, columnStep, rowStep] of bytes[28] === 1 ? INTERLACE_PASSES : [[0, 0, 1, 1]]) {
    const [columns, rows] = [Math.ceil((width - column) / columnStep), Math.ceil((height - row) / rowStep)];
    if (columns > 0) rasterBytes += rows * (1 + Math.ceil((columns * pixelBits) / 8));
  }
  return { width, height, pixelBits, rasterBytes };
}

/**
 * The file up to its end marker, once its pixels are known to fill the header's size exactly. The decoder alone would
 * unpack an interlaced image without bound, make up missing rows, and refuse bytes after the end.
 */
function checked(bytes: Buffer): Buffer {
  const { rasterBytes } = readHeader(bytes);
  if (rasterBytes > LIMITS.decompressedBytes) {
    throw new Error(`its pixels unpack to more than the limit of ${describeBytes(LIMITS.decompressedBytes)}`);
  }
  const packed: Buffer[] = [];
  let end = SIGNATURE.length;
  for (let type = ""; type !== "IEND"; ) {
    const start = end;
    end += CHUNK_FRAME_BYTES + (start + 4 <= bytes.length ? bytes.readUInt32BE(start) : 0);
    if (end > bytes.length) throw new Error(`it ends early, in the chunk at byte ${start}`);
    type = bytes.toString("latin1", start + 4, start + 8);
    if (type === "IHDR" && start > SIGNATURE.length) throw new Error(`it has a second header at byte ${start}`);
    if (type === "IDAT") packed.push(bytes.subarray(start + 8, end - 4));
  }
  const raster = inflateSync(Buffer.concat(packed), { maxOutputLength: rasterBytes + 65_536 });
  if (raster.length < rasterBytes) throw new Error("it holds fewer pixels than its header promises");
  return bytes.subarray(0, end);
}

export const png: ImageFormat = {
  name: "PNG",
  recognises: (head) => startsWith(head, SIGNATURE),
  measure(head) {
    const { width, height, pixelBits } = readHeader(head);
    return { width, height, maxBytesPerPixel: pixelBits / 8 + 1 };
  },
  async decode(bytes): Promise<GreyImage> {
    const { PNG } = await import("pngjs");
    const image = PNG.sync.read(checked(bytes));
    return fromRgba(image, image.alpha);
  },
};
