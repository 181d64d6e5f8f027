import { asBuffer } from "../common/as-buffer.js";
import type { Warn } from "../files/warnings.js";
import { loadZstd } from "./compression.js";
import { checkSize } from "./file-reader.js";
import type { Channel } from "./storage.js";
import { isZstd, measureZstd } from "./zstd-frames.js";

export interface StoredTopic {
  readonly name: string;
  readonly type: string;
  readonly encoding: string;
  /** rosbag2's `offered_qos_profiles`: YAML, with numbers before Jazzy and names since. */
  readonly qos?: string;
  readonly definition?: string;
}

/** Adds the `/msg/` that ROS 1 and the earliest ROS 2 bags leave out. */
export const ros2TypeName = (type: string): string => type.replace(/^(\w+)\/(\w+)$/, "$1/msg/$2");

export async function ros2Channel(
  { name, type, encoding, qos = "", definition }: StoredTopic,
  warn: Warn,
): Promise<Channel> {
  const { decompress } = await loadZstd();
  const toCdr = (payload: Uint8Array): Uint8Array | undefined => {
    if (encoding !== "cdr") return void warn(`Messages on ${name} are skipped: they are in ${encoding}, not CDR.`);
    // CDR starts with a zero byte, so a compressed message shows itself, with or without metadata.yaml.
    if (!isZstd(payload)) return new Uint8Array(payload);
    const { maxBytes } = measureZstd(asBuffer(payload));
    checkSize(maxBytes);
    return new Uint8Array(decompress(payload, maxBytes));
  };
  const latched = /durability: *(1|transient_local)\b/.test(qos);
  return { name, type: ros2TypeName(type), latched, definition: definition || undefined, toCdr };
}
