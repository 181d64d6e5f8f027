import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

export const repositoryRoot = join(import.meta.dirname, "../..");
export const cliPath = join(repositoryRoot, "dist/cli/main.js");

/** Runs the compiled `wayfront` command to its end. */
export function wayfront(args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [cliPath, ...args], {
    ...options,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    timeout: 110_000,
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}

/** An empty folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "wayfront-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
