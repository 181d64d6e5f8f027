// This build against the first release, on the same journeys, warm and cold. Option: --map FILE.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { chooseJourneys } from "../support/choose.js";
import { playCold } from "../support/cold.js";
import { figure, mean, printMachine, printTable, printTargets, type Target } from "../support/figures.js";
import { playByTurns } from "../support/play.js";
import { builtRelease, RELEASE } from "../support/release.js";

const ROUNDS = 21;

const { values: options } = parseArgs({ options: { map: { type: "string" } } });
const library = pathToFileURL(join(builtRelease(), "dist/index.js")).href;
const { Replanner: Library } = await import(library);

const rows: string[][] = [];
const targets: Target[] = [];
for (const journey of await chooseJourneys(options.map)) {
  const { name, kind } = journey;
  const warm = playByTurns(journey, [{}, { Library }], ROUNDS);
  const cold = [playCold(journey), playCold(journey, library)];
  const pairs = (["firstMs", "meanMs"] as const).flatMap((key) =>
    [warm, cold].map((both) => both.map((each) => each[key])),
  );
  // On a shared host, nearly every play has a pause in it somewhere. Each step's median leaves those out.
  pairs.push(warm.map(({ stepsMs }) => mean(stepsMs)));
  rows.push([name, ...pairs.map((pair) => pair.map(figure).join(" / "))]);
  const [ours, theirs] = warm;
  targets.push([`${name}: step, times faster`, theirs.meanMs / ours.meanMs, "at least", kind === "near" ? 2 : 1.5]);
  if (kind === "near")
    targets.push([`${name}: first path, times faster`, theirs.firstMs / ours.firstMs, "at least", 1.5]);
}

printMachine();
printTable([`ms, now / in ${RELEASE}`, "First path", "Cold", "Mean step", "Cold", "Without pauses"], rows);
printTargets(targets);
