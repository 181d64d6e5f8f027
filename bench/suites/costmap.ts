// The costmap's share of a replanning step, on generated floors of 0.03 m cells with the default radii.
// `npm run bench -- costmap FOLDER` also times scans against the built checkout in that folder.

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { seededRandom } from "../../dist/common/random.js";
import { Costmap } from "../../dist/costmap/costmap.js";
import { resolveParameters } from "../../dist/parameters/schema.js";
import { settingsOf, unlistedSource } from "../../src/parameters/settings.js";

import { median, printMachine, printTable, printTargets, type Target, timeMs } from "../support/figures.js";

const PARAMETERS = resolveParameters();
const METRES_PER_CELL = 0.03;
const BOX_CELLS = 20;
const BEAMS = 720;
/** A centimetre apart. */
const SCANS = 1000;
const CAMERA = { width: 640, height: 480, focalPixels: 385, heightMetres: 0.5, maxMetres: 8 };

/** Rows of shelves, with aisles 3 m wide. */
function warehouse(side: number) {
  const data = new Int8Array(side * side);
  for (let row = 0; row < side; row++) {
    for (let column = 100; row % 130 >= 100 && column < side; column += 400) {
      data.fill(100, row * side + column, row * side + Math.min(side, column + 300));
    }
  }
  return {
    info: { width: side, height: side, resolution: METRES_PER_CELL, origin: { position: { x: 0, y: 0 } } },
    data,
  };
}

/** Floor, two walls and a crate, in a camera's optical frame. Noise grows with depth, and some pixels are NaN. */
function depthImage(crateMetres: number, random: () => number) {
  const { width, height, focalPixels, heightMetres, maxMetres } = CAMERA;
  const points = new Float32Array(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const right = ((pixel % width) - width / 2) / focalPixels;
    const down = (Math.floor(pixel / width) - height / 2) / focalPixels;
    const isCrate = Math.abs(right * crateMetres) < 0.4 && down * crateMetres > heightMetres - 0.8;
    const exact = Math.min(
      1.2 / Math.abs(right),
      down > 0 ? heightMetres / down : Infinity,
      isCrate ? crateMetres : Infinity,
    );
    const depth = exact < maxMetres && random() > 0.03 ? exact + 0.005 * exact ** 2 * (random() - 0.5) : NaN;
    points.set([right * depth, down * depth, depth], 4 * pixel);
  }
  const fields = ["x", "y", "z"].map((name, axis) => ({ name, offset: 4 * axis, datatype: 7 }));
  const layout = { is_bigendian: false, point_step: 16, row_step: 16 * width };
  return { width, height, fields, ...layout, data: new Uint8Array(points.buffer) };
}

const medianMs = (runs: number, step: (run: number) => void): number =>
  median(Array.from({ length: runs }, (_, run) => timeMs(() => step(run))));

/** A laser drives along an aisle that is narrower than the map says, with 2 cm of noise. */
function driveOf(costmap: Costmap): (run: number) => void {
  const random = seededRandom(1);
  const { options } = settingsOf(PARAMETERS).sources[0];
  const angle_increment = (2 * Math.PI) / BEAMS;
  const rangeOf = (beam: number) => 1.2 / Math.abs(Math.sin(beam * angle_increment)) + 0.02 * random();
  const scans = Array.from({ length: 50 }, () => new Float32Array(BEAMS).map((_, beam) => rangeOf(beam)));
  return (run) => {
    const sensor = { translation: { x: 4 + run / 100, y: 5.4, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };
    const scan = { angle_min: 0, angle_increment, range_min: 0.1, range_max: 30, ranges: scans[run % scans.length] };
    costmap.applyScan(scan, sensor, options);
    costmap.update();
  };
}

/** The two take turns, scan by scan, so that whatever else the machine does slows both alike. */
async function scanAgainst(folder: string): Promise<Target> {
  const other = await import(pathToFileURL(resolve(folder, "dist/costmap/costmap.js")).href);
  const drives = [Costmap, other.Costmap as typeof Costmap].map((Version) => {
    const costmap = new Version(settingsOf(PARAMETERS).costmap);
    costmap.setMap(warehouse(2000));
    costmap.update();
    return driveOf(costmap);
  });
  const times = Array.from({ length: 4 * SCANS }, (_, run) => drives.map((scan) => timeMs(() => scan(run))));
  const [ours, theirs] = drives.map((_, index) => median(times.map((pair) => pair[index])));
  return [`A scan, over one in ${folder}`, ours / theirs, "at most", 1.5];
}

function measure(side: number, builds: number) {
  const grid = warehouse(side);
  let costmap = new Costmap(settingsOf(PARAMETERS).costmap);
  const newMapMs = medianMs(builds, () => {
    costmap = new Costmap(settingsOf(PARAMETERS).costmap);
    costmap.setMap(grid);
    costmap.update();
  });
  const bytesPerCell = costmap.memoryBytes / side ** 2;

  // Each box appears in an aisle, and then vanishes.
  const values = [100, 0].map((value) => new Int8Array(BOX_CELLS ** 2).fill(value));
  const boxMs = medianMs(4000, (run) => {
    const [x, y] = [40 + ((37 * (run >> 1)) % (side - 100)), 40 + 130 * ((run >> 1) % 10)];
    costmap.applyPatch({ x, y, width: BOX_CELLS, height: BOX_CELLS, data: values[run % 2] });
    costmap.update();
  });

  const wholeGridMs = medianMs(10 * builds, (run) => {
    for (let row = 40; row < 40 + BOX_CELLS; row++)
      grid.data.set(values[run % 2].subarray(0, BOX_CELLS), row * side + 40);
    costmap.setMap(grid);
    costmap.update();
  });
  const copy = grid.data.slice();
  const limitMs = boxMs + 3 * medianMs(10 * builds, () => copy.set(grid.data));

  const random = seededRandom(1);
  const scan = driveOf(costmap);
  const sensedKilobytes = () => (costmap.memoryBytes - (bytesPerCell + 1) * side ** 2) / 1000;
  const scanMs = medianMs(SCANS, scan);
  const firstKilobytes = sensedKilobytes();
  for (let run = SCANS; run < 4 * SCANS; run++) scan(run);
  const lastKilobytes = sensedKilobytes();

  // A camera drives up the same aisle towards a crate.
  const clouds = Array.from({ length: 10 }, (_, frame) => depthImage(2.4 - frame / 50, random));
  const { options: camera } = unlistedSource(PARAMETERS, true);
  const cloudMs = medianMs(100, (run) => {
    const frame = run % clouds.length;
    const translation = { x: 52 + frame / 50, y: 5.4, z: CAMERA.heightMetres };
    costmap.applyCloud(clouds[frame], { translation, rotation: { x: -0.5, y: 0.5, z: -0.5, w: 0.5 } }, camera);
    costmap.update();
  });

  return { newMapMs, boxMs, wholeGridMs, limitMs, scanMs, cloudMs, bytesPerCell, firstKilobytes, lastKilobytes };
}

printMachine();
// First, while neither version has run.
const comparison = process.argv[2] ? [await scanAgainst(process.argv[2])] : [];
const [usual, huge] = [measure(2000, 9), measure(10_000, 3)];
printTable(
  ["Median", "4 million cells", "100 million"],
  [
    ["A new map, inflated (ms)", usual.newMapMs, huge.newMapMs],
    ["A 20 × 20 box, as a patch (µs)", 1000 * usual.boxMs, 1000 * huge.boxMs],
    ["That box, in a whole grid (µs)", 1000 * usual.wholeGridMs, 1000 * huge.wholeGridMs],
    [`A scan of ${BEAMS} beams (µs)`, 1000 * usual.scanMs, 1000 * huge.scanMs],
    [`A cloud of ${CAMERA.width} × ${CAMERA.height} points (ms)`, usual.cloudMs, huge.cloudMs],
    ["Bytes a cell, before scans", usual.bytesPerCell, huge.bytesPerCell],
    ["What 10 m of aisle adds, past a byte a cell (kB)", usual.firstKilobytes, huge.firstKilobytes],
    ["And 40 m (kB)", usual.lastKilobytes, huge.lastKilobytes],
  ],
);
printTargets([
  ["The whole grid, over the patch and three copies", usual.wholeGridMs / usual.limitMs, "at most", 1],
  ["A cloud, against a frame at 30 Hz (ms)", usual.cloudMs, "at most", 33],
  ["Memory for marks, on 25 times the cells", huge.lastKilobytes / usual.lastKilobytes, "at most", 1.1],
  ...comparison,
]);
