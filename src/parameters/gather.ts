import { InputError, messageOf } from "../common/input-error.js";
import { nearestName } from "../common/suggest.js";
import type { ParameterSource } from "./ros-arguments.js";
import { namesIn, PARAMETER_NAMES, type Parameters, resolveParameters, sourceNameOf } from "./schema.js";
import { type ParameterFile, settingsFor } from "./sections.js";

/** Every ROS 2 node takes these, so tools pass them to ours too. */
const BUILT_IN = /^(?:qos_overrides\.|start_type_description_service$)/;

export interface GatherOptions {
  /** As in `/robot1/wayfront`. */
  readonly fullName: string;
  readonly readFile: (path: string) => ParameterFile;
  readonly onWarning: (text: string) => void;
}

export interface Setting {
  readonly name: string;
  readonly value: unknown;
  /** Whether it came from a wildcard section, and so may be meant for other nodes. */
  readonly isShared: boolean;
  /** Whether it came from `-p`. */
  readonly isArgument?: boolean;
  /** An error that says where it was set. */
  error(message: string): InputError;
}

/** All that files and arguments set for one node, in order and unchecked. */
export function gatherSettings(
  sources: readonly ParameterSource[],
  { fullName, readFile }: Omit<GatherOptions, "onWarning">,
): Setting[] {
  return sources.flatMap((source): Setting[] => {
    if (source.kind === "value") {
      if (source.node !== undefined && !`/${fullName}`.endsWith(`/${source.node}`)) return [];
      return [
        {
          name: source.name,
          value: source.value,
          isShared: false,
          isArgument: true,
          error: (text) => new InputError(text),
        },
      ];
    }
    const file = readFile(source.path);
    return settingsFor(file, fullName).map(({ keys, ...setting }) => ({
      ...setting,
      error: (text) => file.errorAt(keys, text),
    }));
  });
}

/** The checked values that files and arguments give Wayfront's parameters. Those not given are left out. */
export function gatherParameters(sources: readonly ParameterSource[], options: GatherOptions): Partial<Parameters> {
  const values: Record<string, unknown> = {};
  const gathered = sources.map((source) => ({ source, settings: gatherSettings([source], options) }));
  const listing = gathered.flatMap(({ settings }) => settings).findLast(({ name }) => name === "observation_sources");
  const listed = namesIn(String(listing?.value ?? ""));
  for (const { source, settings } of gathered) {
    if (source.kind === "file" && settings.length === 0) {
      const { fullName } = options;
      options.onWarning(
        `${source.path} sets nothing for ${fullName}. Name its section "${fullName}" or "/**", or for a Nav2 file use --nav2.`,
      );
    }
    for (const { name, value, isShared, error } of settings) {
      if (BUILT_IN.test(name)) continue;
      if (isShared && !PARAMETER_NAMES.includes(name) && !listed.includes(sourceNameOf(name) ?? "")) {
        const nearest = nearestName(name, PARAMETER_NAMES);
        if (nearest) options.onWarning(error(`Ignored "${name}". Did you mean "${nearest}"?`).message);
        continue;
      }
      try {
        resolveParameters({ [name]: value });
      } catch (fault) {
        throw error(messageOf(fault));
      }
      values[name] = value;
    }
  }
  return values as Partial<Parameters>;
}
