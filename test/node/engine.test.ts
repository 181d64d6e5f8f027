import { afterEach, expect, it, vi } from "vitest";
import { readPath } from "../../src/messages/read.js";
import { Engine } from "../../src/node/engine/engine.js";
import { mergeInputs } from "../../src/node/engine/merge.js";
import { InlineHost } from "../../src/node/host/inline-host.js";
import { WayfrontNode } from "../../src/node/topics/wayfront-node.js";
import { DOORS, doorOf, GOAL, patch, START, twoRooms } from "./support/messages.js";
import { probe } from "./support/rig.js";

afterEach(() => vi.restoreAllMocks());

/** An engine with a path through the near door, whose next search has already taken `elapsedMs` when it yields. */
function interrupt(change, elapsedMs) {
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  const doors = [];
  const engine = new Engine(({ path }) => path && doors.push(doorOf(readPath(path).poses)));
  const accept = (...changes) =>
    engine.accept(changes.map((change) => ({ change, pose: START, timeNs: 0n, sentMs: 0 })));
  accept({ kind: "map", grid: twoRooms() }, { kind: "goals", goals: [GOAL] });
  engine.work(() => false);
  accept(change);
  clock.mockReturnValue(elapsedMs);
  expect(engine.work(() => true)).toBe(false);
  expect(engine.work(() => false)).toBe(true);
  return doors;
}

const shut = { kind: "patch", patch: patch(DOORS.near, 100) };
const shifted = { kind: "map", grid: twoRooms({ origin: { x: 0.01, y: 0, yaw: 0 } }) };

it.each([
  ["a blocked path during a long search", shut, 150, ["near", "none", "far"]],
  [
    "a path to the old goal during a long search",
    { kind: "goals", goals: [{ x: 9, y: 5.5 }] },
    150,
    ["near", "none", "far"],
  ],
  ["nothing during a short search", shut, 50, ["near", "far"]],
  ["nothing while the path is still clear", shifted, 150, ["near", "near"]],
])("withdraws %s", (_, change, elapsedMs, doors) => {
  expect(interrupt(change, elapsedMs)).toEqual(doors);
});

it("merges to the newest map with every later patch, in order", () => {
  const kinds = "patch map patch goals map patch moved patch goals moved request request".split(" ");
  const merged = mergeInputs(kinds.map((kind, index) => ({ change: { kind, index }, sentMs: index })));
  expect(merged.map(({ change }) => change.index)).toEqual([4, 5, 7, 8, 9, 10, 11]);
  expect(merged[0].sentMs).toBe(0);
});

it("holds back a path found while input has long gone unread, and gives it once the planner has caught up", () => {
  const { bus, setUp, paths, door, statuses } = probe();
  let unreadSeconds = 3;
  const startHost = (listener) => {
    const onOutput = (output) => {
      listener.onOutput(output);
      if (statuses.includes("timeout")) unreadSeconds = 0;
    };
    return Object.assign(new InlineHost(bus, { onOutput }), { unreadSeconds: () => unreadSeconds });
  };
  new WayfrontNode(bus, { startHost });
  setUp();
  expect(statuses.slice(-2)).toEqual(["timeout", "found"]);
  expect(paths).toHaveLength(1);
  expect(door()).toBe("near");
});
