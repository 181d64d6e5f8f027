import { execFileSync } from "node:child_process";
import { serialize } from "node:v8";
import { median } from "./figures.js";
import { JOURNEY_PARAMETERS, type Journey } from "./journey.js";

// Plain JavaScript, since loading TypeScript would keep the compiler's threads busy.
const PROGRAM = `
  import { readFileSync } from "node:fs";
  import { deserialize } from "node:v8";
  const { library, parameters, map, goal, steps } = deserialize(readFileSync(0));
  const replanner = new (await import(library)).Replanner(parameters);
  replanner.setMap(map);
  const times = steps.map(({ pose, patches }, step) => {
    const start = performance.now();
    if (step === 0) replanner.setGoal(goal);
    for (const patch of patches) replanner.applyPatch(patch);
    replanner.setPose(pose);
    replanner.replan();
    return performance.now() - start;
  });
  const changing = times.filter((_, step) => steps[step].patches.length > 0);
  console.log(JSON.stringify([times[0], changing.reduce((sum, ms) => sum + ms) / changing.length]));`;

/** A journey as the first thing that a new process does: the median of three. `library` is the URL of a build. */
export function playCold(
  journey: Journey,
  library = import.meta.resolve("wayfront"),
): { firstMs: number; meanMs: number } {
  const input = serialize({ ...journey, library, parameters: JOURNEY_PARAMETERS });
  const runs: number[][] = [1, 2, 3].map(() =>
    JSON.parse(execFileSync(process.execPath, ["--input-type=module", "--eval", PROGRAM], { input, encoding: "utf8" })),
  );
  return { firstMs: median(runs.map(([firstMs]) => firstMs)), meanMs: median(runs.map(([, meanMs]) => meanMs)) };
}
