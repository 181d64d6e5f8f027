import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { saveMap } from "../../src/maps/index.js";
import { drawGrid } from "../../src/testing/index.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import {
  calibrate,
  countPixels,
  describeInBrowser,
  eventually,
  layoutFaults,
  openPage,
  PHONE,
  pathMetres,
  readRow,
  serve,
} from "./browser.js";

const NAME = "<img src=x onerror=alert(1)>.yaml";

/** An empty hall 12 m by 8 m with the goal in a sealed box, so that the robot stands at (2, 4) until a test acts. */
async function startDemo(port = "0", ...more: string[]) {
  const cwd = scratchFolder();
  const rows = [".........###", ".........#.#", ".........###", ...Array(5).fill("............")];
  await saveMap(join(cwd, NAME), drawGrid(rows));
  const args = ["--map", NAME, "--start", "2,4", "--goal", "10.5,6.5", "-p", "global_frame=<b>map</b>"];
  return { cwd, ...(await serve(["demo", "--port", port, ...args, ...more], { cwd })) };
}

async function openPaused(url: string, options?) {
  const page = await openPage(url, options);
  await page.getByText(/No way to the goal|The goal is blocked/).waitFor();
  await page.click("#pause");
  await page.getByRole("button", { name: "Resume" }).waitFor();
  return page;
}

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

describeInBrowser("the demo's page", () => {
  it("sets a goal, goes round a drawn wall, switches planner and drives there", async () => {
    const { url, cwd, output, stop } = await startDemo();
    const page = await openPaused(url);
    const pixel = await calibrate(page);
    await page.mouse.click(...pixel(8, 4));
    await eventually(() => pathMetres(page)).toBeCloseTo(6, 0);
    await page.mouse.move(...pixel(5, 4));
    await eventually(async () => Number.parseFloat((await readRow(page, "#probe", "Cost to goal")) ?? "")).toBeCloseTo(
      3,
      0,
    );
    expect(await page.textContent("#ticks")).toMatch(/^0.* m$/);

    await page.getByRole("button", { name: "Wall" }).click();
    await drag(page, pixel(5, 1), pixel(5, 7));
    // Two sides of a triangle, 3 m by 3.3 m, round the wall's end.
    await eventually(() => pathMetres(page)).toBeGreaterThan(8.9);
    expect(await page.textContent("#fresh-ms")).toMatch(/\d ms$/);
    expect(await countPixels(page, "amber")).toBeGreaterThan(500);
    await page.getByLabel("Cells repaired").uncheck();
    await eventually(() => countPixels(page, "amber")).toBe(0);

    await page.getByRole("button", { name: "Erase" }).click();
    await drag(page, pixel(5, 0.8), pixel(5, 7.2));
    await eventually(() => pathMetres(page)).toBeCloseTo(6, 0);
    await page.getByRole("button", { name: "D* Lite" }).click();
    await eventually(() => readRow(page, "#route", "Planner")).toBe("D* Lite");

    await page.getByRole("button", { name: "Goal" }).click();
    await page.mouse.click(...pixel(3, 4));
    await page.click("#pause");
    await page.getByText("At the goal").waitFor();
    await eventually(() => output.stdout).toMatch(/^Reached the goal/);
    expect(await stop()).toBe(0);
    expect(existsSync(join(cwd, "wayfront-demo.html"))).toBe(true);
  });

  it("works by keyboard alone, keeps names as text, and reconnects by itself", async () => {
    const { url, stop } = await startDemo();
    const page = await openPage(url);
    await page.getByText("No way to the goal").waitFor();
    expect(await page.textContent("#title")).toBe(`Demo: ${NAME}`);
    expect(await readRow(page, "#route", "Frame")).toBe("<b>map</b>");
    expect(await page.locator("img, dd b").count()).toBe(0);

    for (const key of ["Space", "ArrowRight", "ArrowLeft", "g", "Enter"]) await page.keyboard.press(key);
    // The middle of the map is at (6, 4).
    await eventually(() => pathMetres(page)).toBeCloseTo(4, 0);
    for (const key of [
      "w",
      ...Array(6).fill("ArrowLeft"),
      "Shift+ArrowUp",
      "ArrowDown",
      "Shift+ArrowDown",
      "Shift+ArrowDown",
    ]) {
      await page.keyboard.press(key);
    }
    await eventually(() => pathMetres(page)).toBeGreaterThan(4.2);
    const withPath = await countPixels(page, "white");
    await page.keyboard.press("2");
    await eventually(() => countPixels(page, "white")).toBeLessThan(withPath - 200);

    await stop();
    await page.getByText("Reconnecting").waitFor();
    await startDemo(new URL(url).port);
    await page.getByText("No way to the goal").waitFor();
    expect(await page.textContent("#connection")).toBe("Live");
  });

  it("fits a tablet, and takes taps and pinches", async () => {
    const { url } = await startDemo();
    const page = await openPaused(url, { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(820);
    const pixel = await calibrate(page);
    await page.touchscreen.tap(...pixel(7, 4));
    await eventually(() => pathMetres(page)).toBeCloseTo(5, 0);

    const session = await page.context().newCDPSession(page);
    const touch = (type: string, ...xs: number[]) =>
      session.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ x, y: 400, id })) });
    await touch("touchStart", 360, 460);
    await touch("touchMove", 310, 510);
    await touch("touchEnd");
    const zoomed = await calibrate(page);
    expect((zoomed(1, 0)[0] - zoomed(0, 0)[0]) / (pixel(1, 0)[0] - pixel(0, 0)[0])).toBeCloseTo(2, 1);
    expect(await pathMetres(page)).toBeCloseTo(5, 0);
  });

  it("fits a phone at any zoom, and shows a forklift's footprints and its reversing", async () => {
    const { url, stop } = await startDemo(
      "0",
      "--robot",
      "forklift",
      "-p",
      "reverse_penalty=1",
      "-p",
      "gear_change_penalty=0",
    );
    const page = await openPaused(url, PHONE);
    expect(await countPixels(page, "magenta")).toBe(0);
    // A tapped goal faces away from the robot, so this one takes a three-point turn.
    await page.touchscreen.tap(...(await calibrate(page))(1.2, 4));
    await page.getByText("In reverse").waitFor();
    await eventually(() => countPixels(page, "magenta")).toBeGreaterThan(30);
    for (let zoom = 0; zoom < 3; zoom++) {
      expect(await layoutFaults(page)).toEqual([]);
      await page.tap("#zoom-in");
    }
    await page.getByRole("button", { name: "Pan" }).tap();
    expect(await page.getAttribute("#map", "data-tool")).toBe("pan");
    await stop();
    await page.getByText("Reconnecting").waitFor();
    expect(await layoutFaults(page)).toEqual([]);
  });
});

it("the demo exits 2 when its port is in use", async () => {
  const { url, cwd } = await startDemo();
  const { status, stderr } = wayfront(["demo", "--port", new URL(url).port], { cwd });
  expect(stderr).toMatch(/^wayfront: Port \d+ on 127.0.0.1 is in use.*--port.*\n$/);
  expect(status).toBe(2);
});
