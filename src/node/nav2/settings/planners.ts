import { parameterSchema } from "../../../parameters/schema.js";
import type { RouteParameters } from "../../../replanner/route-planner.js";
import { passOverNoEffect } from "./no-effect.js";
import type { Section, Warn } from "./section.js";
import { pluginOf } from "./section.js";
import { HYBRID, LATTICE, readSmacDrive } from "./smac.js";

export interface PlannerSettings {
  readonly id: string;
  readonly route: Pick<RouteParameters, "planner" | "allow_unknown" | "tolerance" | "switch_margin"> &
    Partial<RouteParameters>;
  readonly usesApproachHeading: boolean;
  /** Smac's planners call a blocked start occupied. The others find no path, for which a tree has recoveries. */
  readonly reportsOccupiedStart: boolean;
  /** 0 is no limit. */
  readonly maxPlanningSeconds: number;
}

const NAVFN = "nav2_navfn_planner::NavfnPlanner";

/** The planners whose paths Wayfront's can stand in for, with the default tolerance of each in metres. */
const TOLERANCES = new Map([
  [NAVFN, 0.5],
  ["nav2_smac_planner::SmacPlanner2D", 0.125],
  ["nav2_theta_star_planner::ThetaStarPlanner", 0],
  [HYBRID, 0.25],
  [LATTICE, 0.25],
]);

/** The one that the stock behaviour trees ask for, or else the first. */
export function usualPlanner(planners: readonly PlannerSettings[]): PlannerSettings {
  return planners.find(({ id }) => id === "GridBased") ?? planners[0];
}

export function readPlanners(server: Section, warn: Warn): PlannerSettings[] {
  const ids = server.list("planner_plugins", ["GridBased"]);
  if (ids.length === 0) throw server.error("planner_plugins", 'is empty. The stock trees ask for "GridBased".');
  return ids.map((id) => readPlanner(server, id, warn));
}

function readPlanner(server: Section, id: string, warn: Warn): PlannerSettings {
  const section = server.child(id);
  const plugin = pluginOf(section, id === "GridBased" ? NAVFN : "");
  const tolerance = TOLERANCES.get(plugin);
  if (tolerance === undefined) {
    throw section.error(
      "plugin",
      `is ${plugin}, which Wayfront cannot stand in for. Name ${NAVFN} or ${HYBRID} there, ` +
        "or keep Nav2's planner_server and run beside_nav2.launch.py.",
    );
  }
  const own = parameterSchema.shape;
  const defaults = parameterSchema.parse({});
  passOverNoEffect(section, plugin, warn);
  const drive = plugin === HYBRID || plugin === LATTICE ? readSmacDrive(section, plugin, warn) : undefined;
  return {
    id,
    reportsOccupiedStart: plugin.startsWith("nav2_smac_planner::"),
    route: {
      // Stated even when unset, since a request falls back on the usual planner's parameters.
      minimum_turning_radius: undefined,
      ...drive,
      tolerance: section.number("tolerance", tolerance),
      allow_unknown: section.flag("allow_unknown", true),
      planner: section.read("planner", own.planner, server.read("planner", own.planner, defaults.planner)),
      switch_margin: section.number("switch_margin", server.number("switch_margin", defaults.switch_margin)),
    },
    usesApproachHeading: !drive && section.flag("use_final_approach_orientation", false),
    maxPlanningSeconds: section.number("max_planning_time", drive?.max_planning_time ?? 0),
  };
}
