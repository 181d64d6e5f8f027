// The long form: WAYFRONT_RUNS=500 npm test -- test/world/trial
import { expect, it } from "vitest";
import { runTrial } from "./trial.js";

const firstSeed = Number(process.env.WAYFRONT_SEED ?? 20_260);
const worlds = Number(process.env.WAYFRONT_RUNS ?? 8);
const SECONDS_EACH = 15;

it(
  "no path touches a surface that was seen, none is forgotten, and no way stays shut once seen open",
  async () => {
    const totals: Record<string, number> = {};
    const failures = [];
    let leastMetres = Infinity;
    for (let seed = firstSeed; seed < firstSeed + worlds; seed++) {
      const { counts, leastClearance } = runTrial(seed);
      for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
      if (counts.touchingPaths + counts.forgottenSurfaces + counts.shutPlaces > 0) failures.push({ seed, ...counts });
      leastMetres = Math.min(leastMetres, leastClearance);
      // Lets the worker answer the test runner.
      await new Promise(setImmediate);
    }
    if (process.env.WAYFRONT_RUNS) console.log({ worlds, ...totals, leastMetres });
    expect(failures).toEqual([]);
    expect(Math.min(totals.paths, totals.surfaces, totals.openPlaces, totals.vacatedPlaces)).toBeGreaterThan(0);
  },
  1000 * SECONDS_EACH * worlds,
);
