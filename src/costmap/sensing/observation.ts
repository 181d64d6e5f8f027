import { InputError } from "../../common/input-error.js";
import { LIMITS } from "../../common/limits.js";
import type { Transform, Vector3 } from "../../geometry/types.js";
import { isCoordinate } from "../../geometry/types.js";
import type { SourceOptions } from "../options.js";
import type { LaserScan, PointCloud } from "../types.js";
import { DIRECTIONS, ENDINGS, NO_RETURN, OFFSETS, RETURN, TOO_LOW } from "./layout.js";
import type { SensingMemory } from "./memory.js";

/** A mark further than this outside the outermost beams is not looked for among them. */
const BESIDE_VIEW_RADIANS = 0.2;
/** In a cloud of more points than this, one that lies so near a neighbouring pixel's adds nothing but work. */
const DENSE_POINTS = 100_000;
const REPEAT_METRES = 0.02;
/** A source with a voxel threshold keeps its returns from the floor, which are those below this height. */
export const FLOOR_METRES = 0.05;
// PointField's datatypes.
const FLOAT32 = 7;
const FLOAT64 = 8;

/** Checks a scan or a cloud, and hands it to the kernel, where it takes the place of the last. */
export class Observation {
  /** Where the beams start, in the map's frame. */
  sensor: Vector3 = { x: 0, y: 0, z: 0 };
  isScan = false;
  count = 0;
  /** A bit for each ending that shows the floor under a beam to be free: it is in the band of heights, or comes down through it. */
  openEndings = 0;
  /** From the sensor. A return below this is on the floor. */
  floorOffset = -Infinity;
  readonly #memory: SensingMemory;
  /** Of the last scan, whose directions the kernel has. */
  #fan = { angleMin: NaN, angleIncrement: NaN, count: 0 };

  constructor(memory: SensingMemory) {
    this.#memory = memory;
  }

  /** Seen from above. */
  get longestRangeMetres(): number {
    return this.#memory.kernel.longestRangeMetres();
  }

  /** The regions of those names. They are good until the memory is next replaced. */
  get beams(): { offsets: Float64Array; endings: Uint8Array } {
    const memory = this.#memory;
    return { offsets: memory.doublesOf(OFFSETS, 3 * this.count), endings: memory.bytesOf(ENDINGS, this.count) };
  }

  readScan(scan: LaserScan, sensorToMap: Transform, source: SourceOptions): void {
    checkScan(scan);
    const { ranges, range_min, range_max } = scan;
    this.#begin(ranges.length, sensorToMap, source);
    this.isScan = true;
    this.count = ranges.length;
    this.#setFan(scan);
    const { kernel, readings } = this.#memory;
    if (ranges instanceof Float32Array) readings.set(ranges);
    else
      for (let beam = 0; beam < ranges.length; beam++)
        readings[beam] = typeof ranges[beam] === "number" ? ranges[beam] : NaN;
    // In a Float32Array, a reading of range_max may have been rounded down.
    const noReturnMetres = Math.min(range_max, Math.fround(range_max));
    kernel.readScan(ranges.length, range_min, range_max, noReturnMetres, source.infIsValid === true);
  }

  readCloud(cloud: PointCloud, sensorToMap: Transform, source: SourceOptions): void {
    checkCloud(cloud);
    const pointCount = cloud.width * cloud.height;
    // Drivers send empty clouds with no fields.
    const fields = pointCount === 0 ? undefined : ["x", "y", "z"].map((name) => fieldOf(cloud, name));
    this.#begin(pointCount, sensorToMap, source);
    this.isScan = false;
    this.count = fields ? copyPoints(cloud, fields, this.#memory.doublesOf(OFFSETS, 3 * pointCount)) : 0;
    this.#memory.kernel.readCloud(this.count);
  }

  #begin(capacity: number, sensorToMap: Transform, source: SourceOptions): void {
    checkTransform(sensorToMap);
    this.#memory.reserveBeams(capacity);
    const { kernel } = this.#memory;
    const { translation, rotation } = sensorToMap;
    const { voxels } = source;
    const { x, y, z } = source.origin ?? translation;
    const lowestOffset = (source.minHeightMetres ?? -Infinity) - z;
    const highestOffset = (source.maxHeightMetres ?? Infinity) - z;
    this.sensor = { x, y, z };
    this.floorOffset = voxels ? FLOOR_METRES - z : -Infinity;
    this.openEndings = 1 << RETURN;
    if (lowestOffset <= 0) this.openEndings |= (1 << TOO_LOW) | (highestOffset >= 0 ? 1 << NO_RETURN : 0);
    kernel.setPlace(x, y, z, translation.x, translation.y, translation.z);
    kernel.setRotation(rotation.x, rotation.y, rotation.z, rotation.w);
    kernel.setBand(lowestOffset, highestOffset);
    kernel.setRanges(
      source.marking === false ? Infinity : source.obstacleMinRangeMetres,
      source.obstacleMaxRangeMetres,
      source.clearing === false ? Infinity : source.raytraceMinRangeMetres,
      source.raytraceMaxRangeMetres,
    );
    const voxelsPerMetreUp = voxels ? 1 / voxels.heightMetres : 0;
    kernel.setLayer(
      source.channel ?? 0,
      voxelsPerMetreUp,
      voxels?.originMetres ?? 0,
      Math.ceil(voxels?.markThreshold ?? 0),
    );
  }

  #setFan({ angle_min: angleMin, angle_increment: angleIncrement, ranges: { length: count } }: LaserScan): void {
    const known = this.#fan;
    if (known.angleMin === angleMin && known.angleIncrement === angleIncrement && known.count === count) return;
    this.#fan = { angleMin, angleIncrement, count };
    const directions = this.#memory.doublesOf(DIRECTIONS, 2 * count);
    for (let beam = 0; beam < count; beam++) {
      directions[2 * beam] = Math.cos(angleMin + beam * angleIncrement);
      directions[2 * beam + 1] = Math.sin(angleMin + beam * angleIncrement);
    }
    const middleRadians = angleMin + (angleIncrement * (count - 1)) / 2;
    const reachRadians = (Math.abs(angleIncrement) * (count + 1)) / 2 + BESIDE_VIEW_RADIANS;
    const outOfViewCos = reachRadians < Math.PI ? Math.cos(reachRadians) : -2;
    this.#memory.kernel.setFan(angleIncrement || 1e-9, Math.cos(middleRadians), Math.sin(middleRadians), outOfViewCos);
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

function checkTransform(transform: Transform): void {
  const { x, y, z, w } = transform?.rotation ?? {};
  const position = [transform?.translation?.x, transform?.translation?.y, transform?.translation?.z];
  const scale = 2 / (x * x + y * y + z * z + w * w);
  if (position.every(isCoordinate) && Number.isFinite(scale) && scale > 0) return;
  throw new InputError(
    `The sensor is at (${position.join(", ")}) with the rotation (${x}, ${y}, ${z}, ${w}). ` +
      "Give it a finite position and a unit quaternion.",
  );
}
