import type { Work } from "../common/work.js";
import { LETHAL_COST } from "../costmap/costs.js";
import { FULL_TURN, wrapAngle } from "../geometry/headings.js";
import type { Pose } from "../geometry/types.js";
import { PriorityQueue } from "../search/priority-queue.js";
import { BlockedCells } from "./blocked-cells.js";
import type { Floor } from "./floor.js";
import { CELLS_PER_TRY } from "./meeting.js";
import { type Step, totalCost } from "./steps.js";
import { CENTRES_ONLY, Sweep, TOUCHING } from "./sweep.js";

const MAX_POSES = 20_000;
const MAX_EXITS = 32;

/**
 * For a robot that is not on open floor: the strictest test that its pose passes, if any. It may
 * overlap the edge of a cell, as happens beside a wall, and it may stand in a keepout zone.
 */
export function leavingTest(floor: Floor, start: Pose, isObstacle: (cell: number) => boolean): Sweep | undefined {
  const { costmap, vehicle, forbids, sweep } = floor;
  if (sweep.fits(start)) return sweep;
  const grazing = new Sweep(vehicle, sweep.cells, CENTRES_ONLY);
  if (grazing.fits(start)) return grazing;
  const { metas } = costmap;
  const withoutZones = new BlockedCells(costmap, (cell) =>
    metas[cell] === LETHAL_COST ? isObstacle(cell) : forbids[metas[cell]] === 1,
  );
  return [TOUCHING, CENTRES_ONLY]
    .map((padding) => new Sweep(vehicle, withoutZones, padding))
    .find((test) => test.fits(start));
}

/** The shortest ways from such a pose to where the footprint is clear of everything. */
export function* waysOut(
  floor: Floor,
  start: Pose,
  test: Sweep,
  budget: { readonly work: Work },
): Generator<void, Step[][]> {
  const { vehicle } = floor;
  const ways: Step[][] = [[]];
  const exits: Step[][] = [];
  const seen = new Set<string>();
  const queue = new PriorityQueue();
  queue.set(0, 0);
  let limit = Infinity;
  while (queue.topKey < limit && ways.length < MAX_POSES && exits.length < MAX_EXITS) {
    if (budget.work.mustStop()) yield;
    budget.work.expansions += vehicle.moves.length * CELLS_PER_TRY;
    const cost = queue.topKey;
    const way = ways[queue.pop()];
    const from = way.at(-1)?.to ?? start;
    if (floor.isOpenAt(from)) {
      exits.push(way);
      limit = Math.min(limit, 2 * cost + 8 * vehicle.swerve);
      continue;
    }
    // Beside a wall, only a slight turn keeps the tail off it.
    const gentle =
      way.length < 2
        ? vehicle.moves.flatMap(({ distance, turn }) =>
            turn === 0 ? [] : [4, 16].map((n) => ({ distance, turn: turn / n })),
          )
        : [];
    for (const move of [...vehicle.moves, ...gentle]) {
      const steps = floor.lay(from, [move], Infinity, test);
      if (steps === undefined) continue;
      const { x, y, yaw } = steps[steps.length - 1].to;
      // Fine bins for the first moves, off a wall, and then coarse ones, across a wide zone.
      const fineness = way.length < 4 ? 16 : 0.5;
      const heading = (wrapAngle(yaw) / FULL_TURN) * vehicle.headings * fineness;
      const bin = [x / vehicle.stride, y / vehicle.stride, heading].map(Math.round).join();
      if (seen.has(bin)) continue;
      seen.add(bin);
      const longer = [...way, ...steps];
      queue.set(ways.push(longer) - 1, totalCost(vehicle, longer));
    }
  }
  return exits;
}
