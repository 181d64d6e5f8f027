import { statSync } from "node:fs";
import { InputError } from "../common/input-error.js";
import type { OccupancyGrid } from "../costmap/types.js";
import { withFileErrors } from "../files/file-errors.js";
import { pathOf } from "../files/path.js";
import { type Warn, type WarningOptions, warnOnce } from "../files/warnings.js";
import type { Quaternion, Vector3 } from "../geometry/types.js";
import { poseMessageOf } from "../messages/convert.js";
import { type MapDescription, readDescription } from "./description.js";
import { movingAi } from "./moving-ai.js";
import { FREE, occupancyOf, toCells, UNKNOWN_GREY } from "./occupancy.js";
import { imageFormatOf, readImage } from "./read-image.js";

/** An OccupancyGrid with every field present. It has no frame of its own. */
export interface LoadedMap extends OccupancyGrid {
  readonly info: OccupancyGrid["info"] & { readonly origin: { position: Vector3; orientation: Quaternion } };
  readonly data: Int8Array;
}

interface MapFile {
  readonly grid: LoadedMap;
  readonly format: "map_server" | "Moving AI";
  readonly description: MapDescription;
  /** All that was read, which an output must not replace. */
  readonly files: readonly string[];
}

const MOVING_AI_LAYOUT = {
  metresPerCell: 1,
  origin: { x: 0, y: 0, yaw: 0 },
  mode: "trinary",
  negate: false,
  freeThreshold: 0.5,
  occupiedThreshold: 0.5,
} as const;

/**
 * Reads a map_server YAML file with its image, or a Moving AI map. The latter has cells of one metre, and its first
 * row of text is the top of the map. Rejects with an `InputError` that names the file, the cause and the remedy.
 */
export async function loadMap(path: string | URL, options: WarningOptions = {}): Promise<LoadedMap> {
  return (await readMapFile(path, options)).grid;
}

/** `loadMap`, with what the files were and what they said. */
export async function readMapFile(givenPath: string | URL, options: WarningOptions = {}): Promise<MapFile> {
  const path = pathOf(givenPath);
  const warn = warnOnce(options);
  const isMovingAi = holdsMovingAiMap(path);
  const description = isMovingAi ? { ...MOVING_AI_LAYOUT, imagePath: path } : readDescription(path, warn);
  const image = await readImage(description.imagePath);
  warnOfLostUnknown(path, image.grey, description, warn);
  const origin = poseMessageOf(description.origin);
  const info = { resolution: description.metresPerCell, width: image.width, height: image.height, origin };
  return {
    grid: { info, data: toCells(image, description) },
    format: isMovingAi ? "Moving AI" : "map_server",
    description,
    files: [...new Set([path, description.imagePath])],
  };
}

function holdsMovingAiMap(path: string): boolean {
  // A pipe can be read only once, and then as YAML.
  if (!withFileErrors("read", path, () => statSync(path).isFile())) return false;
  const format = imageFormatOf(path);
  if (format === undefined || format === movingAi) return format === movingAi;
  throw new InputError(`${path} is a bare ${format.name} image, with no resolution or origin. Name its YAML file.`);
}

function warnOfLostUnknown(path: string, grey: Uint8Array, description: MapDescription, warn: Warn): void {
  if (description.mode !== "trinary" || occupancyOf(UNKNOWN_GREY, description) !== FREE) return;
  if (!grey.includes(UNKNOWN_GREY)) return;
  warn(
    `${path}: with free_thresh ${description.freeThreshold}, the grey that map_saver uses for unknown space ` +
      `(${UNKNOWN_GREY}) is read as free. Set free_thresh to 0.196 to keep it unknown.`,
  );
}
