import { describe, expect, it } from "vitest";
import { Replanner } from "../../src/index.js";
import { RecordingBuilder, replay } from "../../src/testing/index.js";
import { parameterFile } from "./nav2/support.js";
import { doorOf, GOAL, posed, START, twoRooms, wallScan, zoneAt } from "./support/messages.js";
import { readyRig, rig } from "./support/rig.js";

const [OK, WARN] = [0, 1];
const farScan = (frame = "base_link") => wallScan(9, { frame });

function scanFor({ send, wait }, seconds, ...scans) {
  for (let tick = 0; tick < 10 * seconds; tick++) {
    for (const scan of scans) send("scan", scan);
    wait(0.1);
  }
}

describe("a sensor", () => {
  it("is counted and aged, and is a warning only while it is silent", () => {
    const node = readyRig();
    node.wait(10);
    expect(node.health()).toMatchObject({ level: OK, "scan.readings": "0" });
    scanFor(node, 2, farScan());
    expect(node.health()).toMatchObject({ level: OK, "scan.readings": "20", "scan.age": "0.1" });
    node.wait(3);
    expect(node.health()).toMatchObject({
      level: WARN,
      status: "found",
      "scan.age": "3.1",
      warning: expect.stringMatching(/on \/scan has been silent for 3 s/),
    });
    scanFor(node, 1, farScan());
    expect([node.health().level, node.warnings().length]).toEqual([OK, 1]);
  });

  it("that dies is noticed beside another on the same topic", () => {
    const node = readyRig();
    node.fix("base_link", "rear");
    scanFor(node, 1, farScan(), farScan("rear"));
    scanFor(node, 4, farScan());
    expect(node.health().warning).toMatch(/"rear" on \/scan has been silent/);
  });

  it.each([
    [{}, { ranges: Array(9).fill(NaN) }, /sends no valid range/],
    [{}, { range_min: 3 }, /range_min is 3 m. Set obstacle_max_range/],
    [{ min_obstacle_height: 0.1 }, {}, /it is 0 m high. Set min_obstacle_height/],
    [{ observation_sources: "front" }, {}, /Nothing has come from front on \/front/],
  ])("that can tell nothing is a warning (%#)", (parameters, fields, warning) => {
    const node = readyRig(parameters);
    scanFor(node, 6, { ...farScan(), ...fields });
    expect(node.health()).toMatchObject({ level: WARN, warning: expect.stringMatching(warning) });
  });

  it.each([0.3, 1.5, 30])("is heard at rest with a transform_tolerance of %d s", async (transform_tolerance) => {
    const run = new RecordingBuilder().map(twoRooms()).pose(START).goal(GOAL);
    for (let tick = 1; tick <= 120; tick++) run.at(tick / 40).scan(wallScan(3.9));
    const { plans, droppedScans } = await replay(run, { parameters: { transform_tolerance, obstacle_max_range: 5 } });
    expect([doorOf(plans.at(-1).path), droppedScans]).toEqual(["far", 0]);
  });
});

describe("a goal that comes before the map", () => {
  function early(parameters) {
    const node = rig(parameters);
    node.send("pose", posed(START.x, START.y));
    node.send("scan", farScan());
    node.send("goal", posed(GOAL.x, GOAL.y));
    node.wait(1);
    return node;
  }

  it("gets a path that says so, and how much of it is unknown", () => {
    const node = early({});
    expect(node.health()).toMatchObject({
      level: WARN,
      status: "found",
      message: expect.stringMatching(/sensors alone: no map has come on \/map/),
    });
    // The laser has cleared its first 3 m.
    expect(Number(node.health().unknown_length)).toBeCloseTo(5, 0);
    node.send("map", twoRooms());
    scanFor(node, 1, farScan());
    expect(node.health()).toMatchObject({ level: OK, unknown_length: "0" });
    expect(early({ require_map: false }).health()).toMatchObject({
      level: OK,
      message: expect.stringContaining("sensors alone"),
    });
  });

  it("waits for what is required", () => {
    const node = early({ require_map: true, require_keepout_mask: true });
    expect(node.health().missing).toBe("a keepout mask on /keepout_filter_mask; a map on /map");
    node.send("map", twoRooms());
    node.send("keepoutMask", zoneAt(1));
    expect(node.paths.map(doorOf)).toEqual(["far"]);

    const replanner = new Replanner({ require_map: true, require_keepout_mask: true });
    replanner.applyScan(farScan(), { ...START, yaw: 0 });
    replanner.setPose(START);
    replanner.setGoal(GOAL);
    expect(replanner.replan().reason).toBe("Waiting for a map and a keepout mask.");
    replanner.setMap(twoRooms());
    replanner.setKeepoutMask(zoneAt(1));
    expect(doorOf(replanner.replan().path)).toBe("far");
  });
});

it("bounds the metres in unknown space by an expectation", async () => {
  const map = twoRooms();
  map.data = map.data.map((value, cell) => (cell % 100 >= 70 && cell % 100 < 80 ? -1 : value));
  const result = await replay(new RecordingBuilder().map(map).pose(START).goal(GOAL));
  result.assert({ max_unknown_length: 1.1 });
  expect(() => result.assert({ max_unknown_length: 0.9 })).toThrow(/1(\.0\d*)? m of the path lie in unknown space/);
});

describe("a map of probabilities", () => {
  /** Floor of 0 to 30 and walls of 70 to 95, with the near door shut. */
  const map = twoRooms();
  map.data = map.data.map((value, cell) =>
    value === 100 || (cell % 100 === 50 && cell < 2000) ? 70 + (cell % 26) : cell % 31,
  );
  const run = (grid) => new RecordingBuilder().map(grid).pose(START).goal(GOAL);

  it("has walls, and with --nav2 a warning in their place", async () => {
    expect(doorOf((await replay(run(map))).plans.at(-1).path)).toBe("far");
    const warningsOn = async (grid, costmap = {}) =>
      (await replay(run(grid), { parameterFile: parameterFile({ costmap }) })).warnings.join();
    expect(await warningsOn(map)).toContain("lethal_cost_threshold to 65");
    expect((await warningsOn(map, { lethal_cost_threshold: 65 })) + (await warningsOn(twoRooms()))).not.toContain(
      "probabilities",
    );
  });
});

describe("arrival", () => {
  it("waits for the heading, and says so", () => {
    const node = readyRig({ yaw_goal_tolerance: 0.2 });
    const turnTo = (yaw) => {
      node.send("pose", posed(GOAL.x, GOAL.y, { yaw }));
      node.wait(1);
      return node.status();
    };
    expect([turnTo(2), node.health().message]).toEqual(["found", expect.stringContaining("turn to its heading")]);
    expect([0.25, 2 * Math.PI - 0.15, 0.3, 1].map(turnTo)).toEqual(["found", "arrived", "arrived", "found"]);
  });

  it("short of a blocked goal is a warning with the distance", () => {
    const node = readyRig();
    node.send("goal", posed(4.95, 3.05));
    node.wait(1);
    node.send("pose", posed(4.75, 3.05));
    const message = "Arrived 0.2 m from the goal, at the nearest point that can be reached.";
    expect([node.health(), node.warnings()]).toMatchObject([{ level: WARN, status: "arrived", message }, [message]]);
  });
});
