import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { serialize } from "node:v8";
import { median } from "./figures.js";
import { JOURNEY_PARAMETERS, type Journey } from "./journey.js";

const PROGRAM = join(import.meta.dirname, "cold-play.mjs");

/** A journey as the first thing that a new process does: the median of three. `library` is the URL of a build. */
export function playCold(
  journey: Journey,
  library = import.meta.resolve("wayfront"),
): { firstMs: number; meanMs: number } {
  const input = serialize({ ...journey, library, parameters: JOURNEY_PARAMETERS });
  const runs: number[][] = [1, 2, 3].map(() =>
    JSON.parse(execFileSync(process.execPath, [PROGRAM], { input, encoding: "utf8" })),
  );
  return { firstMs: median(runs.map(([firstMs]) => firstMs)), meanMs: median(runs.map(([, meanMs]) => meanMs)) };
}
