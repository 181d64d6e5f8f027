// Repair against planning from scratch. Options: --map FILE (journeys generated on your map), --chart FILE.svg.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Replanner } from "wayfront";
import { findCollision } from "../../dist/replanner/collision.js";
import { type ChartGroup, drawChart } from "../support/chart.js";
import { chooseJourneys } from "../support/choose.js";
import { playCold } from "../support/cold.js";
import { mean, median, printMachine, printTable, printTargets, type Target, timeMs } from "../support/figures.js";
import { JOURNEY_PARAMETERS, type Journey } from "../support/journey.js";
import { runPeers } from "../support/peers.js";
import { type Planner, play, playRepeatedly } from "../support/play.js";

const NAMES = { estar: "E*", "dstar-lite": "D* Lite" };
const { values: options } = parseArgs({ options: { map: { type: "string" }, chart: { type: "string" } } });

function evenlySpread(count: number, { steps }: Journey): number[] {
  return Array.from({ length: count }, (_, i) => Math.floor((i * steps.length) / count));
}

function assertClose(actual: number, expected: number, what: string): void {
  assert(Math.abs(actual - expected) <= 1e-6 * expected, `${what}: ${actual} against ${expected}`);
}

/** An untimed play checks every answer and warms the compiler. The timed plays must then repeat those answers. */
function measure(journey: Journey, planner: Planner, fieldValues: ReadonlyMap<number, number>) {
  const freshSteps = evenlySpread(12, journey);
  const freshMs: number[] = [];
  const answers: number[][] = [];
  const fresh = new Replanner({ ...JOURNEY_PARAMETERS, planner });
  fresh.setMap(journey.map);
  play(journey, planner, ({ costmap, route }, result, step) => {
    const where = `${journey.name}, ${planner}, step ${step}`;
    const { pose, patches } = journey.steps[step];
    assert.equal(result.status, "found", where);
    assert.equal(findCollision(costmap, result.path, false), undefined, `${where}: the path is blocked`);
    answers.push([result.cost, result.length]);
    for (const patch of patches) fresh.applyPatch(patch);
    if (freshSteps.includes(step)) {
      // A goal in another cell makes it forget its search, but keep its memory and its inflated costmap.
      fresh.setGoal(pose);
      fresh.setPose(pose);
      fresh.replan();
      fresh.setGoal(journey.goal);
      freshMs.push(timeMs(() => assertClose(result.cost, fresh.replan().cost, `${where}, afresh`)));
    }
    const peerValue = fieldValues.get(step);
    if (planner !== "estar" || peerValue === undefined) return;
    const { geometry } = costmap;
    const ours = route.costToGoal(geometry.centreOf(geometry.cellAt(pose)));
    assertClose(ours, peerValue * geometry.metresPerCell, `${where}, scikit-fmm`);
  });
  const played = playRepeatedly(
    journey,
    planner,
    (_, { cost, length }, step) => {
      assertClose(
        cost + length,
        answers[step][0] + answers[step][1],
        `${journey.name}, ${planner}, step ${step} again`,
      );
    },
    planner === "estar" ? 5 : 3,
  );
  return { ...played, freshMs: mean(freshMs) };
}

/** The cost from every cell, which is what scikit-fmm gives. */
function wholeFieldMs({ map, goal }: Journey): number {
  const timesMs = [1, 2, 3].map(() => {
    const replanner = new Replanner(JOURNEY_PARAMETERS);
    replanner.setMap(map);
    replanner.setGoal(goal);
    return timeMs(() => replanner.route.settleField());
  });
  return median(timesMs);
}

const rows: (string | number)[][] = [];
const peerRows: (string | number)[][] = [];
const targets: Target[] = [];
const chart: ChartGroup[] = [];
for (const journey of await chooseJourneys(options.map)) {
  const { name, kind } = journey;
  console.error(`Playing ${name}: ${journey.steps.length - 1} steps.`);
  const fieldSteps = evenlySpread(2, journey);
  const peers = runPeers(journey, fieldSteps, true);
  const fieldValues = new Map(fieldSteps.map((step, i) => [step, peers.fieldValues[i]]));
  const [astarMs, fieldMs] = [mean(peers.astarMs.slice(1)), median(peers.fieldMs)];
  const [estar, dstar] = (["estar", "dstar-lite"] as const).map((planner) => {
    const ours = measure(journey, planner, fieldValues);
    const times = [ours.firstMs, ours.freshMs, ours.meanMs, ours.medianMs, ours.p99Ms, ours.worstMs];
    rows.push([name, NAMES[planner], ...times, ours.firstExpansions, ours.meanExpansions, ours.bytesPerCell]);
    return ours;
  });
  if (kind === "near") {
    targets.push([`${name}: mean step, times faster than pyastar2d`, astarMs / estar.meanMs, "at least", 25]);
    targets.push([`${name}: D* Lite's, times faster than pyastar2d`, astarMs / dstar.meanMs, "at least", 10]);
  }
  const [cold, wholeMs] = [playCold(journey), wholeFieldMs(journey)];
  peerRows.push([
    name,
    estar.firstMs,
    cold.firstMs,
    peers.astarMs[0],
    estar.meanMs,
    cold.meanMs,
    astarMs,
    wholeMs,
    fieldMs,
  ]);
  targets.push([`${name}: worst step over first path`, estar.worstMs / estar.firstMs, "at most", 1.5]);
  const bars = [
    { label: "Wayfront E*, repair", ms: estar.meanMs, isOurs: true },
    { label: "Wayfront D* Lite, repair", ms: dstar.meanMs, isOurs: true },
    { label: "Wayfront E*, afresh", ms: estar.freshMs, isOurs: true },
    { label: "pyastar2d (C++ A*)", ms: astarMs, isOurs: false },
  ];
  if (chart.length < 4) chart.push({ title: name, bars });
}

printMachine();
const times = ["First ms", "Afresh, mean", "Step: mean", "Median", "p99", "Worst"];
printTable(["Journey", "Planner", ...times, "Expansions: first", "Step", "Bytes a cell"], rows);
const against = ["First path", "Cold", "pyastar2d", "Step", "Cold", "pyastar2d", "Whole field", "scikit-fmm"];
printTable(["E* and its peers, ms", ...against], peerRows);
printTargets(targets);
console.log("Every path was clear, and every cost compared matched a fresh search and scikit-fmm to 1e-6.");
if (options.chart)
  writeFileSync(options.chart, drawChart("Mean time from a map change to a path (logarithmic)", chart));
