import type { GridGeometry } from "../geometry/grid.js";
import { placeFootprint } from "../geometry/polygon.js";
import type { Point, Pose } from "../geometry/types.js";
import type { DriveParameters } from "../parameters/drive.js";
import type { FieldSamples } from "../replanner/types.js";
import { drawnFootprintOf, stretchesToDraw } from "../viewer/outlines.js";
import { COLOURS, type Rgb, rampColour, toRgb } from "../viewer/page/palette.js";
import { Canvas } from "./drawing/canvas.js";
import { type Ground, paintGround, roundDown, zoneColourAt } from "./drawing/ground.js";
import { letter, TEXT_HEIGHT_PIXELS } from "./drawing/lettering.js";
import { View } from "./drawing/view.js";

export interface Mark extends Point {
  readonly label?: string;
  /** A disc, a target, or the default, a small dot. */
  readonly kind?: "robot" | "goal" | "place";
}

export interface Picture {
  readonly costmap: Omit<Ground, "geometry"> & { readonly geometry: GridGeometry | undefined };
  /** Its cost-to-goal field is finished, then drawn. */
  readonly route?: { settleField(): boolean; sampleField(options: { strideCells: number }): FieldSamples | undefined };
  /** An `earlier` path is thinner, in amber, and lies under the others. */
  readonly paths?: readonly { readonly points: readonly Pose[]; readonly style?: "route" | "earlier" }[];
  /** Those that the paths were planned with. With a turning radius, the footprint and any reversing are drawn. */
  readonly parameters?: DriveParameters;
  readonly marks?: readonly Mark[];
  readonly caption?: string;
}

const [BACKDROP, WHITE, AMBER, MUTED, REVERSE] = (["backdrop", "path", "touched", "muted", "reverse"] as const).map(
  (name) => toRgb(COLOURS[name]),
);
const FOOTER_LINE_PIXELS = 30;
const INSET_PIXELS = 24;
const RAMP_PIXELS = 180;
const SWATCH_PIXELS = 22;
const LABEL_PIXELS = TEXT_HEIGHT_PIXELS + 9;
/** The diameters of the discs that make up each mark, alternately dark and light. */
const MARK_DISCS = { robot: [20, 15], goal: [24, 20, 14, 7], place: [14, 9] };

/** A PNG of the costmap with a field, paths and marks on it, above a legend. */
export function drawPicture({ costmap, route, paths = [], parameters, marks = [], caption }: Picture): Buffer {
  const { geometry, costs } = costmap;
  if (geometry === undefined) throw new Error("There is no map to draw.");
  const pathPoints = paths.flatMap(({ points }) => points);
  const view = new View(geometry, costs, [...pathPoints, ...marks]);
  const canvas = new Canvas(view.widthPixels, view.heightPixels + 2 * FOOTER_LINE_PIXELS + 10, BACKDROP);
  route?.settleField();
  const field = route?.sampleField({ strideCells: Math.max(1, Math.floor(1 / view.pixelsPerCell)) });
  const isObstacle = (cell: number): boolean => costmap.isObstacle(cell);
  const { farthestMetres, hasZones } = paintGround(canvas, view, { geometry, costs, isObstacle }, field);

  const linesOf = (wanted: string) =>
    paths.filter(({ style = "route" }) => style === wanted).map(({ points }) => points);
  const draw = (lines: readonly (readonly Point[])[], colour: Rgb, widthPixels: number): void => {
    const inPixels = lines.map((line) => line.map((point) => view.toPixels(point)));
    canvas.stroke(inPixels, BACKDROP, 1.8 * widthPixels);
    canvas.stroke(inPixels, colour, widthPixels);
  };
  draw(linesOf("earlier"), AMBER, 1.8);
  const footprint = parameters && drawnFootprintOf(parameters);
  const stretches = linesOf("route").flatMap((path) => stretchesToDraw(path, footprint));
  for (const { isReverse, footprintPoses } of stretches) {
    const outlines = footprintPoses.map((pose) => placeFootprint(footprint ?? [], pose));
    draw(
      outlines.map((corners) => [...corners, corners[0]]),
      isReverse ? REVERSE : WHITE,
      1.3,
    );
  }
  for (const { isReverse, poses } of stretches) draw([poses], isReverse ? REVERSE : WHITE, 3.2);
  drawMarks(
    canvas,
    marks.filter((mark) => geometry.cellAt(mark) >= 0).map((mark) => ({ ...mark, ...view.toPixels(mark) })),
    pathPoints.map((point) => view.toPixels(point)),
  );

  const legendY = canvas.height - FOOTER_LINE_PIXELS + 4;
  if (caption) write(canvas, caption, { x: INSET_PIXELS, y: legendY - FOOTER_LINE_PIXELS }, WHITE);
  drawKeys(canvas, legendY - FOOTER_LINE_PIXELS, [
    ...(hasZones ? [{ text: "keepout zone", heightPixels: 12, colourAt: zoneColourAt }] : []),
    ...(stretches.some(({ isReverse }) => isReverse)
      ? [{ text: "in reverse", heightPixels: 4, colourAt: () => REVERSE }]
      : []),
  ]);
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

interface Key {
  readonly text: string;
  readonly heightPixels: number;
  colourAt(column: number, row: number): Rgb;
}

/** A swatch and its meaning for each, from the right. */
function drawKeys(canvas: Canvas, y: number, keys: readonly Key[]): void {
  let right = canvas.width - INSET_PIXELS;
  for (const { text, heightPixels, colourAt } of keys) {
    const textLeft = Math.round(right - letter(text).widthPixels);
    const left = textLeft - 10 - SWATCH_PIXELS;
    write(canvas, text, { x: textLeft, y }, MUTED);
    for (let row = y - 1 - heightPixels / 2; row < y - 1 + heightPixels / 2; row++) {
      for (let column = left; column < left + SWATCH_PIXELS; column++) canvas.blend(column, row, colourAt(column, row));
    }
    right = left - INSET_PIXELS;
  }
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
