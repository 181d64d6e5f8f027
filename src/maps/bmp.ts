import { LIMITS } from "../common/limits.js";
import { startsWith } from "../files/bytes.js";
import { fromRgba, type GreyImage, type ImageFormat } from "./image-format.js";

const HEADER_BYTES = 54;

export const bmp: ImageFormat = {
  name: "BMP",
  recognises: (head) => startsWith(head, "BM"),
  measure(head) {
    if (head.length < HEADER_BYTES) throw new Error("it ends early, in its header");
    if (head.readUInt32LE(14) < 40) throw new Error("it is of the old OS/2 kind");
    if (head.readUInt32LE(46) > 65_536) throw new Error("its palette is impossibly large");
    // A negative height means that the top row comes first.
    return { width: head.readInt32LE(18), height: Math.abs(head.readInt32LE(22)), maxBytesPerPixel: 4 };
  },
  async decode(bytes): Promise<GreyImage> {
    const { decode } = await import("bmp-ts");
    const image = decode(bytes, { toRGBA: true, maxResolutionInMP: LIMITS.gridCells / 1e6 });
    // The decoder gives an alpha of 0 throughout for a file that has none.
    const hasAlpha = [16, 32].includes(image.bitPP) && image.data.some((value, at) => at % 4 === 3 && value > 0);
    return fromRgba(image, hasAlpha);
  },
};
