import { InputError, messageOf } from "../common/input-error.js";
import { startsWith } from "../files/bytes.js";
import { peekText } from "../files/text.js";
import type { OpenStorage } from "./storage.js";
import type { RecordingFormat } from "./types.js";

export interface Format {
  readonly name: RecordingFormat;
  /** What to do about a damaged file, other than copy it again. */
  readonly repair: string;
  recognises(head: Buffer): boolean;
  /** Each reader is loaded only for a file of its kind. */
  load(): Promise<{ open: OpenStorage }>;
}

const FORMATS: readonly Format[] = [
  {
    name: "mcap",
    repair: 'rewrite it with "mcap recover"',
    recognises: (head) => startsWith(head, "\x89MCAP0\r\n"),
    load: () => import("./mcap/reader.js"),
  },
  {
    name: "sqlite3",
    repair: 'rewrite it with the ".recover" command of sqlite3',
    recognises: (head) => startsWith(head, "SQLite format 3\0"),
    load: () => import("./sqlite/reader.js"),
  },
  {
    name: "ros1",
    repair: 'rewrite it with "rosbag reindex"',
    recognises: (head) => startsWith(head, "#ROSBAG V"),
    load: () => import("./ros1/reader.js"),
  },
  {
    name: "carmen",
    repair: "mend or delete that line",
    recognises: (head) => /^(# CARMEN Logfile|(FLASER|ROBOTLASER1|ODOM) +-?\d|PARAM +\w+ )/m.test(peekText(head)),
    load: () => import("./carmen/reader.js"),
  },
];

export const recognise = (head: Buffer): Format | undefined => FORMATS.find((format) => format.recognises(head));

export function formatOf(head: Buffer, name: string): Format {
  const format = recognise(head);
  if (format !== undefined) return format;
  const cause = startsWith(head, "version https://git-lfs")
    ? 'is a Git LFS pointer, not the recording itself. Run "git lfs pull"'
    : `is ${head.length === 0 ? "empty" : "not a recording: its first bytes match no known format"}. ` +
      "Name a rosbag2 folder, a .db3 or .mcap file, a ROS 1 bag or a CARMEN log";
  throw new InputError(`${name} ${cause}.`);
}

/** Words whatever a reader threw as bad input, with the file and the remedy. */
export function asDamage(error: unknown, name: string, format: Format): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`${name}: ${messageOf(error)}. Copy the file again, or ${format.repair}.`, { cause: error });
}
