import type { Command } from "commander";
import { InputError } from "../../common/input-error.js";
import { counted, placeText, rounded } from "../../common/words.js";
import { writeAtomically } from "../../files/output.js";
import type { GridGeometry } from "../../geometry/grid.js";
import type { Point } from "../../geometry/types.js";
import type { Goal, PlanResult } from "../../replanner/types.js";
import { describeExtent } from "../extent.js";
import { checkImageOutput } from "../image-output.js";
import {
  addJsonOption,
  addParameterOptions,
  type ParameterOptions,
  parameterFilesOf,
  parsePose,
  repeated,
} from "../options.js";
import { alignColumns, printJson, printLines, printWarning } from "../output.js";

interface PlanOptions extends ParameterOptions {
  readonly start: Point & { yaw?: number };
  readonly goal: Point & { yaw?: number };
  readonly via?: readonly Goal[];
  readonly nav2?: boolean;
  readonly keepout?: string;
  readonly image?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  wayfront plan depot.yaml --start 2,7 --goal 28,3
  wayfront plan depot.yaml --start 2,7 --goal 28,3,1.57 --image route.png
  wayfront plan depot.yaml --start 2,7 --via 12,13 --goal 28,3 --params-file nav2_params.yaml
  wayfront plan depot.yaml --start 2,7 --goal 28,3 -p planner=dstar-lite -p robot_radius=0.4 --json

Exit status: 0 with a path; 1 with none; 2 for bad input.`;

export function define(command: Command): void {
  command
    .argument("<map>", "a map_server YAML file or a Moving AI map")
    .requiredOption("--start <x,y[,yaw]>", "where the robot is, in metres in the map's frame", parsePose)
    .requiredOption("--goal <x,y[,yaw]>", "where it should go, and its heading there in radians", parsePose)
    .option("--via <x,y[,yaw]>", "a waypoint on the way; may repeat", repeated(parsePose))
    .option("--nav2", "take the robot, the costmap and the planner from Nav2's parameter file")
    .option("--keepout <map>", "a keepout mask, in the same format as the map")
    .option("--image <file.png>", "draw the map, the cost-to-goal field and the path");
  addJsonOption(addParameterOptions(command)).addHelpText("after", EXAMPLES).action(plan);
}

async function plan(mapPath: string, options: PlanOptions): Promise<void> {
  const { start, goal, via = [], image } = options;
  const [{ readMapFile }, { Replanner }, { settingsFrom }] = await Promise.all([
    import("../../maps/load-map.js"),
    import("../../replanner/replanner.js"),
    import("../settings.js"),
  ]);
  const map = await readMapFile(mapPath, { onWarning: printWarning });
  const { settings, usesApproachHeading } = await settingsFrom(options, map.grid);
  const replanner = new Replanner();
  // No robot moves, so none of the waypoints has been passed.
  replanner.configure({ ...settings, parameters: { ...settings.parameters, waypoint_tolerance: 0 } });
  const mask =
    options.keepout === undefined ? undefined : await readMapFile(options.keepout, { onWarning: printWarning });
  const inputs = [...map.files, ...(mask?.files ?? []), ...parameterFilesOf(options)];
  if (image !== undefined) checkImageOutput(image, { inputs });

  let complaint = "";
  const give = (name: string | undefined, isTaken: boolean): void => {
    if (!isTaken) throw new InputError(`${name}: ${complaint}`);
  };
  replanner.on("warning", (text) => {
    complaint = text;
  });
  give(mapPath, replanner.setMap(map.grid));
  if (mask) give(options.keepout, replanner.setKeepoutMask(mask.grid));
  give("--start", replanner.setPose({ yaw: 0, ...start }));
  give("--goal", replanner.setWaypoints([...via, usesApproachHeading ? { x: goal.x, y: goal.y } : goal]));
  const result = replanner.plan();

  if (image !== undefined) {
    const { drawPicture } = await import("../picture.js");
    const marks = [
      { ...start, kind: "robot", label: "start" },
      ...via.map((place, index) => ({ ...place, kind: "goal", label: `via ${index + 1}` }) as const),
      { ...goal, kind: "goal", label: "goal" },
    ] as const;
    const { costmap, route, parameters } = replanner;
    const caption =
      result.status === "found" ? `length ${rounded(result.length)} m, cost ${rounded(result.cost)}` : result.status;
    writeAtomically(
      image,
      drawPicture({ costmap, route, parameters, paths: [{ points: result.path }], marks, caption }),
      {
        inputs,
      },
    );
  }
  const { status, reason, cost, length, goalOffset, unknownLength, expansions, path } = result;
  const { robot_radius } = settings.parameters;
  if (options.json)
    printJson({
      status,
      reason,
      cost,
      length,
      goal_offset: goalOffset,
      unknown_length: unknownLength,
      expansions,
      robot_radius,
      path,
    });
  else {
    const rows = status === "found" ? pathRows(result) : failureRows(result, replanner.costmap.geometry);
    printLines(alignColumns([["status", status], ...rows, ...(image === undefined ? [] : [["image", image]])]));
  }
  if (status !== "found") process.exitCode = 1;
}

function failureRows({ status, reason }: PlanResult, geometry: GridGeometry | undefined): string[][] {
  const rows = [["reason", reason]];
  if (geometry && status.endsWith("outside-map")) rows.push(["extent", describeExtent(geometry)]);
  return rows;
}

function pathRows({ path, length, cost, goalOffset, unknownLength }: PlanResult): string[][] {
  const moved = `moved by ${rounded(goalOffset)} m, within the tolerance, because it cannot be reached itself`;
  return [
    ["path", `${counted(path.length, "pose")} from ${placeText(path[0])} to ${placeText(path[path.length - 1])}`],
    ["length", `${rounded(length)} m`],
    ["cost", `${rounded(cost)} m of free floor`],
    ...(unknownLength > 0 ? [["unknown", `${rounded(unknownLength)} m of the path lie in unknown space`]] : []),
    ...(goalOffset > 0 ? [["goal", moved]] : []),
  ];
}
