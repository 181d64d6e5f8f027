import { LIMITS } from "../../common/limits.js";
import type { Pose } from "../../geometry/types.js";
import type { Bytes } from "../file-reader.js";

/** Room for the longest scan, with a remission for each beam. */
const MAX_LINE_BYTES = 32 * LIMITS.scanBeams;
const LINE_FEED = 10;

interface Line {
  readonly text: string;
  readonly offset: number;
  readonly end: number;
  /** False for a last line with no line end, which may have been cut anywhere. */
  readonly isWhole: boolean;
}

export function* linesOf(file: Bytes): Generator<Line> {
  for (let offset = 0; offset < file.length; ) {
    const bytes = file.subarray(offset, offset + MAX_LINE_BYTES);
    let start = 0;
    for (let feed = bytes.indexOf(LINE_FEED); feed >= 0; start = feed + 1, feed = bytes.indexOf(LINE_FEED, start)) {
      yield {
        text: bytes.toString("utf8", start, feed).trim(),
        offset: offset + start,
        end: offset + feed,
        isWhole: true,
      };
    }
    if (start === 0) {
      if (bytes.length === MAX_LINE_BYTES) throw new Error(`the line at byte ${offset} is longer than any scan can be`);
      return yield { text: bytes.toString().trim(), offset, end: file.length, isWhole: false };
    }
    offset += start;
  }
}

export interface ScanLine {
  readonly ranges: readonly string[];
  /** In the log's one fixed frame. */
  readonly laser: Pose;
  readonly seconds: number;
  /** Only ROBOTLASER1 lines describe their sensor. */
  readonly sensor?: { readonly firstAngle: number; readonly angleStep: number; readonly maxRangeMetres: number };
}

/**
 * `FLASER n ranges… x y yaw odom_x odom_y odom_yaw time host logger_time`, or
 * `ROBOTLASER1 kind first_angle span step max_range accuracy mode n ranges… m remissions… x y yaw … time host logger_time`.
 */
export function parseScan(text: string): ScanLine {
  const words = text.split(/\s+/);
  const numberAt = (index: number): number => {
    const value = Number(words.at(index));
    if (Number.isFinite(value)) return value;
    throw new Error(index < words.length ? `"${words.at(index)?.slice(0, 20)}" is not a number` : "it ends early");
  };
  const isFront = words[0] === "FLASER";
  const first = isFront ? 2 : 9;
  const beams = numberAt(first - 1);
  if (!Number.isInteger(beams) || beams < 1 || beams > LIMITS.scanBeams) {
    throw new Error(`it claims ${beams} beams, where the limit is 1 to ${LIMITS.scanBeams}`);
  }
  const poseAt = first + beams + (isFront ? 0 : 1 + Math.abs(numberAt(first + beams)));
  const wordsLeft = words.length - poseAt;
  if (isFront ? wordsLeft !== 9 : wordsLeft < 13)
    throw new Error(`its ${words.length} values do not suit a scan of ${beams} beams`);
  return {
    ranges: words.slice(first, first + beams),
    laser: { x: numberAt(poseAt), y: numberAt(poseAt + 1), yaw: numberAt(poseAt + 2) },
    seconds: numberAt(-3),
    sensor: isFront ? undefined : { firstAngle: numberAt(2), angleStep: numberAt(4), maxRangeMetres: numberAt(5) },
  };
}
