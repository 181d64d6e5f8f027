import { InputError } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { GridGeometry } from "../geometry/grid.js";
import { yawOf } from "../geometry/rigid.js";
import type { Quaternion } from "../geometry/types.js";
import { isCoordinate, MAX_COORDINATE_METRES } from "../geometry/types.js";
import type { OccupancyGrid } from "./types.js";

const MIN_METRES_PER_CELL = 1e-6;
/** Of sin²(tilt / 2): about 11°. */
const MAX_TILT = 0.01;

/** Checks a whole grid, which errors call `what`. The bytes may be the caller's own. */
export function readGrid(grid: OccupancyGrid, what: string): { geometry: GridGeometry; bytes: Uint8Array } {
  const position = grid?.info?.origin?.position;
  if (!position) throw new InputError(`The ${what} has no info.origin.position. Give it an OccupancyGrid's shape.`);
  const { width, height, resolution, origin } = grid.info;
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw new InputError(`The ${what} is ${width} × ${height} cells. Both sides must be whole numbers above 0.`);
  }
  if (width * height > LIMITS.gridCells) {
    throw new InputError(
      `The ${what} is ${width} × ${height} cells, past the limit of ${LIMITS.gridCells}. Crop it or use larger cells.`,
    );
  }
  if (!(Number.isFinite(resolution) && resolution >= MIN_METRES_PER_CELL && resolution <= MAX_COORDINATE_METRES)) {
    throw new InputError(`The ${what}'s resolution is ${resolution}. Give the side of a cell in metres.`);
  }
  if (![position.x, position.y].every(isCoordinate)) {
    throw new InputError(`The ${what}'s origin is (${position.x}, ${position.y}). Give its corner in metres.`);
  }
  const geometry = new GridGeometry({
    width,
    height,
    metresPerCell: withoutFloat32Error(resolution),
    origin: { x: position.x, y: position.y, yaw: originYaw(origin.orientation, what) },
  });
  return { geometry, bytes: readCells(grid.data, width, height, what) };
}

/** Occupancy values as unsigned bytes, so -1 is 255. Byte arrays are viewed, not copied. */
export function readCells(data: ArrayLike<number>, width: number, height: number, what: string): Uint8Array {
  if (data?.length !== width * height) {
    throw new InputError(
      `The ${what} is ${width} × ${height} cells but has ${data?.length ?? "no"} values. Send one for each cell.`,
    );
  }
  if (ArrayBuffer.isView(data) && data.byteLength === data.length) {
    return new Uint8Array(data.buffer, data.byteOffset, data.length);
  }
  const bytes = new Uint8Array(data.length);
  for (let cell = 0; cell < bytes.length; cell++) {
    const value = data[cell];
    // Stored unchecked, NaN or 256 would become free floor.
    if (!(Number.isInteger(value) && value >= -128 && value <= 255)) {
      throw new InputError(`Value ${cell} of the ${what} is ${value}. Use whole numbers from 0 to 100, or -1.`);
    }
    bytes[cell] = value;
  }
  return bytes;
}

/** 0.05 crosses ROS as 0.05000000074. Undoing that gives the same cells from a topic as from a file. */
function withoutFloat32Error(value: number): number {
  const short = Number(value.toPrecision(6));
  return Math.fround(short) === value ? short : value;
}

function originYaw(orientation: Quaternion | undefined, what: string): number {
  const { x = 0, y = 0, z = 0, w = 0 } = orientation ?? {};
  const squaredNorm = x * x + y * y + z * z + w * w;
  if (!(Number.isFinite(squaredNorm) && x * x + y * y <= MAX_TILT * squaredNorm)) {
    throw new InputError(
      `The ${what}'s origin has the orientation (${x}, ${y}, ${z}, ${w}). It may only turn about z.`,
    );
  }
  // Many publishers leave the quaternion all zero, which this reads as no turn.
  return yawOf({ x, y, z, w });
}
