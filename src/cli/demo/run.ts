import { InputError } from "../../common/input-error.js";
import type { Demo } from "../../sim/demo.js";
import { Playground } from "../../sim/playground.js";
import { DEFAULT_PORT, LOOPBACK } from "../../viewer/address.js";
import { Report } from "../../viewer/report.js";
import type { DemoCommandOptions } from "./options.js";
import { deliverResults } from "./results.js";
import { setUpDemo } from "./setup.js";

export async function runDemo(options: DemoCommandOptions): Promise<void> {
  const { demo, title } = await setUpDemo(options);
  const report = new Report({ title });
  const record = report.onPlan.bind(report);
  demo.observers.add(record);
  // The summary and the report are of the first trip. A viewer may play on.
  const finish = () => demo.observers.delete(record) && deliverResults(demo, report, options);

  const isInteractive = !options.headless && (options.port !== undefined || process.stdout.isTTY);
  if (isInteractive) return play(demo, title, options, finish);
  console.error("Driving the simulated robot...");
  while (!demo.isFinished && !demo.isStuck) demo.step();
  if (!finish()) process.exitCode = 1;
}

async function play(demo: Demo, title: string, options: DemoCommandOptions, finish: () => void): Promise<void> {
  const playground = new Playground(demo);
  const listen = (port: number) => playground.listen({ host: LOOPBACK, port, portOption: "--port", title });
  const url = await listen(options.port ?? DEFAULT_PORT).catch((error) => {
    if (options.port === undefined && error instanceof InputError) return listen(0);
    throw error;
  });
  let isInterrupted = false;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => {
      isInterrupted = true;
    });
  }
  console.error(`The demo is at ${url}\nDraw a wall in the robot's way. Ctrl-C ends it.`);
  if (options.open && process.stdout.isTTY) await openBrowser(url);
  try {
    while (!isInterrupted) {
      await playground.tick();
      if (demo.isFinished) finish();
    }
    if (demo.latest) finish();
  } finally {
    await playground.close();
  }
}

async function openBrowser(url: string): Promise<void> {
  const explain = () => console.error("No browser opened. Open that address yourself, or run again with --headless.");
  try {
    const { default: open } = await import("open");
    (await open(url)).on("error", explain).on("exit", (code) => code && explain());
  } catch {
    explain();
  }
}
