import { InputError } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import type { Transform, Vector3 } from "../geometry/types.js";
import { isCoordinate } from "../geometry/types.js";
import type { SourceOptions } from "./options.js";
import type { LaserScan, PointCloud } from "./types.js";

/** Stands for the length of a beam with no return, from a sensor with no longest range. */
const ENDLESS_METRES = 1e6;
/** In a cloud of more points than this, one that lies so near a neighbouring pixel's adds nothing but work. */
const DENSE_POINTS = 100_000;
const REPEAT_METRES = 0.02;
/** A source with a voxel threshold keeps its returns from the floor, which are those below this height. */
export const FLOOR_METRES = 0.05;
// PointField's datatypes.
const FLOAT32 = 7;
const FLOAT64 = 8;

// How a beam ends.
export const NO_READING = 0;
/** Within the source's band of heights. Only these mark. */
export const RETURN = 1;
export const TOO_LOW = 2;
const TOO_HIGH = 3;
/** It met nothing as far as the sensor reaches. */
export const NO_RETURN = 4;

/** The beams of one scan, each at its own index, or the points of a cloud. Its storage is reused by the next. */
export class Observation {
  /** Where the beams start, in the map's frame. */
  sensor: Vector3 = { x: 0, y: 0, z: 0 };
  /** The origin of the readings' frame, which is `sensor` unless the source says otherwise. */
  frameOrigin: Vector3 = this.sensor;
  /** From that frame to the map's, row by row. */
  rotation = new Float64Array(9);
  /** Absent for a cloud. */
  scan: LaserScan | undefined;
  count = 0;
  /** For each beam, x, y and z from the sensor to its end, in metres along the map frame's axes. */
  offsets = new Float64Array(0);
  endings = new Uint8Array(0);
  #lowestOffset = -Infinity;
  #floorOffset = -Infinity;
  #highestOffset = Infinity;
  #beams = { angleMin: 0, angleIncrement: 0, cosines: new Float64Array(0), sines: new Float64Array(0) };

  get memoryBytes(): number {
    return this.offsets.byteLength + this.endings.byteLength;
  }

  /** Seen from above. */
  get longestRangeMetres(): number {
    const { offsets, endings, count } = this;
    let longest = 0;
    for (let beam = 0; beam < count; beam++) {
      const squared = offsets[3 * beam] * offsets[3 * beam] + offsets[3 * beam + 1] * offsets[3 * beam + 1];
      if (squared > longest && endings[beam] !== NO_READING) longest = squared;
    }
    return Math.sqrt(longest);
  }

  /** Whether a beam shows that the floor under it is free: it ends in the band of heights, or comes down through it. */
  crossesBand(beam: number): boolean {
    const ending = this.endings[beam];
    if (ending === NO_RETURN) return this.#lowestOffset <= 0 && this.#highestOffset >= 0;
    return ending === RETURN || (ending === TOO_LOW && this.#lowestOffset <= 0);
  }

  endsOnFloor(beam: number): boolean {
    return this.endings[beam] === TOO_LOW || this.offsets[3 * beam + 2] < this.#floorOffset;
  }

  readScan(scan: LaserScan, sensorToMap: Transform, source: SourceOptions): void {
    checkScan(scan);
    const { ranges, range_min, range_max } = scan;
    this.#begin(ranges.length, sensorToMap, source);
    this.scan = scan;
    this.count = ranges.length;
    const { offsets, endings } = this;
    const { cosines, sines } = this.#beamsOf(scan);
    // In a Float32Array, a reading of range_max may have been rounded down.
    const noReturnMetres = Math.min(range_max, Math.fround(range_max));
    for (let beam = 0; beam < ranges.length; beam++) {
      const range = ranges[beam];
      const isReturn = range < noReturnMetres;
      const isRead = typeof range === "number" && range >= range_min && range >= 0 && (isReturn || source.infIsValid);
      const metres = isRead ? Math.min(range, range_max, ENDLESS_METRES) : 0;
      offsets[3 * beam] = metres * cosines[beam];
      offsets[3 * beam + 1] = metres * sines[beam];
      offsets[3 * beam + 2] = 0;
      endings[beam] = !isRead ? NO_READING : isReturn ? RETURN : NO_RETURN;
    }
    this.#turnToMap();
  }

  readCloud(cloud: PointCloud, sensorToMap: Transform, source: SourceOptions): void {
    checkCloud(cloud);
    const { width, height } = cloud;
    // Drivers send empty clouds with no fields.
    const fields = width * height === 0 ? undefined : ["x", "y", "z"].map((name) => fieldOf(cloud, name));
    this.#begin(width * height, sensorToMap, source);
    this.scan = undefined;
    this.count = fields ? copyPoints(cloud, fields, this.offsets) : 0;
    this.endings.fill(RETURN, 0, this.count);
    this.#turnToMap();
  }

  #begin(capacity: number, sensorToMap: Transform, source: SourceOptions): void {
    writeRotation(sensorToMap, this.rotation);
    const { translation } = sensorToMap;
    const { x, y, z } = source.origin ?? translation;
    this.sensor = { x, y, z };
    this.frameOrigin = { x: translation.x, y: translation.y, z: translation.z };
    this.#lowestOffset = (source.minHeightMetres ?? -Infinity) - z;
    this.#floorOffset = source.voxels ? FLOOR_METRES - z : -Infinity;
    this.#highestOffset = (source.maxHeightMetres ?? Infinity) - z;
    if (this.endings.length >= capacity) return;
    this.offsets = new Float64Array(3 * capacity);
    this.endings = new Uint8Array(capacity);
  }

  /** Points turn in three dimensions: reduced to a yaw, an upside-down laser's scan would be mirrored. */
  #turnToMap(): void {
    const { offsets, endings, count, sensor, frameOrigin } = this;
    const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = this.rotation;
    const shiftX = frameOrigin.x - sensor.x;
    const shiftY = frameOrigin.y - sensor.y;
    const shiftZ = frameOrigin.z - sensor.z;
    const lowest = this.#lowestOffset;
    const highest = this.#highestOffset;
    for (let beam = 0; beam < count; beam++) {
      const x = offsets[3 * beam];
      const y = offsets[3 * beam + 1];
      const z = offsets[3 * beam + 2];
      const up = zx * x + zy * y + zz * z + shiftZ;
      offsets[3 * beam] = xx * x + xy * y + xz * z + shiftX;
      offsets[3 * beam + 1] = yx * x + yy * y + yz * z + shiftY;
      offsets[3 * beam + 2] = up;
      if ((up < lowest || up > highest) && endings[beam] === RETURN) endings[beam] = up < lowest ? TOO_LOW : TOO_HIGH;
    }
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

interface Field {
  readonly offset: number;
  readonly isDouble: boolean;
}

function fieldOf(cloud: PointCloud, name: string): Field {
  const { offset = -1, datatype = 0 } = cloud.fields.find((field) => field?.name === name) ?? {};
  const end = offset + (datatype === FLOAT64 ? 8 : 4);
  const isWithin = Number.isInteger(offset) && offset >= 0 && end <= cloud.point_step;
  if (!(datatype === FLOAT32 || datatype === FLOAT64) || !isWithin) {
    throw new InputError(`The point cloud has no float field "${name}" within point_step. It needs x, y and z.`);
  }
  return { offset, isDouble: datatype === FLOAT64 };
}

/** Copies the finite points, less those of a dense cloud that repeat a neighbour. Returns how many it copied. */
function copyPoints(cloud: PointCloud, [xField, yField, zField]: Field[], points: Float64Array): number {
  const { data } = cloud;
  const [width, height, pointStep, rowStep] = [cloud.width | 0, cloud.height | 0, cloud.point_step, cloud.row_step];
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const isLittleEndian = !cloud.is_bigendian;
  const read = (at: number, { offset, isDouble }: Field): number =>
    isDouble ? view.getFloat64(at + offset, isLittleEndian) : view.getFloat32(at + offset, isLittleEndian);
  // With constants in place of these, each read is one instruction.
  const isUsual = isLittleEndian && !xField.isDouble && !yField.isDouble && !zField.isDouble;
  const [xOffset, yOffset, zOffset] = [xField.offset | 0, yField.offset | 0, zField.offset | 0];
  const repeatSquared = width * height > DENSE_POINTS ? REPEAT_METRES ** 2 : -1;
  // By column, and for the pixel to the left, where the copied point that stands for it is.
  const aboves = new Int32Array(height > 1 ? width : 0);
  let left = 0;
  let end = 0;
  for (let row = 0; row < height; row++) {
    for (let column = 0, at = row * rowStep; column < width; column++, at += pointStep) {
      const x = isUsual ? view.getFloat32(at + xOffset, true) : read(at, xField);
      const y = isUsual ? view.getFloat32(at + yOffset, true) : read(at, yField);
      const z = isUsual ? view.getFloat32(at + zOffset, true) : read(at, zField);
      if (!(x * x + y * y + z * z < Infinity)) continue;
      if (end === 0 || squaredDistance(points, left, x, y, z) > repeatSquared) {
        if (row > 0) left = aboves[column];
        if (end === 0 || squaredDistance(points, left, x, y, z) > repeatSquared) {
          left = end;
          points[end++] = x;
          points[end++] = y;
          points[end++] = z;
        }
      }
      if (height > 1) aboves[column] = left;
    }
  }
  return end / 3;
}

function squaredDistance(points: Float64Array, at: number, x: number, y: number, z: number): number {
  const dx = points[at] - x;
  const dy = points[at + 1] - y;
  const dz = points[at + 2] - z;
  return dx * dx + dy * dy + dz * dz;
}

/** Row-major. Checks the whole transform. */
function writeRotation(transform: Transform, matrix: Float64Array): void {
  const { x, y, z, w } = transform?.rotation ?? {};
  const position = [transform?.translation?.x, transform?.translation?.y, transform?.translation?.z];
  const s = 2 / (x * x + y * y + z * z + w * w);
  if (!(position.every(isCoordinate) && Number.isFinite(s) && s > 0)) {
    throw new InputError(
      `The sensor is at (${position.join(", ")}) with the rotation (${x}, ${y}, ${z}, ${w}). ` +
        "Give it a finite position and a unit quaternion.",
    );
  }
  matrix[0] = 1 - s * (y * y + z * z);
  matrix[1] = s * (x * y - z * w);
  matrix[2] = s * (x * z + y * w);
  matrix[3] = s * (x * y + z * w);
  matrix[4] = 1 - s * (x * x + z * z);
  matrix[5] = s * (y * z - x * w);
  matrix[6] = s * (x * z - y * w);
  matrix[7] = s * (y * z + x * w);
  matrix[8] = 1 - s * (x * x + y * y);
}
