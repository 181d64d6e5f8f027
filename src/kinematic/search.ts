import type { GridSearch } from "../common/grid-search.js";
import { Work } from "../common/work.js";
import { TiledEStar } from "../estar/tiled/tiled-estar.js";
import type { Point, Pose } from "../geometry/types.js";
import { curvesBetween, type GearedPose } from "./curves.js";
import { type Floor, openCellNear, type WeightedCostmap } from "./floor.js";
import { type GoalPose, goalPoses, nearestOf, type Target } from "./goal-poses.js";
import { Guide } from "./guide.js";
import { leavingTest, waysOut } from "./leave.js";
import { type Link, Meeting } from "./meeting.js";
import type { Gear } from "./moves.js";
import { shorten } from "./shorten.js";
import { gearBefore, gearFrom, inherit, poseAt, type Step, sumOf, totalCost } from "./steps.js";
import { Tree } from "./tree.js";

/** What the planner needs of whoever keeps the costmap and the field. Points are in grid coordinates. */
export interface Surroundings {
  readonly costmap: WeightedCostmap;
  /** Whether a lethal cell is an obstacle, and not just in a keepout zone. */
  isObstacle(cell: number): boolean;
  /** The kept field of costs to an open point. It must block no cell that is clear by the radius of `hubOf`. */
  fieldTo(point: Point): GridSearch;
  /** Whether a closed line goes round something, so that its two halves are different routes. */
  encloses(loop: readonly Point[]): boolean;
}

export type Refusal =
  /** The footprint is on something where the robot stands. */
  | "start-blocked"
  /** It fits nowhere within the tolerance of the goal. */
  | "goal-blocked"
  /** There is no way even for a round robot as wide as this one. */
  | "cut-off"
  /** No way that the robot can drive leads on from its pose. */
  | "start-confined"
  /** None leads to the goal's. */
  | "goal-confined"
  | "gave-up";

export interface Drive {
  readonly steps: Step[];
  /** Where it should end. */
  readonly end: GoalPose;
}

/** Pauses when the call's budget is spent, and is resumed by a later call. */
export type Task<Result> = Generator<void, Result>;

const FIRST_SPANS = [Infinity, 8, 16, 32, 64, 12, 6, 3];
const MEND_SPANS = [Infinity, 12, 6];
/** Steps on each side of a mended stretch that shortcuts may also replace. */
const MEND_OVERLAP = 4;
/** A repair that takes more tries than this is no longer local, and a search from both ends does better. */
const MEND_TRIES = 3000;
/** A cell further from the goal costs as much as driving this many. */
const OFFSET_COST = 10;

/** The two searches: for a whole path, and for a way round part of one. */
export class Search {
  /** The budget of the call now running. */
  work = new Work();
  readonly #floor: Floor;
  readonly #surroundings: Surroundings;
  #meeting: Meeting | undefined;
  #fieldFromRobot: GridSearch | undefined;

  constructor(floor: Floor, surroundings: Surroundings) {
    this.#floor = floor;
    this.#surroundings = surroundings;
  }

  get memoryBytes(): number {
    return (this.#meeting?.memoryBytes ?? 0) + (this.#fieldFromRobot?.memoryBytes ?? 0);
  }

  /** Lets go of a finished or abandoned task's trees. */
  release(): void {
    this.#meeting = undefined;
    this.#fieldFromRobot = undefined;
  }

  /** Tries for the nearest pose that fits, and then for ever more of those within the tolerance. */
  *whole(robot: GearedPose, target: Target, maxTries: number): Task<Drive | Refusal> {
    const floor = this.#floor;
    const starts = yield* this.#waysToClearFloor(robot);
    if (starts.length === 0) return "start-blocked";
    let ends = nearestOf(goalPoses(floor, target, robot), 0);
    if (ends.length === 0) return "goal-blocked";

    let within: GoalPose[] | undefined;
    let triesLeft = maxTries;
    for (let slack = floor.vehicle.stride; ; slack *= 2) {
      const isLast = within === undefined ? target.tolerance === 0 : ends.length === within.length;
      const found = yield* this.#between(robot, starts, ends, isLast ? triesLeft : triesLeft / 2);
      if (typeof found !== "string" || isLast) return found;
      triesLeft -= this.#meeting?.tries ?? 0;
      this.#meeting = undefined;
      within ??= yield* this.#connected([...goalPoses(floor, target, robot)], starts[0].at(-1)?.to ?? robot);
      if (within.length === 0) return found;
      ends = nearestOf(within, slack);
    }
  }

  /**
   * Finds a way from a path's first `kept` steps, or from the robot if there are none, onto a step from `next` on.
   * Returns the path with that way in it.
   */
  *mend(robot: GearedPose, { steps, end }: Drive, kept: number, next: number): Task<Step[] | undefined> {
    const floor = this.#floor;
    const { vehicle } = floor;
    const starts = kept > 0 ? [] : yield* this.#waysToClearFloor(robot);
    const guide = this.#guideTo(end);
    if (guide === undefined || (kept === 0 && starts.length === 0)) return undefined;
    if ((yield* this.#settled(guide, starts[0]?.at(-1)?.to ?? robot)) === Infinity) return undefined;

    const fromRobot = this.#treeFrom(robot, starts, guide);
    // The robot's tree has a root at each pose that is kept, so the search chooses where to turn off.
    const firstRoot = steps.findLastIndex(({ leaving }, i) => i < kept && leaving !== undefined) + 1;
    let cost = 0;
    for (let i = firstRoot; kept > 0 && i <= kept; i++) {
      const gear = gearBefore(steps, i, robot.gear);
      fromRobot.addRoot({ ...poseAt(steps, i), gear }, cost);
      if (i < kept) cost += totalCost(vehicle, [steps[i]], gear);
    }
    const toGoal = new Tree(floor, -1);
    const joints: number[] = [];
    cost = 0;
    for (let i = steps.length; i >= next; i--) {
      const isBlocked = steps[i]?.cost === Infinity;
      if (i < steps.length)
        cost += isBlocked ? steps[i].plannedCost : totalCost(vehicle, [steps[i]], 0, gearFrom(steps, i + 1));
      if (isBlocked || steps[i]?.leaving) continue;
      toGoal.addRoot({ ...poseAt(steps, i), gear: gearFrom(steps, i) }, cost, joints.length - 1);
      joints.push(i);
    }

    const link = yield* this.#meet(new Meeting(floor, fromRobot, toGoal, MEND_TRIES));
    if (link === undefined) return undefined;
    const before = kept > 0 ? steps.slice(0, firstRoot + link.fromRoot) : starts[link.fromRoot];
    const way = floor.lay(fromRobot.poseOf(link.fromRoot), link.moves);
    if (way === undefined) return undefined;
    const mended = [...before, ...way, ...steps.slice(joints[link.toRoot])];
    const tidied = this.straighten(mended, before.length, before.length + way.length, robot.gear);
    this.#chargeDetour(steps, tidied, guide);
    return tidied;
  }

  /** Takes shortcuts in and just around one stretch of a path. */
  straighten(steps: readonly Step[], first: number, end: number, gear: Gear): Step[] {
    const from = Math.max(0, first - MEND_OVERLAP);
    let to = end;
    while (to < Math.min(steps.length, end + MEND_OVERLAP) && steps[to].cost < Infinity) to++;
    const options = {
      spans: MEND_SPANS,
      before: gearBefore(steps, from, gear),
      after: gearFrom(steps, to),
      work: this.work,
    };
    return [...steps.slice(0, from), ...shorten(this.#floor, steps.slice(from, to), options), ...steps.slice(to)];
  }

  /** By how much a path costs more than the field now says, beyond what it did when it was found. */
  *drift({ steps, end }: Drive): Task<number> {
    const guide = this.#guideTo(end);
    const clear = steps.filter(({ leaving }) => leaving === undefined);
    if (guide === undefined || clear.length === 0) return 0;
    const least = yield* this.#settled(guide, clear[0].from);
    return totalCost(this.#floor.vehicle, clear) - least - sumOf(clear, "excess");
  }

  /** Accepts a path as it is: from now on only changes count as drift. */
  *accept({ steps, end }: Drive): Task<void> {
    const guide = this.#guideTo(end);
    if (guide === undefined) return;
    let after = 0;
    for (let i = steps.length - 1; i >= 0; i--) {
      const step = steps[i];
      const { x, y } = this.#floor.hubAt(step.from);
      const before = i === 0 ? yield* this.#settled(guide, step.from) : guide.peek(x, y);
      const drop = before === Infinity ? step.cost : before - after;
      step.excess = totalCost(this.#floor.vehicle, [step], gearBefore(steps, i)) - drop;
      step.detour = 0;
      step.plannedCost = step.cost;
      after += drop;
    }
  }

  *#between(robot: GearedPose, starts: Step[][], ends: GoalPose[], maxTries: number): Task<Drive | Refusal> {
    const floor = this.#floor;
    const guide = this.#guideTo(ends[0]);
    let start: Pose | undefined;
    for (let i = 0; guide !== undefined && start === undefined && i < starts.length; i++) {
      const pose = starts[i].at(-1)?.to ?? robot;
      if ((yield* this.#settled(guide, pose)) < Infinity) start = pose;
    }
    if (guide === undefined || start === undefined) return "cut-off";
    const direct = start === robot ? this.#direct(robot, nearestOf(ends, 0)) : undefined;
    if (direct !== undefined) return direct;

    const guideBack = this.#guideFrom(start);
    yield* this.#settled(guideBack, ends[0]);
    const fromRobot = this.#treeFrom(robot, starts, guide);
    const fromGoal = new Tree(floor, -1, guideBack);
    for (const end of ends) fromGoal.addRoot({ ...end, gear: 0 }, OFFSET_COST * end.offset);
    const meeting = new Meeting(floor, fromRobot, fromGoal, maxTries);
    const link = yield* this.#meet(meeting);
    const way = link && floor.lay(fromRobot.poseOf(link.fromRoot), link.moves);
    if (link === undefined || way === undefined) {
      return meeting.spentEnd === undefined
        ? "gave-up"
        : meeting.spentEnd === "robot"
          ? "start-confined"
          : "goal-confined";
    }
    let steps = [...starts[link.fromRoot], ...way];
    for (const span of FIRST_SPANS) {
      if (this.work.mustStop()) yield;
      steps = shorten(floor, steps, { spans: [span], before: robot.gear, after: 0, work: this.work });
    }
    return { steps, end: ends[link.toRoot] };
  }

  /** The cheapest curve, if it runs over free floor all the way, since nothing can then be better. */
  #direct(robot: GearedPose, ends: readonly GoalPose[]): Drive | undefined {
    const { vehicle } = this.#floor;
    const { curve, end } = ends
      .map((end) => ({ curve: curvesBetween(vehicle, robot, { ...end, gear: 0 })[0], end }))
      .reduce((best, next) => (next.curve.cost < best.curve.cost ? next : best));
    const steps = this.#floor.lay(robot, curve.moves, curve.cost + 1e-6);
    return steps && totalCost(vehicle, steps, robot.gear) < curve.cost + 1e-6 ? { steps, end } : undefined;
  }

  *#meet(meeting: Meeting): Task<Link | undefined> {
    this.#meeting = meeting;
    while (!meeting.run(this.work)) yield;
    return meeting.link;
  }

  *#connected(poses: readonly GoalPose[], start: Pose): Task<GoalPose[]> {
    const guide = this.#guideFrom(start);
    const connected: GoalPose[] = [];
    for (const pose of poses) if ((yield* this.#settled(guide, pose)) < Infinity) connected.push(pose);
    return connected;
  }

  *#settled(guide: Guide, pose: Pose): Task<number> {
    for (;;) {
      const cost = guide.focusOn(this.#floor.hubAt(pose), this.work);
      if (!this.work.interrupted) return cost;
      yield;
    }
  }

  /** Gives the new steps of a mended path the excess of those that they replace, and books the rest as a detour. */
  #chargeDetour(old: readonly Step[], mended: readonly Step[], guide: Guide): void {
    const added = inherit(old, mended);
    if (added.length === 0) return;
    const [before, after] = [added[0].from, added[added.length - 1].to].map((pose) => {
      const { x, y } = this.#floor.hubAt(pose);
      return guide.peek(x, y);
    });
    const detour = totalCost(this.#floor.vehicle, added) - (before - after) - sumOf(added, "excess");
    for (const step of added) step.detour = Number.isFinite(detour) ? Math.max(detour, 1e-9) / added.length : 1e-9;
  }

  *#waysToClearFloor(robot: Pose): Task<Step[][]> {
    const floor = this.#floor;
    if (floor.isOpenAt(robot)) return [[]];
    const test = leavingTest(floor, robot, (cell) => this.#surroundings.isObstacle(cell));
    return test === undefined ? [] : yield* waysOut(floor, robot, test, this);
  }

  #treeFrom(robot: GearedPose, ways: readonly Step[][], guide: Guide): Tree {
    const tree = new Tree(this.#floor, 1, guide);
    for (const way of ways) {
      const gear = gearBefore(way, way.length, robot.gear);
      tree.addRoot({ ...(way.at(-1)?.to ?? robot), gear }, totalCost(this.#floor.vehicle, way, robot.gear));
    }
    return tree;
  }

  #guideTo(end: Pose): Guide | undefined {
    const { costmap } = this.#floor;
    const hub = this.#floor.hubAt(end);
    const cell = openCellNear(costmap, hub.x, hub.y);
    if (cell === undefined) return undefined;
    const isOwnCell = cell.x === Math.floor(hub.x) + 0.5 && cell.y === Math.floor(hub.y) + 0.5;
    return new Guide(costmap, this.#surroundings.fieldTo(isOwnCell ? hub : cell));
  }

  /** The goal's tree needs a field of its own. It lasts for one search, so changes are not passed on to it. */
  #guideFrom(start: Pose): Guide {
    const { costmap } = this.#floor;
    const hub = this.#floor.hubAt(start);
    const { x, y } = openCellNear(costmap, hub.x, hub.y) ?? start;
    if (this.#fieldFromRobot === undefined) {
      this.#fieldFromRobot = new TiledEStar(costmap);
      this.#fieldFromRobot.reset(Math.floor(x), Math.floor(y));
    }
    return new Guide(costmap, this.#fieldFromRobot);
  }
}
