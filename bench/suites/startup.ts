// What a new process pays: loading the command, and a first path before the compiler has warmed up.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Replanner } from "wayfront";
import { median, printMachine, printTable, printTargets, timeMs } from "../support/figures.js";
import { JOURNEY_PARAMETERS, recordedJourneys } from "../support/journey.js";

const startMs = (...args: string[]): number =>
  median(Array.from({ length: 31 }, () => timeMs(() => execFileSync(process.execPath, args))));

const bareMs = startMs("--eval", "");
const helpMs = startMs(join(import.meta.dirname, "../../dist/cli/main.js"), "--help");
const rows = [
  ["Bare Node", bareMs],
  ["wayfront --help", helpMs],
];

// Generating a journey plans, so only a recorded one leaves the compiler cold.
const [journey] = await recordedJourneys();
if (journey) {
  const replanner = new Replanner(JOURNEY_PARAMETERS);
  replanner.setMap(journey.map);
  replanner.setPose(journey.steps[0].pose);
  rows.push([
    `The process's first path, on ${journey.name}`,
    timeMs(() => replanner.setGoal(journey.goal) && replanner.replan()),
  ]);
}

printMachine();
printTable(["Measure", "ms"], rows);
printTargets([["--help over bare Node", helpMs / bareMs, "at most", 3]]);
