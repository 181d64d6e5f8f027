// Re-pricing a mission of ten places after each change near the robot, against solving every travel cost afresh.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../../dist/common/random.js";
import { loadMap, Replanner } from "../../dist/index.js";
import { finish } from "../../dist/mission/job.js";
import { MissionPlanner } from "../../dist/mission/mission-planner.js";
import { missionSchema } from "../../dist/mission/schema.js";
import { TravelPrices } from "../../dist/mission/travel-prices.js";
import { warehouseScenario } from "../../dist/sim/warehouse.js";

interface Journey {
  readonly map: Parameters<Replanner["setMap"]>[0];
  readonly steps: { pose: number[]; patches: number[][] }[];
}

const STEPS = 60;
const CHECK_EVERY_STEPS = 15;
const data = join(import.meta.dirname, "../../../shared/data");
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MB`;

function time<Result>(work: () => Result): [ms: number, result: Result] {
  const startedMs = performance.now();
  const result = work();
  return [performance.now() - startedMs, result];
}

/** Without the shared data: the demo's warehouse, where a box comes and goes ahead of the robot. */
async function loadJourney(): Promise<Journey> {
  const path = join(data, "journeys/warehouse-near.json");
  if (existsSync(path)) {
    const { map, steps } = JSON.parse(readFileSync(path, "utf8"));
    return { map: await loadMap(join(data, map)), steps: steps.slice(0, STEPS + 1) };
  }
  console.log("../shared/data is absent, so this is the demo's smaller warehouse.");
  const { geometry, map } = warehouseScenario();
  const info = {
    width: geometry.width,
    height: geometry.height,
    resolution: geometry.metresPerCell,
    origin: { position: geometry.origin },
  };
  const steps = Array.from({ length: STEPS + 1 }, (_, i) => ({
    pose: [2.5 + 0.2 * i, 3],
    patches: i === 0 ? [] : [[80 + 8 * Math.ceil(i / 2), 56, 8, 8, 100 * (i % 2)]],
  }));
  return { map: { info, data: map }, steps };
}

/** Places on open floor that the robot can reach. One is a dock, one a charger, and the rest shelves with four items. */
function missionOn(replanner: Replanner, robot: { x: number; y: number }, placeCount: number) {
  const { geometry, costs } = replanner.costmap;
  const random = seededRandom(1);
  const places = [];
  replanner.setGoal(robot);
  while (places.length < placeCount) {
    const cell = Math.floor(random() * costs.length);
    if (costs[cell] === 0 && replanner.costToGoal(geometry.centreOf(cell)) < Infinity)
      places.push(geometry.centreOf(cell));
  }
  replanner.clearGoal();
  const names = places.map((_, index) => `p${index}`);
  const items = ["a", "b", "c", "d"];
  const picks = items.map((item, i) => ({
    name: `pick_${item}`,
    at: names.slice(2).filter((_, j) => j % 4 === i),
    requires: `!${item}`,
    effects: item,
  }));
  return missionSchema.parse({
    places: Object.fromEntries(names.map((name, index) => [name, places[index]])),
    start: { facts: ["battery=40"] },
    goal: "delivered",
    drain: { battery: 0.7 },
    actions: [
      ...picks,
      { name: "drop", at: "p0", requires: items, effects: "delivered" },
      { name: "charge", at: "p1", effects: "battery", cost: 5 },
    ],
  });
}

function run({ map, steps }: Journey, placeCount: number, stepCount: number): void {
  const replanner = new Replanner({ allow_unknown: false, switch_margin: 0 });
  replanner.setMap(map);
  const { costmap, parameters } = replanner;
  const robotAt = (step: number) => ({ x: steps[step].pose[0], y: steps[step].pose[1] });
  const mission = missionOn(replanner, robotAt(0), placeCount);
  const planAt = (planner: MissionPlanner, step: number) =>
    finish(planner.plan({ robot: robotAt(step), facts: mission.startFacts }));
  const planner = new MissionPlanner(mission, costmap, parameters);
  const [firstMs, first] = time(() => planAt(planner, 0));
  const stepsMs: number[] = [];
  const afreshMs: number[] = [];
  let peakBytes = 0;

  for (let step = 1; step <= stepCount; step++) {
    const [ms, plan] = time(() => {
      for (const [x, y, width, height, value] of steps[step].patches) {
        replanner.applyPatch({ x, y, width, height, data: new Int8Array(width * height).fill(value) });
      }
      return planAt(planner, step);
    });
    stepsMs.push(ms);
    peakBytes = Math.max(peakBytes, planner.prices.fields.memoryBytes);
    if (step % CHECK_EVERY_STEPS !== 0) continue;
    // Afresh, the fastest way: one field, used for each place in turn, with no search for steps.
    const prices = new TravelPrices(mission, costmap, { ...parameters, mission_memory_mb: 0 }, () => false);
    afreshMs.push(time(() => finish(prices.beginRound(robotAt(step))))[0]);
    prices.dispose();
    const fresh = new MissionPlanner(mission, costmap, { ...parameters, mission_memory_mb: 0 });
    const { cost } = planAt(fresh, step);
    fresh.dispose();
    if (!(Math.abs(cost - plan.cost) <= 1e-6 * cost))
      throw new Error(`Step ${step} costs ${plan.cost}, but ${cost} afresh.`);
  }

  const ratio = mean(afreshMs) / mean(stepsMs);
  const isWithin = peakBytes <= parameters.mission_memory_mb * 2 ** 20;
  console.log(`${placeCount} places, a plan of ${first.steps.length} steps, ${stepCount} changes`);
  console.log(`  first plan ${firstMs.toFixed(0)} ms; every travel cost afresh ${mean(afreshMs).toFixed(0)} ms`);
  console.log(`  patch to new plan: mean ${mean(stepsMs).toFixed(1)} ms, worst ${Math.max(...stepsMs).toFixed(0)} ms`);
  console.log(
    `  ${ratio.toFixed(1)}x faster${placeCount === 10 ? ` (target 10x: ${ratio >= 10 ? "met" : "MISSED"})` : ""}`,
  );
  console.log(
    `  fields ${megabytes(peakBytes)} (budget ${parameters.mission_memory_mb} MB: ${isWithin ? "met" : "MISSED"})`,
  );
}

const journey = await loadJourney();
run(journey, 10, STEPS);
run(journey, 50, CHECK_EVERY_STEPS);
