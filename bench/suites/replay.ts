// How much faster than real time laser logs replay, and the memory that a bag full of camera images needs.
// Pass "speed" or "memory" to run one half.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { closeSync, existsSync, mkdtempSync, openSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { McapWriter } from "@mcap/core";
import Database from "libsql";
import { encodeMessage, openRecording, type RecordedMessage } from "../../dist/recordings/index.js";
import { replayToFiles } from "../../dist/replay/replay-to-files.js";
import { drawGrid, RecordingBuilder } from "../../dist/testing/index.js";
import { printMachine, printTable, printTargets, type Target } from "../support/figures.js";

const TARGET_SPEED = 100;
const TARGET_MEGABYTES = 300;
const BAG_BYTES = 2e9;
const RUNS = 3;
const IMAGE = "sensor_msgs/msg/Image";
const LOGS = [
  "bags/ros1_kth_stage_1",
  "bags/ros1_okazaki_dec13",
  ...["intel", "csail", "freiburg-079", "aces"].map((name) => `carmen/${name}-corrected.log.gz`),
];

/** On Linux, the peak that the system reports for a child includes its parent's, except in /proc. */
const PRINT_PEAK = `
  import { existsSync, readFileSync } from "node:fs";
  process.on("exit", () => {
    const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
    console.error("peak kB", /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
  });`;

/** The command, in a new process. Its time runs from opening the file, so it covers both passes. */
function replay(path: string) {
  const cli = join(import.meta.dirname, "../../dist/cli/main.js");
  const preload = `--import=data:text/javascript,${encodeURIComponent(PRINT_PEAK)}`;
  const args = [preload, cli, "replay", path, "--goal", "end", "--json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`The replay of ${path} failed. ${stderr}${stdout}`);
  const { toSeconds, elapsedSeconds, replans, digest } = JSON.parse(stdout);
  return {
    toSeconds,
    elapsedSeconds,
    replans,
    digest,
    megabytes: (Number(/peak kB (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6,
  };
}

const targets: Target[] = [];

/** The same work in this process, where the code is already loaded and compiled. */
async function replayWarm(path: string) {
  const listener = { onWarning() {}, onSetup() {}, onProgress() {} };
  const runs = [];
  for (let run = 0; run <= RUNS; run++) runs.push(await replayToFiles(path, { goal: "end" }, {}, listener));
  return runs.slice(1).sort((a, b) => a.elapsedSeconds - b.elapsedSeconds)[RUNS >> 1];
}

async function measureSpeed(paths: readonly string[]): Promise<void> {
  const rows = [];
  for (const path of paths) {
    const cold = replay(path);
    const { toSeconds, elapsedSeconds, replans, digest } = await replayWarm(path);
    if (cold.digest !== digest) throw new Error(`${path} gave different paths in different runs.`);
    rows.push([
      basename(path),
      toSeconds,
      String(replans),
      toSeconds / cold.elapsedSeconds,
      toSeconds / elapsedSeconds,
    ]);
    targets.push([`${basename(path)}: times real time, warm`, toSeconds / elapsedSeconds, "at least", TARGET_SPEED]);
  }
  console.log(`Cold is a new process, with its compiler's warm-up. Warm is the median of ${RUNS} runs after a first.`);
  printTable(["Log", "Recorded, s", "Replans", "Times real time, cold", "Warm"], rows);
}

/** Two minutes round a block, with TF at 50 Hz and scans at 10 Hz. */
async function saveDrive(path: string): Promise<string> {
  const floor = drawGrid([
    "##########",
    "#........#",
    "#........#",
    "#...##...#",
    "#...##...#",
    "#........#",
    "#........#",
    "##########",
  ]);
  const log = new RecordingBuilder();
  for (let tick = 0; tick <= 6000; tick++) {
    const angle = tick / 1000;
    const pose = { x: 5 + 2.5 * Math.cos(angle), y: 4 + 2 * Math.sin(angle), yaw: angle + Math.PI / 2 };
    log.at(tick / 50).transform({ parent: "odom", child: "base_link", ...pose });
    if (tick % 5 === 0) log.scan(floor.scanFrom(pose));
  }
  await log.save(path);
  return path;
}

async function* withImages(path: string): AsyncGenerator<RecordedMessage> {
  const cdr = encodeMessage(IMAGE, {
    width: 640,
    height: 480,
    step: 1920,
    encoding: "rgb8",
    data: randomBytes(640 * 480 * 3),
  });
  const drive = await openRecording(path);
  let bytes = 0;
  for await (const message of drive) {
    yield message;
    const share = Number(message.timeNs - drive.startNs) / Number(drive.endNs - drive.startNs);
    for (; bytes < share * BAG_BYTES; bytes += cdr.length)
      yield { topic: "/camera", type: IMAGE, timeNs: message.timeNs, cdr };
  }
  drive.close();
}

/** Uncompressed chunks, as `ros2 bag record` writes by default. */
async function writeMcap(path: string, messages: AsyncIterable<RecordedMessage>): Promise<void> {
  const file = openSync(path, "w");
  let position = 0n;
  const write = async (bytes: Uint8Array) => {
    writeFileSync(file, bytes);
    position += BigInt(bytes.length);
  };
  const mcap = new McapWriter({ writable: { write, position: () => position } });
  await mcap.start({ profile: "ros2", library: "" });
  const channels = new Map<string, number>();
  for await (const { topic, type, timeNs, cdr } of messages) {
    const register = async () => {
      const schemaId = await mcap.registerSchema({ name: type, encoding: "ros2msg", data: new Uint8Array() });
      return mcap.registerChannel({ topic, schemaId, messageEncoding: "cdr", metadata: new Map() });
    };
    const channelId = channels.get(topic) ?? (await register());
    channels.set(topic, channelId);
    await mcap.addMessage({ channelId, sequence: 0, logTime: timeNs, publishTime: timeNs, data: cdr });
  }
  await mcap.end();
  closeSync(file);
}

async function writeSqlite(path: string, messages: AsyncIterable<RecordedMessage>): Promise<void> {
  const database = new Database(path);
  database.exec(`
    PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF;
    CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT UNIQUE, type TEXT, serialization_format TEXT);
    CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
    CREATE INDEX timestamp_idx ON messages (timestamp ASC); BEGIN`);
  const addTopic = database.prepare("INSERT OR IGNORE INTO topics VALUES (NULL, ?, ?, 'cdr')");
  const addMessage = database.prepare(
    "INSERT INTO messages VALUES (NULL, (SELECT id FROM topics WHERE name = ?), ?, ?)",
  );
  for await (const { topic, type, timeNs, cdr } of messages) {
    addTopic.run(topic, type);
    addMessage.run(topic, timeNs, Buffer.from(cdr.buffer, cdr.byteOffset, cdr.length));
  }
  database.exec("COMMIT");
  database.close();
}

async function measureMemory(drive: string, path: string): Promise<void> {
  const { digest } = replay(drive);
  for (const [format, write] of [
    ["MCAP", writeMcap],
    ["sqlite3", writeSqlite],
  ] as const) {
    await write(path, withImages(drive));
    const run = replay(path);
    if (run.digest !== digest) throw new Error(`The images changed the paths in ${format}.`);
    const gigabytes = (statSync(path).size / 1e9).toFixed(1);
    targets.push([`${gigabytes} GB of ${format}, mostly images: peak MB`, run.megabytes, "at most", TARGET_MEGABYTES]);
    rmSync(path);
  }
}

const folder = mkdtempSync(join(tmpdir(), "wayfront-bench-"));
try {
  printMachine();
  const drive = await saveDrive(join(folder, "generated.mcap"));
  const logs = LOGS.map((name) => join(import.meta.dirname, "../../../shared/data", name)).filter(existsSync);
  if (logs.length === 0) console.log("../shared/data is absent, so only a generated log is timed.");
  if (!process.argv.includes("memory")) await measureSpeed([...logs, drive]);
  if (!process.argv.includes("speed")) await measureMemory(drive, join(folder, "images"));
  printTargets(targets);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
