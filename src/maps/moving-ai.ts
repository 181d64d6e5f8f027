import { decodeText, peekText } from "../files/text.js";
import type { GreyImage, ImageFormat } from "./image-format.js";

/** Ground and swamp can be crossed. Trees, water and what is out of bounds cannot. */
const GREY_BY_TERRAIN = new Int16Array(128).fill(-1);
for (const terrain of ".GS") GREY_BY_TERRAIN[terrain.charCodeAt(0)] = 255;
for (const terrain of "@OTW") GREY_BY_TERRAIN[terrain.charCodeAt(0)] = 0;

function readHeader(text: string) {
  const marker = /^[ \t]*map[ \t]*\n/im.exec(text);
  if (marker === null) throw new Error('it has no line "map" above its rows');
  const header = text.slice(0, marker.index);
  const [width, height] = ["width", "height"].map((key) => {
    const match = new RegExp(`^[ \\t]*${key}[ \\t]+(\\d+)[ \\t]*$`, "im").exec(header);
    if (match === null) throw new Error(`it has no line such as "${key} 64" in its header`);
    return Number(match[1]);
  });
  return { width, height, rowsOffset: marker.index + marker[0].length, firstLine: header.split("\n").length + 1 };
}

function decode(bytes: Buffer): GreyImage {
  const text = decodeText(bytes, "it");
  const { width, height, rowsOffset, firstLine } = readHeader(text);
  const grey = new Uint8Array(width * height);
  let rows = 0;
  for (const [index, line] of text.slice(rowsOffset).split("\n").entries()) {
    const row = line.trim();
    if (row === "") continue;
    if (rows === height) throw new Error(`line ${firstLine + index} is past the height of ${height} rows`);
    if (row.length !== width) throw new Error(`line ${firstLine + index} has ${row.length} cells, not ${width}`);
    for (let column = 0; column < width; column++) {
      const value = GREY_BY_TERRAIN[row.charCodeAt(column)] ?? -1;
      if (value < 0) throw new Error(`line ${firstLine + index} has "${row[column]}", which is none of . G S @ O T W`);
      grey[rows * width + column] = value;
    }
    rows++;
  }
  if (rows < height) throw new Error(`it ends early, after ${rows} of its ${height} rows`);
  return { width, height, grey };
}

/** The text grids of the Moving AI benchmarks, as an image that is white where it can be crossed. */
export const movingAi: ImageFormat = {
  name: "Moving AI map",
  recognises: (head) => /^\s*type[ \t]+octile\s/i.test(peekText(head.subarray(0, 256))),
  measure: (head) => ({ ...readHeader(peekText(head)), maxBytesPerPixel: 4 }),
  decode,
};
