import { checkArgument } from "../common/arguments.js";
import { InputError } from "../common/input-error.js";
import type { GridPatch, LaserScan, OccupancyGrid } from "../costmap/types.js";
import type { Point } from "../geometry/types.js";
import { checkPlace, type Place } from "../replay/options.js";

const FREE = 0;
const OCCUPIED = 100;
const VALUES: Readonly<Record<string, number>> = { "#": OCCUPIED, "?": -1 };
const SCAN_BEAMS = 360;
const SCAN_RANGE_METRES = 10;

export interface DrawOptions {
  /** The side of one character. The default is 1. */
  readonly metresPerCharacter?: number;
  /** The default is 10. */
  readonly cellsPerCharacter?: number;
}

/** An OccupancyGrid that knows its marks. */
export interface DrawnGrid extends OccupancyGrid {
  readonly data: Int8Array;
  /** The centre of the rectangle round a mark. */
  at(mark: string): Point;
  /** A patch that makes a wall of a mark. The rest of the rectangle round it is as drawn. */
  close(mark: string): GridPatch;
  /** The patch that undoes `close`. */
  open(mark: string): GridPatch;
  /** What an all-round laser of 360 beams and 10 m would see of the walls, and of any marks that are in `closed`. */
  scanFrom(pose: Place, closed?: string): LaserScan;
}

/**
 * A map from text, with the top row first and the origin at the bottom left. `#` is a wall and `?` is unknown.
 * Any other character is free floor, and marks a place.
 */
export function drawGrid(rows: readonly string[], options: DrawOptions = {}): DrawnGrid {
  const { metresPerCharacter = 1, cellsPerCharacter = 10 } = { ...options };
  const areRows = Array.isArray(rows) && rows.every((row) => Symbol.iterator in Object(row));
  checkArgument(areRows, "The rows", rows, 'a list of texts, such as ["#####", "#S.G#", "#####"]');
  const lines = rows.map((row) => [...row]).reverse();
  if (!lines[0]?.length || lines.some((line) => line.length !== lines[0].length)) {
    throw new InputError(
      `The rows of a drawn grid have lengths [${rows.map((row) => [...row].length).join(", ")}]. Make them equal, and not 0.`,
    );
  }
  if (!(metresPerCharacter > 0 && Number.isInteger(cellsPerCharacter) && cellsPerCharacter > 0)) {
    throw new InputError("metresPerCharacter must be above 0, and cellsPerCharacter a whole number above 0.");
  }
  const resolution = metresPerCharacter / cellsPerCharacter;
  const valueAt = (column: number, row: number, closed: string): number => {
    const character = lines[Math.floor(row / cellsPerCharacter)]?.[Math.floor(column / cellsPerCharacter)];
    return character !== undefined && closed.includes(character) ? OCCUPIED : (VALUES[character] ?? FREE);
  };
  const cellsOf = ({ x, y, width, height }: Omit<GridPatch, "data">, closed = ""): Int8Array =>
    Int8Array.from({ length: width * height }, (_, cell) =>
      valueAt(x + (cell % width), y + Math.floor(cell / width), closed),
    );
  const boxOf = (mark: string): Omit<GridPatch, "data"> => {
    const ys = lines.flatMap((line, y) => (line.includes(mark) ? [y] : []));
    if (ys.length === 0) throw new InputError(`The drawn grid has no "${mark}". Name one character of it.`);
    const x = Math.min(...ys.map((y) => lines[y].indexOf(mark)));
    const width = Math.max(...ys.map((y) => lines[y].lastIndexOf(mark))) - x + 1;
    const [left, bottom, across, up] = [x, ys[0], width, ys[ys.length - 1] - ys[0] + 1].map(
      (count) => count * cellsPerCharacter,
    );
    return { x: left, y: bottom, width: across, height: up };
  };
  const rangeAlong = ({ x, y }: Point, angle: number, closed: string): number => {
    for (let range = resolution / 4; range < SCAN_RANGE_METRES; range += resolution / 4) {
      const [column, row] = [(x + range * Math.cos(angle)) / resolution, (y + range * Math.sin(angle)) / resolution];
      if (valueAt(column, row, closed) === OCCUPIED) return range;
    }
    return Infinity;
  };

  const whole = { x: 0, y: 0, width: lines[0].length * cellsPerCharacter, height: lines.length * cellsPerCharacter };
  const origin = { position: { x: 0, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };
  return {
    info: { resolution, width: whole.width, height: whole.height, origin },
    data: cellsOf(whole),
    at(mark) {
      const { x, y, width, height } = boxOf(mark);
      return { x: (x + width / 2) * resolution, y: (y + height / 2) * resolution };
    },
    close: (mark) => ({ ...boxOf(mark), data: cellsOf(boxOf(mark), mark) }),
    open: (mark) => ({ ...boxOf(mark), data: cellsOf(boxOf(mark)) }),
    scanFrom(pose, closed = "") {
      checkPlace("The pose", pose);
      const angle_increment = (2 * Math.PI) / SCAN_BEAMS;
      const ranges = Float32Array.from({ length: SCAN_BEAMS }, (_, beam) =>
        rangeAlong(pose, (pose.yaw ?? 0) + beam * angle_increment, closed),
      );
      return { angle_min: 0, angle_increment, range_min: 0, range_max: SCAN_RANGE_METRES, ranges };
    },
  };
}
