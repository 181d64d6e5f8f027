import { describe, expect, it } from "vitest";
import { dataPath, describeWithData } from "../../support/shared-data.js";
import { posed } from "../support/messages.js";
import { rig } from "../support/rig.js";
import { active, floorWith } from "./rig.js";
import { layer, settingsFrom, settingsWith } from "./support.js";

const robot = (name) => settingsFrom(dataPath(`nav2_params/robots/${name}.yaml`));
const CAMERA = "/camera/depth/color/points";
const steps = (from, to, step) => Array.from({ length: Math.round((to - from) / step) + 1 }, (_, n) => from + n * step);
/** A strip across the way, 1 m ahead of the robot. */
const stripAt = (...heights) => steps(0.01, 3.99, 0.02).flatMap((y) => heights.map((z) => [2.02, y, z]));
const widestSwerve = ({ points }) => Math.max(...points.map(({ y }) => Math.abs(y - 2)));

const ZONE = floorWith(100, [3, 5], [0, 2.5]);
const metresFromZone = ({ x, y }) => Math.hypot(Math.max(3 - x, 0, x - 5), Math.max(y - 2.5, 0));
const clearance = (points) => Math.min(...points.map(metresFromZone));

describeWithData("real robots' layers", () => {
  it("champ.yaml: bare floor fills one voxel of a column, and a box fills two", async () => {
    const node = await active(robot("champ"));
    node.showCloud(
      CAMERA,
      steps(1.6, 3, 0.02).flatMap((x) => steps(0.5, 3.5, 0.02).map((y) => [x, y, 0.01])),
    );
    expect([node.costAt(2.02, 2), widestSwerve(node.plan(7, 2)) < 0.05]).toEqual([0, true]);
    node.showCloud(CAMERA, stripAt(0.01, 0.07));
    expect([node.costAt(2.02, 2), node.plan(7, 2).code]).toEqual([254, 208]);
  });

  it("linorobot2.yaml: a lintel is above the voxel grid, and a table top is in it", async () => {
    const node = await active(robot("linorobot2"));
    node.showCloud(CAMERA, stripAt(0.82, 1.5));
    expect([node.costAt(2.02, 2), widestSwerve(node.plan(7, 2)) < 0.05]).toEqual([0, true]);
    node.showCloud(CAMERA, stripAt(0.75));
    expect([node.costAt(2.02, 2), node.plan(7, 2).code]).toEqual([254, 208]);
  });

  it("kobuki.yaml: a keepout filter before inflation keeps the whole body out", async () => {
    const node = await active(robot("kobuki"));
    node.showZones("/costmap_filter_info", ZONE);
    expect(clearance(node.plan(7, 2).points)).toBeGreaterThan(0.18);
  });
});

describe("the order of layers", () => {
  const keepout = layer("KeepoutFilter", { filter_info_topic: "info" });
  const LAYERS = ["static_layer", "inflation_layer"];
  /** Nav2's formula for a radius of 0.22 m, that many cells from a lethal one. */
  const inflated = (cells, factor) => Math.trunc(252 * Math.exp(-factor * (0.05 * cells - 0.22553)));

  async function withZone(costmap, options = {}) {
    const settings = settingsWith({ costmap: { plugins: LAYERS, keepout, ...costmap } });
    const node = await active(settings, options);
    node.showZones("info", ZONE);
    return { ...node, settings, besideZone: (cells) => node.costAt(4, 2.475 + 0.05 * cells) };
  }

  it("leaves a zone bare when its filter comes last", async () => {
    const { besideZone, settings } = await withZone({ filters: ["keepout"] });
    expect([[0, 1].map(besideZone), settings.warnings]).toEqual([[254, 0], []]);
  });

  it.each([
    ["before the inflation layer", { plugins: ["static_layer", "keepout", "inflation_layer"] }],
    ["before the same layer, named again as a filter", { filters: ["keepout", "inflation_layer"] }],
  ])("inflates a zone that comes %s", async (_, lists) => {
    const { besideZone, settings } = await withZone(lists);
    expect([[0, 4, 8, 12].map(besideZone), settings.warnings]).toEqual([[254, 253, inflated(8, 3), 0], []]);
  });

  it("gives zones a second inflation layer's costs, and walls the higher of the two", async () => {
    const second = layer("InflationLayer", { inflation_radius: 0.35, cost_scaling_factor: 1 });
    const map = floorWith(100, [7.95, 8], [0, 4]);
    const { besideZone, costAt, settings } = await withZone({ filters: ["keepout", "second"], second }, { map });
    expect([[4, 7, 8].map(besideZone), settings.warnings]).toEqual([[253, inflated(7, 1), 0], []]);
    expect([7, 8].map((cells) => costAt(7.975 - 0.05 * cells, 2))).toEqual([inflated(7, 1), inflated(8, 3)]);
  });

  it("inflates only the zones that come before the layer", async () => {
    const bare = layer("KeepoutFilter", { filter_info_topic: "bare_info" });
    const node = await withZone({ plugins: ["static_layer", "keepout", "inflation_layer"], filters: ["bare"], bare });
    node.showZones("bare_info", floorWith(100, [7, 8], [0, 4]));
    expect([node.besideZone(1), node.costAt(7.02, 2), node.costAt(6.98, 2)]).toEqual([253, 254, 0]);
  });

  it.each([
    ["inside", { x: 4, y: 2.2 }],
    ["on the edge of", { x: 4, y: 2.55 }],
  ])("leads a robot %s an inflated zone straight out, and keeps it out", async (_, start) => {
    const node = await withZone({ filters: ["keepout", "inflation_layer"] }, { robot: start });
    const { points } = node.plan(7, 0.5);
    const out = points.findIndex((point) => metresFromZone(point) > 0.2);
    expect(out).toBeGreaterThan(0);
    for (const { x, y } of points.slice(0, out))
      expect([Math.abs(x - 4) < 0.6, y >= start.y - 1e-6]).toEqual([true, true]);
    expect(clearance(points.slice(out))).toBeGreaterThan(0.19);
  });

  it.each([
    [{ plugins: ["static_layer", "inflation_layer", "obstacle_layer"] }, /obstacle_layer comes after the inflation/],
    [{ plugins: ["obstacle_layer", ...LAYERS] }, /obstacle_layer comes before the static layer/],
    [{ plugins: ["static_layer", "keepout", "inflation_layer"], filters: ["second"] }, /inflated by second alone/],
  ])("warns of an order that it does not follow: %j", (lists, message) => {
    const { warnings } = settingsWith({ costmap: { keepout, second: layer("InflationLayer"), ...lists } });
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });
});

it("keeps the plain node's whole body out of a zone with inflate_keepout_zones", () => {
  const node = rig({ robot_radius: 0.3 });
  node.send("map", floorWith());
  node.send("keepoutMask", ZONE);
  node.send("pose", posed(1, 2));
  node.send("goal", posed(7, 2));
  expect(clearance(node.path())).toBeLessThan(0.1);
  node.node.setParameters({ inflate_keepout_zones: true });
  node.wait(0.2);
  expect(clearance(node.path())).toBeGreaterThan(0.3);
});
