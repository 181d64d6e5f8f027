import { z } from "zod";
import type { CostmapOptions } from "../../../costmap/options.js";
import { frameName } from "../../../messages/convert.js";
import { gatherSettings, type Setting } from "../../../parameters/gather.js";
import type { ParameterSource } from "../../../parameters/ros-arguments.js";
import type { NodeSetup } from "../../node-setup.js";
import { readLayers } from "./layers.js";
import { readPlanners } from "./planners.js";
import { readShape } from "./robot-shape.js";
import { Section } from "./section.js";
import type { Nav2Settings, Warn } from "./types.js";

const COSTMAP_NODE = "global_costmap/global_costmap";

/** What files and arguments set for the two nodes that Nav2 has in this process. */
export interface GivenSettings {
  readonly server: readonly Setting[];
  readonly costmap: readonly Setting[];
}

export function gatherNav2Settings(
  { rosArguments: { sources }, readFile }: Omit<NodeSetup, "observer">,
  node: { name: string; namespace: string },
  warn: Warn,
): GivenSettings {
  const gather = (name: string): Setting[] => {
    const inNamespace = (source: ParameterSource, namespace: string) =>
      gatherSettings([source], { fullName: `${namespace}/${name}`, readFile });
    const isOwn = ({ isShared }: Setting) => !isShared;
    // Nav2's launch files wrap the file in the namespace. Without them, its sections are still the ones meant.
    const settings = sources.flatMap((source) => {
      const found = inNamespace(source, node.namespace.replace(/\/$/, ""));
      const unwrapped = found.some(isOwn) ? [] : inNamespace(source, "");
      return unwrapped.some(isOwn) ? unwrapped : found;
    });
    if (!settings.some(isOwn)) warn(`No parameter file has a section for ${name}, so Nav2's defaults apply.`);
    return settings;
  };
  return { server: gather(node.name), costmap: gather(COSTMAP_NODE) };
}

/** Throws `InputError` for a bad value, and for whatever Wayfront could only get wrong by ignoring it. */
export function readSettings(given: GivenSettings, warn: Warn): Nav2Settings {
  const server = new Section(given.server);
  const costmap = new Section(given.costmap);
  const frame = (key: string, fallback: string) => frameName(costmap.read(key, z.string().min(1), fallback));
  const footprintPaddingMetres = costmap.read("footprint_padding", z.number().min(-10).max(10), 0.01);
  const settings: Nav2Settings = {
    planners: readPlanners(server),
    layers: readLayers(costmap, warn),
    shape: readShape(costmap, footprintPaddingMetres),
    footprintPaddingMetres,
    hasStampedFootprint: costmap.flag("subscribe_to_stamped_footprint", false),
    globalFrame: frame("global_frame", "map"),
    robotFrame: frame("robot_base_frame", "base_link"),
    transformToleranceSeconds: costmap.number("transform_tolerance", 0.3),
    initialTransformSeconds: costmap.number("initial_transform_timeout", 60),
    costmapTimeoutSeconds: server.number("costmap_update_timeout", 1),
    heartbeatSeconds: Math.max(0, server.number("bond_heartbeat_period", 0.1, -Infinity)),
    publishHertz: Math.max(0, costmap.number("publish_frequency", 1, -Infinity)),
    alwaysSendsFullCostmap: costmap.flag("always_send_full_costmap", false),
    allowsPartialPlans: server.flag("allow_partial_planning", false),
    searchMemoryBytes: server.number("search_memory_mb", 512) * 2 ** 20,
  };
  for (const text of [...server.misspellings(), ...costmap.misspellings()]) warn(text);
  return settings;
}

export function costmapOptionsOf({ layers, shape }: Pick<Nav2Settings, "layers" | "shape">): CostmapOptions {
  const { options, customInscribedMetres } = layers;
  const inscribedRadiusMetres = customInscribedMetres >= 0 ? customInscribedMetres : shape.inscribedRadiusMetres;
  return { ...options, inscribedRadiusMetres, footprint: shape.outline };
}
