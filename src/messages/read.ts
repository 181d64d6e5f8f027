// Readers for messages that come often or hold many poses. They skip what planning has no use for.
import { CdrReader } from "@foxglove/cdr";
import type { Pose, Quaternion, Vector3 } from "../geometry/types.js";
import { damagedMessage } from "./codec.js";
import { planarPose } from "./convert.js";
import {
  type MessageHeader,
  ODOMETRY,
  PATH,
  type PoseMessage,
  type PoseStamped,
  TF,
  type TransformStamped,
} from "./types.js";

function read<Value>(type: string, cdr: Uint8Array, fields: (reader: CdrReader) => Value): Value {
  try {
    // Each message here ends in a number, and reading one past the end throws.
    return fields(new CdrReader(cdr));
  } catch {
    throw damagedMessage(type, cdr);
  }
}

function header(reader: CdrReader): MessageHeader {
  return { stamp: { sec: reader.int32(), nanosec: reader.uint32() }, frame_id: reader.string() };
}

function vector(reader: CdrReader): Vector3 {
  return { x: reader.float64(), y: reader.float64(), z: reader.float64() };
}

function quaternion(reader: CdrReader): Quaternion {
  return { x: reader.float64(), y: reader.float64(), z: reader.float64(), w: reader.float64() };
}

function pose(reader: CdrReader): PoseMessage {
  return { position: vector(reader), orientation: quaternion(reader) };
}

function sequence<Item>(reader: CdrReader, item: () => Item): Item[] {
  const items: Item[] = [];
  for (let left = reader.sequenceLength(); left > 0; left--) items.push(item());
  return items;
}

export function readTransforms(cdr: Uint8Array): TransformStamped[] {
  return read(TF, cdr, (reader) =>
    sequence(reader, () => ({
      header: header(reader),
      child_frame_id: reader.string(),
      transform: { translation: vector(reader), rotation: quaternion(reader) },
    })),
  );
}

/** The header and pose of a PoseStamped, a PoseWithCovarianceStamped or an Odometry. */
export function readPose(type: string, cdr: Uint8Array): PoseStamped {
  return read(type, cdr, (reader) => {
    const stamped = header(reader);
    if (type === ODOMETRY) reader.string();
    return { header: stamped, pose: pose(reader) };
  });
}

/** A Path seen from above. In a longer message that begins with one, the other fields follow `endOffset`. */
export function readPath(cdr: Uint8Array): { header: MessageHeader; poses: Pose[]; endOffset: number } {
  return read(PATH, cdr, (reader) => ({
    header: header(reader),
    poses: sequence(reader, () => {
      reader.int32();
      reader.uint32();
      const frameBytes = reader.uint32();
      reader.offset += frameBytes;
      return planarPose(pose(reader));
    }),
    endOffset: reader.offset,
  }));
}
