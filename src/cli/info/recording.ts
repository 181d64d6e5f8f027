import { counted, rounded } from "../../common/words.js";
import { openRecording } from "../../recordings/open-recording.js";
import type { Recording, RecordingFormat } from "../../recordings/types.js";
import { suggestReplay } from "../../replay/suggest.js";
import { alignColumns, printWarning } from "../output.js";

const FORMAT_NAMES: Readonly<Record<RecordingFormat, string>> = {
  sqlite3: "rosbag2, sqlite3",
  mcap: "MCAP",
  ros1: "ROS 1 bag",
  carmen: "CARMEN log",
};

/** Earlier times than this are a simulator's, and mean nothing as dates. */
const FIRST_WALL_SECONDS = 1e8;

export async function describe(path: string): Promise<{ facts: object; lines: string[] }> {
  const recording = await openRecording(path, { onWarning: printWarning });
  try {
    return report(recording, await suggestReplay(recording, path));
  } finally {
    recording.close();
  }
}

function report(recording: Recording, { command, missing, notes }: Awaited<ReturnType<typeof suggestReplay>>) {
  const { path, format, files, startNs, endNs } = recording;
  const topics = recording.topics.map(({ name, type, count, latched }) => ({ name, type, count, latched }));
  const messages = topics.reduce((sum, { count }) => sum + count, 0);
  const [start, duration] = [Number(startNs) / 1e9, Number(endNs - startNs) / 1e9];
  const startText = start >= FIRST_WALL_SECONDS ? new Date(1000 * start).toISOString() : `${rounded(start, 3)} s`;
  const table = topics.map(({ name, type, count, latched }) => [name, type, String(count), latched ? "latched" : ""]);
  const lines = [
    ...alignColumns([
      ["recording", `${path} (${FORMAT_NAMES[format]})`],
      ["start", startText],
      ["duration", `${rounded(duration, 3)} s`],
      ["messages", `${messages} on ${counted(topics.length, "topic")}`],
    ]),
    "",
    ...alignColumns([["topic", "type", "count"], ...table], [2]),
    "",
    ...notes,
    ...(missing.length > 0 ? ["Missing for a replay:", ...missing.map((text) => `  ${text}`)] : []),
    ...(command === undefined ? [] : ["To replay it:", `  ${command}`]),
  ];
  const replay = { command: command ?? null, missing, notes };
  return { facts: { kind: "recording", format, files, start, duration, messages, topics, replay }, lines };
}
