import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { Replanner } from "../../src/index.js";
import { PATH } from "../../src/messages/types.js";
import { drawGrid, RecordingBuilder } from "../../src/testing/index.js";
import { Report } from "../../src/viewer/report.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { dataPath, describeWithData } from "../support/shared-data.js";
import {
  calibrate,
  describeInBrowser,
  eventually,
  layoutFaults,
  openPage,
  PHONE,
  pathMetres,
  readRow,
} from "./browser.js";

const MARKUP = "</script><!--<img src=x onerror=alert(1)>$&";
const BAG = "<img src=x onerror=alert(1)>.mcap";
const grid = drawGrid(["S...a...G", "....#....", "....#....", "....b...."]);

/** The near door shuts at 4 s and the far one at 8 s. The near one opens again at 12 s. */
async function replayDoors(...args: string[]) {
  const cwd = scratchFolder();
  const recording = new RecordingBuilder().map(grid, MARKUP).goal(grid.at("G"), MARKUP);
  const patches = { 40: grid.close("a"), 80: grid.close("b"), 120: grid.open("a") };
  for (let tenths = 0; tenths <= 160; tenths += 2) {
    recording.at(tenths / 10).pose({ x: 0.5, y: tenths % 4 ? 3.2 : 3.5 }, MARKUP);
    if (patches[tenths]) recording.patch(patches[tenths], MARKUP);
  }
  await recording.save(join(cwd, BAG));
  writeFileSync(join(cwd, "expect.yaml"), JSON.stringify({ name: MARKUP, never_enter: [{ circle: [4.5, 0.5, 0.6] }] }));
  const run = wayfront(["replay", BAG, "--expect", "expect.yaml", "--json", ...args], { cwd });
  return { run, url: pathToFileURL(join(cwd, "run.html")).href };
}

describeInBrowser("a replay's report", () => {
  it("opens at the failure, scrubs both ways, plays, and keeps names as text", async () => {
    const { run, url } = await replayDoors("--report", "run.html");
    expect(run.status).toBe(1);
    const page = await openPage(url, { offline: true });
    await eventually(() => pathMetres(page)).toBeGreaterThan(9.5);
    expect(await page.textContent("#clock")).toMatch(/^0:04.0/);
    const events = await page.locator("#event-list button").allTextContents();
    for (const text of ["0:04.0Route switch", `0:04.0Failed: ${MARKUP}`, "0:08.0Every way"]) {
      expect(events).toContainEqual(expect.stringContaining(text));
    }
    expect(await page.textContent("#title")).toBe(BAG);
    expect(await readRow(page, "#route", "Frame")).toBe(MARKUP);
    expect(await page.locator("img").count()).toBe(0);

    const pixel = await calibrate(page);
    await page.mouse.move(...pixel(4.5, 3.5));
    for (const [seconds, status, door] of [
      ["14", "Path found", "passable"],
      ["9", "No way to the goal", "wall on the map"],
      ["1", "Path found", "passable"],
      ["7", "Path found", "wall on the map"],
    ]) {
      await page.fill("#scrubber", seconds);
      await eventually(async () => [
        await page.textContent("#status"),
        await readRow(page, "#probe", "Costmap"),
      ]).toEqual([status, expect.stringContaining(door)]);
    }

    await page.keyboard.press("]");
    await page.getByText("No way to the goal").waitFor();
    await page.selectOption("#speed", "16");
    await page.click("#play");
    await eventually(() => page.textContent("#clock")).toBe("0:16.0 / 0:16.0");
    await eventually(() => pathMetres(page)).toBeCloseTo(8, 0);
  });

  it("names a recorded plan's line, and fits a phone", async () => {
    const cwd = scratchFolder();
    const poses = ["S", "b", "G"].map((name) => ({ pose: { position: grid.at(name), orientation: { w: 1 } } }));
    const recording = new RecordingBuilder().map(grid).pose(grid.at("S"));
    recording.message("/plan", PATH, { header: { frame_id: "map" }, poses });
    await recording.at(1).pose({ x: 1, y: 3.5 }).save(join(cwd, BAG));
    expect(wayfront(["replay", BAG, "--report", "run.html"], { cwd }).status).toBe(0);
    const page = await openPage(pathToFileURL(join(cwd, "run.html")).href, PHONE);
    await page.fill("#scrubber", "1");
    await page.locator("#recorded-key").waitFor();
    expect(await page.isVisible("#reverse-key")).toBe(false);
    expect(await layoutFaults(page)).toEqual([]);
  });

  it("of a run that planned nothing still opens", async () => {
    const path = join(scratchFolder(), "empty.html");
    writeFileSync(path, new Report({ title: "empty" }).html());
    const page = await openPage(pathToFileURL(path).href);
    await eventually(() => page.textContent("#status")).toBe("Waiting");
  });
});

it("making a report changes no path", async () => {
  const [plain, reported] = [await replayDoors(), await replayDoors("--report", "run.html")];
  expect(reported.run.json().digest).toBe(plain.run.json().digest);
});

it("a report stays under 10 MB however much changes, and reaches the end", () => {
  const [side, plans, random] = [400, 150, seededRandom(1)];
  const replanner = new Replanner({ map_type: "costmap" });
  const report = new Report({ title: "noise", durationSeconds: plans });
  const noise = Int8Array.from({ length: side * side + plans }, () => 98 * random());
  for (let second = 0; second < plans; second++) {
    const info = { width: side, height: side, resolution: 0.1, origin: { position: { x: 0, y: 0 } } };
    replanner.setMap({ info, data: noise.subarray(second, second + side * side) });
    report.onPlan({ replanner, result: replanner.replan(), planMs: 1, timeNs: BigInt(second * 1e9) });
  }
  const html = report.html();
  const seconds = JSON.parse(/id="report">(.*?)<\/script>/.exec(html)![1]).frames.map(([at]) => at);
  expect(html.length).toBeLessThan(10e6);
  expect(seconds.length).toBeLessThan(plans / 2);
  expect(Math.max(...seconds.map((at, i) => at - (seconds[i - 1] ?? 0)))).toBeLessThan(plans / 10);
  expect(seconds.at(-1)).toBe(plans - 1);
});

describeWithData("the Intel lab log", () => {
  it("has a report under 10 MB", () => {
    const report = join(scratchFolder(), "intel.html");
    expect(
      wayfront(["replay", dataPath("carmen/intel-corrected.log.gz"), "--goal", "end", "--report", report]).status,
    ).toBe(0);
    expect(statSync(report).size).toBeLessThan(10e6);
    expect(readFileSync(report, "utf8")).toContain("Route switch");
  });
});
