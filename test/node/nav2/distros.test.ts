// The rules are those of planner_server.cpp, costmap_2d_ros.cpp and static_layer.cpp in Nav2 1.1.20, 1.3.13, 1.4.2 and 1.5.1.
import { expect, it } from "vitest";
import { active, configured, floorWith } from "./rig.js";
import { LASER, layer, settingsWith } from "./support.js";

const byDistro = (...values) => ["humble", "jazzy", "kilted", "lyrical"].map((name, index) => [name, values[index]]);

it.each(byDistro(true, false, false, false))(
  "%s: activates on a first pose two minutes late: %s",
  async (distro, does) => {
    const node = configured(settingsWith({}, distro));
    const outcome = node.server.activate().then(
      () => true,
      () => false,
    );
    for (let second = 0; second <= 121; second++) {
      if (second === 120) node.fix("map", "base_link");
      node.wait(1);
      await Promise.resolve();
    }
    expect(await outcome).toBe(does);
  },
);

it.each(byDistro(0, 207, 207, 207))(
  "%s: a goal that comes a minute before the map ends with %i",
  async (distro, code) => {
    const node = await active(settingsWith({}, distro), { map: null });
    const answer = node.plan(7, 2);
    node.wait(60);
    node.send("map", floorWith());
    node.wait(0.1);
    expect(answer.code).toBe(code);
  },
);

it.each(byDistro(207, 207, 207, 0).slice(1))(
  "%s: with costmap_update_timeout 0 and a silent laser, a goal ends with %i",
  async (distro, code) => {
    const scan = { ...LASER, expected_update_rate: 1 };
    const costmap = { obstacle_layer: layer("ObstacleLayer", { observation_sources: "scan", scan }) };
    const node = await active(settingsWith({ server: { costmap_update_timeout: 0 }, costmap }, distro));
    node.wait(2);
    expect(node.plan(7, 2).code).toBe(code);
    expect(node.warnings().join()).toMatch(/not current.*obstacle_layer.scan/);
  },
);

it.each(byDistro(0, 0, 0, 253))("%s: a map's 99 costs %i, and is not inflated", async (distro, cost) => {
  const node = await active(settingsWith({}, distro), { map: floorWith(99, [4, 5], [0, 4]) });
  expect([node.costAt(4.02, 2), node.costAt(3.98, 2), node.plan(7, 2).code]).toEqual([cost, 0, cost ? 208 : 0]);
});

it.each([
  ["nav2_navfn_planner::NavfnPlanner", 208],
  ["nav2_theta_star_planner::ThetaStarPlanner", 208],
  ["nav2_smac_planner::SmacPlanner2D", 205],
  ["nav2_smac_planner::SmacPlannerHybrid", 205],
  ["nav2_smac_planner::SmacPlannerLattice", 205],
])("answers a start inside a wall as %s does", async (plugin, code) => {
  const settings = settingsWith({ server: { GridBased: { plugin } } });
  const node = await active(settings, { map: floorWith(100, [0.5, 1.5], [1.5, 2.5]) });
  expect(node.plan(7, 2).code).toBe(code);
});
