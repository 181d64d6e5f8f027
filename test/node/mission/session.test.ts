import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { decode, encode } from "../../../src/messages/codec.js";
import { STRING } from "../../../src/messages/types.js";
import { MISSION_INPUTS, MISSION_OUTPUTS } from "../../../src/node/names.js";
import { RecordingBuilder, replay } from "../../../src/testing/index.js";
import { AISLE_DOOR, DELIVERY, fill, hall, parseMission } from "../../mission/support.js";
import { scratchFolder } from "../../support/cli.js";
import { posed } from "../support/messages.js";
import { probe, startInlineNode } from "../support/rig.js";

function missionRig(text = DELIVERY, parameters = {}) {
  const rig = probe();
  const [plans, actions] = Object.values(MISSION_OUTPUTS).map((topic) => {
    const heard: string[] = [];
    rig.bus.subscribe(topic, (cdr) => heard.push(decode(STRING, cdr).data));
    return heard;
  });
  const { node } = startInlineNode(rig.bus, { parameters, mission: parseMission(text) });
  const plan = () => JSON.parse(plans.at(-1)!);
  const moveTo = (x: number, y: number) => {
    rig.wait(1);
    rig.send("pose", posed(x, y));
  };
  rig.send("map", hall());
  const beforePose = plan();
  moveTo(6, 1);
  return {
    ...rig,
    node,
    beforePose,
    plan,
    actions,
    moveTo,
    summary: () =>
      `${plan().status}: ${plan()
        .steps.map(({ action, place }) => `${action} ${place}`)
        .join(", ")}`,
    tell(kind: keyof typeof MISSION_INPUTS, data = "") {
      rig.bus.deliver(MISSION_INPUTS[kind].name, encode(STRING, { data }));
      rig.bus.settle();
    },
  };
}

it("drives to each place, asks for each action, and ends", () => {
  const rig = missionRig();
  expect(rig.beforePose).toMatchObject({ status: "waiting", reason: "Waiting for the robot's pose.", cost: null });
  expect([rig.summary(), rig.path().at(-1)]).toMatchObject(["driving: pick west, drop dock", { x: 3, y: 1 }]);
  rig.moveTo(3.1, 1);
  expect(rig.plan()).toMatchObject({ status: "acting", facts: { battery: 94.2, carrying: 0 } });
  rig.tell("done", "pick");
  expect([rig.summary(), rig.path().at(-1)]).toMatchObject(["driving: drop dock", { x: 6, y: 1 }]);
  rig.moveTo(6, 1);
  rig.tell("done");
  expect([rig.summary(), rig.path(), rig.actions]).toEqual(["done: ", [], ["", "pick", "", "drop", ""]]);
  expect(rig.warnings()).toEqual([]);
  rig.tell("facts", "!delivered");
  expect(rig.summary()).toBe("driving: pick west, drop dock");
});

it.each([
  [0.05, "west"],
  [0.5, "east"],
])("changes shelf when the aisle closes, and with a margin of %d heads %s when it reopens", (switch_margin, shelf) => {
  const rig = missionRig();
  rig.send("mapUpdates", fill(AISLE_DOOR, 100));
  expect([rig.summary(), rig.path().at(-1)]).toMatchObject([
    "driving: pick east, drop dock",
    { x: 10, y: 1, yaw: expect.closeTo(1.57) },
  ]);
  rig.node.setParameters({ switch_margin });
  rig.send("mapUpdates", fill(AISLE_DOOR, 0));
  expect(rig.summary()).toBe(`driving: pick ${shelf}, drop dock`);
});

it("replans from where the robot has got to", () => {
  const rig = missionRig();
  rig.moveTo(9, 2);
  expect(rig.summary()).toBe("driving: pick east, drop dock");
});

it("never switches in the middle of an action", () => {
  const rig = missionRig();
  rig.moveTo(3, 1);
  rig.tell("facts", "battery=1");
  rig.send("mapUpdates", fill(AISLE_DOOR, 100));
  rig.moveTo(9, 1);
  expect(rig.summary()).toBe("acting: pick west, drop dock");
  rig.tell("done");
  expect([rig.plan(), rig.path()]).toMatchObject([
    { status: "no-plan", reason: expect.stringContaining('"battery"') },
    [],
  ]);
});

it("tries the other shelf after a failure, stops after two, and goes on when told to retry", () => {
  const rig = missionRig();
  rig.tell("failed", "pick");
  expect(rig.summary()).toBe("driving: pick east, drop dock");
  rig.tell("failed");
  expect([rig.plan().reason, rig.path()]).toEqual([
    expect.stringContaining("These steps failed: pick at west, pick at east."),
    [],
  ]);
  rig.tell("retry", "pick");
  expect(rig.summary()).toBe("driving: pick west, drop dock");
});

it("asks twice for the same action twice running, with no goal for one done anywhere", () => {
  const rig = missionRig("{ goal: n=2, actions: [{ name: count, effects: n+1 }] }");
  rig.tell("done");
  rig.tell("done");
  expect([rig.actions.filter(Boolean), rig.plan().status, rig.paths.flat()]).toEqual([["count", "count"], "done", []]);
});

it("drains nothing for jitter", () => {
  const rig = missionRig();
  for (let i = 0; i < 10; i++) rig.moveTo(6 + 0.15 * (i % 2), 1);
  expect(rig.plan().facts.battery).toBe(100);
});

it.each([
  ["done", "pick", "No action is under way"],
  ["failed", "drop", "The step under way is pick at west"],
  ["retry", "", "No step has failed"],
  ["facts", "carrying batery=3", 'Did you mean "battery"'],
  ["facts", "battery>3", "cannot be an effect"],
] as const)("ignores %s %j, with one warning", (kind, text, warning) => {
  const rig = missionRig();
  const before = rig.plan();
  rig.tell(kind, text);
  expect([rig.plan(), rig.warnings()]).toEqual([before, [expect.stringContaining(warning)]]);
});

it("survives bytes that are no String", () => {
  const rig = missionRig();
  rig.bus.deliver(MISSION_INPUTS.facts.name, Uint8Array.of(0, 1, 0, 0, 255, 255));
  rig.bus.settle();
  expect([rig.plan().status, rig.warnings()]).toEqual(["driving", [expect.stringContaining("mission/facts")]]);
});

it("works the same in replay, with events from the recording", async () => {
  const mission_file = join(scratchFolder(), "deliver.yaml");
  writeFileSync(mission_file, DELIVERY);
  const recording = new RecordingBuilder().map(hall()).pose({ x: 6, y: 1 });
  recording.at(1).patch(fill(AISLE_DOOR, 100));
  recording.at(2).pose({ x: 10, y: 1 });
  recording.at(3).message("/wayfront/mission/done", STRING, { data: "pick" });
  const [first, second] = [
    await replay(recording, { parameters: { mission_file } }),
    await replay(recording, { parameters: { mission_file } }),
  ];
  expect([...new Set(first.plans.flatMap(({ goal }) => goal?.x ?? []))]).toEqual([3, 10, 6]);
  expect(second.digest).toBe(first.digest);
});

it("begins an action only once the robot faces the place's heading, if that is asked for", () => {
  const { send, wait, plan } = missionRig(DELIVERY.replace("[west, east]", "east"), { yaw_goal_tolerance: 0.1 });
  const statusFacing = (yaw: number) => {
    wait(1);
    send("pose", posed(10, 1, { yaw }));
    return plan().status;
  };
  expect([0, 1.4, 1.5].map(statusFacing)).toEqual(["driving", "driving", "acting"]);
});
