import { crc32, deflateSync } from "node:zlib";
import { loadMap } from "../../src/maps/index.js";
import { scratchFolder } from "../support/cli.js";
import { saved } from "../support/saved.js";

export const bytesOf = (...parts: (string | ArrayLike<number>)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : Uint8Array.from(part))));

const big = (value: number) => [value >>> 24, value >> 16, value >> 8, value];
const little = (...values: number[]) => new Uint8Array(Int32Array.from(values).buffer);

/** `rows` are already packed to the depth, and in pass order if interlaced. */
export function pngBytes({ width, height, depth = 8, colourType = 0, interlaced = 0, rows, chunks = {} }: any) {
  const chunk = (type: string, data: ArrayLike<number>) =>
    bytesOf(big(data.length), type, data, big(crc32(bytesOf(type, data))));
  return bytesOf(
    "\x89PNG\r\n\x1a\n",
    chunk("IHDR", [...big(width), ...big(height), depth, colourType, 0, 0, interlaced]),
    ...Object.entries<number[]>(chunks).map(([type, data]) => chunk(type, data)),
    chunk("IDAT", deflateSync(bytesOf(...rows.flatMap((row) => [[0], row])))),
    chunk("IEND", []),
  );
}

export function bmpBytes({ width, height, bits, palette = [], rows }: any) {
  const colours = palette.flatMap((grey) => [grey, grey, grey, 0]);
  const header = little(0, 0, 54 + colours.length, 40, width, height, 1 | (bits << 16), 0, 0, 0, 0, palette.length, 0);
  return bytesOf("BM", header, colours, ...rows.map((row) => [...row, ...Array(-row.length & 3).fill(0)]));
}

export const USUAL = {
  image: "map.pgm",
  resolution: 0.05,
  origin: "[1, 2, 0]",
  negate: 0,
  occupied_thresh: 0.65,
  free_thresh: 0.196,
};

export const yamlText = (keys = {}) =>
  Object.entries({ ...USUAL, ...keys })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}: ${value}\n`)
    .join("");

/** Saves a map and returns its YAML file's path. */
export function saveFiles(image: Uint8Array | string, keys = {}, folder = scratchFolder()) {
  saved(image, "map.pgm", folder);
  return saved(yamlText(keys), "map.yaml", folder);
}

export async function load(path: string) {
  const warnings: string[] = [];
  const grid = await loadMap(path, { onWarning: (text) => warnings.push(text) });
  return { ...grid, cells: [...grid.data], warnings };
}
