// Writers for large outputs. They lay the bytes out directly, with no object for each item.
import type { OccupancyGrid } from "../costmap/types.js";
import type { Pose } from "../geometry/types.js";
import { encode } from "./codec.js";
import { CLOUD, GRID, type MessageHeader, POSE, POSE_ARRAY } from "./types.js";

/** CDR aligns each number to its size, counting from after this prefix. */
const PREFIX_BYTES = 4;
const POSE_BYTES = 56;
const FLOAT32 = 7;
const FLOAT64 = 8;

function alignedTo8(offset: number): number {
  return PREFIX_BYTES + Math.ceil((offset - PREFIX_BYTES) / 8) * 8;
}

/** Room for a header, a count and `itemsEnd(start)` bytes in all. Path and PoseArray both begin like this. */
function startList(header: MessageHeader, count: number, itemsEnd: (start: number) => number) {
  const head = encode(POSE_ARRAY, { header });
  const bytes = new Uint8Array(count === 0 ? head.length : itemsEnd(head.length));
  bytes.set(head);
  const view = new DataView(bytes.buffer);
  view.setUint32(head.length - 4, count, true);
  return { bytes, view, start: head.length };
}

/** Position z and orientation x and y stay zero. */
function setPoses(view: DataView, poses: readonly Pose[], firstOffset: number, strideBytes: number): void {
  for (let index = 0, offset = firstOffset; index < poses.length; index++, offset += strideBytes) {
    const { x, y, yaw } = poses[index];
    view.setFloat64(offset, x, true);
    view.setFloat64(offset + 8, y, true);
    view.setFloat64(offset + 40, Math.sin(yaw / 2), true);
    view.setFloat64(offset + 48, Math.cos(yaw / 2), true);
  }
}

/** A nav_msgs/Path whose poses all carry its header. These bytes are also a whole GetPlan response. */
export function writePath(header: MessageHeader, poses: readonly Pose[]): Uint8Array {
  const item = encode(POSE, { header }).subarray(PREFIX_BYTES);
  // Only the first item can start off an 8-byte boundary, so all the others are alike.
  const headerBytes = 12 + new DataView(item.buffer, item.byteOffset).getUint32(8, true);
  const firstPose = (start: number) => alignedTo8(start + headerBytes);
  const { bytes, view, start } = startList(
    header,
    poses.length,
    (start) => firstPose(start) + POSE_BYTES + (poses.length - 1) * item.length,
  );
  if (poses.length === 0) return bytes;
  bytes.set(item.subarray(0, headerBytes), start);
  const second = firstPose(start) + POSE_BYTES;
  if (poses.length > 1) bytes.set(item, second);
  for (let filled = item.length; second + filled < bytes.length; filled *= 2) {
    bytes.copyWithin(second + filled, second, second + filled);
  }
  setPoses(view, poses, firstPose(start), item.length);
  return bytes;
}

export function writePoseArray(header: MessageHeader, poses: readonly Pose[]): Uint8Array {
  const { bytes, view, start } = startList(
    header,
    poses.length,
    (start) => alignedTo8(start) + poses.length * POSE_BYTES,
  );
  setPoses(view, poses, alignedTo8(start), POSE_BYTES);
  return bytes;
}

/** Any grid-shaped object as a nav_msgs/OccupancyGrid. */
export function writeGrid(header: MessageHeader, { info, data }: OccupancyGrid): Uint8Array {
  const head = encode(GRID, { header, info });
  const bytes = new Uint8Array(head.length + data.length);
  bytes.set(head);
  new DataView(bytes.buffer).setUint32(head.length - 4, data.length, true);
  new Int8Array(bytes.buffer, head.length).set(data);
  return bytes;
}

/** An unordered cloud of finite values. Each point has its float32 fields, and then its float64 ones. */
export function writeCloud(
  header: MessageHeader,
  fieldNames: readonly string[],
  values: Float32Array,
  wideFieldNames: readonly string[] = [],
): Uint8Array {
  const wideStart = 4 * fieldNames.length;
  const point_step = wideStart + 8 * wideFieldNames.length;
  return encode(CLOUD, {
    header,
    height: 1,
    width: values.byteLength / point_step,
    fields: [
      ...fieldNames.map((name, index) => ({ name, offset: 4 * index, datatype: FLOAT32, count: 1 })),
      ...wideFieldNames.map((name, index) => ({ name, offset: wideStart + 8 * index, datatype: FLOAT64, count: 1 })),
    ],
    point_step,
    row_step: values.byteLength,
    data: new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
    is_dense: true,
  });
}
