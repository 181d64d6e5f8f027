import type { Nav2Settings } from "../node/nav2/settings/read-settings.js";
import { COSTMAP_NODE, gatherNav2Settings, readSettings, SERVER_NODE } from "../node/nav2/settings/read-settings.js";
import { gatherParameters } from "../parameters/gather.js";
import { readParameterFile } from "../parameters/parameter-file.js";
import type { ParameterSource } from "../parameters/ros-arguments.js";
import type { Parameters } from "../parameters/schema.js";
import { PARAMETER_NAMES, resolveParameters } from "../parameters/schema.js";
import type { ParameterFile } from "../parameters/sections.js";
import { sectionsOf } from "../parameters/sections.js";
import { settingsOf } from "../parameters/settings.js";

const NAV2_SECTION = new RegExp(`/(${SERVER_NODE}|${COSTMAP_NODE})$`);

/** What a command that needs no ROS runs on, from either kind of parameter file. */
export interface Configuration {
  /** Those that were given. With Nav2's file, only what a command itself acts on. */
  readonly parameters: Partial<Parameters>;
  readonly nav2?: Nav2Settings;
  readonly notes: readonly string[];
}

interface Wishes {
  /** Unless given, the files decide. */
  readonly nav2?: boolean;
  /** These apply last. */
  readonly parameters?: Partial<Parameters>;
}

/** Throws `InputError` for a bad file or value. */
export function readConfiguration(
  sources: readonly ParameterSource[],
  { nav2, parameters = {} }: Wishes,
  onWarning: (text: string) => void,
): Configuration {
  const paths = sources.flatMap((source) => (source.kind === "file" ? [source.path] : []));
  const files = new Map(paths.map((path) => [path, readParameterFile(path)]));
  const readFile = (path: string) => files.get(path) as ParameterFile;
  const sections = [...files.values()].flatMap((file) => [...sectionsOf(file)]);
  const nav2Sections = sections.map(([name]) => name).filter((name) => NAV2_SECTION.test(name));
  if (!(nav2 ?? (nav2Sections.length > 0 && !sections.some(isWayfronts)))) {
    const given = { ...gatherParameters(sources, { fullName: "/wayfront", readFile, onWarning }), ...parameters };
    settingsOf(resolveParameters(given));
    return { parameters: given, notes: [] };
  }

  const namespaces = [...new Set(nav2Sections.map((name) => name.replace(NAV2_SECTION, "").replace(/\/\*\*/g, "")))];
  const namespace = namespaces.find((name) => name !== "") ?? "";
  const notes = nav2 ? [] : ["The parameters are Nav2's, with no section for Wayfront, so this runs as with --nav2."];
  if (namespaces.filter(Boolean).length > 1)
    notes.push(`Of the robots in the parameter file, this takes ${namespace}.`);
  const values = Object.entries(parameters).map(([name, value]) => ({ kind: "value", name, value }) as const);
  const given = gatherNav2Settings([...sources, ...values], {
    fullName: `${namespace}/${SERVER_NODE}`,
    readFile,
    onWarning,
  });
  // A frame in the file is the robot's wish, which a recording may not meet. One in an argument is the user's order.
  const acted = given.server.filter(({ name, isArgument }) =>
    isArgument && name.endsWith("_frame")
      ? PARAMETER_NAMES.includes(name)
      : /^(map_file|field_publish_frequency)$/.test(name),
  );
  const settings = readSettings(given, onWarning);
  const own = Object.fromEntries(acted.map(({ name, value }) => [name, value])) as Partial<Parameters>;
  return { parameters: own, nav2: settings, notes };
}

/** Every node has `use_sim_time`, so under a wildcard that says nothing. */
function isWayfronts([section, names]: [string, string[]]): boolean {
  const isOurs = (name: string): boolean => name !== "use_sim_time" && PARAMETER_NAMES.includes(name);
  return section.endsWith("/wayfront") || (section.endsWith("*") && names.some(isOurs));
}
