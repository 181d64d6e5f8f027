import { type Command, Option } from "commander";
import { ROBOTS } from "../../sim/robots.js";
import { DEFAULT_PORT, parsePort } from "../../viewer/address.js";
import type { DemoCommandOptions } from "../demo/options.js";
import { addJsonOption, addParameterOptions, parsePose } from "../options.js";

const EXAMPLES = `
At a terminal, or with --port, the demo runs in a browser until Ctrl-C. Otherwise it
drives to the goal as fast as it can, prints what replanning cost, and exits.

Examples:
  wayfront demo
  wayfront demo --robot forklift
  wayfront demo --headless -p planner=dstar-lite
  wayfront demo --map depot.yaml --start 2,7 --goal 28,3
  wayfront demo --mission`;

export function define(command: Command): void {
  command
    .addOption(
      new Option("--robot <kind>", "a forklift has a footprint and a turning radius, and reverses")
        .choices(Object.keys(ROBOTS))
        .default("round"),
    )
    .option("--map <file>", "drive on your own map, not the built-in warehouse")
    .option("--start <x,y[,yaw]>", "where the robot starts, in metres", parsePose)
    .option("--goal <x,y[,yaw]>", "where it drives to; on your own map, far from the start unless given", parsePose)
    .addOption(new Option("--mission [file]", "run a mission: the warehouse's example, or a file").conflicts("goal"))
    .addOption(new Option("--headless", "use no browser, even at a terminal").conflicts("port"))
    .option("--port <port>", `serve the page here; 0 takes any free port (default: ${DEFAULT_PORT} if free)`, parsePort)
    .option("--no-open", "print the page's address, but do not open it")
    .option("--image <file>", "where the picture goes", "wayfront-demo.png")
    .option("--report <file>", "where the report goes", "wayfront-demo.html");
  addJsonOption(addParameterOptions(command))
    .addHelpText("after", EXAMPLES)
    .action(async (options: DemoCommandOptions) => (await import("../demo/run.js")).runDemo(options));
}
