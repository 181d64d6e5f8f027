// Re-pricing a mission of ten places after each change near the robot, against solving every travel cost afresh.

import { type Point, Replanner } from "wayfront";
import { seededRandom } from "../../dist/common/random.js";
import { finish } from "../../dist/mission/job.js";
import { MissionPlanner } from "../../dist/mission/mission-planner.js";
import { missionSchema } from "../../dist/mission/schema.js";
import { TravelPrices } from "../../dist/mission/travel-prices.js";
import { SearchPool } from "../../dist/replanner/search-pool.js";
import { mean, printMachine, printTable, printTargets, timeMs } from "../support/figures.js";
import { generatedJourney, generatedMap } from "../support/generate.js";
import { JOURNEY_PARAMETERS, type Journey, recordedJourneys } from "../support/journey.js";

const CHANGES = 60;
const CHECK_EVERY = 15;

/** Places on open floor that the robot can reach. One is a dock, one a charger, and the rest shelves with four items. */
function missionOn(replanner: Replanner, robot: Point, placeCount: number) {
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

function run({ map, steps }: Journey, placeCount: number, changeCount: number, earlierChanges = 0) {
  const replanner = new Replanner({ ...JOURNEY_PARAMETERS, switch_margin: 0 });
  replanner.setMap(map);
  const { costmap, parameters } = replanner;
  const oneField = new SearchPool(costmap, { searchMemoryBytes: 0, spareSearches: 0 });
  const mission = missionOn(replanner, steps[0].pose, placeCount);
  const changes = steps.filter((step) => step.patches.length > 0);
  for (const patch of changes.splice(0, earlierChanges).flatMap((step) => step.patches)) replanner.applyPatch(patch);
  const costAt = (planner: MissionPlanner, robot: Point): number =>
    finish(planner.plan({ robot, facts: mission.startFacts })).cost;
  const planner = new MissionPlanner(mission, replanner.pool, parameters);
  const firstMs = timeMs(() => costAt(planner, steps[0].pose));
  const stepsMs: number[] = [];
  const afreshMs: number[] = [];
  let fieldsMb = 0;

  for (const { pose, patches } of changes.slice(0, changeCount)) {
    let cost = NaN;
    const ms = timeMs(() => {
      for (const patch of patches) replanner.applyPatch(patch);
      cost = costAt(planner, pose);
    });
    fieldsMb = Math.max(fieldsMb, replanner.pool.memoryBytes / 2 ** 20);
    if (stepsMs.push(ms) % CHECK_EVERY !== 0) continue;
    // Afresh, the fastest way: one field, used for each place in turn, and no search for steps.
    const prices = new TravelPrices(mission, oneField, parameters, () => false);
    afreshMs.push(timeMs(() => finish(prices.beginRound(pose))));
    prices.dispose();
    const fresh = new MissionPlanner(mission, oneField, parameters);
    const freshCost = costAt(fresh, pose);
    fresh.dispose();
    if (!(Math.abs(freshCost - cost) <= 1e-6 * cost)) throw new Error(`A plan costs ${cost}, but ${freshCost} afresh.`);
  }
  const row = [
    earlierChanges > 0 ? `${placeCount}, begun amid boxes` : placeCount,
    stepsMs.length,
    firstMs,
    mean(afreshMs),
    mean(stepsMs),
    Math.max(...stepsMs),
    fieldsMb,
  ];
  return { row, speedUp: mean(afreshMs) / mean(stepsMs), fieldsMb, budgetMb: parameters.mission_memory_mb };
}

const journey =
  (await recordedJourneys()).find(({ name }) => name === "warehouse-near") ??
  generatedJourney("generated", generatedMap(1300), "near");
const [few, cluttered, many] = [
  run(journey, 10, CHANGES),
  run(journey, 10, CHANGES, 10),
  run(journey, 50, CHECK_EVERY),
];
printMachine();
printTable(
  [
    `Places on ${journey.name}`,
    "Changes",
    "First plan, ms",
    "All costs afresh, ms",
    "Patch to plan, mean ms",
    "Worst, ms",
    "Fields, MB",
  ],
  [few.row, cluttered.row, many.row],
);
printTargets([
  ["10 places: times faster than every travel cost afresh", few.speedUp, "at least", 10],
  ["The same, begun amid boxes that then vanish", cluttered.speedUp, "at least", 10],
  ["50 places: MB of fields", many.fieldsMb, "at most", many.budgetMb],
]);
