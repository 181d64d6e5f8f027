import type { Command } from "commander";
import { addJsonOption, addParameterOptions, type ParameterOptions, parametersFrom } from "../options.js";
import { alignColumns, printJson, printLines, printWarning } from "../output.js";
import type { ScenarioOutcome } from "../scen/run-scenario.js";

interface Options extends ParameterOptions {
  readonly map?: string;
  readonly json?: boolean;
}

const LISTED_FAILURES = 10;

const HELP = `
Published lengths are for eight moves with no corner cutting, so D* Lite must match each.
E* moves at any angle, so it need only solve each. Its length is that of its smooth path,
and the cost ratio is of its field's value at the start.

Examples:
  wayfront scen arena.map.scen --map arena.map
  wayfront scen arena.map.scen -p planner=dstar-lite --json`;

export function define(command: Command): void {
  command.argument("<file>", "a Moving AI .scen file").option("--map <file>", "its map, if that is not beside it");
  addJsonOption(addParameterOptions(command)).addHelpText("after", HELP).action(scen);
}

const isOptimal = ({ problem, length }: ScenarioOutcome): boolean =>
  Math.abs(length - problem.length) <= problem.lengthError;
const isSolved = ({ status }: ScenarioOutcome): boolean => status === "found";
const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

async function scen(path: string, options: Options): Promise<void> {
  const { runScenario } = await import("../scen/run-scenario.js");
  const { planner, outcomes } = await runScenario(path, options.map, await parametersFrom(options));
  const solved = outcomes.filter(isSolved);
  const meanRatio = (measure: "length" | "cost"): number =>
    meanOf(solved.map((outcome) => (outcome.problem.length === 0 ? 1 : outcome[measure] / outcome.problem.length)));
  const inWords = (ratio: number): string =>
    solved.length > 0 ? `${ratio.toFixed(5)} of the published length` : "none";
  const summary = {
    planner,
    problems: outcomes.length,
    solved: solved.length,
    optimal: outcomes.filter(isOptimal).length,
    mean_ratio: meanRatio("length"),
    mean_cost_ratio: meanRatio("cost"),
    mean_ms: meanOf(outcomes.map(({ elapsedMs }) => elapsedMs)),
  };

  const failures = outcomes.filter((outcome) => !(planner === "dstar-lite" ? isOptimal : isSolved)(outcome));
  for (const { problem, status, length } of failures.slice(0, LISTED_FAILURES)) {
    printWarning(
      `${path}:${problem.line}: ${status === "found" ? `length ${length}` : status}, but the file has ${problem.length}.`,
    );
  }
  if (failures.length > LISTED_FAILURES) printWarning(`${failures.length - LISTED_FAILURES} more problems failed.`);
  if (failures.length > 0) process.exitCode = 1;
  if (options.json) printJson(summary);
  else {
    printLines(
      alignColumns([
        ["planner", planner],
        ["problems", String(summary.problems)],
        ["solved", String(summary.solved)],
        ["optimal", `${summary.optimal} match the published length`],
        ["mean ratio", inWords(summary.mean_ratio)],
        ["cost ratio", inWords(summary.mean_cost_ratio)],
        ["mean time", `${summary.mean_ms.toFixed(2)} ms`],
      ]),
    );
  }
}
