// JavaScript is slow until it has been run for a while. A made-up errand gets that done before the first real goal.
import { seededRandom } from "../../common/random.js";
import { FREE_COST } from "../../costmap/costs.js";
import { transformOf } from "../../geometry/rigid.js";
import type { Pose } from "../../geometry/types.js";
import { headerOf } from "../../messages/convert.js";
import { writePath } from "../../messages/write.js";
import { plansHeadings } from "../../parameters/drive.js";
import type { Settings } from "../../parameters/settings.js";
import { unlistedSource } from "../../parameters/settings.js";
import type { Replanner } from "../../replanner/replanner.js";
import type { Engine } from "./engine.js";
import type { Change } from "./protocol.js";

const [WIDTH, HEIGHT] = [330, 250];
const METRES_PER_CELL = 0.05;
const GOALS = 24;
const STEPS_PER_GOAL = 3;
const BEAMS = 180;
const SLICE_MS = 2;
const MOST_MS = 1000;
const REHEARSALS = 8;
const REHEARSED_EXPANSIONS = 1_500_000;

/** Takes an engine whose answers go nowhere. Each step takes a few milliseconds. */
export function* warmUp(engine: Engine, settings: Settings): Generator<void> {
  const random = seededRandom(1);
  const place = (side: number): Pose => ({ x: side * (6 + random()), y: 10 * random() - 5, yaw: random() });
  let pose = place(-1);
  let spentMs = 0;
  function* run(change: Change): Generator<void> {
    engine.accept([{ change, pose, timeNs: 0n, sentMs: performance.now() }]);
    for (let isDone = false; !isDone && spentMs < MOST_MS; ) {
      const startMs = performance.now();
      // With only one such function, V8 would build it into the search, and start over on meeting the real one.
      const polls = [() => performance.now() > startMs + SLICE_MS, () => performance.now() - startMs > SLICE_MS];
      isDone = engine.work(polls[Math.floor(2 * random())]);
      spentMs += performance.now() - startMs;
      yield;
    }
  }
  const extent = { kind: "map", topic: "", hasUpdates: true, isRequired: true } as const;
  yield* run({ kind: "settings", settings: { ...settings, extent } });
  const origin = { position: { x: -8.27, y: -6.21 } };
  const info = { width: WIDTH, height: HEIGHT, resolution: METRES_PER_CELL, origin };
  yield* run({ kind: "map", grid: { info, data: madeUpFloor(random) } });
  const { options } = unlistedSource(settings.parameters, false);
  for (let id = 1; id <= GOALS && spentMs < MOST_MS; id++) {
    const side = id % 2 === 0 ? 1 : -1;
    const goals = [place(side)];
    pose = place(-side);
    const request = { user: "", family: "", id, start: pose, goals, parameters: {}, isFollowed: true };
    yield* run(id % 3 === 0 ? { kind: "request", request } : { kind: "goals", goals, id });
    for (let step = 0; step < STEPS_PER_GOAL; step++) {
      pose = { x: pose.x + 0.1 * side, y: pose.y + 0.03, yaw: pose.yaw };
      const ranges = Float32Array.from({ length: BEAMS }, (_, beam) => (beam % 60 === step ? 2 : 8) + random() / 50);
      const scan = { angle_min: -3.1, angle_increment: 6.2 / BEAMS, range_min: 0.1, range_max: 12.5, ranges };
      yield* run({ kind: "reading", sensor: "", reading: { scan }, sensorToMap: transformOf(pose), options });
    }
    yield* run({ kind: "clear" });
  }
}

/**
 * Long trips across the real map, before there is a goal, so that the first finds its memory ready, and the code
 * compiled for such a floor. Each step is one bounded search, and leaves no goal behind.
 */
export function* rehearse(replanner: Replanner): Generator<void> {
  for (let trip = 0; trip < REHEARSALS; trip++) {
    const { route, costmap, parameters } = replanner;
    costmap.update();
    const { geometry, costs } = costmap;
    // The outermost free cells may be in pockets, so each trip starts further in.
    const inset = Math.floor((costs.length * trip) / (5 * REHEARSALS));
    const ends = [costs.indexOf(FREE_COST, inset), costs.lastIndexOf(FREE_COST, costs.length - 1 - inset)];
    if (!geometry || ends.includes(-1)) return;
    const [goal, start] = (trip % 2 === 0 ? ends : ends.reverse()).map((cell) => geometry.centreOf(cell));
    const budget = { maxExpansions: REHEARSED_EXPANSIONS };
    route.setGoal({ x: goal.x, y: goal.y, yaw: 0.5 });
    if (plansHeadings(parameters)) route.price(start, budget);
    else writePath(headerOf("map", 0n), route.plan({ x: start.x, y: start.y, yaw: 0.5 }, budget).path);
    route.setGoal(undefined);
    route.takeTouched();
    yield;
  }
}

/** Blocks of wall and of unknown space, and a long wall that makes the search wide. */
function madeUpFloor(random: () => number): Int8Array {
  const data = new Int8Array(WIDTH * HEIGHT);
  for (let block = 0; block < 14; block++) {
    const [column, row] = [70 + Math.floor(170 * random()), Math.floor((HEIGHT - 30) * random())];
    const [width, height] = [2 + Math.floor(20 * random()), 2 + Math.floor(28 * random())];
    for (let line = row; line < row + height; line++) {
      data.fill(block % 4 === 0 ? -1 : 100, line * WIDTH + column, line * WIDTH + column + width);
    }
  }
  for (let row = 30; row < HEIGHT - 30; row++) data[row * WIDTH + WIDTH / 2] = 100;
  return data;
}
