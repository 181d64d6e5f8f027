// What an open viewer costs a live node on a 2000 × 2000 map, and how large a long log's report is.
// The node's bus is in memory, so no transport time hides the difference.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocket } from "ws";
import { seededRandom } from "../../dist/common/random.js";
import { encode } from "../../dist/messages/codec.js";
import { headerOf, poseMessageOf } from "../../dist/messages/convert.js";
import { writeGrid } from "../../dist/messages/write.js";
import { WorkerHost } from "../../dist/node/host/worker-host.js";
import { MemoryBus } from "../../dist/node/memory-bus.js";
import { INPUTS, OUTPUTS } from "../../dist/node/names.js";
import { WayfrontNode } from "../../dist/node/topics/wayfront-node.js";
import { startView } from "../../dist/viewer/live.js";
import { ACKNOWLEDGE, SOCKET_PATH } from "../../dist/viewer/protocol.js";
import { mean, median, percentile, printMachine, printTable, printTargets, type Target } from "../support/figures.js";
import { generatedJourney, generatedMap } from "../support/generate.js";
import { JOURNEY_PARAMETERS, type Journey, recordedJourneys } from "../support/journey.js";

const INTEL_LOG = join(import.meta.dirname, "../../../shared/data/carmen/intel-corrected.log.gz");
const CLI = join(import.meta.dirname, "../../dist/cli/main.js");
/** Patches come at random moments, so that some meet a frame being taken. */
const MEAN_GAP_MS = 50;
/** The two nodes take turns, so that both meet the same noise. */
const STEPS_PER_TURN = 20;
const header = headerOf("map", 0n);

async function startNode(journey: Journey, isWatched: boolean) {
  const bus = new MemoryBus({ startNs: 1n });
  const view = await startView({ view: isWatched, viewPort: isWatched ? 0 : undefined });
  const node = new WayfrontNode(bus, {
    parameters: JOURNEY_PARAMETERS,
    startHost: (listener) => new WorkerHost(listener, view?.observer),
  });
  const frameBytes: number[] = [];
  if (view) {
    const { origin, host } = new URL(view.url);
    const socket = new WebSocket(`ws://${host}${SOCKET_PATH}`, { origin });
    socket.on("message", (frame: Buffer, isBinary) => {
      if (!isBinary) return;
      frameBytes.push(frame.length);
      socket.send(ACKNOWLEDGE);
    });
    await once(socket, "open");
  }
  let onPath = (): void => {};
  bus.subscribe(OUTPUTS.plan, () => onPath());
  const nextPath = () => new Promise<void>((resolve) => (onPath = resolve));
  const place = (topic: typeof INPUTS.pose, point: Journey["goal"]) =>
    bus.deliver(topic.name, encode(topic.type, { header, pose: poseMessageOf(point) }));
  bus.deliver(INPUTS.map.name, writeGrid(header, journey.map));
  place(INPUTS.pose, journey.steps[0].pose);
  place(INPUTS.goal, journey.goal);
  await nextPath();

  const random = seededRandom(3);
  const latenciesMs: number[] = [];
  async function play(steps: Journey["steps"]): Promise<void> {
    for (const { pose, patches } of steps) {
      place(INPUTS.pose, pose);
      for (const patch of patches) {
        const cdr = encode(INPUTS.mapUpdates.type, { ...patch, header });
        await sleep(MEAN_GAP_MS * (0.4 + 1.2 * random()));
        const startMs = performance.now();
        bus.deliver(INPUTS.mapUpdates.name, cdr);
        await nextPath();
        latenciesMs.push(performance.now() - startMs);
      }
    }
    await sleep(3 * MEAN_GAP_MS);
  }
  return { play, latenciesMs, frameBytes, close: () => Promise.all([node.close(), view?.close()]) };
}

function reportBytes(): number {
  const folder = mkdtempSync(join(tmpdir(), "wayfront-bench-"));
  try {
    const report = join(folder, "intel.html");
    execFileSync(process.execPath, [CLI, "replay", INTEL_LOG, "--goal", "end", "--report", report], {
      stdio: "ignore",
    });
    return statSync(report).size;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const journey =
  (await recordedJourneys()).find(({ name }) => name === "100by100_20-near") ??
  generatedJourney("generated", generatedMap(2000), "near", 400);
const [alone, watched] = [await startNode(journey, false), await startNode(journey, true)];
await sleep(1000);
const firstFrames = watched.frameBytes.splice(0);
for (let step = 1; step < journey.steps.length; step += STEPS_PER_TURN) {
  for (const node of [alone, watched]) await node.play(journey.steps.slice(step, step + STEPS_PER_TURN));
}
await Promise.all([alone.close(), watched.close()]);

printMachine();
const row = (name: string, ms: number[]) => [name, ms.length, mean(ms), median(ms), percentile(ms, 0.99)];
printTable(
  [`Patch to path, ${journey.name}`, "Patches", "Mean ms", "Median ms", "p99 ms"],
  [row("No view", alone.latenciesMs), row("A viewer open", watched.latenciesMs)],
);
const kilobytes = watched.frameBytes.map((bytes) => bytes / 1000);
printTable(
  ["Frames", "Mean kB", "Largest kB", "The first map and field, kB"],
  [[kilobytes.length, mean(kilobytes), Math.max(...kilobytes), firstFrames.reduce((a, b) => a + b, 0) / 1000]],
);
const added = (of: typeof mean) => 100 * (of(watched.latenciesMs) / of(alone.latenciesMs) - 1);
const targets: Target[] = [
  ["Time that a viewer adds to the mean, %", added(mean), "at most", 10],
  ["Time that a viewer adds to the median, %", added(median), "at most", 10],
  ["Mean update, kB", mean(kilobytes), "at most", 100],
];
if (existsSync(INTEL_LOG)) targets.push(["Report of the Intel lab log, MB", reportBytes() / 1e6, "at most", 10]);
else console.log("The Intel lab log is absent, so no report is measured.\n");
printTargets(targets);
