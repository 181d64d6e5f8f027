import { expect, it } from "vitest";
import { openRecording } from "../../src/recordings/index.js";
import { suggestReplay } from "../../src/replay/suggest.js";
import { matchers, replay } from "../../src/testing/index.js";
import { wayfront } from "../support/cli.js";
import { dataPath, describeWithData } from "../support/shared-data.js";

expect.extend(matchers);

const bag = (name: string) => dataPath("bags", name);
const CLEAN = { mismatches: 0, collisions: 0, droppedScans: 0 };

describeWithData("real recordings", () => {
  it.each([
    ["db3_tb3_walker_schema3", { x: 1.1, y: -2.2 }, undefined],
    ["mcap_nav2_turtlebot", { x: 7.2, y: 7.8 }, dataPath("maps/nav2_depot/depot.yaml")],
  ])("%s gives verified paths, the same in each run", async (name, goal, map) => {
    const { status, json } = wayfront([
      "replay",
      bag(name),
      "--goal",
      `${goal.x},${goal.y}`,
      ...(map ? ["--map", map] : []),
      "--verify",
      "--json",
    ]);
    const { replans, digest } = await replay(bag(name), { goal, map });
    expect(replans).toBeGreaterThan(100);
    expect(json()).toMatchObject({ ...CLEAN, replans, found: replans, digest });
    expect(status).toBe(0);
  });

  const cases = [
    ["bags/ros1_kth_stage_1", { to: 12 }],
    ["bags/ros1_okazaki_dec13", { from: 30, to: 36 }],
    ["bags/ros1_locus_grid_updates", { start: { x: 0.2, y: 0.2 }, goal: { x: 2.5, y: 2.2 } }],
    ["carmen/intel-corrected.log.gz", { to: 150, parameters: { resolution: 0.1 } }],
  ] as const;
  it.each(
    cases.flatMap(([name, options]) => ["estar", "dstar-lite"].map((planner) => [name, planner, options as any])),
  )("%s verifies with %s", async (name, planner, options) => {
    const result = await replay(dataPath(name), {
      goal: "end",
      verify: true,
      ...options,
      parameters: { ...options.parameters, planner },
    });
    expect(result).toMatchObject(CLEAN);
    expect(result).toHavePathThroughout();
  });

  // The ends are the last poses that Python's rosbags reads.
  it.each([
    ["ros1_cabot_scan_tf", { globalFrame: "map", baseFrame: "base_link", scans: ["/scan"] }],
    [
      "ros1_uts_local_map",
      { globalFrame: "world", baseFrame: "robot_0/base_link", goal: expect.stringContaining("(-0.5, -1.55)") },
    ],
    ["ros1_dream_bz2", { pose: "/dream_gazebo_client/map_groud_truth_pose", scans: ["/dream/scan"] }],
  ])("%s needs only a goal", async (name, choices) => {
    const result = await replay(bag(name), { goal: "end", to: 3 });
    expect(result.choices).toMatchObject(choices);
    expect(result).toHavePathThroughout();
  });

  async function suggestionFor(name: string) {
    const recording = await openRecording(bag(name));
    return suggestReplay(recording, bag(name)).finally(() => recording.close());
  }

  it.each(["ros1_locus_grid_updates", "mcap_all_types"])("the command suggested for %s works", async (name) => {
    const { command } = await suggestionFor(name);
    expect(wayfront(["replay", bag(name), ...command!.slice(command!.indexOf("--")).split(" ")]).status).toBe(0);
  });

  it("suggests no command for a bag with nothing to plan on", async () => {
    expect(await suggestionFor("mcap_nav2_turtlebot")).toMatchObject({
      missing: [expect.stringContaining("--map FILE")],
    });
  });
});
