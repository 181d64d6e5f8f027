#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError } from "../common/input-error.js";
import { adviseOnParameter, warnOfRepeats } from "./advice.js";
import { printable } from "./output.js";

/** Each has a module of its name in `commands/`, loaded only when it is asked for. */
const SUMMARIES: Readonly<Record<string, string>> = {
  demo: "drive a simulated robot through a changing warehouse, with no ROS",
  node: "run the replanning node on ROS 2",
  plan: "plan one path on a map file",
  replay: "run the node on a recording",
  info: "describe a map or a recording",
  mission: "find the cheapest plan for a mission file",
  search: "run a graph search on a small world",
  scen: "run a Moving AI benchmark",
  install: "install Wayfront as an ament package, so that ROS 2 can launch it",
};

const EXAMPLES = `
Examples:
  wayfront demo
  wayfront plan depot.yaml --start 2,7 --goal 28,3 --image route.png
  wayfront replay my_bag --goal end --verify
  wayfront node --ros-args -p robot_radius:=0.3

Exit status: 0 done; 1 no path, or a check failed; 2 bad input.`;

async function main(args: string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("wayfront")
    .description("Keeps a robot's route and cost-to-goal field right while the map changes.")
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .addHelpText("after", EXAMPLES);
  const wanted = args[0] === "help" ? args[1] : args[0];
  for (const [name, summary] of Object.entries(SUMMARIES)) {
    const command = program.command(name).description(summary);
    if (name !== wanted) continue;
    const { define }: { define(command: Command): void } = await import(`./commands/${name}.js`);
    define(command);
    warnOfRepeats(command);
  }
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    const command = program.commands.find((each) => each.name() === wanted);
    const isRefused = error instanceof CommanderError && /unknownOption|excessArguments/.test(error.code);
    const advice = isRefused && command && (await adviseOnParameter(command, args));
    if (advice) console.error(printable(advice));
    throw error;
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (error instanceof InputError) console.error(`wayfront: ${printable(error.message)}`);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
}
