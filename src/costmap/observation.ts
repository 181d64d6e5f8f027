import { InputError } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import type { Point, Transform } from "../geometry/types.js";
import { isCoordinate } from "../geometry/types.js";
import type { SourceOptions } from "./options.js";
import type { LaserScan, PointCloud } from "./types.js";

/** How far short of `range_max` Nav2 puts a beam of +inf. */
const INF_SHORTFALL_METRES = 1e-4;
// PointField's datatypes.
const FLOAT32 = 7;
const FLOAT64 = 8;

/** The usable returns of one scan or cloud. Its storage is reused by the next. */
export class Observation {
  /** The sensor's position in the map's frame. */
  sensor: Point = { x: 0, y: 0 };
  count = 0;
  /** For each return, x, y and z from the sensor, in metres along the map frame's axes. */
  offsets = new Float64Array(0);
  #rotation: number[] = [];
  /** From the sensor to the origin of the readings' frame. */
  #shift: number[] = [];
  #lowestOffset = 0;
  #highestOffset = 0;
  #beams = { angleMin: 0, angleIncrement: 0, cosines: new Float64Array(0), sines: new Float64Array(0) };

  /** Seen from above. */
  get longestRangeMetres(): number {
    const offsets = this.offsets;
    let longest = 0;
    for (let at = 0; at < 3 * this.count; at += 3) {
      longest = Math.max(longest, offsets[at] * offsets[at] + offsets[at + 1] * offsets[at + 1]);
    }
    return Math.sqrt(longest);
  }

  readScan(scan: LaserScan, sensorToMap: Transform, source: SourceOptions): void {
    checkScan(scan);
    const { ranges, range_min, range_max } = scan;
    this.#begin(ranges.length, sensorToMap, source);
    const { cosines, sines } = this.#beamsOf(scan);
    // A sensor with no longest range has nothing to mark there, but its empty beams still clear.
    const emptyRange = Math.min(range_max - INF_SHORTFALL_METRES, 1e6);
    for (let beam = 0; beam < ranges.length; beam++) {
      const range = ranges[beam] === Infinity && source.infIsValid ? emptyRange : ranges[beam];
      if (typeof range !== "number" || !(range >= range_min && range < range_max && range >= 0)) continue;
      this.#add(range * cosines[beam], range * sines[beam], 0);
    }
  }

  readCloud(cloud: PointCloud, sensorToMap: Transform, source: SourceOptions): void {
    checkCloud(cloud);
    const { width, height, point_step, row_step } = cloud;
    const [x, y, z] = ["x", "y", "z"].map((name) => fieldReader(cloud, name));
    this.#begin(width * height, sensorToMap, source);
    for (let row = 0; row < height && width > 0; row++) {
      for (let column = 0, at = row * row_step; column < width; column++, at += point_step) {
        this.#add(x(at), y(at), z(at));
      }
    }
  }

  #begin(capacity: number, sensorToMap: Transform, source: SourceOptions): void {
    this.#rotation = rotationMatrix(sensorToMap);
    const { translation } = sensorToMap;
    const { x, y, z } = source.origin ?? translation;
    this.#shift = [translation.x - x, translation.y - y, translation.z - z];
    this.sensor = { x, y };
    this.#lowestOffset = (source.minHeightMetres ?? -Infinity) - z;
    this.#highestOffset = (source.maxHeightMetres ?? Infinity) - z;
    this.count = 0;
    if (this.offsets.length < 3 * capacity) this.offsets = new Float64Array(3 * capacity);
  }

  /** Points turn in three dimensions: reduced to a yaw, an upside-down laser's scan would be mirrored. */
  #add(x: number, y: number, z: number): void {
    const matrix = this.#rotation;
    const up = matrix[6] * x + matrix[7] * y + matrix[8] * z + this.#shift[2];
    if (!(up >= this.#lowestOffset && up <= this.#highestOffset && Number.isFinite(x * x + y * y + z * z))) return;
    const at = 3 * this.count++;
    this.offsets[at] = matrix[0] * x + matrix[1] * y + matrix[2] * z + this.#shift[0];
    this.offsets[at + 1] = matrix[3] * x + matrix[4] * y + matrix[5] * z + this.#shift[1];
    this.offsets[at + 2] = up;
  }

  #beamsOf({ angle_min: angleMin, angle_increment: angleIncrement, ranges: { length } }: LaserScan) {
    const known = this.#beams;
    if (known.angleMin !== angleMin || known.angleIncrement !== angleIncrement || known.sines.length !== length) {
      const angles = new Float64Array(length).map((_, beam) => angleMin + beam * angleIncrement);
      this.#beams = { angleMin, angleIncrement, cosines: angles.map(Math.cos), sines: angles.map(Math.sin) };
    }
    return this.#beams;
  }
}

export function checkScan(scan: LaserScan): void {
  const { angle_min, angle_increment, range_min, range_max, ranges } = scan ?? {};
  if (!Number.isInteger(ranges?.length)) throw new InputError("The scan has no ranges. Give it a LaserScan's shape.");
  if (ranges.length > LIMITS.scanBeams) {
    throw new InputError(`The scan has ${ranges.length} beams, past the limit of ${LIMITS.scanBeams}. Thin it out.`);
  }
  if (!Number.isFinite(angle_min) || !Number.isFinite(angle_increment)) {
    throw new InputError(
      `The scan's angle_min is ${angle_min} and its angle_increment ${angle_increment}. Both must be finite.`,
    );
  }
  if (!(range_min < range_max)) {
    throw new InputError(
      `The scan's range_min is ${range_min} and its range_max ${range_max}, so no beam counts. Set both in the driver.`,
    );
  }
}

export function checkCloud(cloud: PointCloud): void {
  const { width, height, point_step, row_step, data, fields } = cloud ?? {};
  const hasSizes = [width, height, point_step, row_step].every((size) => Number.isInteger(size) && size >= 0);
  if (!hasSizes || !ArrayBuffer.isView(data) || !Array.isArray(fields)) {
    throw new InputError("The point cloud lacks its sizes, fields or data. Give it a PointCloud2's shape.");
  }
  if (width * height > LIMITS.cloudPoints) {
    throw new InputError(
      `The point cloud has ${width * height} points, past the limit of ${LIMITS.cloudPoints}. Thin it out.`,
    );
  }
  const neededBytes = width * height === 0 ? 0 : (height - 1) * row_step + width * point_step;
  if (neededBytes > data.byteLength) {
    throw new InputError(
      `The point cloud's ${width} × ${height} points need ${neededBytes} bytes, but it has ${data.byteLength}. ` +
        "Check its point_step and row_step.",
    );
  }
}

/** Reads one coordinate of the point that starts at a byte offset. */
function fieldReader(cloud: PointCloud, name: string): (at: number) => number {
  // Drivers send empty clouds with no fields.
  if (cloud.width * cloud.height === 0) return () => NaN;
  const { offset = -1, datatype = 0 } = cloud.fields.find((field) => field?.name === name) ?? {};
  const end = offset + (datatype === FLOAT64 ? 8 : 4);
  if (!(datatype === FLOAT32 || datatype === FLOAT64) || !(offset >= 0 && end <= cloud.point_step)) {
    throw new InputError(`The point cloud has no float field "${name}" within point_step. It needs x, y and z.`);
  }
  const view = new DataView(cloud.data.buffer, cloud.data.byteOffset, cloud.data.byteLength);
  const isLittleEndian = !cloud.is_bigendian;
  return datatype === FLOAT32
    ? (at) => view.getFloat32(at + offset, isLittleEndian)
    : (at) => view.getFloat64(at + offset, isLittleEndian);
}

/** Row-major. Checks the whole transform. */
function rotationMatrix(transform: Transform): number[] {
  const { x, y, z, w } = transform?.rotation ?? {};
  const position = [transform?.translation?.x, transform?.translation?.y, transform?.translation?.z];
  const s = 2 / (x * x + y * y + z * z + w * w);
  if (!(position.every(isCoordinate) && Number.isFinite(s) && s > 0)) {
    throw new InputError(
      `The sensor is at (${position.join(", ")}) with the rotation (${x}, ${y}, ${z}, ${w}). ` +
        "Give it a finite position and a unit quaternion.",
    );
  }
  return [
    [1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)],
    [s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)],
    [s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)],
  ].flat();
}
