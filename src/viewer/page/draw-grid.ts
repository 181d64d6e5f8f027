// The layers that lie on the grid.
import type { CellBox } from "../../geometry/types.js";
import type { Raster } from "../scene.js";
import type { Camera } from "./camera.js";
import type { LayerSwitches } from "./layers.js";
import { COLOURS } from "./palette.js";
import type { Picture } from "./picture.js";

const ARROW_SPACING_PIXELS = 30;
/** Smaller tiles are drawn without the lines between them. */
const MIN_TILE_PIXELS = 16;

export function drawGrid(
  context: CanvasRenderingContext2D,
  picture: Picture,
  camera: Camera,
  layers: LayerSwitches,
): void {
  const { layout, scene } = picture;
  const cellMatrix = camera.gridMatrix(picture.geometry);
  const cellPixels = camera.pixelsPerMetre * layout.metresPerCell;
  const sampleMatrix = cellMatrix.translate(0.5, 0.5).scale(layout.field.strideCells);
  const inCells = (draw: () => void) => {
    context.save();
    const { a, b, c, d, e, f } = cellMatrix;
    context.transform(a, b, c, d, e, f);
    context.beginPath();
    context.rect(0, 0, layout.width, layout.height);
    context.clip();
    draw();
    context.restore();
  };
  const drawImage = (image: HTMLCanvasElement, raster: Raster, opacity = 1) =>
    inCells(() => {
      const { columns, rows, strideCells } = raster;
      // A field sample is centred on its cell. A pixel of the map covers its block.
      const shift = raster === layout.field ? (1 - strideCells) / 2 : 0;
      context.imageSmoothingEnabled = raster === layout.field || cellPixels * strideCells < 3;
      context.globalAlpha = opacity;
      context.drawImage(image, shift, shift, columns * strideCells, rows * strideCells);
    });
  const stroke = (path: Path2D, matrix: DOMMatrix, colour: string, widthPixels: number) => {
    const onScreen = new Path2D();
    onScreen.addPath(path, matrix);
    Object.assign(context, { strokeStyle: colour, lineWidth: widthPixels }).stroke(onScreen);
  };

  inCells(() => Object.assign(context, { fillStyle: COLOURS.floor }).fillRect(0, 0, layout.width, layout.height));
  if (layers.isOn("field")) drawImage(picture.heat.canvas, layout.field);
  if (layers.isOn("touched")) drawImage(picture.changed.canvas, layout.field, 0.92);
  if (layers.isOn("contours")) stroke(picture.contours, sampleMatrix, "#ffffff47", 1);
  if (layers.isOn("costs")) drawImage(picture.costs.canvas, layout.cells);
  if (layers.isOn("arrows")) stroke(arrows(picture, camera), sampleMatrix, "#ffffff80", 1);
  const tiles = layers.isOn("touched") ? outline(scene.facts.touched) : undefined;
  if (tiles && cellPixels * scene.facts.touched[0]?.width >= MIN_TILE_PIXELS)
    stroke(tiles.inner, cellMatrix, `${COLOURS.touched}59`, 1);
  if (layers.isOn("map")) drawImage(picture.map.canvas, layout.cells);
  if (tiles) stroke(tiles.outer, cellMatrix, COLOURS.touched, 1.5);
}

/** The edges that two boxes share, and the rest. */
function outline(boxes: readonly CellBox[]): { inner: Path2D; outer: Path2D } {
  const [shared, unshared] = [new Set<string>(), new Set<string>()];
  for (const { column, row, width, height } of boxes) {
    const across = [row, row + height].map((y) => `M${column} ${y}h${width}`);
    const up = [column, column + width].map((x) => `M${x} ${row}v${height}`);
    for (const edge of [...across, ...up]) (unshared.delete(edge) ? shared : unshared).add(edge);
  }
  return { inner: new Path2D([...shared].join("")), outer: new Path2D([...unshared].join("")) };
}

/** In samples. They point down the field, and keep their size and spacing on the screen. */
function arrows({ layout, geometry, field }: Picture, camera: Camera): Path2D {
  const { columns, rows, strideCells } = layout.field;
  const samplePixels = camera.pixelsPerMetre * layout.metresPerCell * strideCells;
  const step = Math.ceil(ARROW_SPACING_PIXELS / samplePixels);
  const [half, barb] = [5 / samplePixels, 4 / samplePixels];
  const centre = geometry.toGrid(camera.toWorld(camera.middle));
  const reach = Math.hypot(camera.middle.x, camera.middle.y) / samplePixels;
  const first = (cells: number) => Math.max(0, Math.floor((cells / strideCells - reach) / step)) * step + (step >> 1);
  const path = new Path2D();
  for (let row = first(centre.y); row < Math.min(rows, centre.y / strideCells + reach); row += step) {
    for (let column = first(centre.x); column < Math.min(columns, centre.x / strideCells + reach); column += step) {
      const angle = field.downhill(column, row);
      if (angle === undefined) continue;
      const [tipX, tipY] = [column + half * Math.cos(angle), row + half * Math.sin(angle)];
      for (const [length, turn] of [
        [2 * half, 0],
        [barb, 0.5],
        [barb, -0.5],
      ]) {
        path.moveTo(tipX, tipY);
        path.lineTo(tipX - length * Math.cos(angle + turn), tipY - length * Math.sin(angle + turn));
      }
    }
  }
  return path;
}
