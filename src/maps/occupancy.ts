import type { MapDescription } from "./description.js";
import type { GreyImage } from "./image-format.js";

export const [FREE, OCCUPIED, UNKNOWN] = [0, 100, -1];
/** The grey that map_saver gives to unknown cells. */
export const UNKNOWN_GREY = 205;

type PixelRule = Pick<MapDescription, "mode" | "negate" | "freeThreshold" | "occupiedThreshold">;

/** The cell value of an opaque pixel, in the float32 arithmetic of Nav2's map_server. */
export function occupancyOf(grey: number, rule: PixelRule): number {
  if (rule.mode === "raw") return grey <= OCCUPIED ? grey : UNKNOWN;
  const brightness = Math.fround(grey / 255);
  const darkness = rule.negate ? brightness : Math.fround(1 - brightness);
  const [free, occupied] = [Math.fround(rule.freeThreshold), Math.fround(rule.occupiedThreshold)];
  if (darkness >= occupied) return OCCUPIED;
  if (darkness <= free) return FREE;
  return rule.mode === "scale" ? Math.round((100 * (darkness - free)) / (occupied - free)) : UNKNOWN;
}

/** The cells of an image, bottom row first. */
export function toCells({ width, height, grey, alpha }: GreyImage, rule: PixelRule): Int8Array {
  const table = Int8Array.from({ length: 256 }, (_, value) => occupancyOf(value, rule));
  const opacity = rule.mode === "raw" ? undefined : alpha;
  const cells = new Int8Array(width * height);
  for (let row = 0; row < height; row++) {
    const end = (row + 1) * width;
    for (let cell = row * width, pixel = (height - 1 - row) * width; cell < end; cell++, pixel++) {
      cells[cell] = opacity !== undefined && opacity[pixel] < 255 ? UNKNOWN : table[grey[pixel]];
    }
  }
  return cells;
}
