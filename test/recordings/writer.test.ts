import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createMcap } from "../../src/recordings/index.js";
import { scratchFolder } from "../support/cli.js";
import { readAll, sampleMessages } from "./fixtures/sample.js";

const messages = sampleMessages();

it("keeps a topic's latching and definition, even with no messages on it", async () => {
  const path = join(scratchFolder(), "out.mcap");
  const topic = { name: "/état", type: "shop/msg/Order", latched: true, definition: "int32 count\n" };
  const writer = await createMcap(path);
  writer.addTopic(topic);
  await writer.write(messages[1]);
  await writer.finish();
  expect((await readAll(path)).recording.topics).toMatchObject([
    { name: "/scan", count: 1 },
    { ...topic, count: 0 },
  ]);
});

it("leaves no file when it is discarded or a write fails", async () => {
  const folder = scratchFolder();
  const [discarded, failed] = [await createMcap(join(folder, "a.mcap")), await createMcap(join(folder, "b.mcap"))];
  await discarded.write(messages[0]);
  discarded.discard();
  failed.write({ ...messages[0], timeNs: -1n });
  await expect(failed.finish()).rejects.toThrow(/negative time/);
  expect(readdirSync(folder)).toEqual([]);
});
