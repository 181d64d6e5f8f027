import type { GridGeometry } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";
import type { FieldSamples } from "../replanner/types.js";
import { COLOURS, type Rgb, rampColour, toRgb } from "../viewer/page/palette.js";
import { Canvas } from "./drawing/canvas.js";
import { paintGround, roundDown } from "./drawing/ground.js";
import { letter, TEXT_HEIGHT_PIXELS } from "./drawing/lettering.js";
import { View } from "./drawing/view.js";

export interface Mark extends Point {
  readonly label?: string;
  /** A disc, a target, or the default, a small dot. */
  readonly kind?: "robot" | "goal" | "place";
}

export interface Picture {
  readonly costmap: { readonly geometry: GridGeometry | undefined; readonly costs: Uint8Array };
  /** Its cost-to-goal field is finished, then drawn. */
  readonly route?: { settleField(): boolean; sampleField(options: { strideCells: number }): FieldSamples | undefined };
  /** An `earlier` path is thinner, in amber, and lies under the others. */
  readonly paths?: readonly { readonly points: readonly Point[]; readonly style?: "route" | "earlier" }[];
  readonly marks?: readonly Mark[];
  readonly caption?: string;
}

const [BACKDROP, WHITE, AMBER, MUTED] = (["backdrop", "path", "touched", "muted"] as const).map((name) =>
  toRgb(COLOURS[name]),
);
const FOOTER_LINE_PIXELS = 30;
const INSET_PIXELS = 24;
const RAMP_PIXELS = 180;
const LABEL_PIXELS = TEXT_HEIGHT_PIXELS + 9;
/** The diameters of the discs that make up each mark, alternately dark and light. */
const MARK_DISCS = { robot: [20, 15], goal: [24, 20, 14, 7], place: [14, 9] };

/** A PNG of the costmap with a field, paths and marks on it, above a legend. */
export function drawPicture({ costmap: { geometry, costs }, route, paths = [], marks = [], caption }: Picture): Buffer {
  if (geometry === undefined) throw new Error("There is no map to draw.");
  const pathPoints = paths.flatMap(({ points }) => points);
  const view = new View(geometry, costs, [...pathPoints, ...marks]);
  const canvas = new Canvas(
    view.widthPixels,
    view.heightPixels + FOOTER_LINE_PIXELS * (caption ? 2 : 1) + 10,
    BACKDROP,
  );
  route?.settleField();
  const field = route?.sampleField({ strideCells: Math.max(1, Math.floor(1 / view.pixelsPerCell)) });
  const farthestMetres = paintGround(canvas, view, { geometry, costs }, field);

  for (const [style, colour, width] of [
    ["earlier", AMBER, 1.8],
    ["route", WHITE, 3.2],
  ] as const) {
    const lines = paths
      .filter((path) => (path.style ?? "route") === style)
      .map(({ points }) => points.map((point) => view.toPixels(point)));
    canvas.stroke(lines, BACKDROP, 1.8 * width);
    canvas.stroke(lines, colour, width);
  }
  drawMarks(
    canvas,
    marks.filter((mark) => geometry.cellAt(mark) >= 0).map((mark) => ({ ...mark, ...view.toPixels(mark) })),
    pathPoints.map((point) => view.toPixels(point)),
  );

  const legendY = canvas.height - FOOTER_LINE_PIXELS + 4;
  if (caption) write(canvas, caption, { x: INSET_PIXELS, y: legendY - FOOTER_LINE_PIXELS }, WHITE);
  drawScaleBar(canvas, legendY, view.pixelsPerCell / geometry.metresPerCell);
  if (farthestMetres > 0) drawRamp(canvas, legendY, farthestMetres);
  return canvas.toPng();
}

/** Returns where the text ends. */
function write(canvas: Canvas, text: string, start: Point, colour: Rgb): number {
  const { strokes, widthPixels } = letter(text, start);
  canvas.stroke(strokes, colour, 1.5);
  return start.x + widthPixels;
}

function drawMarks(canvas: Canvas, marks: readonly Mark[], pathPoints: readonly Point[]): void {
  for (const mark of marks) {
    for (const [ring, diameter] of MARK_DISCS[mark.kind ?? "place"].entries()) {
      canvas.stroke([[mark]], ring % 2 === 0 ? BACKDROP : WHITE, diameter);
    }
  }
  const taken: Label[] = marks.map(({ x, y }) => ({ x, y, halfWidth: 0 }));
  for (const { x, y, label } of marks) {
    if (!label) continue;
    const text = label.length > 40 ? `${label.slice(0, 37)}...` : label;
    const halfWidth = letter(text).widthPixels / 2;
    const reach = halfWidth + LABEL_PIXELS / 2;
    const centre = Math.max(reach, Math.min(canvas.width - reach, x));
    const spots = [-1, 1, -2, 2, -3, 3].map((lines) => ({ x: centre, y: y + lines * (LABEL_PIXELS + 1), halfWidth }));
    const free = spots.filter(
      (spot) => spot.y > LABEL_PIXELS / 2 && !taken.some((other) => covers(spot, other, LABEL_PIXELS)),
    );
    const offPaths = free
      .slice(0, 2)
      .find((spot) => !pathPoints.some((point) => covers(spot, point, LABEL_PIXELS / 2)));
    const spot = offPaths ?? free[0] ?? spots[1];
    taken.push(spot);
    const [left, right] = [-halfWidth, halfWidth].map((offset) => ({ x: spot.x + offset, y: spot.y }));
    canvas.stroke([[left, right]], BACKDROP, LABEL_PIXELS - 2);
    write(canvas, text, { x: left.x, y: left.y + 1.5 }, WHITE);
  }
}

/** The centre line of a label, in pixels. */
interface Label extends Point {
  readonly halfWidth: number;
}

function covers(label: Label, other: Point & Partial<Label>, gap: number): boolean {
  return (
    Math.abs(other.y - label.y) < gap && Math.abs(other.x - label.x) < label.halfWidth + (other.halfWidth ?? 0) + gap
  );
}

function drawScaleBar(canvas: Canvas, y: number, pixelsPerMetre: number): void {
  const metres = roundDown(160 / pixelsPerMetre);
  const [left, right] = [INSET_PIXELS, INSET_PIXELS + metres * pixelsPerMetre];
  const corners = [
    { x: left, y: y - 4 },
    { x: left, y: y + 3 },
    { x: right, y: y + 3 },
    { x: right, y: y - 4 },
  ];
  canvas.stroke([corners], MUTED, 1.5);
  write(canvas, `${metres} m`, { x: right + 10, y }, MUTED);
}

function drawRamp(canvas: Canvas, y: number, farthestMetres: number): void {
  const [before, after] = ["cost to goal   0", `${Number(farthestMetres.toPrecision(3))} m`];
  const right = Math.round(canvas.width - INSET_PIXELS - letter(after).widthPixels - 10);
  const left = right - RAMP_PIXELS;
  write(canvas, before, { x: left - 10 - letter(before).widthPixels, y }, MUTED);
  for (let column = left; column < right; column++) {
    for (let row = y - 7; row < y + 5; row++) canvas.blend(column, row, rampColour((column - left) / RAMP_PIXELS));
  }
  write(canvas, after, { x: right + 10, y }, MUTED);
}
