import { setFlagsFromString } from "node:v8";
import type { z } from "zod";
import { readMission } from "../mission/read-mission.js";
import type { Bus } from "../node/bus.js";
import type { ObserverModule } from "../node/engine/observer.js";
import type { StartHost } from "../node/host/host.js";
import { WorkerHost } from "../node/host/worker-host.js";
import { startNav2 } from "../node/nav2/managed-node.js";
import { gatherNav2Settings } from "../node/nav2/settings/read-settings.js";
import { Section } from "../node/nav2/settings/section.js";
import type { ParameterEntry } from "../node/parameter-services.js";
import { serveParameters } from "../node/parameter-services.js";
import { FIXED_PARAMETER, WayfrontNode } from "../node/topics/wayfront-node.js";
import { parseFootprint } from "../parameters/footprint.js";
import { gatherParameters } from "../parameters/gather.js";
import { readParameterFile } from "../parameters/parameter-file.js";
import type { ParameterSource } from "../parameters/ros-arguments.js";
import { PARAMETER_NAMES, parameterSchema } from "../parameters/schema.js";

export interface LiveOptions {
  readonly isNav2?: boolean;
  readonly sources: readonly ParameterSource[];
  /** The browser view's, if there is one. */
  readonly observer?: ObserverModule;
}

/** Reads the files of `wayfront node`, and starts either front end. Throws `InputError` for a bad parameter or file. */
export async function startLiveNode(bus: Bus, options: LiveOptions): Promise<{ close(): Promise<void> }> {
  const { isNav2, sources, observer } = options;
  const onWarning = (text: string): void => bus.log("warn", text);
  const gathering = { fullName: bus.fullName, readFile: readParameterFile, onWarning };
  const startHost: StartHost = (listener) => new WorkerHost(listener, observer);
  const readMap = async (path = "") =>
    path === "" ? undefined : (await (await import("../maps/load-map.js")).readMapFile(path, { onWarning })).grid;
  if (isNav2) {
    // This thread's heap is so small that each large map would set off a full collection, which outlasts Nav2's deadline.
    setFlagsFromString("--heap-growing-percent=400");
    const given = { ...gatherNav2Settings(sources, gathering), distro: process.env.ROS_DISTRO };
    return startNav2(bus, given, { startHost, map: await readMap(new Section(given.server).text("map_file", "")) });
  }
  const parameters = gatherParameters(sources, gathering);
  const mission = parameters.mission_file ? readMission(parameters.mission_file, onWarning) : undefined;
  const map = await readMap(parameters.map_file);
  bus.setSimulatedTime(parameters.use_sim_time ?? false);
  const node = new WayfrontNode(bus, { parameters, mission, map, startHost });
  serveParameters(node.core.handle, {
    list: () => describeParameters(node.parameters),
    set(changes) {
      node.setParameters(changes);
      bus.setSimulatedTime(node.parameters.use_sim_time);
    },
  });
  return node;
}

function describeParameters(parameters: Readonly<Record<string, unknown>>): ParameterEntry[] {
  const schemas: Record<string, z.ZodDefault | z.ZodOptional | undefined> = parameterSchema.shape;
  return [...new Set([...PARAMETER_NAMES, ...Object.keys(parameters)])].map((name) => {
    const inner = schemas[name]?.unwrap() ?? {};
    const isInteger = "format" in inner && inner.format === "safeint";
    let value = isInteger ? BigInt(parameters[name] as number) : parameters[name];
    // A ROS 2 parameter cannot be a list of lists.
    if (name === "footprint" && typeof value !== "string") value = parseFootprint(value)?.flatMap(({ x, y }) => [x, y]);
    return { name, value, description: schemas[name]?.description, readOnly: FIXED_PARAMETER.test(name) };
  });
}
