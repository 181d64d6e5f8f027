// What a new process pays for loading the command.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { median, printMachine, printTable, printTargets, timeMs } from "../support/figures.js";

const startMs = (...args: string[]): number =>
  median(Array.from({ length: 31 }, () => timeMs(() => execFileSync(process.execPath, args))));

const bareMs = startMs("--eval", "");
const helpMs = startMs(join(import.meta.dirname, "../../dist/cli/main.js"), "--help");
const rows = [
  ["Bare Node", bareMs],
  ["wayfront --help", helpMs],
];

printMachine();
printTable(["Measure", "ms"], rows);
printTargets([["--help over bare Node", helpMs / bareMs, "at most", 3]]);
