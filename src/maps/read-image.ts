import { gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { isGzip, readBytes, readHead, unpackHead } from "../files/bytes.js";
import { bmp } from "./bmp.js";
import type { GreyImage, ImageFormat } from "./image-format.js";
import { movingAi } from "./moving-ai.js";
import { netpbm } from "./netpbm.js";
import { png } from "./png.js";

/** Room for comments, palettes, colour profiles and row padding. */
const OVERHEAD_BYTES = 16 * 2 ** 20;

export function imageFormatOf(path: string): ImageFormat | undefined {
  const head = unpackHead(readHead(path));
  return [netpbm, png, bmp, movingAi].find((format) => format.recognises(head));
}

/** Reads an image by its content, gzipped or not. Its header is checked against the limits before the rest is read. */
export async function readImage(path: string): Promise<GreyImage> {
  const format = imageFormatOf(path);
  if (format === undefined) throw new InputError(`${path} is not a PGM, PNG or BMP image. Convert it to one of those.`);
  try {
    const { width, height, maxBytesPerPixel } = format.measure(unpackHead(readHead(path)));
    if (width < 1 || height < 1) throw new Error(`its size is ${width} × ${height}`);
    if (width * height > LIMITS.gridCells) {
      throw new InputError(
        `${path} has ${width} × ${height} cells, more than the limit of ${LIMITS.gridCells / 1e6} million. ` +
          "Crop it, or use a coarser resolution.",
      );
    }
    const maxBytes = Math.min(LIMITS.decompressedBytes, Math.ceil(width * height * maxBytesPerPixel) + OVERHEAD_BYTES);
    const bytes = readBytes(path, maxBytes);
    return await format.decode(isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: maxBytes }) : bytes);
  } catch (error) {
    if (error instanceof InputError && error.message.includes(path)) throw error;
    const isBomb = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    const cause = isBomb ? "it unpacks to far more than its header promises" : messageOf(error).replace(/\.$/, "");
    throw new InputError(`${path} is not a readable ${format.name}: ${cause}. Copy or save the file again.`);
  }
}
