import { basename } from "node:path";
import { InputError, messageOf } from "../common/input-error.js";
import { readGrid } from "../costmap/read-grid.js";
import type { OccupancyGrid } from "../costmap/types.js";
import { AtomicFile, type OutputOptions } from "../files/output.js";
import { pathOf } from "../files/path.js";
import { FREE, OCCUPIED, UNKNOWN_GREY } from "./occupancy.js";

const TRINARY_GREYS = new Uint8Array(256)
  .fill(UNKNOWN_GREY)
  .fill(254, FREE, FREE + 1)
  .fill(0, OCCUPIED, OCCUPIED + 1);
const RAW_GREYS = Uint8Array.from({ length: 256 }, (_, value) => (value <= OCCUPIED ? value : 255));

/** The two files that `saveMap` writes for a path. */
export function savedMapFiles(path: string | URL): { yaml: string; image: string } {
  const full = pathOf(path);
  const stem = full.replace(/\.(ya?ml|pgm|png)$/i, "");
  return {
    yaml: /\.ya?ml$/i.test(full) ? full : `${stem}.yaml`,
    image: /\.p(gm|ng)$/i.test(full) ? full : `${stem}.pgm`,
  };
}

/**
 * Writes `NAME.yaml` and `NAME.pgm` (or `NAME.png`, if `path` ends so), which map_server and `loadMap` read back to the
 * same cells. A grid with values between free and occupied is saved in raw mode, which alone keeps them all.
 */
export async function saveMap(
  path: string | URL,
  grid: OccupancyGrid,
  options: OutputOptions = {},
): Promise<{ yaml: string; image: string }> {
  const files = savedMapFiles(path);
  let yaw: number;
  try {
    yaw = readGrid(grid, "grid").geometry.origin.yaw;
  } catch (error) {
    throw new InputError(`Cannot save ${path}. ${messageOf(error)}`);
  }
  const { width, height, resolution, origin } = grid.info;
  const pose = [origin.position.x, origin.position.y, yaw];
  const isGraded = hasGradedCells(grid.data);
  const grey = toPixels(grid, isGraded ? RAW_GREYS : TRINARY_GREYS);
  const image = /\.png$/i.test(files.image) ? await encodePng(width, height, grey) : encodePgm(width, height, grey);
  const yaml = [
    `image: ${JSON.stringify(basename(files.image))}`,
    `mode: ${isGraded ? "raw" : "trinary"}`,
    `resolution: ${shortestDecimal(resolution)}`,
    `origin: [${pose.join(", ")}]`,
    "negate: 0",
    "occupied_thresh: 0.65",
    "free_thresh: 0.196",
  ];
  writeTogether(
    new Map<string, Uint8Array | string>([
      [files.image, image],
      [files.yaml, `${yaml.join("\n")}\n`],
    ]),
    options,
  );
  return files;
}

/** Neither file appears until both are written. */
function writeTogether(contents: Map<string, Uint8Array | string>, options: OutputOptions): void {
  const drafts: AtomicFile[] = [];
  try {
    for (const [path, content] of contents) {
      const draft = new AtomicFile(path, options);
      drafts.push(draft);
      draft.write(content);
    }
    for (const draft of drafts) draft.commit();
  } finally {
    for (const draft of drafts) draft.discard();
  }
}

/** A resolution that came through a message's float32 goes back from 0.05000000074505806 to 0.05. */
function shortestDecimal(value: number): number {
  const short = Number(value.toPrecision(7));
  return Math.fround(short) === value ? short : value;
}

function hasGradedCells(cells: ArrayLike<number>): boolean {
  for (let cell = 0; cell < cells.length; cell++) if (cells[cell] > FREE && cells[cell] < OCCUPIED) return true;
  return false;
}

function toPixels({ info: { width, height }, data }: OccupancyGrid, greys: Uint8Array): Buffer {
  const pixels = Buffer.allocUnsafe(width * height);
  for (let row = 0; row < height; row++) {
    const top = (height - 1 - row) * width;
    for (let column = 0; column < width; column++) pixels[top + column] = greys[data[row * width + column] & 255];
  }
  return pixels;
}

const encodePgm = (width: number, height: number, grey: Buffer): Buffer =>
  Buffer.concat([Buffer.from(`P5\n${width} ${height}\n255\n`), grey]);

async function encodePng(width: number, height: number, data: Buffer): Promise<Buffer> {
  const { PNG } = await import("pngjs");
  const image = Object.assign(new PNG(), { width, height, data });
  return PNG.sync.write(image, { colorType: 0, inputColorType: 0, inputHasAlpha: false, filterType: 2 });
}
