import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Makes a virtual environment under `.cache/` with pinned packages, once, and returns its interpreter. */
export function ensurePython(name: string, requirements: readonly string[]): string {
  const folder = join(import.meta.dirname, "../.cache", `python-${name}`);
  const python = join(folder, "bin/python");
  const marker = join(folder, "requirements.txt");
  const wanted = requirements.join("\n");
  if (existsSync(marker) && readFileSync(marker, "utf8") === wanted) return python;
  console.error(`Installing ${requirements.join(", ")} from PyPI, once.`);
  execFileSync("python3", ["-m", "venv", folder], { stdio: ["ignore", 2, 2] });
  execFileSync(python, ["-m", "pip", "install", "--quiet", ...requirements], { stdio: ["ignore", 2, 2] });
  writeFileSync(marker, wanted);
  return python;
}
