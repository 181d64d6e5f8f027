import { type Command, InvalidArgumentError } from "commander";
import type { FixedTransform, Place, ReplayOptions } from "../../replay/options.js";
import type { Replan } from "../../replay/replan.js";
import type { ReplayFiles } from "../../replay/replay-to-files.js";
import {
  addJsonOption,
  addParameterOptions,
  type ParameterOptions,
  parameterSourcesOf,
  parseNumber,
  parsePose,
  repeated,
} from "../options.js";
import { alignColumns, printable, printJson, printJsonWithList, printLines, printWarning } from "../output.js";
import { type Progress, startProgress } from "../progress.js";

interface Flags
  extends ParameterOptions,
    Omit<ReplayFiles, "parameterSources">,
    Pick<ReplayOptions, "goal" | "via" | "nav2" | "start" | "from" | "to" | "verify"> {
  readonly map?: string;
  readonly mapTopic?: string;
  readonly keepoutTopic?: string;
  readonly scanTopic?: string[];
  readonly cloudTopic?: string[];
  readonly planTopic?: string;
  readonly poseTopic?: string;
  readonly goalTopic?: string;
  readonly tfTopic?: string[];
  readonly transform?: FixedTransform[];
  readonly json?: boolean;
  readonly paths?: boolean;
}

const EXAMPLES = `
Topics and frames are found by type. A topic of "none" uses none of that kind.
To choose frames, pass -p global_frame=FRAME or -p robot_base_frame=FRAME.

Examples:
  wayfront replay my_bag --goal end --verify
  wayfront replay run.mcap --map depot.yaml --goal 7.2,7.8 --report run.html
  wayfront replay my_bag --nav2 --params-file nav2_params.yaml --report run.html
  wayfront replay old.bag --goal end --from 20 --to 50 --transform base_link,laser,0.2,0
  wayfront replay my_bag --expect safe-route.yaml --junit results.xml`;

function parseGoal(text: string): Place | "end" {
  if (text.trim().toLowerCase() === "end") return "end";
  if (/\d/.test(text)) return parsePose(text);
  throw new InvalidArgumentError("Give X,Y in metres, or end for where the robot finished.");
}

function parseTransform(text: string): FixedTransform {
  const [parent, child, ...rest] = text.split(",").map((part) => part.trim());
  if (!parent || !child || ![2, 3, 6].includes(rest.length)) {
    throw new InvalidArgumentError(
      "Give PARENT,CHILD,X,Y[,YAW] or PARENT,CHILD,X,Y,Z,ROLL,PITCH,YAW, in metres and radians.",
    );
  }
  const [x, y, z, roll, pitch, yaw] = rest.map(parseNumber);
  return rest.length === 6 ? { parent, child, x, y, z, roll, pitch, yaw } : { parent, child, x, y, yaw: z };
}

export function define(command: Command): void {
  command
    .argument("<recording>", "a rosbag2 folder or file, a ROS 1 bag or a CARMEN log")
    .optionsGroup("Inputs:")
    .option("--goal <x,y[,yaw]|end>", 'the goal, or "end" for where the robot finished', parseGoal)
    .option("--via <x,y[,yaw]>", "a waypoint on the way to the goal; may repeat", repeated(parsePose))
    .option("--start <x,y[,yaw]>", "plan from this fixed pose", parsePose)
    .option("--map <file>", "plan on this map, in place of the recording's")
    .option("--from <seconds>", "start here; earlier maps, goals and static transforms still apply", parseNumber)
    .option("--to <seconds>", "stop here", parseNumber)
    .option(
      "--transform <parent,child,x,y[,yaw]>",
      "add or replace a fixed transform; may repeat",
      repeated(parseTransform),
    );
  addParameterOptions(command)
    .option("--nav2", "run as Nav2's planner_server, on Nav2's parameter file, and ask it once a second")
    .optionsGroup("Topics:")
    .option("--map-topic <topic>", "an OccupancyGrid; its patches are on TOPIC_updates")
    .option("--keepout-topic <topic>", "an OccupancyGrid of zones to keep out of")
    .option("--scan-topic <topic>", "a LaserScan; may repeat", repeated(String))
    .option("--cloud-topic <topic>", "a PointCloud2; may repeat", repeated(String))
    .option("--plan-topic <topic>", "another planner's Paths, to compare with and to take goals from")
    .option("--pose-topic <topic>", "take the pose from this topic, and not from TF")
    .option("--goal-topic <topic>", "a PoseStamped, or a PoseArray of waypoints")
    .option("--tf-topic <topic>", "a TFMessage; may repeat", repeated(String))
    .optionsGroup("Checks and outputs:")
    .option("--verify", "check each replan against a fresh search, and each path against the costmap")
    .option("--expect <file>", "check the expectations in this YAML file")
    .option("--junit <file>", "write the checks as JUnit XML")
    .option("--report <file>", "write one HTML page that plays the run")
    .option("--out <file>", "write the node's inputs and outputs as MCAP")
    .option("--save-map <file>", "write the last map, with what was sensed, as map_server YAML and image");
  addJsonOption(command)
    .option("--paths", "print JSON that also has every answer, with its path, as plans")
    .addHelpText("after", EXAMPLES)
    .action(replay);
}

async function replay(path: string, flags: Flags): Promise<void> {
  const [{ replayToFiles }, { choiceRows, outcomeRows, summaryRows }, { Warnings }] = await Promise.all([
    import("../../replay/replay-to-files.js"),
    import("../../replay/summary.js"),
    import("../../replay/warnings.js"),
  ]);
  const { goal, via, start, map, from, to, verify, nav2 } = flags;
  const topics = {
    map: flags.mapTopic,
    keepout: flags.keepoutTopic,
    scan: flags.scanTopic,
    cloud: flags.cloudTopic,
    plan: flags.planTopic,
    pose: flags.poseTopic,
    goal: flags.goalTopic,
    tf: flags.tfTopic,
  };
  const options = { goal, via, start, map, from, to, verify, nav2, topics, transforms: flags.transform };
  const warnings = new Warnings(printWarning);
  let notes: readonly string[] = [];
  const plans: Replan[] = [];
  let bar: Progress | undefined;
  const summary = await replayToFiles(
    path,
    options,
    { ...flags, parameterSources: await parameterSourcesOf(flags) },
    {
      onWarning: warnings.add,
      onReplan: flags.paths ? (plan) => plans.push(plan) : undefined,
      onSetup(setup) {
        bar?.stop();
        bar = undefined;
        notes = setup.notes;
        const lines = [...alignColumns(choiceRows(setup.choices)), ...notes.map((note) => `note: ${printable(note)}`)];
        console.error(`${lines.join("\n")}\n`);
      },
      onProgress(pass, share) {
        bar ??= startProgress(pass, 1000);
        bar.update(Math.floor(1000 * share));
      },
    },
  ).finally(() => bar?.stop());

  const result = { ...summary, notes, warnings: warnings.list };
  if (flags.paths) printJsonWithList(result, "plans", plans);
  else if (flags.json) printJson(result);
  else printLines(alignColumns([...summaryRows(summary, summary.elapsedSeconds), ...outcomeRows(summary.checks)]));
  if (!summary.passed) process.exitCode = 1;
}
