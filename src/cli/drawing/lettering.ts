import type { Point } from "../../geometry/types.js";

const BOWL_LEFT = "4536160503123243";
const BOWL_RIGHT = "0516364543321203";
const RING = "160503123243453616";

/**
 * A lower-case alphabet of pen strokes, so that pictures need no font file. A stroke is a run of `xy` digits, on a grid
 * where the baseline is at height 2, small letters reach 6 and tall ones 8.
 */
const GLYPHS: Readonly<Record<string, string>> = {
  " ": "",
  a: `${BOWL_LEFT} 4642`,
  b: `${BOWL_RIGHT} 0802`,
  c: BOWL_LEFT,
  d: `${BOWL_LEFT} 4842`,
  e: "04444536160503123242",
  f: "12172838 0636",
  g: `${BOWL_LEFT} 46413010`,
  h: "0802 0516364542",
  i: "0206 08",
  j: "16111000 18",
  k: "0802 3603 1432",
  l: "080312",
  m: "0602 0516263532 3546566562",
  n: "0602 0516364542",
  o: RING,
  p: `${BOWL_RIGHT} 0600`,
  q: `${BOWL_LEFT} 4640`,
  r: "0602 051636",
  s: "461605143443 433202",
  t: "18132232 0636",
  u: "0603123243 4642",
  v: "062246",
  w: "0612355266",
  x: "0642 0246",
  y: "0622 46221000",
  z: "06460242",
  0: "180703123243473818",
  1: "072822 0242",
  2: "07183847460242",
  3: "071838474635 25354443321203",
  4: "32380444",
  5: "4808053544433212 1203",
  6: "3818070312324344351504",
  7: "084812",
  8: "150607183847463515040312324344 4435",
  9: "1232434738180706153546",
  ".": "02",
  ",": "1201",
  ":": "02 06",
  ";": "1201 16",
  "-": "0535",
  _: "0141",
  "+": "0545 2327",
  "=": "0444 0646",
  "/": "0138",
  "*": "2529 0648 0846",
  "%": "0248 07 43",
  "'": "0807",
  "!": "0804 02",
  "(": "19070311",
  ")": "09171301",
  "?": "07183847462524 22",
};

const UNIT_PIXELS = 1.75;
const GAP_UNITS = 1.7;
const BLANK_UNITS = 1.5;
export const TEXT_HEIGHT_PIXELS = 9 * UNIT_PIXELS;

/** The strokes of one line of text that starts at `start`, which is level with the middle of its small letters. */
export function letter(text: string, start: Point = { x: 0, y: 0 }): { strokes: Point[][]; widthPixels: number } {
  const strokes: Point[][] = [];
  let advance = 0;
  for (const character of text
    .toLowerCase()
    .normalize("NFD")
    .replace(/\p{Mark}/gu, "")) {
    let width = character === " " ? BLANK_UNITS : 0;
    for (const stroke of (GLYPHS[character] ?? GLYPHS["?"]).split(" ")) {
      const points = (stroke.match(/../g) ?? []).map(([x, y]) => ({ x: Number(x), y: Number(y) }));
      width = Math.max(width, ...points.map(({ x }) => x));
      strokes.push(
        points.map(({ x, y }) => ({
          x: start.x + (advance + 0.85 * x) * UNIT_PIXELS,
          y: start.y + (4 - y) * UNIT_PIXELS,
        })),
      );
    }
    advance += 0.85 * width + GAP_UNITS;
  }
  return { strokes, widthPixels: Math.max(0, advance - GAP_UNITS) * UNIT_PIXELS };
}
