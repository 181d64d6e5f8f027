import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { speedLimitAt } from "../../../src/costmap/speed-mask.js";
import { gridOf } from "../../costmap/support.js";
import { scratchFolder } from "../../support/cli.js";
import { fencedBlocks } from "../../support/docs.js";
import { dataPath, describeWithData } from "../../support/shared-data.js";
import { LASER, layer, parameterFile, settingsFrom, settingsWith } from "./support.js";

describeWithData("Nav2's own parameter files", () => {
  it.each([
    ["humble", 0.55, "/scan", []],
    ["jazzy", 0.7, "/scan", []],
    ["kilted", 0.7, "scan", ["keepout_filter", "speed_filter"]],
    ["lyrical", 0.7, "scan", ["keepout_filter", "speed_filter"]],
  ])("reads %s's unchanged", (distro, inflationRadiusMetres, topic, filters) => {
    const settings = settingsFrom(dataPath(`nav2_params/${distro}.yaml`), "/", distro);
    expect(settings.warnings).toEqual([]);
    expect(settings.planners).toMatchObject([{ id: "GridBased", route: { tolerance: 0.5, allow_unknown: true } }]);
    expect(settings.costmap).toMatchObject({
      inflationRadiusMetres,
      costScalingFactor: 3,
      trackUnknownSpace: true,
    });
    expect(settings.shape.inscribedRadiusMetres).toBeCloseTo(0.2255, 4);
    expect(settings.sources).toMatchObject([{ topic, options: { clearing: true, maxHeightMetres: 2 } }]);
    expect(settings.masks).toMatchObject(filters.map((name) => ({ name, isEnabled: true })));
  });
});

describe("settings", () => {
  const withLayer = (extra) => ({ costmap: { plugins: ["static_layer", "extra"], extra } });

  it("reads the example in the docs", () => {
    const path = join(scratchFolder(), "example.yaml");
    writeFileSync(path, fencedBlocks("docs/nav2.md").find(({ language }) => language === "yaml").code);
    const { planners, searchMemoryBytes } = settingsFrom(path);
    expect([planners[0].route, searchMemoryBytes]).toMatchObject([
      { planner: "dstar-lite", switch_margin: 0.1 },
      2 ** 29,
    ]);
  });

  it("suggests the name that was meant", () => {
    const { warnings } = settingsWith({ costmap: { footprint_pading: 0.2, update_frequency: 5, map_vis_z: 0 } });
    expect(warnings).toEqual([
      expect.stringMatching(/yaml:\d+: Ignored "footprint_pading". Did you mean "footprint_padding"/),
    ]);
  });

  it("warns of a parameter of the plain node that it does not read", () => {
    const { warnings } = settingsWith({ server: { mission_file: "errand.yaml", field_stride: 4 } });
    expect(warnings).toEqual([expect.stringMatching(/yaml:\d+: Ignored "mission_file", which --nav2 does not read/)]);
  });

  it("takes a namespace's own sections, or else the plain ones", () => {
    expect(
      settingsFrom(parameterFile({ costmap: { global_frame: "/floor" } }), "/robot1").parameters.global_frame,
    ).toBe("floor");
    const path = join(scratchFolder(), "fleet.yaml");
    const section = (name) =>
      `${name}: { global_costmap: { global_costmap: { ros__parameters: { global_frame: ${name} } } } }`;
    writeFileSync(path, `${section("robot1")}\n${section("robot2")}\n`);
    const settings = settingsFrom(path, "/robot2");
    expect([settings.parameters.global_frame, settings.warnings[0]]).toEqual([
      "robot2",
      expect.stringMatching(/section for planner_server/),
    ]);
  });

  it.each([
    "[[0.4, 0.2], [0.4, -0.2], [-0.3, -0.2], [-0.3, 0.2]]",
    "[ [.4,+.2],[4e-1,-.2],\n [-0.3,-0.2] , [-.3,.2] ]",
    [
      [0.4, 0.2],
      [0.4, -0.2],
      [-0.3, -0.2],
      [-0.3, 0.2],
    ],
  ])("pads the footprint %j, which overrides the radius", (footprint) => {
    const { shape } = settingsWith({ costmap: { footprint, footprint_padding: 0.05 } });
    expect(shape).toMatchObject({ isRound: false, inscribedRadiusMetres: expect.closeTo(0.25) });
    expect(shape.outline[2]).toEqual({ x: expect.closeTo(-0.35), y: -0.25 });
  });

  it("gives each layer its own marks", () => {
    const camera = { data_type: "PointCloud2", min_obstacle_height: 0.1, max_obstacle_height: 3 };
    const sources = { observation_sources: " front  rear camera", front: LASER, rear: LASER, camera };
    const costmap = {
      plugins: ["flat", "voxel"],
      flat: layer("ObstacleLayer", sources),
      voxel: layer("VoxelLayer", sources),
    };
    const found = settingsWith({ costmap }).sources;
    expect(found.map(({ options }) => options.channel)).toEqual([0, 0, 0, 1, 1, 1]);
    expect(found[5]).toMatchObject({
      topic: "camera",
      isCloud: true,
      options: { minHeightMetres: 0.1, maxHeightMetres: 2 },
    });
  });

  it.each([
    [
      withLayer({ plugin: "spatio_temporal_voxel_layer/SpatioTemporalVoxelLayer" }),
      /yaml:\d+: extra.plugin is .*SpatioTemporal.*lacks.*beside_nav2/,
    ],
    [withLayer(layer("RangeSensorLayer")), /RangeSensorLayer, a layer that Wayfront lacks/],
    [withLayer(layer("StaticLayer")), /second static layer/],
    [withLayer({}), /extra.plugin is not set/],
    [withLayer(layer("KeepoutFilter")), /extra.filter_info_topic is not set/],
    [
      withLayer(layer("SpeedFilter", { filter_info_topic: "info", enable_path_lookahead: true })),
      /enable_path_lookahead/,
    ],
    [
      withLayer(layer("ObstacleLayer", { observation_sources: "a", a: { data_type: "Range" } })),
      /extra.a.data_type cannot be "Range"/,
    ],
    [withLayer(layer("ObstacleLayer", { enabled: "maybe" })), /extra.enabled cannot be "maybe"/],
    [{ server: { GridBased: { plugin: "mine::Planner" } } }, /mine::Planner, which Wayfront cannot stand in for/],
    [{ costmap: { footprint: "[[0.1, 0.1], [0.2]]" } }, /footprint is not an outline/],
    [{ costmap: { robot_radius: -1 } }, /robot_radius cannot be -1/],
    [{ costmap: { plugins: ["obstacle_layer"], width: 1e6, height: 1e6 } }, /past the limit/],
  ])("refuses file %# by name", (changes, message) => {
    expect(() => settingsWith(changes)).toThrow(message);
  });

  it.each([
    [layer("RangeSensorLayer", { enabled: false }), /RangeSensorLayer\) is disabled/],
    [layer("ObstacleLayer", { observation_sources: "scan" }), /extra.scan keeps only returns from 0 to 0 m/],
    [layer("ObstacleLayer"), /senses nothing/],
  ])("warns of a layer that does nothing: %j", (extra, message) => {
    expect(settingsWith(withLayer(extra)).warnings).toEqual([expect.stringMatching(message)]);
  });
});

it("reads a speed mask by Nav2's rule", () => {
  const mask = { ...gridOf(4, 1, { resolution: 1 }), data: Int8Array.of(0, 40, -1, 100) };
  const limits = (scale) => [0, 1, 2, 3, 4].map((x) => speedLimitAt(mask, scale, { x: x + 0.5, y: 0.5 }));
  expect(limits({ isPercentage: true, base: 100, multiplier: -1.5 })).toEqual([0, 40, undefined, 0, undefined]);
  expect(limits({ isPercentage: false, base: 0.5, multiplier: 2 })).toEqual([0, 80.5, undefined, 200.5, undefined]);
});
