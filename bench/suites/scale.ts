// How the time grows with the map: whole grids, new maps, short trips on large maps, and ten times the cells.
import assert from "node:assert/strict";
import { type GridPatch, type OccupancyGrid, Replanner } from "wayfront";
import { median, printMachine, printTable, printTargets, timeMs } from "../support/figures.js";
import { generatedJourney, generatedMap } from "../support/generate.js";
import { JOURNEY_PARAMETERS, type Journey, recordedJourneys } from "../support/journey.js";
import { runPeers } from "../support/peers.js";
import { play, playRepeatedly } from "../support/play.js";

const NEAR_STEPS = 400;
const medianOf = (count: number, measure: (run: number) => number): number =>
  median(Array.from({ length: count }, (_, run) => measure(run)));

function newMapMs(map: OccupancyGrid): number {
  return medianOf(9, () => {
    const replanner = new Replanner(JOURNEY_PARAMETERS);
    globalThis.gc?.();
    return timeMs(() => replanner.setMap(map));
  });
}

/** Plays the steps that change the map on two planners: one gets patches, and the other the whole grid each time. */
function wholeGrids({ map, goal, steps }: Journey): { patchMs: number; wholeMs: number; copyMs: number } {
  const data = Int8Array.from(map.data);
  const write = ({ x, y, width, height, data: values }: GridPatch): void => {
    for (let row = y; row < y + height; row++)
      data.fill(values[0], row * map.info.width + x, row * map.info.width + x + width);
  };
  const [patched, whole] = [0, 1].map(() => {
    const replanner = new Replanner(JOURNEY_PARAMETERS);
    replanner.setMap(map);
    replanner.setGoal(goal);
    return replanner;
  });
  const target = new Int8Array(data.length);
  const times = { patchMs: [] as number[], wholeMs: [] as number[], copyMs: [] as number[] };
  for (const { pose, patches } of steps) {
    for (const patch of patches) {
      write(patch);
      patched.setPose(pose);
      whole.setPose(pose);
      times.patchMs.push(timeMs(() => patched.applyPatch(patch) && patched.replan()));
      times.wholeMs.push(timeMs(() => whole.setMap({ ...map, data }) && whole.replan()));
      times.copyMs.push(timeMs(() => target.set(data)));
      assert.equal(whole.replan().cost, patched.replan().cost);
    }
  }
  return { patchMs: median(times.patchMs), wholeMs: median(times.wholeMs), copyMs: median(times.copyMs) };
}

/** Each trip follows a long one, whose search it must clear away. */
function shortTripMs(side: number): number {
  const map = generatedMap(side);
  map.data.fill(0);
  const replanner = new Replanner(JOURNEY_PARAMETERS);
  replanner.setMap(map);
  replanner.setPose({ x: 8, y: 8 });
  const edge = side * map.info.resolution - 1;
  return medianOf(21, (run) => {
    replanner.setGoal({ x: edge, y: edge });
    replanner.replan();
    const goal = { x: 8 + 4 * Math.cos(run), y: 8 + 4 * Math.sin(run) };
    return timeMs(() => replanner.setGoal(goal) && assert.equal(replanner.replan().status, "found"));
  });
}

const small = generatedJourney("4 million cells", generatedMap(2000), "near", NEAR_STEPS);
const real = (await recordedJourneys()).find(({ map, kind }) => kind === "near" && map.data.length === 4e6) ?? small;
const fieldMs = median(runPeers({ ...real, steps: real.steps.slice(0, 3) }, [0, 1, 2], false).fieldMs);
play(small, "estar");
const readyMs = newMapMs(real.map);
const { patchMs, wholeMs, copyMs } = wholeGrids(real);
shortTripMs(400);
const [smallTripMs, largeTripMs] = [shortTripMs(400), shortTripMs(4000)];
const four = playRepeatedly(small, "estar");
const forty = playRepeatedly(generatedJourney("40 million cells", generatedMap(6325), "near", NEAR_STEPS), "estar");

printMachine();
printTable(
  ["Measure", "ms", "Against", "ms"],
  [
    [`A new map, inflated and ready (${real.name})`, readyMs, "One scikit-fmm field", fieldMs],
    ["A whole grid with one box changed, to the path", wholeMs, "The same change as a patch", patchMs],
    ["The difference", wholeMs - patchMs, "One plain copy of the grid", copyMs],
    ["A new goal 4 m away on 4000 × 4000", largeTripMs, "On 400 × 400", smallTripMs],
    ["First path on 40 million cells", forty.firstMs, "On 4 million", four.firstMs],
    ["Mean near step on 40 million cells", forty.meanMs, "On 4 million", four.meanMs],
  ],
);
printTargets([
  ["New map: times faster than scikit-fmm", fieldMs / readyMs, "at least", 10],
  ["Whole grid: plain copies more than a patch", (wholeMs - patchMs) / copyMs, "at most", 3],
  ["Short trip: large map over small", largeTripMs / smallTripMs, "at most", 2],
  ["Ten times the cells: first path", forty.firstMs / four.firstMs, "at most", 12],
  ["Ten times the cells: near step", forty.meanMs / four.meanMs, "at most", 4],
  ["40 million cells: bytes a cell", forty.bytesPerCell, "at most", 32],
]);
