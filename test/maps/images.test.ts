import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/common/input-error.js";
import { scratchFolder } from "../support/cli.js";
import { damaged, FUZZ } from "../support/damage.js";
import { ENCODINGS, saved } from "../support/saved.js";
import { bmpBytes, bytesOf, load, pngBytes, saveFiles } from "./fixtures.js";

// The first pixel is 10, a line feed, which a careless reader takes for part of the header.
const ROWS = [
  [10, 254, 205],
  [254, 254, 0],
];
const CELLS = [0, 0, 100, 100, 0, -1];
const size = { width: 3, height: 2 };
const each = (expand) => ROWS.map((row) => row.flatMap(expand));
const PALETTE = [10, 254, 205, 0];
const indexed = each((grey) => PALETTE.indexOf(grey));
const MOVING_AI = "type octile\nheight 2\nwidth 4\nmap\n.G@T\nSOW.\n";

const IMAGES: Record<string, Buffer> = {
  P5: bytesOf("P5\n3 2\n255\n", ...ROWS),
  "P5 with comments": bytesOf("P5 # é\n# 9 9\n3#w\n2\n#\n255 ", ...ROWS),
  "P5 with CRLF": bytesOf("P5\r\n3 2\r\n255\r\n", ...ROWS),
  "P5 of 16 bits": bytesOf("P5 3 2 65535\n", ...each((grey) => [grey, grey])),
  P2: bytesOf("P2\n# c\n3 2\n255\n10 254 205 # row\r\n254\t254 0"),
  "P2 up to 1000": bytesOf("P2 3 2 1000 40 996 804 996 996 0\n"),
  "P2 with a byte-order mark": bytesOf("\xef\xbb\xbfP2 3 2 255 10 254 205 254 254 0\n"),
  P3: bytesOf(
    `P3 3 2 255 ${each((grey) => [grey, grey, grey])
      .flat()
      .join(" ")}`,
  ),
  P6: bytesOf("P6 3 2 255\n", ...each((grey) => [grey, grey, grey])),
  "gzipped P5": gzipSync(bytesOf("P5\n3 2\n255\n", ...ROWS)),
  "grey PNG": pngBytes({ ...size, rows: ROWS }),
  "PNG with bytes after its end": bytesOf(pngBytes({ ...size, rows: ROWS }), "\n"),
  "16-bit PNG": pngBytes({ ...size, depth: 16, rows: each((grey) => [grey, grey]) }),
  "RGB PNG": pngBytes({ ...size, colourType: 2, rows: each((grey) => [grey, grey, grey]) }),
  "RGBA PNG": pngBytes({
    ...size,
    colourType: 6,
    rows: each((grey) => (grey === 205 ? [0, 0, 0, 254] : [grey, grey, grey, 255])),
  }),
  "PNG with a clear grey": pngBytes({
    ...size,
    rows: each((grey) => (grey === 205 ? 255 : grey)),
    chunks: { tRNS: [0, 255] },
  }),
  "2-bit palette PNG": pngBytes({
    ...size,
    depth: 2,
    colourType: 3,
    rows: [[0b00011000], [0b01011100]],
    chunks: { PLTE: PALETTE.flatMap((grey) => [grey, grey, grey]) },
  }),
  "interlaced PNG": pngBytes({ ...size, interlaced: 1, rows: [[10], [205], [254], ROWS[1]] }),
  "24-bit BMP": bmpBytes({ ...size, bits: 24, rows: each((grey) => [grey, grey, grey]).reverse() }),
  "top-down 32-bit BMP": bmpBytes({ width: 3, height: -2, bits: 32, rows: each((grey) => [grey, grey, grey, 0]) }),
  "palette BMP": bmpBytes({ ...size, bits: 8, palette: PALETTE, rows: indexed.toReversed() }),
};

it.each(Object.entries(IMAGES))("reads a %s", async (_, image) => {
  expect(await load(saveFiles(image))).toMatchObject({ info: size, cells: CELLS, warnings: [] });
});

it.each([
  ["P1", bytesOf("P1 3 2 100\n0 0 1")],
  ["P4", bytesOf("P4 3 2\n", [0b10000000, 0b00100000])],
  ["1-bit PNG", pngBytes({ ...size, depth: 1, rows: [[0b01100000], [0b11000000]] })],
])("reads the bitmap %s", async (_, image) => {
  expect((await load(saveFiles(image))).cells).toEqual([0, 0, 100, 100, 0, 0]);
});

it("weighs colours by their brightness", async () => {
  const image = bytesOf("P6 3 1 255\n", [100, 0, 0, 0, 100, 0, 0, 0, 100]);
  expect((await load(saveFiles(image, { mode: "raw" }))).cells).toEqual([30, 59, 11]);
});

describe("Moving AI maps", () => {
  it.each([...ENCODINGS, ["gzip", gzipSync]] as typeof ENCODINGS)("are read with %s", async (_, encode) => {
    const map = await load(saved(encode(MOVING_AI)));
    expect(map).toMatchObject({
      info: { width: 4, height: 2, resolution: 1 },
      cells: [0, 100, 100, 0, 0, 0, 100, 100],
    });
  });

  it.each([
    [MOVING_AI.replace("SOW.", "SOW"), /line 6 has 3 cells, not 4/],
    [MOVING_AI.replace("G", "x"), /line 5 has "x"/],
    [MOVING_AI.replace("height 2", "height 3"), /after 2 of its 3 rows/],
    [`${MOVING_AI}....`, /line 7 is past the height/],
    [MOVING_AI.replace("width", "breadth"), /no line such as "width 64"/],
  ])("name what is wrong (%#)", (text, message) => expect(load(saved(text))).rejects.toThrow(message));
});

it.each<[string, Buffer, RegExp]>([
  ["a JPEG", bytesOf("\xff\xd8\xff\xe0"), /map.pgm is not a PGM, PNG or BMP/],
  ["a short PGM", IMAGES.P5.subarray(0, -1), /map.pgm is not a readable PGM: it ends early, at byte 16 of the 17/],
  ["a pixel above the maximum", bytesOf("P2 1 1 9 10"), /outside its range of 0 to 9/],
  ["no pixels", bytesOf("P5 0 5 255\n"), /its size is 0 × 5/],
  ["a short PNG", IMAGES["grey PNG"].subarray(0, -20), /ends early, in the chunk at byte 33/],
  ["a PNG with a row missing", pngBytes({ ...size, rows: [ROWS[0]] }), /fewer pixels/],
  ["a huge PGM", bytesOf("P5 20000 10001 255\n"), /20000 × 10001 cells, more than the limit of 200 million/],
  ["a huge gzipped PGM", gzipSync("P5 99999 99999 255\n"), /more than the limit/],
  ["a huge PNG", pngBytes({ width: 1e5, height: 1e5, rows: [] }), /more than the limit/],
  ["a huge BMP", bmpBytes({ width: 1e5, height: -1e5, bits: 24, rows: [] }), /more than the limit/],
  ["a huge Moving AI map", bytesOf("type octile\nheight 99999\nwidth 99999\nmap\n"), /more than the limit/],
  ["a deep PNG", pngBytes({ width: 14_000, height: 14_000, depth: 16, colourType: 6, rows: [] }), /limit of 1 GiB/],
  ["a gzip bomb", gzipSync(bytesOf(IMAGES.P5, Buffer.alloc(2e7))), /far more than its header promises/],
  [
    "an interlaced bomb",
    pngBytes({ ...size, interlaced: 1, rows: [Buffer.alloc(1e6)] }),
    /far more than its header promises/,
  ],
])("refuses %s", (_, image, message) => expect(load(saveFiles(image))).rejects.toThrow(message));

it.each(["P5 with comments", "P2", "gzipped P5", "2-bit palette PNG", "palette BMP", "Moving AI"])(
  "gives a whole grid or an InputError for a damaged %s",
  async (name) => {
    const folder = scratchFolder();
    const holds = (image: Buffer) =>
      load(saveFiles(image, {}, folder)).then(
        ({ info, cells }) =>
          cells.length === info.width * info.height && cells.every((cell) => [0, 100, -1].includes(cell)),
        (error) => error instanceof InputError && error.message.includes("map.pgm"),
      );
    await fc.assert(fc.asyncProperty(damaged(IMAGES[name] ?? Buffer.from(MOVING_AI)), holds), FUZZ);
  },
);
