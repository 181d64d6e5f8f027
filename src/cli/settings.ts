import type { OccupancyGrid } from "../costmap/types.js";
import { probabilityWarning } from "../node/nav2/probabilities.js";
import { usualPlanner } from "../node/nav2/settings/planners.js";
import { resolveParameters } from "../parameters/schema.js";
import type { Settings } from "../parameters/settings.js";
import { settingsOf, settingWarnings } from "../parameters/settings.js";
import { readConfiguration } from "../replay/configuration.js";
import type { ParameterOptions } from "./options.js";
import { parameterSourcesOf } from "./options.js";
import { printable, printWarning } from "./output.js";

/** For a command that plans on a file, with either kind of parameter file. What it notices goes to standard error. */
export async function settingsFrom(
  options: ParameterOptions & { readonly nav2?: boolean },
  map: OccupancyGrid,
): Promise<{ settings: Settings; usesApproachHeading: boolean }> {
  const { parameters, nav2, notes } = readConfiguration(await parameterSourcesOf(options), options, printWarning);
  for (const note of notes) console.error(`note: ${printable(note)}`);
  const warning = nav2 && probabilityWarning(map, nav2.costmap);
  if (warning) printWarning(warning);
  if (nav2) return { settings: nav2, usesApproachHeading: usualPlanner(nav2.planners).usesApproachHeading };
  const settings = settingsOf(resolveParameters(parameters));
  for (const text of settingWarnings(settings)) printWarning(text);
  return { settings, usesApproachHeading: false };
}
