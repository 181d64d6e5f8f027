import { type Command, InvalidArgumentError } from "commander";
import { isDecimal } from "../files/decimal.js";
import type { Point } from "../geometry/types.js";
import type { ParameterSource } from "../parameters/ros-arguments.js";
import type { Parameters } from "../parameters/schema.js";
import { printWarning } from "./output.js";

export function parseNumber(text: string): number {
  if (!isDecimal(text)) throw new InvalidArgumentError("Give a number, such as 2.5.");
  return Number(text);
}

/** `X,Y` in metres, or `X,Y,YAW` with the heading in radians. Brackets, as copied from a report, are allowed. */
export function parsePose(text: string): Point & { yaw?: number } {
  const parts = text.replace(/^\s*[([](.*)[)\]]\s*$/, "$1").split(",");
  if (parts.length < 2 || parts.length > 3 || !parts.every(isDecimal)) {
    throw new InvalidArgumentError("Give X,Y in metres or X,Y,YAW with radians, such as 2.5,-1 or 2.5,-1,1.57.");
  }
  const [x, y, yaw] = parts.map(Number);
  return yaw === undefined ? { x, y } : { x, y, yaw };
}

/** For an option that may repeat. */
export const repeated =
  <Value>(parse: (text: string) => Value) =>
  (text: string, earlier: Value[] = []): Value[] => [...earlier, parse(text)];

export function addJsonOption(command: Command): Command {
  return command.option("--json", "print the result as JSON");
}

/** A file's path, or a setting whose value is still text. */
type GivenParameter = string | { readonly name: string; readonly text: string };

/** What `addParameterOptions` adds to a command's options. */
export interface ParameterOptions {
  readonly param?: readonly GivenParameter[];
  readonly paramsFile?: readonly GivenParameter[];
}

/** Adds `-p` and `--params-file`. Both may repeat, and later ones win, as in ROS 2. */
export function addParameterOptions(command: Command): Command {
  // The two options share one list, which keeps their order.
  const given: GivenParameter[] = [];
  const add = (parameter: GivenParameter): GivenParameter[] => {
    given.push(parameter);
    return given;
  };
  const addSetting = (setting: string): GivenParameter[] => {
    const [, name, text] = /^\s*([^=]+?)\s*:?=(.*)$/s.exec(setting) ?? [];
    if (name === undefined) throw new InvalidArgumentError("Give NAME=VALUE, such as robot_radius=0.3.");
    return add({ name, text });
  };
  return command
    .option("-p, --param <name=value>", "set a parameter of the node, such as planner=dstar-lite", addSetting)
    .option("--params-file <file>", "take parameters from a ROS 2 parameter file", add);
}

const givenIn = (options: ParameterOptions): readonly GivenParameter[] => options.param ?? options.paramsFile ?? [];

/** The parameter files among the options, which an output must not replace. */
export const parameterFilesOf = (options: ParameterOptions): string[] =>
  givenIn(options).filter((given) => typeof given === "string");

export async function parameterSourcesOf(options: ParameterOptions): Promise<ParameterSource[]> {
  const { parseRosValue } = await import("../parameters/scalars.js");
  return givenIn(options).map((given) => {
    if (typeof given === "string") return { kind: "file", path: given };
    return { kind: "value", name: given.name, value: parseRosValue(given.name, given.text) };
  });
}

/** The checked parameters that the options set. The rest are left out, so a command can have defaults of its own. */
export async function parametersFrom(options: ParameterOptions): Promise<Partial<Parameters>> {
  if (givenIn(options).length === 0) return {};
  const [sources, { gatherParameters }, { readParameterFile }] = await Promise.all([
    parameterSourcesOf(options),
    import("../parameters/gather.js"),
    import("../parameters/parameter-file.js"),
  ]);
  return gatherParameters(sources, { fullName: "/wayfront", readFile: readParameterFile, onWarning: printWarning });
}
