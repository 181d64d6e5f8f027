import type { Command } from "commander";
import { InputError } from "../../common/input-error.js";
import { environmentSchema } from "../../search/environments/definition.js";
import { builtInEnvironment, type Environment, type SearchResult, type SearchStatus } from "../../search/index.js";
import { addJsonOption } from "../options.js";
import { alignColumns, printJson, printLines } from "../output.js";
import { ALGORITHMS, chooseAlgorithms } from "../search/algorithms.js";
import { parseSettings } from "../search/settings.js";

interface Options {
  readonly on?: string;
  readonly load?: string;
  readonly with: string;
  readonly params?: string[];
  readonly json?: boolean;
}

/** Keeps any of the algorithms to some seconds. */
const DEFAULT_MAX_ITERATIONS = 1_000_000;

const FAILURES: Readonly<Record<Exclude<SearchStatus, "found">, string>> = {
  "no-path": "the goal cannot be reached",
  "cut-off": "the search ended without looking everywhere. Raise its limit, or use a*",
  timeout: "the search stopped at its budget. Raise it with --params max_iterations=N",
};

const ALGORITHM_LINES = alignColumns(
  Object.entries(ALGORITHMS).map(([key, { settings }]) => [`  ${key}`, settings.join(", ")]),
);

const HELP = `
Algorithms, and their --params. All take max_iterations (${DEFAULT_MAX_ITERATIONS} by default).
${ALGORITHM_LINES.join("\n")}

Examples:
  wayfront search --on bucharest --with astar
  wayfront search --on maze --with depth_limited --params depth_limit=61
  wayfront search --load my-world.yaml --with all`;

export function define(command: Command): void {
  addJsonOption(command)
    .addArgument(command.createArgument("[run]", "changes nothing; go-search's command has it").choices(["run"]))
    .option("--on <name>", "a built-in world: maze, corners or bucharest")
    .option("--load <file>", "a world in a JSON or YAML file")
    .requiredOption("--with <algorithm>", "an algorithm from the list below, or all to compare them")
    .option("--params <name=value,...>", "settings of the algorithm", (list, lists: string[] = []) => [...lists, list])
    .addHelpText("after", HELP)
    .action((_, options: Options) => search(options));
}

async function search(options: Options): Promise<void> {
  const keys = chooseAlgorithms(options.with);
  const given = parseSettings(options.params ?? [], keys);
  const world = await loadWorld(options);
  const isComparison = keys.length > 1;
  const settings = isComparison ? { depth_limit: Infinity, ...given } : given;
  const budget = { maxIterations: given.max_iterations ?? DEFAULT_MAX_ITERATIONS };
  const outcomes = keys.map((key) => outcomeOf(key, world, ALGORITHMS[key].run(world, settings, budget)));

  if (!outcomes.some(({ status }) => status === "found")) process.exitCode = 1;
  if (options.json) printJson(isComparison ? { results: outcomes } : outcomes[0]);
  else if (isComparison) printComparison(outcomes);
  else printOutcome(outcomes[0], world);
}

async function loadWorld({ on, load }: Options): Promise<Environment> {
  if (on !== undefined && load === undefined) return builtInEnvironment(on);
  if (on !== undefined || load === undefined)
    throw new InputError("Give one of --on maze|corners|bucharest and --load FILE.");
  const { readYaml } = await import("../../files/yaml.js");
  return readYaml(load).check(environmentSchema);
}

function outcomeOf(algorithm: string, world: Environment, { status, path, cost, iterations }: SearchResult<string>) {
  // Twelve digits, so that 0.1 + 0.2 prints as 0.3.
  const total = Number((cost + world.startCost).toPrecision(Number.isInteger(cost) ? 21 : 12));
  return { environment: world.name, algorithm, status, cost: total, iterations, path, steps: world.steps(path) };
}

type Outcome = ReturnType<typeof outcomeOf>;

function printOutcome({ status, path, steps, cost, iterations }: Outcome, world: Environment): void {
  if (status !== "found") {
    console.error(`No solution after ${iterations} iterations: ${FAILURES[status]}.`);
    return;
  }
  printLines([
    `Found node ${path.at(-1)} in ${iterations} iterations.`,
    `Steps (${steps.length}): ${steps.join(", ")}`,
    `Total cost of solution: ${cost}`,
    ...world.draw(path),
  ]);
}

function printComparison(outcomes: readonly Outcome[]): void {
  const rows = outcomes.map(({ algorithm, status, cost, steps, iterations }) => [
    algorithm,
    status === "timeout" ? "stopped at its budget" : status,
    ...(status === "found" ? [cost, steps.length] : ["-", "-"]).map(String),
    String(iterations),
  ]);
  printLines(alignColumns([["algorithm", "result", "cost", "steps", "iterations"], ...rows], [2, 3, 4]));
}
