import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { along } from "../../src/geometry/segments.js";
import { GRID, PATH } from "../../src/messages/types.js";
import { drawGrid, RecordingBuilder, replay } from "../../src/testing/index.js";
import { LASER, layer, parameterFile as usualFile } from "../node/nav2/support.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { cloudOf } from "../support/clouds.js";
import { dataPath, describeWithData } from "../support/shared-data.js";

/** The door at `a` is 1 m wide, and the way round 3 m. */
const HALL = drawGrid([
  "#########",
  "#...#...#",
  "#S..a..G#",
  "#...#...#",
  "#.......#",
  "#.b.....#",
  "#.......#",
  "#########",
]);
/** So that the door costs no more than open floor. */
const NARROW = { inflation_radius: 0.3 };
const parameterFile = ({ costmap = {} } = {}) =>
  usualFile({ costmap: { inflation_layer: layer("InflationLayer", NARROW), ...costmap } });
const [START, GOAL] = [HALL.at("S"), HALL.at("G")];
const takesDoor = ({ path }) => path.every(({ y }) => y > 4);
const stamped = (seconds, fields) => ({ header: { frame_id: "map", stamp: { sec: 1000 + seconds } }, ...fields });

function standing(seconds = 5, add = (_run, _seconds) => {}) {
  const run = new RecordingBuilder().map(HALL).staticTransform({ parent: "base_link", child: "laser", z: 0.2 });
  for (let tick = 0; tick <= 2 * seconds; tick++) {
    run.at(tick / 2).transform({ parent: "map", child: "base_link", ...START });
    add(run, tick / 2);
  }
  return run.at(0);
}

describe("a Nav2 parameter file", () => {
  it("is replayed with its own radius, once a second, and the run says so", async () => {
    const folder = scratchFolder();
    const [bag, expectations] = [join(folder, "run.mcap"), join(folder, "short.yaml")];
    await standing().goal(GOAL).save(bag);
    writeFileSync(expectations, "max_length: 7");
    const run = (robot_radius, ...more) =>
      wayfront([
        "replay",
        bag,
        "--params-file",
        parameterFile({ costmap: { robot_radius } }),
        "--expect",
        expectations,
        "--verify",
        "--json",
        ...more,
      ]);
    const narrow = run(0.2, "--out", join(folder, "out.mcap"));
    expect([narrow.status, narrow.json()]).toMatchObject([0, { replans: 6, mismatches: 0, choices: { nav2: true } }]);
    expect(narrow.stderr).toContain("runs as with --nav2");
    expect(run(0.9).status).toBe(1);
    const saved = await replay(join(folder, "out.mcap"), {
      parameterFile: parameterFile({ costmap: { robot_radius: 0.2 } }),
    });
    expect(saved.digest).toBe(narrow.json().digest);
    expect(wayfront(["info", join(folder, "out.mcap")]).stdout).toMatch(/planner_server\/field/);
  });

  it("is not taken for one if it has a section for Wayfront", async () => {
    const file = parameterFile();
    writeFileSync(file, `${readFileSync(file, "utf8")}wayfront: { ros__parameters: { robot_radius: 0.3 } }\n`);
    const choicesOf = async (nav2) => (await replay(standing(0), { goal: GOAL, parameterFile: file, nav2 })).choices;
    expect(await choicesOf(undefined)).toMatchObject({ nav2: false, robotRadiusMetres: 0.3 });
    expect(await choicesOf(true)).toMatchObject({ nav2: true, robotRadiusMetres: expect.closeTo(0.2255, 3) });
  });

  it("hears the sources and the masks that it lists, and names the others", async () => {
    const obstacle_layer = layer("ObstacleLayer", {
      observation_sources: "front rear",
      front: { ...LASER, topic: "/scan", obstacle_max_range: 4 },
      rear: { ...LASER, topic: "/scan_rear", expected_update_rate: 0.1 },
    });
    const costmap = {
      obstacle_layer,
      filters: ["zones"],
      zones: layer("KeepoutFilter", { filter_info_topic: "info" }),
    };
    const run = standing(5, (each, seconds) => {
      each.scan(HALL.scanFrom(START, seconds > 1.5 ? "a" : ""), "laser").cloud(cloudOf([[1, 0, 0]]), "laser");
    });
    const mask = (data) => stamped(0, { info: { ...HALL.info, resolution: 9, width: 1, height: 1 }, data });
    run
      .message("/info", "nav2_msgs/msg/CostmapFilterInfo", { filter_mask_topic: "/zones" })
      .message("/zones", GRID, mask([0]));
    run
      .goal(GOAL)
      .at(3.5)
      .message("/zones", GRID, mask([100]));
    const result = await replay(run, { parameterFile: parameterFile({ costmap }) });
    expect([takesDoor(result.at(1)), takesDoor(result.at(3)), result.at(3).status]).toEqual([true, false, "found"]);
    expect(result.at(4).status).not.toBe("found");
    expect(result.warnings.join()).toMatch(/rear senses nothing.*clouds on .points are not used/);
  });

  it("passes waypoints, writes a report, and warns of a setting that it does not read", async () => {
    const report = join(scratchFolder(), "run.html");
    const options = { via: [HALL.at("b")], goal: GOAL, report, verify: true, parameters: { inflation_radius: 1 } };
    const result = await replay(standing(1), { ...options, parameterFile: parameterFile() });
    expect(result.plans.at(-1).path).toContainEqual(expect.objectContaining(HALL.at("b")));
    expect([result.mismatches, result.warnings[0]]).toEqual([0, expect.stringContaining('Ignored "inflation_radius"')]);
    expect(readFileSync(report, "utf8")).toContain("planner_server");
  });

  it("fails a replay in which the server refuses every goal, with its reason", async () => {
    const obstacle_layer = layer("ObstacleLayer", {
      observation_sources: "scan",
      scan: { ...LASER, expected_update_rate: 0.1 },
    });
    const run = standing().scan(HALL.scanFrom(START), "laser").at(1).goal(GOAL);
    const result = await replay(run, { parameterFile: parameterFile({ costmap: { obstacle_layer } }) });
    expect(result.plans.at(-1)).toMatchObject({
      status: "waiting",
      reason: expect.stringContaining("expected_update_rate"),
    });
    expect(() => result.assert()).toThrow("expected_update_rate");
  });
});

describe("point clouds", () => {
  const crate = cloudOf(Array.from({ length: 60 }, (_, k) => [2.4, k / 30 - 1, 0.1]));
  const withCloud = (more = (run) => run) => standing(1, (run) => more(run).cloud(crate, "laser")).goal(GOAL);
  const withLaser = () => withCloud((run) => run.scan(HALL.scanFrom(START), "base_link"));

  it("are used unasked only where there is no laser", async () => {
    const [alone, beside] = [
      await replay(withCloud(), { parameters: NARROW }),
      await replay(withLaser(), { parameters: NARROW }),
    ];
    expect([alone.choices.clouds, alone.plans.at(-1).length > 7]).toEqual([["/points"], true]);
    expect([beside.choices.clouds, beside.plans.at(-1).length > 7]).toEqual([[], false]);
    expect(beside.notes.join()).toContain("Point clouds on /points are not used");
  });

  it.each([
    { topics: { cloud: "/points" } },
    { parameters: { observation_sources: "scan depth", "depth.topic": "points", "depth.data_type": "PointCloud2" } },
  ])("are used beside a laser with %j", async (options) => {
    const { choices, plans } = await replay(withLaser(), {
      ...options,
      parameters: { ...options.parameters, ...NARROW },
    });
    expect([choices.scans, choices.clouds, plans.at(-1).length > 7]).toEqual([["/scan"], ["/points"], true]);
  });
});

describe("recorded plans", () => {
  const line = (...corners) =>
    corners.slice(1).flatMap((to, leg) => Array.from({ length: 41 }, (_, step) => along(corners[leg], to, step / 40)));
  const [through, round] = [line(START, GOAL), line(START, { x: 1.5, y: 2.5 }, { x: 7.5, y: 2.5 }, GOAL)];
  const planned = (plans) =>
    standing(plans.length - 1, (run, seconds) => {
      const poses = plans[seconds]?.map((position) => ({ pose: { position, orientation: { w: 1 } } }));
      if (poses) run.message("/plan", PATH, stamped(seconds, { poses }));
    });

  it.each([false, true])("give the goals, and are measured as ours are (Nav2: %s)", async (nav2) => {
    const result = await replay(
      planned([through, round, through, round]),
      nav2 ? { parameterFile: parameterFile() } : { parameters: NARROW },
    );
    expect(result.choices.goal).toContain("/plan");
    expect(result.comparison).toMatchObject({
      count: 4,
      compared: 4,
      // Half a door or half a metre from a wall, and half a cell more to that cell's centre.
      recorded: { meanLength: expect.closeTo(9), leastClearance: expect.closeTo(0.55), switches: 3 },
      ours: { meanLength: expect.closeTo(6, 1), leastClearance: expect.closeTo(0.55, 1), switches: 0 },
    });
  });

  it("show in the summary and the report, and a new end is a new goal", async () => {
    const [bag, report] = ["run.mcap", "run.html"].map((name) => join(scratchFolder(), name));
    await planned([through, line(START, HALL.at("b"))]).save(bag);
    const { stdout, status } = wayfront(["replay", bag, "--report", report, "-p", "inflation_radius=0.3"]);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/compared +2 of 2 .*\nlength +recorded 4.58 m.*; ours 4\.\d+ m/),
    ]);
    expect(readFileSync(report, "utf8")).toContain("recorded 4.58 m");
  });
});

describeWithData("real robots' Nav2 files", () => {
  const folder = dataPath("nav2_params");
  const depot = dataPath("maps/nav2_depot/depot.yaml");

  /** Read here with no code of the product's: the radius, or half the footprint's narrower side. */
  function radiusIn(file) {
    const { footprint, robot_radius } = parse(readFileSync(file, "utf8"), { uniqueKeys: false }).global_costmap
      .global_costmap.ros__parameters;
    const corners = footprint ? parse(footprint) : [];
    return corners.length > 0
      ? Math.min(
          ...[0, 1].flatMap((axis) => [1, -1].map((sign) => Math.max(...corners.map((corner) => sign * corner[axis])))),
        )
      : robot_radius;
  }

  it("plan on the depot and replay the TurtleBot's bag, each with its own radius", async () => {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".yaml"));
    const round = files
      .map((name) => join(folder, name))
      .filter((file) => !/plugin: *"?nav2_smac_planner\S+Hybrid/.test(readFileSync(file, "utf8")));
    expect(round.length).toBeGreaterThanOrEqual(20);
    for (const file of round) {
      const options = { parameterFile: file, map: depot, goal: { x: 7.2, y: 7.8 }, to: 3, verify: true };
      const result = await replay(dataPath("bags/mcap_nav2_turtlebot"), options);
      result.assert({ path_by: 2, min_clearance: result.choices.robotRadiusMetres - 0.05 });
      expect(result.choices.robotRadiusMetres, file).toBeGreaterThan(0.95 * radiusIn(file));
      expect(result.choices.robotRadiusMetres, file).toBeLessThan(radiusIn(file) + 0.11);
    }
    const planned = wayfront([
      "plan",
      depot,
      "--start",
      "2,7",
      "--via",
      "12,13",
      "--goal",
      "28,3",
      "--json",
      "--params-file",
      join(folder, "robots/panther.yaml"),
    ]);
    expect(planned.json()).toMatchObject({ status: "found", robot_radius: expect.closeTo(0.46) });
    expect(planned.json().path).toContainEqual(expect.objectContaining({ x: 12, y: 13 }));
  });
});
