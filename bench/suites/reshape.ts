// Maps that change their size or origin, against a new planner for each map. Option: --map FILE.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { type OccupancyGrid, type Point, Replanner } from "wayfront";
import { parseScan } from "../../dist/recordings/carmen/lines.js";
import { chooseJourneys } from "../support/choose.js";
import { mean, median, printMachine, printTable, printTargets, type Target } from "../support/figures.js";
import { windowOf } from "../support/generate.js";
import { DATA_FOLDER, type Journey } from "../support/journey.js";

interface Frame {
  readonly map: OccupancyGrid;
  readonly pose: Point;
  readonly goal: Point;
}

const WINDOW_METRES = 40;
const MAX_FRAMES = 60;
const SLAM = { metresPerCell: 0.05, maxRangeMetres: 20, scansPerMap: 15, leastPasses: 2, occupiedShare: 0.1 };

function cellOf({ info }: OccupancyGrid, point: Point): number[] {
  return (["x", "y"] as const).map((axis) => Math.floor((point[axis] - info.origin.position[axis]) / info.resolution));
}

/** A short trip in the middle of a map, of which more comes on every side. It starts 8 m clear of the route. */
function growing({ map, steps }: Journey): Frame[] {
  const trip = steps.slice(Math.floor(0.4 * steps.length), Math.floor(0.6 * steps.length)).map(({ pose }) => pose);
  const cells = trip.map((pose) => cellOf(map, pose));
  return Array.from({ length: 12 }, (_, frame) => {
    const margin = Math.round((8 + 1.3 * frame) / map.info.resolution);
    const [left, bottom] = [0, 1].map((axis) => Math.min(...cells.map((cell) => cell[axis])) - margin);
    const [right, top] = [0, 1].map((axis) => Math.max(...cells.map((cell) => cell[axis])) + margin);
    return { map: windowOf(map, left, bottom, right - left, top - bottom), pose: trip[0], goal: trip[trip.length - 1] };
  });
}

/** A window centred on the robot, as Nav2's. The goal is on the route, up to 18 m ahead. */
function rolling({ map, steps }: Journey): Frame[] {
  const side = Math.round(WINDOW_METRES / map.info.resolution);
  return steps.slice(0, MAX_FRAMES).map(({ pose }) => {
    const [column, row] = cellOf(map, pose).map((cell) => cell - (side >> 1));
    return { map: windowOf(map, column, row, side, side), pose, goal: steps[Math.min(steps.length - 1, 90)].pose };
  });
}

/** As slam_toolbox does: each map is drawn anew from all the scans so far, in the box that just holds them. */
function redrawn(log: string): Frame[] {
  const lines = gunzipSync(readFileSync(log)).toString().split("\n");
  const scans = lines
    .filter((line) => line.startsWith("FLASER"))
    .slice(0, MAX_FRAMES * SLAM.scansPerMap)
    .map(parseScan)
    .map(({ laser, ranges }) => {
      const ends = ranges.map(Number).flatMap((range, beam) => {
        const angle = laser.yaw + Math.PI * (beam / ranges.length - 0.5);
        return range < SLAM.maxRangeMetres
          ? [{ x: laser.x + range * Math.cos(angle), y: laser.y + range * Math.sin(angle) }]
          : [];
      });
      return { laser, ends };
    });
  return Array.from({ length: Math.floor(scans.length / SLAM.scansPerMap) }, (_, frame) => {
    const soFar = scans.slice(0, (frame + 1) * SLAM.scansPerMap);
    return { map: drawMap(soFar), pose: soFar[soFar.length - 1].laser, goal: scans[0].laser };
  });
}

function drawMap(scans: readonly { laser: Point; ends: Point[] }[]): OccupancyGrid {
  const points = scans.flatMap(({ laser, ends }) => [laser, ...ends]);
  const [x, y] = (["x", "y"] as const).map((axis) =>
    points.reduce((least, point) => Math.min(least, point[axis]), Infinity),
  );
  const cells = (metres: number): number => Math.floor(metres / SLAM.metresPerCell);
  const width = 1 + points.reduce((most, point) => Math.max(most, cells(point.x - x)), 0);
  const height = 1 + points.reduce((most, point) => Math.max(most, cells(point.y - y)), 0);
  const [passes, hits] = [new Uint32Array(width * height), new Uint32Array(width * height)];
  for (const { laser, ends } of scans) {
    const [column, row] = [cells(laser.x - x), cells(laser.y - y)];
    for (const end of ends) {
      const [right, up] = [cells(end.x - x) - column, cells(end.y - y) - row];
      const length = Math.max(1, Math.abs(right), Math.abs(up));
      for (let step = 0; step <= length; step++) {
        passes[((row + 0.5 + (up * step) / length) | 0) * width + ((column + 0.5 + (right * step) / length) | 0)]++;
      }
      hits[(row + up) * width + column + right]++;
    }
  }
  const data = new Int8Array(width * height).map((_, cell) =>
    passes[cell] <= SLAM.leastPasses ? -1 : hits[cell] > SLAM.occupiedShare * passes[cell] ? 100 : 0,
  );
  return { info: { width, height, resolution: SLAM.metresPerCell, origin: { position: { x, y } } }, data };
}

/** Each map until its path, for one planner that is kept and for a new one. Their costs must agree. */
function compare(frames: readonly Frame[]) {
  const kept = new Replanner();
  const steps = frames.map(({ map, pose, goal }) => {
    const [ours, fresh] = [kept, new Replanner()].map((replanner) => {
      const startMs = performance.now();
      replanner.setMap(map);
      replanner.setPose(pose);
      replanner.setGoal(goal);
      const { cost, expansions } = replanner.replan();
      return { ms: performance.now() - startMs, cost, expansions };
    });
    assert(
      ours.cost === fresh.cost || Math.abs(ours.cost - fresh.cost) <= 1e-6 * fresh.cost,
      `${ours.cost} against ${fresh.cost}`,
    );
    return [ours.ms, fresh.ms, ours.expansions, fresh.expansions];
  });
  return steps[0].map((_, column) => mean(steps.slice(1).map((step) => step[column])));
}

const { values: options } = parseArgs({ options: { map: { type: "string" } } });
const journeys = (await chooseJourneys(options.map)).filter(({ kind }) => kind === "near");
const log = join(DATA_FOLDER, "carmen/intel-corrected.log.gz");
const cases: [name: string, frames: () => Frame[]][] = [];
for (const make of [growing, rolling]) {
  for (const journey of journeys) cases.push([journey.name.replace(/near$/, make.name), () => make(journey)]);
}
if (existsSync(log)) cases.push(["intel-redrawn", () => redrawn(log)]);

const rows: (string | number)[][] = [];
const targets: Target[] = [];
for (const [name, make] of cases) {
  const frames = make();
  const runs = [0, 1, 2, 3].map(() => compare(frames)).slice(1);
  const [keptMs, freshMs, keptWork, freshWork] = runs[0].map((_, column) => median(runs.map((run) => run[column])));
  rows.push([name, keptMs, freshMs, keptWork, freshWork]);
  if (name.endsWith("growing"))
    targets.push([`${name}: share of a fresh search's expansions`, keptWork / freshWork, "at most", 0.1]);
  else targets.push([`${name}: times faster than afresh`, freshMs / keptMs, "at least", 1]);
}

printMachine();
printTable(["From a map to the path", "Kept, ms", "Afresh", "Expansions: kept", "Afresh"], rows);
printTargets(targets);
console.log("Every cost matched a fresh planner's to 1e-6.");
