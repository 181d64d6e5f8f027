// Makes docs/images/demo.png from the real page: the demo, just after the robot has found a pallet in its aisle.
// npm run build && node --import ./register.mjs scripts/readme-picture.ts
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { Demo } from "../dist/sim/demo.js";
import { Playground } from "../dist/sim/playground.js";
import { warehouseScenario } from "../dist/sim/warehouse.js";
import { LOOPBACK } from "../dist/viewer/address.js";
import { launchChromium } from "./chromium.js";

const TARGET = join(import.meta.dirname, "../docs/images/demo.png");
const ROUTE_SWITCHES = 2;
/** Rounding each colour to a multiple of this makes the file much smaller. */
const COLOUR_STEP = 4;

// A whole trip first, so that the times on show are those of compiled code.
for (const warmUp = new Demo({ scenario: warehouseScenario(), parameters: {} }); !warmUp.isFinished; ) warmUp.step();

const demo = new Demo({ scenario: warehouseScenario(), parameters: {} });
const playground = new Playground(demo);
const url = await playground.listen({ host: LOOPBACK, port: 0, portOption: "--port", title: "Demo: the warehouse" });
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(url);
  while (demo.tally.abandonedPaths.length < ROUTE_SWITCHES) await playground.tick();
  const length = `${demo.latest.result.length.toFixed(2)} m`;
  await page.locator("#route", { hasText: length }).waitFor();
  const picture = PNG.sync.read(await page.screenshot());
  picture.data = Buffer.from(
    picture.data.map((value: number) => Math.min(255, Math.round(value / COLOUR_STEP) * COLOUR_STEP)),
  );
  writeFileSync(TARGET, PNG.sync.write(picture, { colorType: 2, deflateStrategy: 0, filterType: 0 }));
} finally {
  await browser.close();
  await playground.close();
}
