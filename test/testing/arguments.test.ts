import { join } from "node:path";
import { expect, it } from "vitest";
import { InputError, loadMap, Replanner, saveMap } from "../../src/index.js";
import { createMcap, decodeMessage, encodeMessage, openRecording } from "../../src/recordings/index.js";
import { drawGrid, RecordingBuilder, replay } from "../../src/testing/index.js";
import { scratchFolder } from "../support/cli.js";

const JUNK = [undefined, null, 7, 7n, true, [1, 2], {}, Promise.resolve(), () => {}];
const [grid, place, type] = [drawGrid(["S.G"], { cellsPerCharacter: 2 }), { x: 0.5, y: 0.5 }, "std_msgs/msg/String"];
const message = { topic: "/chatter", type, timeNs: 1n, cdr: encodeMessage(type, {}) };
const log = () => new RecordingBuilder().map(grid).pose(place).goal(place);

async function write(path: string, use: (writer: any) => unknown) {
  const writer = await createMcap(path);
  await use(writer);
  await writer.finish();
}

async function read(path: string, filter: any) {
  await log().save(path);
  const recording = await openRecording(path);
  await recording.messages(filter)[Symbol.asyncIterator]().next().finally(recording.close);
}

const each = (names: string, prefix: string, call: (name: string, junk: any, path: string) => unknown) =>
  Object.fromEntries(names.split(" ").map((name) => [`${prefix} ${name}`, (junk, path) => call(name, junk, path)]));

const CALLS: Record<string, (junk: any, path: string) => unknown> = {
  "saveMap's path": (junk) => saveMap(junk, grid),
  "saveMap's grid": (junk, path) => saveMap(path, junk),
  "saveMap's options": (junk, path) => saveMap(path, grid, junk),
  ...each("info data", "saveMap's", (name, junk, path) => saveMap(path, { ...grid, [name]: junk })),
  "loadMap's path": (junk) => loadMap(junk),
  "loadMap's options": (junk, path) => loadMap(path, junk),
  "Replanner's parameters": (junk) => new Replanner(junk),
  "openRecording's path": (junk) => openRecording(junk),
  "a filter": (junk, path) => read(path, junk),
  ...each("topics startNs endNs", "a filter's", (name, junk, path) => read(path, { [name]: junk })),
  ...each("write addTopic", "a writer's", (name, junk, path) => write(path, (writer) => writer[name](junk))),
  ...each("topic type timeNs cdr", "a message's", (name, junk, path) =>
    write(path, (writer) => writer.write({ ...message, [name]: junk })),
  ),
  "decodeMessage's type": (junk) => decodeMessage(junk, message.cdr),
  "decodeMessage's bytes": (junk) => decodeMessage(type, junk),
  "encodeMessage's fields": (junk) => encodeMessage(type, junk),
  "drawGrid's rows": (junk) => drawGrid(junk),
  ...each("at close scanFrom", "a drawn grid's", (name, junk) => grid[name](junk)),
  ...each("map patch pose goal scan cloud transform staticTransform message save", "a builder's", (name, junk) =>
    log()[name](junk),
  ),
  "replay's recording": (junk) => replay(junk),
  "replay's options": (junk) => replay(log(), junk),
  ...each("goal via start map parameters parameterFile report topics transforms from to", "replay's", (name, junk) =>
    replay(log(), { [name]: junk }),
  ),
  expectations: async (junk) => (await replay(log())).check(junk),
};

it.each(Object.entries(CALLS))("a value of the wrong type for %s works or gives an InputError", async (_, call) => {
  const path = join(scratchFolder(), "out.yaml");
  const others: string[] = [];
  for (const junk of JUNK) {
    try {
      await call(junk, path);
    } catch (error: any) {
      if (!(error instanceof InputError) || /\s--\w/.test(error.message)) others.push(`${junk}: ${error}`);
    }
  }
  expect(others).toEqual([]);
});

it("says what to give instead", async () => {
  const path = join(scratchFolder(), "out");
  await expect(saveMap(path, {} as any)).rejects.toThrow(/Cannot save.*OccupancyGrid/);
  await expect(write(path, (writer) => writer.write({ ...message, timeNs: 5 }))).rejects.toThrow(
    /timeNs cannot be 5.*bigint/,
  );
  expect(() => new Replanner("p.yaml" as any)).toThrow('cannot be "p.yaml". Give an object, such as { robot_radius');
});
