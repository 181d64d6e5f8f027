import * as z from "zod";
import { frameName } from "../../../messages/convert.js";
import { plansHeadings } from "../../../parameters/drive.js";
import type { RobotShape } from "../../../parameters/footprint.js";
import {
  circleOutline,
  FOOTPRINT_ADVICE,
  MAX_REACH_METRES,
  padShape,
  parseFootprint,
} from "../../../parameters/footprint.js";
import type { GatherOptions, Setting } from "../../../parameters/gather.js";
import { gatherSettings } from "../../../parameters/gather.js";
import type { ParameterSource } from "../../../parameters/ros-arguments.js";
import { PARAMETER_NAMES, parameterSchema, resolveParameters } from "../../../parameters/schema.js";
import type { Settings } from "../../../parameters/settings.js";
import { settingWarnings, withShape } from "../../../parameters/settings.js";
import type { LayerSettings } from "./layers.js";
import { readLayers } from "./layers.js";
import { passOverNoEffect } from "./no-effect.js";
import type { PlannerSettings } from "./planners.js";
import { readPlanners, usualPlanner } from "./planners.js";
import type { Warn } from "./section.js";
import { Section } from "./section.js";

export const SERVER_NODE = "planner_server";
export const COSTMAP_NODE = "global_costmap/global_costmap";
/** Wayfront's own parameters that the `planner_server` section may set too. */
const SHARED_PARAMETERS = [
  "use_sim_time",
  "map_file",
  "field_publish_frequency",
  "field_stride",
  "local_field_radius",
  "mark_lifetime",
  "relocalisation_distance",
] as const;
/** For a tree that goes back and forth between goals. */
const SPARE_SEARCHES = 2;

/** What files and arguments set for the two nodes that Nav2 has in this process. */
export interface GivenSettings {
  readonly server: readonly Setting[];
  readonly costmap: readonly Setting[];
  /** Whose defaults apply, in lower case. Distros are named in the order of the alphabet. Default: Jazzy's. */
  readonly distro?: string;
}

/** The node's settings, and what only `planner_server` has besides. */
export interface Nav2Settings extends Settings, Omit<LayerSettings, "costmap"> {
  readonly planners: readonly PlannerSettings[];
  readonly footprintPaddingMetres: number;
  readonly hasStampedFootprint: boolean;
  readonly initialTransformSeconds: number;
  readonly costmapTimeoutSeconds: number;
  /** Whether a goal is planned on a costmap that is not current. */
  readonly skipsCostmapCheck: boolean;
  /** 0 turns the bond off. */
  readonly heartbeatSeconds: number;
  /** 0 turns the costmap's topics off. */
  readonly publishHertz: number;
  readonly alwaysSendsFullCostmap: boolean;
  readonly allowsPartialPlans: boolean;
}

export function gatherNav2Settings(sources: readonly ParameterSource[], options: GatherOptions): GivenSettings {
  const { fullName, readFile, onWarning } = options;
  const slash = fullName.lastIndexOf("/");
  const gather = (name: string): Setting[] => {
    const inNamespace = (source: ParameterSource, namespace: string) =>
      gatherSettings([source], { fullName: `${namespace}/${name}`, readFile });
    const isOwn = ({ isShared }: Setting) => !isShared;
    // Nav2's launch files wrap the file in the namespace. Without them, its sections are still the ones meant.
    const settings = sources.flatMap((source) => {
      const found = inNamespace(source, fullName.slice(0, slash));
      const unwrapped = found.some(isOwn) ? [] : inNamespace(source, "");
      return unwrapped.some(isOwn) ? unwrapped : found;
    });
    if (!settings.some(isOwn)) onWarning(`No parameter file has a section for ${name}, so Nav2's defaults apply.`);
    return settings;
  };
  return { server: gather(fullName.slice(slash + 1)), costmap: gather(COSTMAP_NODE) };
}

export const sectionsFor = (given: GivenSettings): Record<"server" | "costmap", Section> => ({
  server: new Section(given.server),
  costmap: new Section(given.costmap),
});

/** Throws `InputError` for a bad value, and for whatever Wayfront could only get wrong by ignoring it. */
export function readSettings(given: GivenSettings, warn: Warn, { server, costmap } = sectionsFor(given)): Nav2Settings {
  const { distro = "jazzy" } = given;
  const waitOf = (seconds: number): number => (distro < "iron" ? Infinity : seconds);
  const defaults = parameterSchema.parse({});
  const frame = (key: string, fallback: string) => frameName(costmap.read(key, z.string().min(1), fallback));
  const shared = SHARED_PARAMETERS.map((name) => [
    name,
    server.read<unknown>(name, parameterSchema.shape[name], defaults[name]),
  ]);
  const planners = readPlanners(server, warn);
  const layers = readLayers(costmap, distro, warn);
  const footprintPaddingMetres = costmap.read("footprint_padding", z.number().min(-10).max(10), 0.01);
  const shape = readShape(costmap, footprintPaddingMetres);
  const parameters = resolveParameters({
    ...Object.fromEntries(shared),
    ...usualPlanner(planners).route,
    global_frame: frame("global_frame", "map"),
    robot_base_frame: frame("robot_base_frame", "base_link"),
    transform_tolerance: costmap.number("transform_tolerance", 0.3),
    // Nav2 plans from the robot's latest transform, however old.
    pose_timeout: 0,
  });
  const costmapTimeoutSeconds = server.number("costmap_update_timeout", waitOf(1));
  const settings: Nav2Settings = {
    ...layers,
    planners,
    shape,
    sweepsFootprint: planners.some(({ route }) => plansHeadings(route)),
    costmap: {
      ...layers.costmap,
      inscribedRadiusMetres: shape.inscribedRadiusMetres,
      markLifetimeSeconds: parameters.mark_lifetime,
    },
    parameters,
    usesPoseTopics: false,
    searchMemoryBytes: server.number("search_memory_mb", 512) * 2 ** 20,
    spareSearches: SPARE_SEARCHES,
    footprintPaddingMetres,
    hasStampedFootprint: costmap.flag("subscribe_to_stamped_footprint", false),
    initialTransformSeconds: costmap.number("initial_transform_timeout", waitOf(60)),
    costmapTimeoutSeconds,
    skipsCostmapCheck: distro >= "lyrical" && costmapTimeoutSeconds === 0,
    heartbeatSeconds: Math.max(0, server.number("bond_heartbeat_period", 0.1, -Infinity)),
    publishHertz: Math.max(0, costmap.number("publish_frequency", 1, -Infinity)),
    alwaysSendsFullCostmap: costmap.flag("always_send_full_costmap", false),
    allowsPartialPlans: server.flag("allow_partial_planning", false),
  };
  server.flag("autostart_node", false);
  passOverNoEffect(server, "server", warn);
  passOverNoEffect(costmap, "costmap", warn);
  const isPlainNodes = ({ name, isArgument, isShared }: Setting): boolean =>
    !server.wasRead(name) && !costmap.wasRead(name) && (isArgument || (!isShared && PARAMETER_NAMES.includes(name)));
  for (const { name, error } of given.server.filter(isPlainNodes)) {
    const advice = "Use Nav2's name, as in inflation_layer.inflation_radius.";
    warn(error(`Ignored "${name}", which --nav2 does not read. ${advice}`).message);
  }
  // An argument goes to both nodes.
  const isArgument = (setting: Setting): boolean => setting.isArgument === true;
  const leftOvers = [
    ...server.leftOvers((each) => isArgument(each) || isPlainNodes(each)),
    ...costmap.leftOvers(isArgument),
  ];
  for (const text of [...leftOvers, ...settingWarnings(settings)]) warn(text);
  return withShape(settings, shape, layers.customInscribedMetres);
}

function readShape(costmap: Section, paddingMetres: number): RobotShape {
  const corners = parseFootprint(costmap.read("footprint", z.unknown(), "[]"));
  if (!corners) throw costmap.error("footprint", `is not an outline. ${FOOTPRINT_ADVICE}`);
  if (corners.length > 0) return padShape(corners, paddingMetres);
  const radiusMetres = costmap.read("robot_radius", z.number().min(0).max(MAX_REACH_METRES), 0.1);
  return padShape(circleOutline(radiusMetres), paddingMetres, true);
}
