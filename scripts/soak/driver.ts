// Sends the soak's changes to the node, checks what comes back, and prints the verdict. scripts/soak.ts starts it.
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { seededRandom } from "../../src/common/random.js";
import { until } from "../../test/ros/support/until.js";
import { Audit } from "./audit.js";
import { doorOf, Floor, type Patch } from "./floor.js";
import { Stack } from "./stack.js";

/** Each round sends these back to back, which is far faster than they could be planned one by one. */
const PATCHES_PER_ROUND = 100;
const ROUNDS_PER_EPOCH = 10;
/** Closer together than one search takes. */
const MAP_GAP_MS = 2;

const { isShort, seed, nodePid }: { isShort: boolean; seed: number; nodePid: number } = JSON.parse(process.argv[2]);
const epochCount = isShort ? 10 : 100;
const random = seededRandom(seed);
const stack = new Stack();
const audit = new Audit();
const counts = { patches: 0, maps: 0, jumps: 0, restarts: 0 };
const latenciesMs: number[] = [];
const memoriesMb: number[] = [];
let openDoor = 0;

async function sendMaps(count: number): Promise<Floor> {
  const floors = Array.from({ length: count }, () => new Floor(random, openDoor));
  for (const [index, floor] of floors.entries()) {
    if (index > 0) await sleep(MAP_GAP_MS);
    audit.sentMap(floor);
    stack.sendMap(floor);
  }
  counts.maps += count;
  return floors[count - 1];
}

function sendPatch(floor: Floor, patch: Patch): void {
  floor.apply(patch);
  audit.sentPatch(patch);
  stack.sendPatch(patch);
  counts.patches++;
}

const costmapOf = (floor: Floor) => until("a costmap with every patch in it", () => floor.matches(stack.costs));

/** The last patch swaps the doors. Patches stay in order, so a path through the new door has seen them all. */
async function playRound(floor: Floor, isNewMap: boolean): Promise<void> {
  for (let count = 1; count < PATCHES_PER_ROUND; count++) sendPatch(floor, floor.nextBlock(stack.latest.path));
  openDoor = 1 - openDoor;
  sendPatch(floor, floor.wall(openDoor));
  const sentMs = performance.now();
  if (isNewMap) await costmapOf(floor);
  await until(
    "a clear path through the open door",
    () => doorOf(stack.latest.path) === openDoor && floor.isClear(stack.latest.path),
  );
  if (!isNewMap) latenciesMs.push(stack.latest.atMs - sentMs);
  audit.endRound(stack.paths.splice(0));
}

async function playEpoch(epoch: number): Promise<void> {
  if (epoch % 5 === 2) {
    await stack.jumpBack();
    counts.jumps++;
  }
  if (epoch % 5 === 4) await stack.restartPublishers(counts.restarts++ % 2 === 1);
  const floor = await sendMaps(epoch % 10 === 6 ? 50 : 3);
  for (let round = 0; round < ROUNDS_PER_EPOCH; round++) await playRound(floor, round === 0);
  await costmapOf(floor);
  memoriesMb.push(Number(execFileSync("ps", ["-o", "rss=", "-p", String(nodePid)])) / 1024);
  if ((epoch + 1) % (epochCount / 10) === 0) console.error(`${counts.patches} updates`);
}

/** The medians of the second and the last quarter. The first is warm-up. */
function earlyAndLate(values: readonly number[]): [number, number] {
  const median = (quarter: number): number => {
    const part = values.slice((quarter * values.length) / 4, ((quarter + 1) * values.length) / 4).sort((a, b) => a - b);
    return part[part.length >> 1];
  };
  return [median(1), median(3)];
}

function judge(): boolean {
  const [earlyMb, lateMb] = earlyAndLate(memoriesMb);
  const [earlyMs, lateMs] = earlyAndLate(latenciesMs);
  const { patches, maps, jumps, restarts } = counts;
  console.log(`${patches} updates, ${maps} maps, ${jumps} jumps back in time, ${restarts} restarts of the publishers`);
  const checks: [boolean, string][] = [
    [audit.blockedCount === 0, `${audit.blockedCount} of ${audit.checkedCount} paths were blocked`],
    [true, `no patch was lost, and each path took in ${(patches / audit.checkedCount).toFixed(0)} on average`],
    [stack.health.planner_failures === "0", `the worker died ${stack.health.planner_failures} times`],
    [
      lateMb <= 1.2 * earlyMb + (isShort ? 100 : 0),
      `resident memory went from ${earlyMb.toFixed(0)} to ${lateMb.toFixed(0)} MB`,
    ],
    [
      isShort || lateMs <= 1.5 * earlyMs + 2,
      `median latency after a burst went from ${earlyMs.toFixed(1)} to ${lateMs.toFixed(1)} ms`,
    ],
  ];
  for (const [hasPassed, text] of checks) console.log(`${hasPassed ? "ok    " : "FAILED"}  ${text}`);
  return checks.every(([hasPassed]) => hasPassed);
}

try {
  await stack.connect();
  for (let epoch = 0; epoch < epochCount; epoch++) await playEpoch(epoch);
  process.exitCode = judge() ? 0 : 1;
} catch (error) {
  console.error(`After ${counts.patches} updates:`, error, stack.health);
  process.exitCode = 1;
} finally {
  await stack.close();
}
