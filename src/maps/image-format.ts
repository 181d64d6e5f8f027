/** Row 0 is the top row. */
export interface GreyImage {
  readonly width: number;
  readonly height: number;
  readonly grey: Uint8Array;
  /** Absent where the file has no transparency. */
  readonly alpha?: Uint8Array;
}

/** One way of storing pixels. Its functions throw an Error that says what is wrong; the caller adds the file's name. */
export interface ImageFormat {
  readonly name: string;
  recognises(head: Buffer): boolean;
  /** From the header alone: the size, and the most bytes that a pixel can take in the file. */
  measure(head: Buffer): { width: number; height: number; maxBytesPerPixel: number };
  decode(bytes: Buffer): GreyImage | Promise<GreyImage>;
}

/** Rec. 601 luma, in integers whose weights sum to 1024 so that a grey keeps its value exactly. */
export const luma = (red: number, green: number, blue: number): number =>
  (306 * red + 601 * green + 117 * blue + 512) >> 10;

export function fromRgba(image: { width: number; height: number; data: Uint8Array }, hasAlpha: boolean): GreyImage {
  const { width, height, data } = image;
  const grey = new Uint8Array(width * height);
  const alpha = hasAlpha ? new Uint8Array(grey.length) : undefined;
  for (let pixel = 0, at = 0; pixel < grey.length; pixel++, at += 4) {
    grey[pixel] = luma(data[at], data[at + 1], data[at + 2]);
    if (alpha) alpha[pixel] = data[at + 3];
  }
  return { width, height, grey, alpha };
}
