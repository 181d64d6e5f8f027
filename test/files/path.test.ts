import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { pathOf } from "../../src/files/path.js";
import { loadMap, saveMap } from "../../src/maps/index.js";
import { createMcap, openRecording } from "../../src/recordings/index.js";
import { scratchFolder } from "../support/cli.js";

it("takes a file URL wherever the library names a map or a recording", async () => {
  const folder = scratchFolder();
  const [map, bag] = ["my café.yaml", "run #1.mcap"].map((name) => pathToFileURL(join(folder, name)));
  const info = { width: 2, height: 1, resolution: 1, origin: { position: { x: 0, y: 0 } } };
  await saveMap(map, { info, data: [0, 100] });
  expect([...(await loadMap(map)).data]).toEqual([0, 100]);

  await (await createMcap(bag)).finish();
  const recording = await openRecording(bag);
  recording.close();
  expect(recording.path).toBe(join(folder, "run #1.mcap"));
});

it("expands the home folder, and refuses what names no file", () => {
  expect([pathOf("~/a"), pathOf("~a")]).toEqual([join(homedir(), "a"), "~a"]);
  for (const given of [undefined, new URL("data:,")]) expect(() => pathOf(given)).toThrow(/does not name a file/);
});
