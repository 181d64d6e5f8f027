import { basename, resolve } from "node:path";
import { InputError } from "../../common/input-error.js";
import { checkOutput } from "../../files/output.js";
import { readMapFile } from "../../maps/load-map.js";
import { Demo } from "../../sim/demo.js";
import { scenarioOnMap } from "../../sim/own-map.js";
import { warehouseScenario } from "../../sim/warehouse.js";
import { parameterFilesOf, parametersFrom } from "../options.js";
import { printWarning } from "../output.js";
import type { DemoCommandOptions } from "./options.js";

/** Reads and checks everything that the options name. */
export async function setUpDemo(options: DemoCommandOptions): Promise<{ demo: Demo; title: string }> {
  // In the simulation unknown space is solid.
  const parameters = { allow_unknown: false, inf_is_valid: true, ...(await parametersFrom(options)) };
  const map = options.map === undefined ? undefined : await readMapFile(options.map, { onWarning: printWarning });
  const inputs = [...parameterFilesOf(options), ...(map?.files ?? [])];
  for (const output of [options.image, options.report]) checkOutput(output, { inputs });
  if (resolve(options.image) === resolve(options.report)) {
    throw new InputError(`--image and --report both name ${options.image}. Give each a file of its own.`);
  }

  const { start, goal } = options;
  const usual = map ? scenarioOnMap(map.grid, parameters, { start, goal }) : warehouseScenario();
  const scenario = { ...usual, start: { ...usual.start, ...start }, goal: goal ?? usual.goal };
  const demo = new Demo({ scenario, parameters, onLog: (level, text) => level === "info" || printWarning(text) });
  return { demo, title: `Demo: ${options.map === undefined ? "the warehouse" : basename(options.map)}` };
}
