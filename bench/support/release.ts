import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";

/** The first release, which speed is measured against. */
export const RELEASE = "42a6838";

/** Builds it from this repository's history under `.cache/`, once, and gives its folder. */
export function builtRelease(): string {
  const root = join(import.meta.dirname, "../..");
  const folder = join(root, ".cache", `release-${RELEASE}`);
  if (existsSync(join(folder, "dist/.built"))) return folder;
  console.error(`Building release ${RELEASE}, once.`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const archive = execFileSync("git", ["archive", RELEASE], { cwd: root, maxBuffer: 2 ** 28 });
  execFileSync("tar", ["-x"], { cwd: folder, input: archive });
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  execFileSync(process.execPath, ["scripts/build.mjs"], { cwd: folder });
  return folder;
}
