// Time and memory to read maps and recordings, at a usual size and at ten times that, and to refuse input past the limits.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { saveMap } from "../../dist/maps/index.js";
import { mcapBytes } from "../../test/recordings/fixtures/mcap.js";
import { ros1Bytes } from "../../test/recordings/fixtures/ros1.js";
import { sampleMessages } from "../../test/recordings/fixtures/sample.js";
import { writeDb3 } from "../../test/recordings/fixtures/sqlite.js";
import { printMachine, printTable, printTargets } from "../support/figures.js";

/** Runs in a process of its own, so that the peak memory is this file's alone. */
const READER = `
  const [dist, kind, path] = process.argv.slice(1);
  const { loadMap, openRecording } = await import(dist + kind + "/index.js");
  const start = performance.now();
  let refused = false;
  try {
    if (loadMap) await loadMap(path);
    else for await (const message of await openRecording(path));
  } catch (error) {
    if (error.name !== "InputError") throw error;
    refused = true;
  }
  const ms = performance.now() - start;
  // The peak that the system reports for a child includes its parent's, except in this file of Linux.
  const { existsSync, readFileSync } = await import("node:fs");
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const peakKb = /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS;
  console.log(JSON.stringify({ ms, peakMb: peakKb / 1024, refused }));`;

const folder = mkdtempSync(join(tmpdir(), "wayfront-bench-"));
const dist = new URL("../../dist/", import.meta.url).href;

const rows: [label: string, fileMb: number, ms: number, peakMb: number][] = [];
let mustRefuse = false;

function measure(label: string, kind: "maps" | "recordings", path: string, dataPath = path): void {
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", READER, dist, kind, path]);
  const { ms, peakMb, refused } = JSON.parse(String(output));
  if (refused !== mustRefuse) throw new Error(`${label} was ${refused ? "refused" : "read"}.`);
  rows.push([label, statSync(dataPath).size / 1e6, ms, peakMb]);
}

function saved(name: string, content: Uint8Array | string): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function readMaps(): Promise<void> {
  for (const side of [3163, 10_000]) {
    const data = new Int8Array(side * side);
    for (let cell = 0; cell < data.length; cell += 97) data[cell] = 100;
    const info = { width: side, height: side, resolution: 0.05, origin: { position: { x: 0, y: 0 } } };
    for (const kind of ["pgm", "png"]) {
      const { yaml, image } = await saveMap(join(folder, `map.${kind}`), { info, data });
      measure(`${kind.toUpperCase()}, ${Math.round(data.length / 1e6)} million cells`, "maps", yaml, image);
    }
  }
}

async function readRecordings(): Promise<void> {
  for (const steps of [5000, 50_000]) {
    const messages = sampleMessages({ steps, imageBytes: 2000 });
    const count = `${Math.round(messages.length / 1000)} thousand messages`;
    measure(
      `MCAP, ${count}`,
      "recordings",
      saved("run", await mcapBytes(messages, { compression: "zstd", chunkSize: 2 ** 20 })),
    );
    measure(`ROS 1, ${count}`, "recordings", saved("run", ros1Bytes(messages)));
    measure(`sqlite3, ${count}`, "recordings", saved("run", writeDb3(join(folder, "db3"), messages)));
    const line = (_: unknown, step: number): string =>
      `FLASER 180 ${"2.5 ".repeat(180)}${step} 0 0 0 0 0 ${step} host 0\n`;
    measure(
      `CARMEN, ${steps / 5000} thousand scans`,
      "recordings",
      saved("run", Array.from({ length: steps / 5 }, line).join("")),
    );
  }
}

function refuse(): void {
  const zeros = gzipSync(Buffer.alloc(2 ** 26));
  const mapOf = (image: Uint8Array | string): string => {
    saved("map.pgm", image);
    return saved(
      "map.yaml",
      "{ image: map.pgm, resolution: 1, origin: [0, 0, 0], negate: 0, occupied_thresh: 1, free_thresh: 0 }",
    );
  };
  const image = join(folder, "map.pgm");
  measure("10,000 million cells", "maps", mapOf("P5 100000 100000 255\n"), image);
  measure(
    "An image that unpacks to 4 GiB",
    "maps",
    mapOf(Buffer.concat([gzipSync("P5 9 9 255\n"), ...Array(64).fill(zeros)])),
    image,
  );
  measure("YAML nested a million deep", "maps", saved("deep.yaml", "[".repeat(1e6)));
  const levels = Array.from({ length: 12 }, (_, level) => `- &l${level + 1} [${Array(9).fill(`*l${level}`)}]\n`);
  measure("Aliases that multiply to 9^12", "maps", saved("aliases.yaml", `- &l0 x\n${levels.join("")}`));
  measure("A million aliases", "maps", saved("aliases.yaml", `- &a x\n${"- *a\n".repeat(1e6)}`));
  const runs = Buffer.alloc(2_000_000, Buffer.from("02001000", "hex"));
  measure(
    "A bag that unpacks to 60 GiB",
    "recordings",
    saved("run", Buffer.concat([Buffer.from("28b52ffd0058", "hex"), runs])),
  );
}

try {
  printMachine();
  await readMaps();
  await readRecordings();
  // Each half of the maps and of the recordings is the other at ten times the size.
  const pairs = [rows.slice(0, 4), rows.slice(4)].flatMap((group) =>
    group.slice(0, group.length / 2).map((small, index) => [small, group[index + group.length / 2]]),
  );
  const growth = (column: 2 | 3): number => Math.max(...pairs.map(([small, large]) => large[column] / small[column]));
  const firstRefusal = rows.length;
  mustRefuse = true;
  refuse();
  const worstRefusal = (column: 2 | 3): number => Math.max(...rows.slice(firstRefusal).map((row) => row[column]));
  printTable(["Input", "File, MB", "Time, ms", "Peak memory, MB"], rows);
  printTargets([
    ["Worst growth in time for ten times the input", growth(2), "at most", 12],
    ["Worst growth in memory for ten times the input", growth(3), "at most", 12],
    ["Slowest refusal, ms", worstRefusal(2), "at most", 1000],
    ["Peak memory of a refusal, MB", worstRefusal(3), "at most", 150],
  ]);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
