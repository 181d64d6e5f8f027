// `npm run bench -- [SUITE|all] [options]`. Each suite gets a process of its own, so that none warms or litters another.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";

const DEFAULT_SUITES = ["journeys", "release", "laser", "reshape", "scale"];
const folder = join(import.meta.dirname, "suites");
const known = readdirSync(folder)
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length));

const [first, ...rest] = process.argv.slice(2);
const suites = first === undefined ? DEFAULT_SUITES : first === "all" ? known : [first];
if (!suites.every((suite) => known.includes(suite))) {
  console.error(`There is no suite "${first}". Run: npm run bench -- SUITE, with one of: all, ${known.join(", ")}.`);
  process.exit(2);
}
for (const suite of suites) {
  console.log(`\n# ${suite}\n`);
  const args = [...process.execArgv, "--expose-gc", join(folder, `${suite}.ts`), ...rest];
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
