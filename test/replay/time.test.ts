import { describe, expect, it } from "vitest";
import { CLOCK, SCAN, STRING, TF } from "../../src/messages/types.js";
import { matchers, RecordingBuilder, replay } from "../../src/testing/index.js";
import { doorsRun, drive, goal, hall, laserRun, stampAt, start, tfMessage } from "./support.js";

expect.extend(matchers);

const nearDoor = { box: [4, 4, 5, 5] } as const;
const scanAt = (seconds: number, pose: any) => ({
  header: { frame_id: "base_link", stamp: stampAt(seconds) },
  ...hall.scanFrom(pose, "a"),
});

describe("a window", () => {
  it("keeps the map, its patches, the pose and the goal from before it", async () => {
    const result = await replay(doorsRun(), { from: 3, to: 5 });
    expect(result.plans.map(({ seconds, status }) => [seconds, status])).toEqual([
      [3, "found"],
      [4, "no-path"],
    ]);
    expect(result.plans[0].cost).toBeCloseTo((await replay(doorsRun())).at(3)!.cost, 4);
    expect(result.blockages).toMatchObject([{ fromSeconds: 4, toSeconds: 5, status: "no-path", place: start }]);
  });

  it("drops the patches of an earlier map", async () => {
    expect(await replay(doorsRun().at(4.5).map(hall), { from: 5, to: 5.5 })).toHaveLengthBetween(6, 6.2);
  });

  it("keeps every static transform, and ends where the robot then was", async () => {
    const log = laserRun("laser")
      .at(0)
      .staticTransform({ parent: "base_link", child: "mast" })
      .staticTransform({ parent: "mast", child: "laser" });
    const result = await replay(log, { from: 0.5, to: 1, goal: "end" });
    expect(result).toMatchObject({ droppedScans: 0, choices: { goal: expect.stringContaining("(2, 4.5)") } });
    expect(result).toHavePathThroughout({ from: 0.5 });
  });
});

describe("the robot's clock", () => {
  it("is /clock in a simulation, so a pause does not make the pose stale", async () => {
    const log = new RecordingBuilder();
    for (let tick = 0; tick <= 20; tick++) {
      log.at(tick + (tick > 10 ? 60 : 0)).message("/clock", CLOCK, { clock: stampAt(5 + tick / 10) });
      log.message("/tf", TF, tfMessage("map", "base_link", 5 + tick / 10, { x: start.x + tick / 20, y: start.y }));
    }
    const result = await replay(log, { goal, map: hall });
    expect(result).toMatchObject({ choices: { clock: "/clock" }, toSeconds: 80, warnings: [] });
    expect(result).toHavePathThroughout();
  });

  it("goes on when TF stops, so the path is withdrawn", async () => {
    const log = drive((log, pose, seconds) => log.message("/tf", TF, tfMessage("map", "base_link", 5 + seconds, pose)));
    const result = await replay(log.at(10).message("/chatter", STRING, {}), { goal, map: hall });
    expect(result.blockages).toMatchObject([{ fromSeconds: expect.closeTo(4.1, 0), toSeconds: 10, status: "waiting" }]);
    expect(result.warnings).toEqual([expect.stringMatching(/^At 4.* s: Lost the robot's pose/)]);
    expect(result).not.toHavePathThroughout();
  });

  it("follows a simulation that starts again", async () => {
    const log = drive((log, pose, seconds) =>
      log.message("/tf", TF, tfMessage("map", "base_link", seconds < 1 ? 500 + seconds : seconds, pose)),
    );
    const result = await replay(log, { goal, map: hall });
    expect(result.at(2)).toMatchObject({ status: "found", pose: { x: expect.closeTo(start.x + 1, 0.5) } });
  });

  it("takes in a transform and a laser that are on other clocks, with a warning", async () => {
    const log = drive((log, pose, seconds) => {
      log.message("/tf", TF, tfMessage("map", "odom", 700_000 + seconds));
      log.message("/tf", TF, tfMessage("odom", "base_link", 5 + seconds, pose));
      log.message("/scan", SCAN, scanAt(90 + seconds, pose));
    });
    const result = await replay(log, { goal, map: hall });
    expect(result.warnings).toEqual([
      expect.stringMatching(/^map → odom is stamped 699995 s ahead/),
      expect.stringMatching(/^\/scan is stamped 85 s ahead/),
    ]);
    expect(result).toNeverEnter(nearDoor, { from: 2 });
  });

  it("places scans by a pose topic that is on another clock", async () => {
    const log = drive((log, pose, seconds) => log.message("/scan", SCAN, scanAt(90 + seconds, pose)).pose(pose));
    const result = await replay(log, { goal, map: hall });
    expect(result.warnings).toEqual([expect.stringMatching(/^\/pose is stamped 910 s ahead/)]);
    expect(result).toNeverEnter(nearDoor, { from: 0.1 });
  });

  it("fails a replay whose scans could never be placed", async () => {
    const log = new RecordingBuilder();
    for (let tick = 0; tick <= 40; tick++) {
      log
        .at(tick / 10)
        .transform({ parent: "map", child: "base_link", ...start })
        .message("/scan", SCAN, scanAt(1009 + tick / 10, start));
    }
    const result = await replay(log, { goal, map: hall });
    expect(result.found).toBeGreaterThan(0);
    expect(() => result.assert()).toThrow(/no scan has had a transform/);
  });
});
