import { InputError } from "../common/input-error.js";
import { parseRosValue } from "./scalars.js";

export type ParameterSource =
  | { readonly kind: "file"; readonly path: string }
  /** `node` is set by the form `-p node:name:=value`. */
  | { readonly kind: "value"; readonly name: string; readonly value: unknown; readonly node?: string };

export interface RosArguments {
  /** In order. Later values win. */
  readonly sources: readonly ParameterSource[];
  /** The `--ros-args` sections without their parameters, for rcl: remaps, names and logging. */
  readonly rclArguments: readonly string[];
  /** Whatever stood outside those sections. */
  readonly otherArguments: readonly string[];
}

function valueSource(rule: string): ParameterSource {
  const match = /^(?:([^:=]+):)?([^:=]+):=(.*)$/s.exec(rule);
  if (!match) throw new InputError(`Cannot read "-p ${rule}". After --ros-args, write -p name:=value.`);
  const [, node, name, text] = match;
  return { kind: "value", name, value: parseRosValue(name, text), node };
}

/** Takes the parameters out of a command line. A section runs from `--ros-args` to `--` or the end, and may repeat. */
export function parseRosArguments(args: readonly string[]): RosArguments {
  const sources: ParameterSource[] = [];
  const rclArguments: string[] = [];
  const otherArguments: string[] = [];
  let isInSection = false;
  for (let index = 0; index < args.length; index++) {
    const word = args[index];
    if (word === "--ros-args" || (isInSection && word === "--")) {
      isInSection = word === "--ros-args";
      rclArguments.push(word);
    } else if (!isInSection) {
      otherArguments.push(word);
    } else if (word === "-p" || word === "--param" || word === "--params-file") {
      const operand = args[++index];
      const isFile = word === "--params-file";
      if (operand === undefined) throw new InputError(`${word} needs ${isFile ? "a file" : "name:=value"} after it.`);
      sources.push(isFile ? { kind: "file", path: operand } : valueSource(operand));
    } else {
      rclArguments.push(word);
    }
  }
  return { sources, rclArguments, otherArguments };
}
