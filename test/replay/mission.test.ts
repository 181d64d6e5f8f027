import { expect, it } from "vitest";
import { STRING } from "../../src/messages/types.js";
import { matchers, RecordingBuilder, replay } from "../../src/testing/index.js";
import { saved } from "../support/saved.js";
import { hall, start } from "./support.js";

expect.extend(matchers);

const MISSION = `
places: { dock: { x: 1.5, y: 4.5 }, east: { x: 5.5, y: 4.5 }, south: { x: 5.5, y: 1.5 } }
start: { at: dock, facts: [!carrying] }
goal: [carrying]
actions: [{ name: pick, at: [east, south], effects: [carrying] }]
`;
const options = () => ({ verify: true, parameters: { mission_file: saved(MISSION, "mission.yaml") } });
const nearDoorShuts = () => new RecordingBuilder().map(hall).pose(start).at(2).patch(hall.close("a"));

it("changes the shelf when a door shuts, hears that the step is done, and then is not blocked", async () => {
  const log = nearDoorShuts()
    .at(4)
    .pose({ x: 5.5, y: 1.5 })
    .at(6)
    .message("/wayfront/mission/done", STRING, { data: "pick" });
  const result = await replay(log.at(9).pose(start), options());
  const states = result.mission.filter(({ status }) => status !== "waiting" && status !== "planning");
  expect(states.map(({ seconds, status, steps }) => [Math.floor(seconds), status, steps[0]?.place])).toEqual([
    [0, "driving", "east"],
    [2, "driving", "south"],
    [4, "acting", "south"],
    [6, "done", undefined],
  ]);
  expect(result.at(3)!.path.at(-1)).toMatchObject({ x: 5.5, y: 1.5 });
  expect(result).toHavePathThroughout();
});

it("counts a mission with no plan as a blockage", async () => {
  const result = await replay(nearDoorShuts().at(4).patch(hall.close("b")).at(6).pose(start), options());
  expect(result.blockages).toMatchObject([{ fromSeconds: 4, toSeconds: 6, status: "no-path" }]);
  expect(result.at(6)!.reason).toBe(result.mission.at(-1)!.reason);
});

it("refuses a goal beside a mission", () =>
  expect(replay(nearDoorShuts(), { ...options(), goal: start })).rejects.toThrow(/its own goals/));
