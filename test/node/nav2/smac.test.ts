import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { Replanner } from "../../../src/index.js";
import { loadMap } from "../../../src/maps/index.js";
import { replay } from "../../../src/testing/index.js";
import { brokenPromises } from "../../kinematic/checker.js";
import { at, FORKLIFT, rectangle, room } from "../../kinematic/support.js";
import { scratchFolder, wayfront } from "../../support/cli.js";
import { dataPath, describeWithData } from "../../support/shared-data.js";
import { layer, settingsWith } from "./support.js";

const smac = (kind, more = {}) =>
  settingsWith({ server: { GridBased: { plugin: `nav2_smac_planner::SmacPlanner${kind}`, ...more } } });

function latticeFile(text) {
  const path = join(scratchFolder(), "lattice.json");
  writeFileSync(path, typeof text === "string" ? text : JSON.stringify({ lattice_metadata: text }));
  return path;
}

it("reads Hybrid with Smac's defaults, and leaves the other planners round", () => {
  const { planners, warnings } = smac("Hybrid");
  expect(planners[0].route).toMatchObject({
    minimum_turning_radius: 0.4,
    allow_reverse: false,
    tolerance: 0.25,
    max_planning_time: 5,
  });
  expect(planners[1].route).toHaveProperty("minimum_turning_radius", undefined);
  expect(warnings).toEqual([]);
});

it("takes what has a meaning here, and names the rest", () => {
  const given = {
    minimum_turning_radius: 2,
    goal_heading_mode: "BIDIRECTIONAL",
    reverse_penalty: 3,
    max_planning_time: 1,
  };
  const tuning = { cost_penalty: 3, smoother: { w_data: 0.2 } };
  const { parameters, warnings } = smac("Hybrid", {
    ...given,
    ...tuning,
    motion_model_for_search: "REEDS_SHEPP",
    non_straight_penalty: 1.5,
  });
  expect(parameters).toMatchObject({ ...given, allow_reverse: true, turn_penalty: 1 });
  expect(warnings).toEqual([expect.stringMatching(/GridBased have no effect.*cost_penalty, smoother.w_data/)]);
});

it.each([
  ["ackermann", false, []],
  ["diff", true, []],
  ["omni", true, [expect.stringMatching(/never move sideways/)]],
])("takes the radius and the drive from a lattice for %s", (motion_model, turn_in_place, expected) => {
  const lattice_filepath = latticeFile({ motion_model, turning_radius: 1.5 });
  const { parameters, warnings } = smac("Lattice", { lattice_filepath, allow_reverse_expansion: true });
  expect(parameters).toMatchObject({ minimum_turning_radius: 1.5, allow_reverse: true, turn_in_place });
  expect(warnings).toEqual(expected);
});

it.each([
  ["Hybrid", () => ({ motion_model_for_search: "MOORE" }), /motion_model_for_search cannot be "MOORE"/],
  ["Hybrid", () => ({ goal_heading_mode: "ANY" }), /goal_heading_mode cannot be "ANY"/],
  [
    "Lattice",
    () => ({ lattice_filepath: join(scratchFolder(), "none.json") }),
    /lattice_filepath cannot be used.*none.json/,
  ],
  ["Lattice", () => ({ lattice_filepath: latticeFile("{") }), /is not JSON/],
  ["Lattice", () => ({ lattice_filepath: latticeFile({ motion_model: "diff" }) }), /turning_radius/],
])("refuses a bad %s by name: %#", (kind, more, message) => {
  expect(() => smac(kind, more())).toThrow(message);
});

it.each([
  [["static_layer", "keepout", "inflation_layer"], true],
  [["static_layer", "inflation_layer", "keepout"], false],
])("keeps the footprint out of a zone with the layers %j", (plugins, isInflated) => {
  const settings = settingsWith({
    server: { GridBased: { plugin: "nav2_smac_planner::SmacPlannerHybrid", minimum_turning_radius: 0.7 } },
    costmap: {
      footprint: JSON.stringify(FORKLIFT.footprint),
      plugins,
      keepout: layer("KeepoutFilter", { filter_info_topic: "info" }),
    },
  });
  const [mask, start, goal] = [room(8, 4, [3.5, 0, 4.5, 1.9], [3.5, 2.7, 4.5, 4]), at(1, 1), at(6.5, 1)];
  const replanner = new Replanner();
  replanner.configure(settings);
  replanner.setMap(room(8, 4));
  replanner.costmap.setKeepoutMask(mask, "keepout");
  replanner.setPose(start);
  replanner.setGoal(goal);
  expect(brokenPromises(mask, { ...FORKLIFT, allow_reverse: false }, replanner.replan().path, start, goal)).toEqual([]);
  const { costs, geometry } = replanner.costmap;
  expect(costs[geometry.cellAt({ x: 3.4, y: 1 })]).toBe(isInflated ? 253 : 0);
});

describeWithData("real robots' files", () => {
  const depot = dataPath("maps/nav2_depot/depot.yaml");
  const plan = (file) =>
    wayfront(["plan", depot, "--start", "2,7,3", "--goal", "28,3,1.5", "--json", "--nav2", "--params-file", file]);

  /** Carter's launch file chooses its layers. */
  function carterWith(layers) {
    const path = join(scratchFolder(), "carter.yaml");
    const text = readFileSync(dataPath("nav2_params/robots/nova-carter.yaml"), "utf8");
    writeFileSync(path, text.replaceAll(/\[\s*"?TO_BE_OVERRIDDEN"?\s*\]/g, JSON.stringify(layers)));
    return path;
  }

  it.each([
    ["Go2", () => dataPath("nav2_params/robots/go2.yaml"), rectangle(0.36, -0.45, 0.4), 0.3],
    [
      "Nova Carter",
      () => carterWith(["static_map_layer", "front_2d_lidar_layer", "inflation_layer"]),
      rectangle(0.14, -0.607, 0.5),
      0.2,
    ],
  ])("plan for the %s", async (_, file, footprint, minimum_turning_radius) => {
    const world = await loadMap(depot, { onWarning() {} });
    const robot = { footprint, minimum_turning_radius, allow_reverse: true };
    expect(brokenPromises(world, robot, plan(file()).json().path, at(2, 7, 3), at(28, 3, 1.5))).toEqual([]);
  });

  it("replay a real bag for the Go2, and every path passes --verify", async () => {
    const parameterFile = dataPath("nav2_params/robots/go2.yaml");
    const options = {
      parameterFile,
      map: depot,
      goal: { x: 7.2, y: 7.8, yaw: 0 },
      to: 15,
      verify: true,
      parameters: { global_frame: "map" },
    };
    const result = await replay(dataPath("bags/mcap_nav2_turtlebot"), options);
    result.assert({ path_by: 2 });
    expect(result.plans.length).toBeGreaterThan(5);
  });

  it("still fail by name on a layer that Wayfront lacks", () => {
    expect(plan(carterWith(["static_map_layer", "nvblox_layer"])).stderr).toMatch(
      /NvbloxCostmapLayer, a layer that Wayfront lacks/,
    );
    expect(plan(dataPath("nav2_params/robots/nova-carter.yaml")).stderr).toMatch(
      /TO_BE_OVERRIDDEN.* The file has static_map_layer, inflation_layer/,
    );
  });
});
