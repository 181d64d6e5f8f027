import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../common/input-error.js";
import { checkOutput } from "../../files/output.js";
import { readMapFile } from "../../maps/load-map.js";
import { readMission } from "../../mission/read-mission.js";
import { Demo } from "../../sim/demo.js";
import { scenarioOnMap } from "../../sim/own-map.js";
import { ROBOTS } from "../../sim/robots.js";
import { warehouseScenario } from "../../sim/warehouse.js";
import { checkImageOutput } from "../image-output.js";
import { parameterFilesOf, parametersFrom } from "../options.js";
import { printWarning } from "../output.js";
import type { DemoCommandOptions } from "./options.js";

const EXAMPLE_MISSION = fileURLToPath(new URL("../../../config/warehouse-mission.yaml", import.meta.url));

/** Reads and checks everything that the options name. */
export async function setUpDemo(options: DemoCommandOptions): Promise<{ demo: Demo; title: string }> {
  // Otherwise the robot would leave a building by any gap in its map.
  const parameters = {
    allow_unknown: false,
    inf_is_valid: true,
    ...ROBOTS[options.robot],
    ...(await parametersFrom(options)),
  };
  const mapPath = options.map ?? (parameters.map_file || undefined);
  const map = mapPath === undefined ? undefined : await readMapFile(mapPath, { onWarning: printWarning });
  const missionPath = options.mission === true ? EXAMPLE_MISSION : (options.mission ?? parameters.mission_file);
  if (map && options.mission === true) {
    throw new InputError(
      "The example mission's places are in the built-in warehouse. For your own map, pass --mission FILE.",
    );
  }
  if (missionPath && options.goal) {
    throw new InputError("A mission sets its own goals. Leave out --goal, or the parameter mission_file.");
  }
  const mission = missionPath ? readMission(missionPath) : undefined;
  const inputs = [...parameterFilesOf(options), ...(map?.files ?? []), ...(missionPath ? [missionPath] : [])];
  checkImageOutput(options.image, { inputs });
  checkOutput(options.report, { inputs });
  if (resolve(options.image) === resolve(options.report)) {
    throw new InputError(`--image and --report both name ${options.image}. Give each a file of its own.`);
  }

  const { goal } = options;
  const start = options.start ?? mission?.places[mission.startPlace ?? -1];
  const usual = map
    ? scenarioOnMap(map.grid, parameters, { start, goal })
    : warehouseScenario({ endsInBay: options.robot === "forklift" });
  const scenario = {
    ...usual,
    start: start ? { x: start.x, y: start.y, yaw: start.yaw ?? usual.start.yaw } : usual.start,
    goal: mission ? undefined : (goal ?? usual.goal),
    mission,
  };
  const demo = new Demo({ scenario, parameters, onLog: (level, text) => level === "info" || printWarning(text) });
  return { demo, title: `Demo: ${options.map === undefined ? "the warehouse" : basename(options.map)}` };
}
