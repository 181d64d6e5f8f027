// The header that begins a stamped message, read and changed without decoding the rest.
import { CdrReader } from "@foxglove/cdr";
import { decode } from "../messages/codec.js";
import { frameName, nanosecondsOf, stampOf } from "../messages/convert.js";
import type { MessageHeader, PoseMessage, PoseStamped } from "../messages/types.js";
import { BARE_POSE } from "./topic-kinds.js";

const STAMP_OFFSET = 4;
const STAMP_END = 12;

function stampView(cdr: Uint8Array): { view: DataView; isLittleEndian: boolean } {
  return { view: new DataView(cdr.buffer, cdr.byteOffset + STAMP_OFFSET, 8), isLittleEndian: (cdr[1] & 1) === 1 };
}

/** Also reads a Clock, which is a stamp and no more. Nothing if the message is too short. */
export function readStampNs(cdr: Uint8Array): bigint | undefined {
  if (cdr.length < STAMP_END) return undefined;
  const { view, isLittleEndian } = stampView(cdr);
  return nanosecondsOf({ sec: view.getInt32(0, isLittleEndian), nanosec: view.getUint32(4, isLittleEndian) });
}

export function withStamp(cdr: Uint8Array, timeNs: bigint): Uint8Array {
  const copy = new Uint8Array(cdr);
  const { view, isLittleEndian } = stampView(copy);
  const { sec, nanosec } = stampOf(timeNs);
  view.setInt32(0, sec, isLittleEndian);
  view.setUint32(4, nanosec, isLittleEndian);
  return copy;
}

/** The header's frame, or with `index` 1 the `child_frame_id` that follows it. */
export function readFrame(cdr: Uint8Array, index: 0 | 1 = 0): string {
  const reader = new CdrReader(cdr);
  reader.offset = STAMP_END;
  if (index === 1) reader.string();
  return frameName(reader.string());
}

/** A bare Pose has no header until it is given one. */
export function stampBarePose(cdr: Uint8Array, header: MessageHeader): PoseStamped {
  return { header, pose: decode(BARE_POSE, cdr) as unknown as PoseMessage };
}
