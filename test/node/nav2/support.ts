import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { gatherNav2Settings, readSettings } from "../../../src/node/nav2/settings/read-settings.js";
import { readParameterFile } from "../../../src/parameters/parameter-file.js";
import { scratchFolder } from "../../support/cli.js";

export const layer = (name, more = {}) => ({ plugin: `nav2_costmap_2d::${name}`, ...more });
export const LASER = { topic: "scan", clearing: true, max_obstacle_height: 2 };

/** A parameter file like Nav2's own, with some values replaced. */
export function parameterFile({ server = {}, costmap = {} } = {}) {
  const path = join(scratchFolder(), "nav2_params.yaml");
  const navfn = { plugin: "nav2_navfn_planner::NavfnPlanner" };
  const planners = { planner_plugins: ["GridBased", "Exact"], GridBased: navfn, Exact: { ...navfn, tolerance: 0 } };
  const layers = {
    robot_radius: 0.22,
    track_unknown_space: true,
    publish_frequency: 10,
    plugins: ["static_layer", "obstacle_layer", "inflation_layer"],
    static_layer: layer("StaticLayer", { subscribe_to_updates: true }),
    obstacle_layer: layer("ObstacleLayer", { observation_sources: "scan", scan: LASER }),
    inflation_layer: layer("InflationLayer", { inflation_radius: 0.55, cost_scaling_factor: 3 }),
  };
  const sections = {
    planner_server: { ros__parameters: { ...planners, ...server } },
    global_costmap: { global_costmap: { ros__parameters: { ...layers, ...costmap } } },
  };
  writeFileSync(path, stringify(sections, { aliasDuplicateObjects: false }));
  return path;
}

export function settingsFrom(path, namespace = "/", distro = undefined) {
  const warnings = [];
  const warn = (text) => warnings.push(text);
  const options = {
    fullName: `${namespace.replace(/\/$/, "")}/planner_server`,
    readFile: readParameterFile,
    onWarning: warn,
  };
  return { ...readSettings({ ...gatherNav2Settings([{ kind: "file", path }], options), distro }, warn), warnings };
}

export const settingsWith = (changes = {}, distro = undefined) => settingsFrom(parameterFile(changes), "/", distro);
