import { InputError } from "../../common/input-error.js";
import { Costmap } from "../../costmap/costmap.js";
import { writeAtomically } from "../../files/output.js";
import type { Point } from "../../geometry/types.js";
import { readMapFile } from "../../maps/load-map.js";
import { blockageAt } from "../../mission/blockage.js";
import { finish } from "../../mission/job.js";
import type { Mission } from "../../mission/mission.js";
import { type MissionPlan, MissionPlanner } from "../../mission/mission-planner.js";
import { type MissionFile, readMissionFile } from "../../mission/read-mission.js";
import type { Parameters } from "../../parameters/schema.js";
import { SearchPool } from "../../replanner/search-pool.js";
import { checkImageOutput } from "../image-output.js";
import { type ParameterOptions, parameterFilesOf } from "../options.js";
import { printWarning } from "../output.js";
import { settingsFrom } from "../settings.js";

export interface MissionOptions extends ParameterOptions {
  readonly map: string;
  readonly keepout?: string;
  readonly start?: Point;
  readonly budget?: number;
  readonly image?: string;
}

/** Reads the files, plans, and draws the picture if one is asked for. */
export async function planMission(
  path: string,
  options: MissionOptions,
): Promise<{ mission: Mission; plan: MissionPlan }> {
  const map = await readMapFile(options.map, { onWarning: printWarning });
  const { settings } = await settingsFrom(options, map.grid);
  const { parameters } = settings;
  const file = readMissionFile(path, printWarning);
  const { mission } = file;
  const robot = options.start ?? mission.places[mission.startPlace ?? -1];
  if (robot === undefined)
    throw file.errorAt(["start"], "The mission does not say where it starts. Add start.at, or pass --start X,Y.");

  const mask =
    options.keepout === undefined ? undefined : await readMapFile(options.keepout, { onWarning: printWarning });
  const inputs = [path, ...map.files, ...(mask?.files ?? []), ...parameterFilesOf(options)];
  if (options.image !== undefined) checkImageOutput(options.image, { inputs });
  const costmap = new Costmap(settings.costmap);
  costmap.setMap(map.grid);
  costmap.setKeepoutMask(mask?.grid);
  checkPlaces(file, costmap, parameters);
  const underRobot = blockageAt(costmap, robot, parameters);
  if (underRobot?.canLeave === false) throw new InputError(`--start is ${underRobot.cause}. ${underRobot.remedy}`);

  const planner = new MissionPlanner(mission, new SearchPool(costmap, settings), parameters);
  const plan = finish(planner.plan({ robot, facts: mission.startFacts, maxTried: options.budget }));
  planner.dispose();
  if (options.image !== undefined) {
    const { drawMission } = await import("./draw-mission.js");
    writeAtomically(options.image, drawMission({ mission, plan, robot, costmap, parameters }), { inputs });
  }
  return { mission, plan };
}

/** A place where nothing is done may be one that the robot can only leave, such as a tight dock. */
function checkPlaces({ mission, errorAt }: MissionFile, costmap: Costmap, parameters: Parameters): void {
  const stops = new Set(mission.actions.flatMap(({ places }) => places));
  for (const [index, place] of mission.places.entries()) {
    const blockage = blockageAt(costmap, place, parameters);
    if (blockage === undefined || (blockage.canLeave && !stops.has(index))) continue;
    throw errorAt(
      ["places", place.name],
      `"${place.name}" at (${place.x}, ${place.y}) is ${blockage.cause}. ${blockage.remedy}`,
    );
  }
}
