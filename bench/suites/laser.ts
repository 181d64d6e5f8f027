// What a driving robot pays: from a scan to the path, and for a local field with each path. Option: --map FILE.
import { parseArgs } from "node:util";
import type { LocalField, Replanner } from "wayfront";
import { seededRandom } from "../../dist/common/random.js";
import { readGrid } from "../../dist/costmap/read-grid.js";
import { roundBody } from "../../dist/sim/body.js";
import { World } from "../../dist/sim/world.js";
import { chooseJourneys } from "../support/choose.js";
import { mean, printMachine, printTable, printTargets, type Target } from "../support/figures.js";
import type { Journey } from "../support/journey.js";
import { runPeers } from "../support/peers.js";
import { playByTurns } from "../support/play.js";

const ROUNDS = 7;
const BEAMS = 720;
const NOISE_METRES = 0.01;
const STEPS_PER_PERSON = 30;
const SCAN_SECONDS = 0.1;
const LASER = { angle_min: -Math.PI, angle_increment: (2 * Math.PI) / BEAMS, range_min: 0.1, range_max: 12 };

/** The same drive with no patches. A laser sees the walls, and people who cross the route. */
function withLaser({ name, map, goal, steps }: Journey): Journey {
  const random = seededRandom(3);
  const noise = (): number => 2 * NOISE_METRES * (random() + random() + random() - 1.5);
  const walks = steps
    .filter((_, step) => step > 0 && step % STEPS_PER_PERSON === 0 && step + STEPS_PER_PERSON < steps.length)
    .map(({ pose: from }) => {
      const angle = 2 * Math.PI * random();
      return { from, to: { x: from.x + 4 * Math.cos(angle), y: from.y + 4 * Math.sin(angle) }, metresPerSecond: 1 };
    });
  const start = { ...steps[0].pose, yaw: 0 };
  const { geometry } = readGrid(map, "map");
  const world = new World({ geometry, map: Int8Array.from(map.data), walks, unmapped: [], gone: [], start });
  const scanned = steps.slice(1).map(({ pose }) => {
    world.advance(SCAN_SECONDS, { ...pose, yaw: 0 }, roundBody(0.22));
    const ranges = Float32Array.from(
      { length: BEAMS },
      (_, beam) => world.castRay(pose, LASER.angle_min + beam * LASER.angle_increment, LASER.range_max) + noise(),
    );
    return { pose: { x: pose.x + noise(), y: pose.y + noise() }, patches: [], scan: { ...LASER, ranges } };
  });
  return { name: name.replace(/near$/, "laser"), kind: "near", map, goal, steps: [steps[0], ...scanned] };
}

let last: LocalField | undefined;
function alsoDo(replanner: Replanner): void {
  last = replanner.localField(last);
}

const { values: options } = parseArgs({ options: { map: { type: "string" } } });
const rows: (string | number)[][] = [];
const targets: Target[] = [];
for (const near of (await chooseJourneys(options.map)).filter(({ kind }) => kind === "near")) {
  const laser = withLaser(near);
  const astarMs = mean(runPeers(laser, [], true).astarMs.slice(1));
  for (const journey of [laser, near]) {
    const [plain, withField] = playByTurns(journey, [{}, { alsoDo }], ROUNDS);
    rows.push([
      journey.name,
      plain.stepsMs.length,
      plain.meanMs,
      plain.p99Ms,
      withField.meanMs,
      journey === laser ? astarMs : "",
    ]);
    if (journey === laser)
      targets.push([`${laser.name}: times faster than pyastar2d`, astarMs / plain.meanMs, "at least", 20]);
    targets.push([`${journey.name}: with a 3 m local field, in steps`, withField.meanMs / plain.meanMs, "at most", 3]);
  }
}

printMachine();
printTable(["Journey", "Steps that change", "Mean ms", "p99", "With the local field", "pyastar2d"], rows);
printTargets(targets);
