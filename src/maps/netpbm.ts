import { startsWith } from "../files/bytes.js";
import { type GreyImage, type ImageFormat, luma } from "./image-format.js";

const [LINE_FEED, RETURN, SPACE, HASH, ZERO] = [10, 13, 32, 35, 48];

/** Reads the decimal numbers of a header or of a plain-text image, between blanks and `#` comments. */
class NumberReader {
  readonly #bytes: Uint8Array;
  offset = 2;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  next(maxDigits = 12): number {
    const bytes = this.#bytes;
    for (this.skipComment(); bytes[this.offset] <= SPACE; this.skipComment()) this.offset++;
    const start = this.offset;
    let value = 0;
    while (this.offset - start < maxDigits && bytes[this.offset] >= ZERO && bytes[this.offset] <= ZERO + 9) {
      value = value * 10 + bytes[this.offset++] - ZERO;
    }
    if (this.offset > start) return value;
    throw new Error(
      start < bytes.length ? `a number was expected at byte ${start}` : `it ends early, at byte ${start}`,
    );
  }

  skipComment(): void {
    const bytes = this.#bytes;
    if (bytes[this.offset] !== HASH) return;
    while (this.offset < bytes.length && bytes[this.offset] !== LINE_FEED && bytes[this.offset] !== RETURN)
      this.offset++;
  }
}

/** A text editor may put a byte-order mark before a plain-text image. */
const withoutMark = (bytes: Buffer): Buffer => (startsWith(bytes, "\xef\xbb\xbf") ? bytes.subarray(3) : bytes);

function readHeader(bytes: Uint8Array) {
  const variant = bytes[1] - ZERO;
  const numbers = new NumberReader(bytes);
  const [width, height] = [numbers.next(), numbers.next()];
  const isBitmap = variant % 3 === 1;
  const white = isBitmap ? 1 : numbers.next();
  if (white < 1 || white > 65_535) throw new Error(`its maximum grey value is ${white}, outside 1 to 65535`);
  const channels = variant % 3 === 0 ? 3 : 1;
  return { numbers, width, height, white, channels, isBitmap, isText: variant <= 3, sampleBytes: white > 255 ? 2 : 1 };
}

type Header = ReturnType<typeof readHeader>;

/** The pixels of a binary image. One blank ends the header, because the first pixel may look like another. */
function rasterOf(bytes: Buffer, header: Header): Buffer {
  const { numbers, width, height, channels, sampleBytes, isBitmap } = header;
  const needed = height * (isBitmap ? Math.ceil(width / 8) : width * channels * sampleBytes);
  numbers.skipComment();
  let start = numbers.offset + 1;
  if (bytes[start - 1] === RETURN && bytes[start] === LINE_FEED && bytes.length > start + needed) start++;
  if (bytes.length < start + needed) {
    throw new Error(`it ends early, at byte ${bytes.length} of the ${start + needed} that its header promises`);
  }
  return bytes.subarray(start, start + needed);
}

/** A function that gives the samples one after another, with 0 for black. */
function sampleReader(bytes: Buffer, header: Header): () => number {
  const { numbers, width, isBitmap } = header;
  if (header.isText) return isBitmap ? () => 1 - numbers.next(1) : () => numbers.next();
  const raster = rasterOf(bytes, header);
  let index = 0;
  if (!isBitmap) return header.sampleBytes === 1 ? () => raster[index++] : () => raster.readUInt16BE(2 * index++);
  const rowBytes = Math.ceil(width / 8);
  return () => {
    const column = index % width;
    const byte = raster[Math.floor(index++ / width) * rowBytes + (column >> 3)];
    return (~byte >> (7 - (column & 7))) & 1;
  };
}

function decode(bytes: Buffer): GreyImage {
  const header = readHeader(bytes);
  const { width, height, white, channels } = header;
  if (!header.isText && channels === 1 && white === 255) return { width, height, grey: rasterOf(bytes, header) };
  const nextSample = sampleReader(bytes, header);
  const next = (): number => {
    const sample = nextSample();
    if (sample < 0 || sample > white) throw new Error(`a pixel is outside its range of 0 to ${white}`);
    return Math.round((sample * 255) / white);
  };
  const grey = new Uint8Array(width * height);
  for (let pixel = 0; pixel < grey.length; pixel++)
    grey[pixel] = channels === 1 ? next() : luma(next(), next(), next());
  return { width, height, grey };
}

/** PGM, and its siblings PBM and PPM, which image editors save under the same extension. */
export const netpbm: ImageFormat = {
  name: "PGM",
  recognises: (head) => /^P[1-6][\s#]/.test(withoutMark(head).toString("latin1", 0, 3)),
  measure(head) {
    const { width, height, channels, sampleBytes, isText } = readHeader(withoutMark(head));
    return { width, height, maxBytesPerPixel: channels * (isText ? 8 : sampleBytes) };
  },
  decode: (bytes) => decode(withoutMark(bytes)),
};
