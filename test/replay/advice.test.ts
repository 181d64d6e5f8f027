import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { CLOCK, GRID, ODOMETRY, PATH, POSE, SCAN, STRING, TF } from "../../src/messages/types.js";
import { decodeMessage, openRecording } from "../../src/recordings/index.js";
import { replayToFiles } from "../../src/replay/replay-to-files.js";
import { suggestReplay } from "../../src/replay/suggest.js";
import { matchers, RecordingBuilder, replay } from "../../src/testing/index.js";
import { inLibraryWords } from "../../src/testing/library-words.js";
import { repositoryRoot, scratchFolder } from "../support/cli.js";
import { drive, goal, hall, laserRun, stampAt, start, tfMessage } from "./support.js";

expect.extend(matchers);

const nearDoor = { box: [4, 4, 5, 5] } as const;
const inFrame = (frame_id: string, fields: object) => ({ header: { frame_id }, ...fields });
const poseAt = (position: object) => ({ position, orientation: { w: 1 } });
const odometry = (child_frame_id: string, pose: object, frame = "odom") =>
  inFrame(frame, { child_frame_id, pose: { pose: poseAt(pose) } });

describe("a recording that lost its /tf_static", () => {
  const looseRun = (laser: string, isOnTf = true) =>
    drive((log, pose) => {
      log.transform(
        isOnTf ? { parent: "odom", child: "base_footprint", ...pose } : { parent: "base_footprint", child: "caster" },
      );
      log.transform({ parent: "base_link", child: "wheel" }).transform({ parent: "base_link", child: "laser" });
      log.message("/odom", ODOMETRY, odometry("base_footprint", pose)).scan(hall.scanFrom(pose, "a"), laser);
    });

  it.each([
    ["base_scan", "base_scan", true],
    ["laser", "base_link", true],
    ["base_link", "base_link", false],
  ])("with scans in %s gets a command that mounts %s on the robot", async (laser, child, isOnTf) => {
    const { command, notes } = await suggestReplay(looseRun(laser, isOnTf).build(), "bag");
    expect(command).toBe(`wayfront replay bag --goal end --transform base_footprint,${child},0,0,0`);
    expect(notes.join()).toMatch(/The robot is base_footprint.*replace the 0,0,0/);
    const result = await replay(looseRun(laser, isOnTf), {
      goal,
      map: hall,
      transforms: [{ parent: "base_footprint", child }],
    });
    expect(result.at(2)!.pose!.x).toBeCloseTo(start.x + 1);
    expect(result).toNeverEnter(nearDoor, { from: 2 });
  });

  it("names the link to a base that the user chose", async () => {
    await expect(replay(looseRun("laser"), { goal, parameters: { robot_base_frame: "base_link" } })).rejects.toThrow(
      'pass transforms: [{ parent: "base_footprint", child: "base_link", x, y, yaw }], or parameters: { robot_base_frame: "base_footprint" }.',
    );
  });

  it("warns when a start fixes a robot that moves, and only then", async () => {
    const warningsOf = async (log: RecordingBuilder) => (await replay(log, { start, goal, map: hall })).warnings;
    expect(await warningsOf(looseRun("laser"))).toEqual([
      expect.stringMatching(/robot moves.*scans pile up.*"base_footprint"/),
    ]);
    for (const log of [laserRun(), drive((log, pose) => log.pose(pose))])
      expect(await warningsOf(log)).toEqual([expect.stringMatching(/robot moves.*every path begins there/)]);
    expect(await warningsOf(drive((log) => log.pose(start)))).toEqual([]);
  });
});

describe("one of two robots", () => {
  const layouts = {
    "frames with a slash": (robot: string) => `${robot}/base_link`,
    "frames with an underscore": (robot: string) => `${robot}_base_link`,
    "frames that name no namespace": (robot: string) => (robot === "r1" ? "alpha" : "beta"),
  };
  function fleet(baseOf: (robot: string) => string, { goals = ["r1", "r2"], isOnTf = true } = {}) {
    const log = new RecordingBuilder();
    for (const [robot, y] of [
      ["r1", 4.5],
      ["r2", 1.5],
    ] as const) {
      log.at(0).message(`/${robot}/map`, GRID, inFrame("map", { info: hall.info, data: hall.data }));
      if (goals.includes(robot)) {
        log.message(`/${robot}/goal_pose`, POSE, inFrame("map", { pose: poseAt({ x: 7.5, y }) }));
        log.message(`/${robot}/plan`, PATH, inFrame("map", { poses: [] }));
      }
      drive((log, { x }) => {
        if (isOnTf) log.transform({ parent: "map", child: baseOf(robot), x, y });
        else log.message(`/${robot}/odom`, ODOMETRY, odometry(baseOf(robot), { x, y }, "map"));
        log.message(`/${robot}/scan`, SCAN, inFrame(baseOf(robot), hall.scanFrom({ x, y })));
      }, log);
    }
    return log;
  }
  async function expectOwn(log: RecordingBuilder, options: object) {
    const { choices, plans } = await replay(log, { to: 1.5, ...options });
    expect(choices).toMatchObject({ map: "/r2/map", goal: "/r2/goal_pose", plans: "/r2/plan", scans: ["/r2/scan"] });
    expect(plans.at(-1)).toMatchObject({ status: "found", pose: { y: 1.5 }, goal: { y: 1.5 } });
  }

  it.each(Object.entries(layouts))("with %s has its own map, goal and plans", async (_, baseOf) => {
    await expectOwn(fleet(baseOf), { parameters: { robot_base_frame: baseOf("r2") } });
    await expectOwn(fleet(baseOf), { topics: { scan: "/r2/scan" } });
  });

  const baseOf = layouts["frames with a slash"];
  const parameters = { robot_base_frame: "r2/base_link" };
  it("has its own odometry", () => expectOwn(fleet(baseOf, { isOnTf: false }), { parameters }));

  it("never takes the other's goal", async () => {
    await expect(replay(fleet(baseOf, { goals: ["r1"] }), { parameters })).rejects.toThrow(/It has no goal/);
    const log = new RecordingBuilder().map(hall).message("/r1/goal_pose", POSE, inFrame("map", { pose: poseAt(goal) }));
    for (const robot of ["r1", "r2"]) log.message(`/${robot}/tf`, TF, tfMessage("map", "base_link", 1000, start));
    await expect(replay(log, { topics: { tf: "/r2/tf" } })).rejects.toThrow(/It has no goal/);
  });
});

it.each([
  ["no silence", 0, 1],
  ["an hour's silence at the start", 3600, 1],
  ["years of it", 1e8, 1],
  ["a simulation at a tenth of real time", 0, 10],
])("saves about 20 fields of a recording with %s", async (_, silence, slowness) => {
  const log = new RecordingBuilder().message("/rosout", STRING, {}).map(hall).goal(goal);
  for (let tick = 0; tick <= 120; tick++) {
    log
      .at(silence + (slowness * tick) / 2)
      .pose(start)
      .patch(tick % 7 < 3 ? hall.close("a") : hall.open("a"));
    if (slowness > 1) log.message("/clock", CLOCK, { clock: stampAt(1 + tick / 2) });
  }
  const out = join(scratchFolder(), "out.mcap");
  await replayToFiles(log.build(), {}, { out }, { onWarning() {}, onSetup() {} });
  const saved = await openRecording(out);
  let fields = 0;
  for await (const { type, cdr } of saved.messages({ topics: ["/wayfront/field"] }))
    if ((decodeMessage(type, cdr) as any).data.length > 0) fields++;
  saved.close();
  expect(fields).toBeGreaterThanOrEqual(17);
  expect(fields).toBeLessThanOrEqual(23);
});

it.each([
  [{ global_frame: "map" }, /global_frame is set to "map".*odom is used/],
  [{ follow_path: true }, /follow_path is set.*off/],
])("warns that it overrides %j", async (parameters, warning) => {
  expect((await replay(laserRun(), { goal, parameters })).warnings).toEqual([expect.stringMatching(warning)]);
});

describe("the library's advice", () => {
  it.each([
    [{ goal: [1, 2] }, "goal cannot be [1,2]. Give metres, as in goal: { x: 1, y: 2 }"],
    [{ goal: "1,2" }, "goal: { x: 1, y: 2 }"],
    [{ parameters: "p.yaml" }, 'parameterFile: "params.yaml"'],
    [{ goal, via: start }, "via: [{ x: 1, y: 2 }]"],
    [{ transforms: ["base_link,laser,0,0"] }, 'transforms: [{ parent: "base_link"'],
    [{ topics: "/scan" }, "topics: { scan:"],
    [{ via: [start] }, "Pass the option goal with the option via."],
    [{}, 'pass goal: { x, y }, or goal: "end" for where'],
    [{ goal, from: 9 }, /^The option from is 9/],
  ])("for %j names an option", (options: any, advice) => expect(replay(laserRun(), options)).rejects.toThrow(advice));

  it("has words for every flag that a replay may name", () => {
    const folder = join(repositoryRoot, "src/replay");
    const commandOnly = ["summary.ts", "suggest.ts", "run-file.ts"];
    const lines = readdirSync(folder)
      .filter((name) => name.endsWith(".ts") && !commandOnly.includes(name))
      .flatMap((name) => readFileSync(join(folder, name), "utf8").split("\n"))
      .filter((line) => !/^\s*(\/\/|\/?\*)/.test(line))
      .map((line) =>
        line
          .replace(/\$\{name\}(?!=)/g, "map")
          .replace(/\$\{link\}|[`"]/g, " ")
          .replace(/\$\{[^}]*\}/g, "word"),
      );
    const hasFlag = (line: string) => /\s(--[a-z]|-p )/.test(line);
    expect(lines.filter(hasFlag).length).toBeGreaterThan(20);
    expect(lines.map(inLibraryWords).filter(hasFlag)).toEqual([]);
  });
});
