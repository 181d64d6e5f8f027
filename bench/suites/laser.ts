// What a driving robot pays: from a scan to the path, and for a local field with each path. Option: --map FILE.
import { parseArgs } from "node:util";
import type { LocalField, Replanner } from "wayfront";
import { seededRandom } from "../../dist/common/random.js";
import { readGrid } from "../../dist/costmap/read-grid.js";
import { roundBody } from "../../dist/sim/body.js";
import { World } from "../../dist/sim/world.js";
import { chooseJourneys } from "../support/choose.js";
import { mean, median, printMachine, printTable, printTargets, type Target } from "../support/figures.js";
import type { Journey } from "../support/journey.js";
import { runPeers } from "../support/peers.js";
import { playByTurns } from "../support/play.js";

const ROUNDS = 15;
/** The peer and we take turns, so that a drift in the machine's speed touches both alike. */
const PEER_TURNS = 5;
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

/** The median of each over the turns, and of their ratio. */
function againstAstar(journey: Journey): number[] {
  const turns = Array.from({ length: PEER_TURNS }, () => {
    const astarMs = mean(runPeers(journey, [], true).astarMs.slice(1));
    const [{ meanMs, p99Ms }] = playByTurns(journey, [{}], 3);
    return [meanMs, p99Ms, astarMs, astarMs / meanMs];
  });
  return turns[0].map((_, figure) => median(turns.map((turn) => turn[figure])));
}

/** A step with the local field, in steps without it. */
function priceOfField(journey: Journey): number {
  const [plain, withField] = playByTurns(journey, [{}, { alsoDo }], ROUNDS);
  return withField.meanMs / plain.meanMs;
}

const { values: options } = parseArgs({ options: { map: { type: "string" } } });
const rows: (string | number)[][] = [];
const targets: Target[] = [];
for (const near of (await chooseJourneys(options.map)).filter(({ kind }) => kind === "near")) {
  const laser = withLaser(near);
  const [meanMs, p99Ms, astarMs, timesFaster] = againstAstar(laser);
  rows.push([laser.name, meanMs, p99Ms, astarMs]);
  targets.push([`${laser.name}: times faster than pyastar2d`, timesFaster, "at least", 20]);
  for (const journey of [laser, near]) {
    targets.push([`${journey.name}: with a 3 m local field, in steps`, priceOfField(journey), "at most", 3]);
  }
}

printMachine();
printTable(["Journey", "Scan to path: mean ms", "p99", "pyastar2d"], rows);
printTargets(targets);
