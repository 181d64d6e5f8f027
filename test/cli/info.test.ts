import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { bytesOf, saveFiles } from "../maps/fixtures.js";
import { mcapBytes } from "../recordings/fixtures/mcap.js";
import { sampleMessages } from "../recordings/fixtures/sample.js";
import { cliPath, wayfront } from "../support/cli.js";
import { saved } from "../support/saved.js";

it("counts a map's cells", () => {
  const map = saveFiles(bytesOf("P5 3 2 255\n", [0, 0, 0, 100, 50, 255]), { mode: "raw", origin: "[1, -2, 0.5]" });
  expect(wayfront(["info", map, "--json"]).json()).toMatchObject({
    ...{ width: 3, height: 2, resolution: 0.05, origin: [1, -2, 0.5] },
    ...{ free: 3, occupied: 1, unknown: 1, graded: 1 },
  });
});

it("points from a map's folder to its file", () => {
  const map = saveFiles("P2 1 1 255 0", {});
  const run = wayfront(["info", dirname(map)]);
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining(`name its file, such as ${map}`)]);
});

it("lists a recording's topics, and suggests a command that a shell can run", () => {
  const scans = [1, 2, 3].map((step) => `FLASER 3 2 2 2 ${step} 0 0 0 0 0 ${step} host 0\n`);
  const path = saved(gzipSync(scans.join("")), "it's a $run.gz");
  const { topics, duration, replay } = wayfront(["info", path, "--json"]).json();
  expect(topics).toContainEqual({ name: "/scan", type: "sensor_msgs/msg/LaserScan", count: 3, latched: false });
  expect(duration).toBe(2);
  const script = `wayfront() { "$NODE" "$CLI" "$@"; }; ${replay.command} --json`;
  const output = execFileSync("sh", ["-c", script], { env: { NODE: process.execPath, CLI: cliPath }, stdio: "pipe" });
  expect(JSON.parse(String(output)).found).toBeGreaterThan(0);
});

it("shows control characters in a file's names as text", async () => {
  const run = wayfront(["info", saved(await mcapBytes([{ ...sampleMessages()[2], topic: "/\x1b[2Jpose\nfake" }]))]);
  expect(run.stdout).toContain("/\\u001b[2Jpose\\u000afake");
  expect(run.stdout + run.stderr).not.toContain("\x1b");
});

it.each([
  ["notes.txt", /notes.txt is neither a map nor a recording/],
  ["run.mcap", /run.mcap is not a recording/],
  ["map.yaml", /map.yaml:1: This is not a map/],
])("exits 2 for text called %s", (name, message) => {
  const run = wayfront(["info", saved("hello\n", name)]);
  expect([run.status, run.stdout, run.stderr]).toEqual([2, "", expect.stringMatching(message)]);
});
