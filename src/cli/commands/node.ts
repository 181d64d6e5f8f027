import type { Command } from "commander";
import { parseRosArguments, type RosArguments } from "../../parameters/ros-arguments.js";
import { addViewOptions, startView, type ViewOptions } from "../../viewer/live.js";
import { addParameterOptions, type ParameterOptions, parameterSourcesOf } from "../options.js";
import { keepHeapsSmall } from "../small-heaps.js";

const EXAMPLES = `
After --ros-args come ROS 2's own options: -p name:=value, --params-file FILE, -r from:=to,
-r __ns:=/NAMESPACE, -r __node:=NAME and --log-level LEVEL.

Examples:
  wayfront node
  wayfront node --map depot.yaml
  wayfront node --view -p robot_radius=0.3
  wayfront node --ros-args -r __ns:=/robot1 -r scan:=base_scan --params-file wayfront.yaml
  wayfront node --nav2 --params-file nav2_params.yaml`;

interface NodeOptions extends ParameterOptions, ViewOptions {
  readonly nav2?: boolean;
  readonly map?: string;
}

/** A terminal and `ros2 launch` may each send a signal, so the handlers stay for those after the first. */
function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
  });
}

async function run(options: NodeOptions, given: RosArguments): Promise<void> {
  keepHeapsSmall();
  const stopped = stopRequested();
  const map = options.map === undefined ? [] : [{ kind: "value", name: "map_file", value: options.map } as const];
  const sources = [...(await parameterSourcesOf(options)), ...given.sources, ...map];
  const { RosNode } = await import("../../ros/ros-node.js");
  const node = new RosNode(options.nav2 ? "planner_server" : "wayfront", given.rclArguments);
  const started: ({ close(): Promise<void> } | undefined)[] = [];
  try {
    const view = await startView(options);
    started.unshift(view);
    const { startLiveNode } = await import("../live-node.js");
    started.unshift(await startLiveNode(node, { isNav2: options.nav2, sources, observer: view?.observer }));
    view?.connect(node);
    await stopped;
  } finally {
    for (const part of started) await part?.close();
    node.close();
  }
}

export function define(command: Command): void {
  // Commander would take the -p after --ros-args for ours, so ROS's sections are cut out before it looks.
  let rosArguments = parseRosArguments([]);
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => {
    rosArguments = parseRosArguments(args);
    return parseOptions([...rosArguments.otherArguments]);
  };
  command
    .usage("[options] [--ros-args ...]")
    .option("--nav2", "stand in for Nav2's planner_server, as a lifecycle node that reads Nav2's parameter file")
    .option("--map <file>", "plan on this map file, with no map_server");
  addParameterOptions(command);
  addViewOptions(command);
  command.addHelpText("after", EXAMPLES).action((options: NodeOptions) => run(options, rosArguments));
}
