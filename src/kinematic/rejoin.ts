import { wrapAngle } from "../geometry/headings.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Pose } from "../geometry/types.js";
import { curvesBetween } from "./curves.js";
import type { Floor } from "./floor.js";
import { advance, type Gear, gearChanges, type Move } from "./moves.js";
import { distanceAlong, gearBefore, gearFrom, inherit, poseAt, type Step, totalCost } from "./steps.js";

/** In cells. A robot this near to its path is on it. */
const ON_PATH = 1e-4;
/** How far along the path to aim, in swerves. */
const AIMS = [1, 1.5, 2, 3, 4, 6, 9, 14];
/** A way back may turn this much more than the stretch that it replaces, in radians. A loop turns far more. */
const EXTRA_TURN = 2;
/** Within this many swerves of its end, a path may be left to end a little off. */
const ARRIVAL_SWERVES = 6;
/**
 * From just outside a tight last bend, the exact way first swings outwards and is this many swerves longer. A controller
 * that rounds off the swing ends further out each time, and circles the goal for ever.
 */
const WIDE_SWERVES = 0.25;
/** A robot further than this many swerves from its path has left it. */
const ASTRAY_SWERVES = 3;

/** How far from its end a path may stop. */
interface Arrival {
  readonly cells: number;
  readonly radians: number;
}

/**
 * Drops what the robot has driven of a path, and leads it back to the rest. If no simple way back is clear, the steps
 * are not joined to the robot. `offPath` is how far it was from them, in cells.
 */
export function follow(
  floor: Floor,
  path: { readonly steps: readonly Step[]; readonly end: Pose },
  robot: Pose,
  within: Arrival,
): { steps: Step[]; isJoined: boolean; offPath: number } {
  const { steps, offPath } = remainder(floor, path.steps, robot);
  if (offPath <= ON_PATH) return { steps, isJoined: true, offPath: 0 };
  const { swerve } = floor.vehicle;
  if (steps.length > 0 && offPath > ASTRAY_SWERVES * swerve) return { steps, isJoined: false, offPath };
  const back = rejoin(floor, steps, robot);
  let joined = back && [...back.lead, ...steps.slice(back.next)];
  const swingsWide = joined === undefined || distanceAlong(joined) > distanceAlong(steps) + WIDE_SWERVES * swerve;
  if (swingsWide && distanceAlong(steps) <= ARRIVAL_SWERVES * swerve && floor.sweep.fits(robot))
    joined = arriveNear(floor, steps, robot, path.end, within) ?? joined;
  if (joined !== undefined) inherit(steps, joined);
  return { steps: joined ?? steps, isJoined: joined !== undefined, offPath };
}

/** What is left of a path, from its pose nearest to the robot's, and how far the robot is from that. */
export function remainder(floor: Floor, steps: readonly Step[], robot: Pose): { steps: Step[]; offPath: number } {
  const { swerve, stride } = floor.vehicle;
  let nearest = { index: 0, share: 0, offPath: Infinity };
  // Where a path doubles back, the later stretch must be clearly the nearer.
  let handicap = 1;
  let best = Infinity;
  for (let index = 0; index < steps.length && best > ON_PATH; index++) {
    const step = steps[index];
    if (index > 0 && step.distance * steps[index - 1].distance < 0) handicap *= 1.2;
    if (distanceBetween(step.from, robot) - 2 * Math.max(stride, Math.abs(step.distance)) > best) continue;
    const share = Math.min(1, Math.max(0, shareNearest(step, robot)));
    const pose = advance(step.from, step, share);
    const offPath = distanceBetween(pose, robot) + (swerve / 2) * Math.abs(wrapAngle(pose.yaw - robot.yaw));
    if (offPath * handicap >= best) continue;
    best = offPath * handicap;
    nearest = { index, share, offPath };
  }
  const { index, share, offPath } = nearest;
  if (share < 1e-9) return { steps: steps.slice(index), offPath };
  const step = steps[index];
  const left = 1 - share;
  const rest: Step = {
    from: advance(step.from, step, share),
    to: step.to,
    distance: step.distance * left,
    turn: step.turn * left,
    cost: step.cost * left,
    plannedCost: step.plannedCost * left,
    excess: step.excess * left,
    detour: step.detour * left,
    leaving: step.leaving,
    poses: undefined,
  };
  return { steps: left < 1e-9 ? steps.slice(index + 1) : [rest, ...steps.slice(index + 1)], offPath };
}

function shareNearest({ from, distance, turn }: Step, robot: Pose): number {
  if (distance === 0) return wrapAngle(robot.yaw - from.yaw) / turn;
  const ahead = Math.cos(from.yaw) * (robot.x - from.x) + Math.sin(from.yaw) * (robot.y - from.y);
  const aside = Math.cos(from.yaw) * (robot.y - from.y) - Math.sin(from.yaw) * (robot.x - from.x);
  const curvature = turn / distance;
  return Math.abs(turn) < 1e-9 ? ahead / distance : Math.atan2(ahead * curvature, 1 - aside * curvature) / turn;
}

/**
 * A way from the robot back onto its path, with no loop and no new change of gear, and the step that it goes on with.
 * If a change of gear comes too soon for that, the robot drives on beside the path, and rejoins it after the change.
 */
function rejoin(floor: Floor, steps: readonly Step[], robot: Pose): { lead: Step[]; next: number } | undefined {
  let beside: Step[] | undefined = [];
  for (let first = 0; beside !== undefined && first < steps.length; ) {
    const found = curveOnto(
      floor,
      steps,
      first,
      beside.at(-1)?.to ?? robot,
      gearBefore(steps, first, gearFrom(steps, 0)),
    );
    if (found !== undefined) return { lead: [...beside, ...found.lead], next: found.next };
    const gear = gearFrom(steps, first);
    do first++;
    while (first < steps.length && steps[first].distance * gear >= 0);
    beside = first < steps.length ? floor.lay(robot, steps.slice(0, first)) : undefined;
  }
  return undefined;
}

function curveOnto(
  floor: Floor,
  steps: readonly Step[],
  first: number,
  from: Pose,
  gear: Gear,
): { lead: Step[]; next: number } | undefined {
  const { vehicle } = floor;
  let best: { lead: Step[]; next: number; loss: number } | undefined;
  let next = first;
  let driven = 0;
  let triesLeft = Infinity;
  for (const aim of AIMS) {
    if (next === steps.length || triesLeft-- === 0) break;
    do driven += Math.abs(steps[next++].distance);
    while (next < steps.length && driven < aim * vehicle.swerve);
    const stretch = steps.slice(first, next);
    const to = { ...poseAt(steps, next), gear: gearFrom(steps, next) };
    const changes = gearChanges(stretch, gear, to.gear);
    const cost = totalCost(vehicle, stretch, gear, to.gear);
    if (cost === Infinity) break;
    const curve = curvesBetween(vehicle, { ...from, gear }, to, cost + 2 * vehicle.swerve).find(
      ({ moves }) => gearChanges(moves, gear, to.gear) <= changes && turnOf(moves) <= turnOf(stretch) + EXTRA_TURN,
    );
    const lead = curve && floor.lay(from, curve.moves);
    if (lead === undefined) continue;
    const loss = totalCost(vehicle, lead, gear, to.gear) - cost;
    if (best === undefined || loss < best.loss) best = { lead, next, loss };
    triesLeft = Math.min(triesLeft, loss < vehicle.stride / 4 ? 0 : 2);
  }
  return best;
}

/**
 * For a robot too near the end of its path to shift onto it: a way that ends within that of `end`, as near as can
 * be. The only exact ways are a loop or a shunt.
 */
function arriveNear(floor: Floor, steps: readonly Step[], robot: Pose, end: Pose, within: Arrival): Step[] | undefined {
  const { radius, swerve } = floor.vehicle;
  const ways: (readonly Move[])[] = [steps];
  if (gearChanges(steps) === 0) {
    const gear = gearFrom(steps, 0);
    const ahead = Math.cos(robot.yaw) * (end.x - robot.x) + Math.sin(robot.yaw) * (end.y - robot.y);
    const aside = Math.cos(robot.yaw) * (end.y - robot.y) - Math.sin(robot.yaw) * (end.x - robot.x);
    if (ahead * gear <= 0) ways.push([]);
    else {
      // The arc through the end, and the arc that ends with its heading.
      const through = 2 * Math.atan(aside / ahead);
      const distance = (gear * Math.hypot(ahead, aside) * (through || 1)) / (2 * Math.sin(through / 2) || 1);
      const sharpest = Math.abs(distance) / radius;
      for (const turn of [through, wrapAngle(end.yaw - robot.yaw)])
        ways.push([{ distance, turn: Math.min(sharpest, Math.max(-sharpest, turn)) }]);
    }
  }
  let best: { way: Step[]; miss: number } | undefined;
  for (const moves of ways) {
    const way = floor.lay(robot, moves);
    if (way === undefined) continue;
    const last = way.at(-1)?.to ?? robot;
    const [apart, askew] = [distanceBetween(last, end), Math.abs(wrapAngle(last.yaw - end.yaw))];
    const miss = apart + (swerve / 2) * askew;
    if (apart <= within.cells && askew <= within.radians && miss < (best?.miss ?? Infinity)) best = { way, miss };
  }
  return best?.way;
}

const turnOf = (moves: readonly Move[]): number => moves.reduce((sum, { turn }) => sum + Math.abs(turn), 0);
