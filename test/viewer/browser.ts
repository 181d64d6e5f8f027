import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { findChromium, launchChromium } from "../../scripts/chromium.js";
import { cliPath } from "../support/cli.js";

let browser;

/** A suite that drives real Chromium. Without one it is skipped with a notice, except in CI. */
export function describeInBrowser(name: string, body: () => void) {
  if (!findChromium() && !process.env.CI) {
    console.warn(`Skipped "${name}": there is no chromium on PATH. Install it, or set WAYFRONT_CHROMIUM.`);
    return describe(name, () => it.skip("needs Chromium"));
  }
  return describe(name, () => {
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterAll(() => browser?.close());
    body();
  });
}

/** The test fails if the page throws, breaks its content policy or asks for anything but itself. */
export async function openPage(url: string, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1200, height: 760 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().split("#")[0] === url.split("#")[0] || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const eventually = (read: () => unknown) => expect.poll(read, { timeout: 60_000, interval: 50 });

/** The value beside a label, in the sidebar or under the pointer. */
export async function readRow(page, list: string, label: string): Promise<string | undefined> {
  const cells = await page.locator(`${list}:visible > *`).allTextContents();
  return cells.includes(label) ? cells[cells.indexOf(label) + 1] : undefined;
}

export const pathMetres = async (page) => Number.parseFloat((await readRow(page, "#route", "Path length")) ?? "");

/** Turns map coordinates into the window's, by reading the position under the pointer at two pixels. */
export async function calibrate(page) {
  const box = await page.locator("#map").boundingBox();
  const [x, y] = [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
  const read = async (pixelX: number, earlier?: string) => {
    await page.mouse.move(pixelX, y);
    await eventually(async () => (await readRow(page, "#probe", "Position")) ?? earlier).not.toBe(earlier);
    return (await readRow(page, "#probe", "Position"))!;
  };
  await page.mouse.move(0, 0);
  await page.locator("#probe").waitFor({ state: "hidden" });
  const middle = await read(x);
  const [[middleX, middleY], [asideX]] = [middle, await read(x + 150, middle)].map((text) =>
    text.split(",").map(Number.parseFloat),
  );
  const scale = 150 / (asideX - middleX);
  return (mapX: number, mapY: number) => [x + (mapX - middleX) * scale, y - (mapY - middleY) * scale] as const;
}

/** How many pixels of the map pass a test of their colour. */
export function countPixels(page, kind: "amber" | "white" | "magenta") {
  return page.evaluate((wanted) => {
    const canvas = document.querySelector("canvas")!;
    const { data } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) {
      const [red, green, blue] = [data[i], data[i + 1], data[i + 2]];
      if (wanted === "white") count += Number(red + green + blue === 765);
      else if (wanted === "amber") count += Number(red > green && green > blue + 40);
      else count += Number(Math.min(red, blue) > green + 120);
    }
    return count;
  }, kind);
}

export const PHONE = { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true };

/** What overflows the window, and which of the controls and captions on show cover each other. */
export function layoutFaults(page): Promise<string[]> {
  return page.evaluate(({ width, height }) => {
    const { scrollWidth, scrollHeight } = document.documentElement;
    const faults =
      scrollWidth > width || scrollHeight > height ? [`the page is ${scrollWidth} by ${scrollHeight}`] : [];
    const parts = [...document.querySelectorAll("header button, #connection, main button, #legend, #lines, #scale")]
      .map((part) => ({ name: part.id || part.textContent, box: part.getBoundingClientRect() }))
      .filter(({ box }) => box.width > 0);
    for (const [index, { name, box }] of parts.entries()) {
      if (box.left < 0 || box.right > width) faults.push(`${name} is off the screen`);
      for (const { name: other, box: to } of parts.slice(index + 1)) {
        if (box.left < to.right && to.left < box.right && box.top < to.bottom && to.top < box.bottom)
          faults.push(`${other} covers ${name}`);
      }
    }
    return faults;
  }, page.viewportSize());
}

/** Starts a `wayfront` command that serves the page, and waits for its address. */
export async function serve(args: string[], options = {}) {
  const child = spawn(process.execPath, [cliPath, ...args], options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (output[name] += data));
  const closed = once(child, "close");
  const stop = async () => {
    child.kill("SIGINT");
    return (await closed)[0];
  };
  onTestFinished(stop);
  await eventually(() => output.stderr + output.stdout).toMatch(/http:\/\/\S+\s/);
  return { url: /http:\/\/\S+/.exec(output.stderr + output.stdout)![0], output, stop };
}
