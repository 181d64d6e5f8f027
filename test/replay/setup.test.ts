import { describe, expect, it } from "vitest";
import { GRID, GRID_UPDATE, ODOMETRY, POSE, SCAN, TF } from "../../src/messages/types.js";
import { matchers, RecordingBuilder, replay } from "../../src/testing/index.js";
import { doorsRun, drive, goal, hall, laserRun, start, tfMessage } from "./support.js";

expect.extend(matchers);

const nearDoor = { box: [4, 4, 5, 5] } as const;
const poseMessage = (position: object) => ({ position, orientation: { w: 1 } });
const inFrame = (frame_id: string, fields: object) => ({ header: { frame_id }, ...fields });
const gridMessage = inFrame("map", { info: hall.info, data: hall.data });
const near = ({ x, y }: any) => ({ x: expect.closeTo(x, 6), y: expect.closeTo(y, 6) });
const end = { x: start.x + 1, y: start.y };

describe("frames", () => {
  it("plans in the root of the TF tree when there is no map frame, and says so", async () => {
    const result = await replay(laserRun(), { goal, map: hall });
    expect(result.choices).toMatchObject({ globalFrame: "odom", baseFrame: "base_link", scans: ["/scan"], pose: "TF" });
    expect(result.notes.join()).toMatch(/plans in odom, the root of its TF tree.*parent: "map", child: "odom"/);
    expect(result).toNeverEnter(nearDoor, { from: 2 });
  });

  it("finds the end through a transform that was given", async () => {
    const transforms = [{ parent: "map", child: "odom", x: 10, yaw: Math.PI / 2 }];
    const { plans, choices } = await replay(laserRun(), { goal: "end", transforms });
    expect(choices.globalFrame).toBe("map");
    expect(plans.at(-1)!.goal).toMatchObject(near({ x: 10 - end.y, y: end.x }));
  });

  it("lets a given transform replace the recorded one", async () => {
    const log = drive((log, pose) =>
      log.transform({ parent: "map", child: "odom", x: 50 }).transform({ parent: "odom", child: "base_link", ...pose }),
    );
    const result = await replay(log, { map: hall, goal, transforms: [{ parent: "map", child: "odom" }] });
    expect(result).toHavePathThroughout();
  });

  it("names the laser that has no link, and the option it names mends that", async () => {
    await expect(replay(laserRun("laser"), { goal })).rejects.toThrow(
      /"laser" of \/scan to base_link: pass transforms: \[{ parent: "base_link", child: "laser", x, y, yaw }\]/,
    );
    const mended = await replay(laserRun("laser"), {
      goal,
      map: hall,
      transforms: [{ parent: "base_link", child: "laser" }],
    });
    expect(mended).toNeverEnter(nearDoor, { from: 2 });
  });

  it("names the link that is missing between a map and odometry", async () => {
    await expect(replay(laserRun().at(0).map(hall), { goal: "end" })).rejects.toThrow(
      /pass transforms: \[{ parent: "map", child: "odom"[^.]*\.$/,
    );
  });

  it("names that link for odometry on a topic too", async () => {
    const log = new RecordingBuilder().map(hall).pose({ x: 0, y: 0 }, "odom");
    await expect(replay(log, { goal })).rejects.toThrow(/parent: "map", child: "odom"/);
    const mended = await replay(log, { goal, transforms: [{ parent: "map", child: "odom", ...start }] });
    expect(mended.at(0)!.path[0]).toMatchObject(near(start));
  });

  it("refuses a loop and a misspelt frame, but not a parameter file's defaults", async () => {
    await expect(replay(laserRun(), { goal, transforms: [{ parent: "base_link", child: "odom" }] })).rejects.toThrow(
      /loop/,
    );
    await expect(replay(laserRun(), { goal, parameters: { global_frame: "odmo" } })).rejects.toThrow(
      /Did you mean "odom"/,
    );
    expect((await replay(laserRun(), { goal, parameters: { global_frame: "map" } })).choices.globalFrame).toBe("odom");
  });

  it("keeps each of two robots with its own laser", async () => {
    const log = drive((log, pose) => {
      for (const [robot, y] of [
        ["a", pose.y],
        ["b", 1.5],
      ] as const) {
        log.transform({ parent: "map", child: `${robot}/base_link`, x: pose.x, y });
        log.message(`/${robot}/scan`, SCAN, inFrame(`${robot}/base_link`, hall.scanFrom({ x: pose.x, y })));
      }
    });
    const first = await replay(log, { goal: "end" });
    expect(first.choices).toMatchObject({
      baseFrame: "a/base_link",
      scans: ["/a/scan"],
      goal: expect.stringContaining("(2.5, 4.5)"),
    });
    expect(first.notes.join()).toMatch(/b\/base_link.*robot_base_frame/);
    for (const options of [{ topics: { scan: "b/scan" } }, { parameters: { robot_base_frame: "b/base_link" } }]) {
      const { choices } = await replay(log, { goal: "end", ...options });
      expect(choices).toMatchObject({
        baseFrame: "b/base_link",
        scans: ["/b/scan"],
        goal: expect.stringContaining("(2.5, 1.5)"),
      });
    }
  });

  it("does not mix the TF topics of two namespaces", async () => {
    const log = drive((log, pose, seconds) => {
      for (const [robot, y] of [
        ["a", pose.y],
        ["b", 1.5],
      ] as const) {
        log.message(`/${robot}/tf`, TF, tfMessage("map", "base_link", 1000 + seconds, { x: pose.x, y }));
        log.message(`/${robot}/scan`, SCAN, inFrame("base_link", hall.scanFrom({ x: pose.x, y })));
      }
    });
    const { choices, plans } = await replay(log, { goal, topics: { tf: "/b/tf" } });
    expect(choices).toMatchObject({ tf: ["/b/tf"], scans: ["/b/scan"] });
    expect(new Set(plans.flatMap(({ pose }) => pose?.y ?? []))).toEqual(new Set([1.5]));
  });
});

describe("the pose", () => {
  it.each([
    [
      "/odom",
      ODOMETRY,
      "odom",
      (pose: object) => inFrame("odom", { child_frame_id: "base_link", pose: { pose: poseMessage(pose) } }),
    ],
    ["/slam/out", POSE, "world", (pose: object) => inFrame("world", { pose: poseMessage(pose) })],
    ["/truth", "geometry_msgs/msg/Pose", "map", poseMessage],
  ])("comes from %s, and places scans, when there is no TF", async (topic, type, globalFrame, message) => {
    const result = await replay(
      drive((log, pose) => log.message(topic, type, message(pose)).scan(hall.scanFrom(pose, "a"))),
      { goal, map: hall },
    );
    expect(result.choices).toMatchObject({ pose: topic, globalFrame });
    expect(result).toNeverEnter(nearDoor, { from: 2 });
  });

  it("comes from a named topic even though TF has it", async () => {
    const log = drive((log, pose) =>
      log.transform({ parent: "map", child: "base_link", ...pose }).pose({ x: 1.5, y: 1.5 }),
    );
    expect((await replay(log, { goal, map: hall })).at(2)!.pose!.y).toBe(start.y);
    expect((await replay(log, { goal, map: hall, topics: { pose: "pose" } })).at(2)!.pose!.y).toBe(1.5);
  });

  it("is fixed by a start, while the recorded robot still places its scans", async () => {
    const result = await replay(laserRun(), { goal, map: hall, start: { x: 1.5, y: 3.5 } });
    expect(result.at(2)!.path[0]).toMatchObject(near({ x: 1.5, y: 3.5 }));
    expect(result).toNeverEnter(nearDoor, { from: 2 });
  });

  it("is asked for when there is none, with all else that is missing", async () => {
    const log = new RecordingBuilder().map(hall);
    await expect(replay(log)).rejects.toThrow(/pass start: { x, y }\..*pass goal: { x, y }\.$/);
    expect(await replay(log, { start, goal })).toHaveLengthBetween(6, 6.2);
    await expect(replay(new RecordingBuilder(), { start, goal })).rejects.toThrow(/map: "FILE/);
  });

  it("places the scans of a laser that stands at the start", async () => {
    const pose = { x: 2.5, y: 4.5 };
    const log = new RecordingBuilder().scan(hall.scanFrom(pose, "a"));
    expect(await replay(log, { start: pose, goal, map: hall })).toNeverEnter(nearDoor);
  });
});

describe("topics", () => {
  const costmaps = () =>
    new RecordingBuilder()
      .pose(start)
      .message("/local_costmap/costmap", GRID, gridMessage)
      .message("/global_costmap/costmap", GRID, gridMessage)
      .message("/move_base_simple/goal", POSE, inFrame("map", { pose: poseMessage(goal) }))
      .at(1)
      .message("/global_costmap/costmap_updates", GRID_UPDATE, inFrame("map", hall.close("a")));

  it("takes a global costmap with its patches, as already inflated", async () => {
    const result = await replay(costmaps());
    expect(result.choices).toMatchObject({
      map: "/global_costmap/costmap",
      goal: "/move_base_simple/goal",
      pose: "/pose",
    });
    expect(result.notes.join()).toMatch(/local_costmap.*topics.map.*map_type: "costmap"/);
    expect(result).toNeverEnter(nearDoor, { from: 1 });
    expect(result.at(1)!.clearance!.metres).toBeLessThan(0.2);
  });

  it("lists the choices when a named topic will not do", async () => {
    await expect(replay(costmaps(), { topics: { map: "/nope" } })).rejects.toThrow(
      /topics.map with one of: \/global_costmap\/costmap, \/local_costmap\/costmap, none/,
    );
    await expect(replay(costmaps(), { topics: { scan: "/pose" } })).rejects.toThrow(
      /holds geometry_msgs\/msg\/PoseStamped, not sensor_msgs/,
    );
  });

  it("heeds a keepout mask, and does not take it for the map", async () => {
    const data = hall.data.map((_, cell) => (cell % 90 >= 40 && cell % 90 < 50 && cell >= 40 * 90 ? 100 : 0));
    const log = doorsRun()
      .at(0)
      .message("/keepout_filter_mask", GRID, { ...gridMessage, data });
    expect(await replay(log, { to: 1 })).toNeverEnter(nearDoor);
    expect(await replay(log, { to: 1, topics: { keepout: "none" } })).not.toNeverEnter(nearDoor);
  });

  it.each([
    [{ goal: { x: NaN, y: 0 } }, /goal cannot be/],
    [{ goal: "finish" }, /goal cannot be "finish"/],
    [{ map: hall, topics: { map: "/map" } }, /not both/],
    [{ map: { ...hall, data: [0] } }, /map/],
    [{ parameters: { robot_radios: 1 } }, /robot_radius/],
    [{ gaol: "end" }, /Did you mean "goal"/],
    [{ topics: { scans: "/scan" } }, /Did you mean "scan"/],
    [{ from: 9 }, /runs from 0 to 8 s/],
    [{ from: 3, to: 2 }, /before 3 s/],
  ])("refuses bad options, case %#", (options: any, message) =>
    expect(replay(doorsRun(), options)).rejects.toThrow(message),
  );
});
