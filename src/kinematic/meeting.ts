import type { Work } from "../common/work.js";
import { FULL_TURN } from "../geometry/headings.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Pose } from "../geometry/types.js";
import { curvesBetween } from "./curves.js";
import type { Floor } from "./floor.js";
import type { Move } from "./moves.js";
import { totalCost } from "./steps.js";
import type { Tree } from "./tree.js";

/** A way from a root of the robot's tree to a root of the goal's. */
export interface Link {
  readonly fromRoot: number;
  readonly toRoot: number;
  readonly moves: Move[];
}

/** Trying a move takes about as long as this many of a field's cells, which are what budgets count. */
export const CELLS_PER_TRY = 32;
const SECTORS = 8;
/** How far along the other tree's branch to aim, in swerves. */
const AIMS = [1, 2.5, 5];
const CURVES_TRIED = 2;
/** Where two trees overlap and cannot be joined, curves may take only a share of the time. */
const TRIES_PER_JOIN = 16;
const FREE_JOINS = 60;
/** Once the trees are joined, a better joint is sought for this many tries, and more for each stride that it wastes. */
const PATIENCE = 40;
const PATIENCE_PER_STRIDE = 30;
/**
 * A tree that reaches no new floor in this share of the search's tries is shut in. To try every pose in one room takes
 * more than the whole budget, and a gap that can be passed at all is nearly always passed far sooner.
 */
const FRUITLESS_SHARE = 0.03;
const LEAST_FRUITLESS_TRIES = 20_000;

/** Grows a tree from each end in turn, and joins them by a curve where they come close with like headings. */
export class Meeting {
  /** Moves tried so far. */
  tries = 0;
  /** The best so far. */
  link: Link | undefined;
  readonly #floor: Floor;
  readonly #trees: readonly Tree[];
  /** For each tree, by square and sector of heading: its cheapest node there. */
  readonly #cheapest = [new Map<number, number>(), new Map<number, number>()];
  readonly #bothGrow: boolean;
  readonly #squareSide: number;
  readonly #maxTries: number;
  readonly #maxFruitlessTries: number;
  #joins = 0;
  #cost = Infinity;
  #triesWanted = Infinity;

  constructor(floor: Floor, fromRobot: Tree, fromGoal: Tree, maxTries: number) {
    this.#maxTries = maxTries;
    this.#maxFruitlessTries = Math.max(LEAST_FRUITLESS_TRIES, FRUITLESS_SHARE * maxTries);
    this.#floor = floor;
    this.#trees = [fromRobot, fromGoal];
    this.#bothGrow = fromGoal.canGrow;
    this.#squareSide = 2 * floor.vehicle.swerve;
    this.#trees.forEach((tree, side) => {
      for (let root = 0; root < tree.size; root++) this.#file(side, root, tree.poseOf(root));
    });
  }

  get memoryBytes(): number {
    return this.#trees[0].memoryBytes + this.#trees[1].memoryBytes;
  }

  /** A tree that has run out, or is shut in, has been everywhere that its end can be driven to or from. */
  get spentEnd(): "robot" | "goal" | undefined {
    if (this.#isSpent(this.#trees[0])) return "robot";
    return this.#bothGrow && this.#isSpent(this.#trees[1]) ? "goal" : undefined;
  }

  /** False if the work was interrupted. The next call then carries on. */
  run(work: Work): boolean {
    while (this.tries < Math.min(this.#maxTries, this.#triesWanted) && this.spentEnd === undefined) {
      if (work.mustStop()) return false;
      const side = this.#bothGrow ? this.tries & 1 : 0;
      const node = this.#trees[side].grow(work);
      if (work.interrupted) return false;
      this.tries++;
      work.expansions += CELLS_PER_TRY;
      if (node < 0) continue;
      const pose = this.#trees[side].poseOf(node);
      if (this.#bothGrow) this.#file(side, node, pose);
      if (this.#joins < FREE_JOINS + this.tries / TRIES_PER_JOIN) this.#meet(side, node, pose);
    }
    return true;
  }

  /** Tries curves from a node of the robot's tree to a node of the goal's. */
  join(near: number, far: number): void {
    const floor = this.#floor;
    const { vehicle } = floor;
    const [fromRobot, fromGoal] = this.#trees;
    const from = fromRobot.poseOf(near);
    const to = fromGoal.poseOf(far);
    const ends = fromRobot.costOf(near) + fromGoal.costOf(far);
    const apart = distanceBetween(from, to);
    if (ends + apart >= this.#cost) return;
    this.#joins++;
    const limit = Math.min(this.#cost - ends, 2 * (apart + vehicle.gearChangeCost) + FULL_TURN * vehicle.swerve);
    for (const curve of curvesBetween(vehicle, from, to, limit).slice(0, CURVES_TRIED)) {
      const steps = floor.lay(from, curve.moves, this.#cost - ends);
      const cost = steps === undefined ? Infinity : ends + totalCost(vehicle, steps, from.gear, to.gear);
      if (cost >= this.#cost) continue;
      const [before, after] = [fromRobot.branchOf(near), fromGoal.branchOf(far)];
      const moves = [...before.moves, ...(steps as Move[]), ...after.moves];
      this.link = { fromRoot: before.root, toRoot: after.root, moves };
      const wanted = this.tries + PATIENCE + (PATIENCE_PER_STRIDE * (curve.cost - apart)) / vehicle.stride;
      this.#triesWanted = Math.min(this.#triesWanted, wanted);
      this.#cost = cost;
    }
  }

  #isSpent(tree: Tree): boolean {
    return !tree.canGrow || tree.fruitlessTries > this.#maxFruitlessTries;
  }

  #meet(side: number, node: number, pose: Pose): void {
    const other = this.#trees[1 - side];
    const cheapest = this.#cheapest[1 - side];
    let partner = -1;
    // The two nearest squares each way, and the two nearest sectors.
    for (let i = 0; i < 8; i++) {
      const found = cheapest.get(this.#placeOf(pose, (i & 1) - 0.5, ((i >> 1) & 1) - 0.5, (i >> 2) - 0.5));
      if (found !== undefined && (partner < 0 || other.costOf(found) < other.costOf(partner))) partner = found;
    }
    if (partner < 0) return;
    const { swerve, stride } = this.#floor.vehicle;
    let last = -1;
    for (const aim of AIMS) {
      const target = other.ancestorOf(partner, Math.round(((aim - 1) * swerve) / stride));
      if (target === last) break;
      last = target;
      if (side === 0) this.join(node, target);
      else this.join(target, node);
    }
  }

  #file(side: number, node: number, pose: Pose): void {
    const tree = this.#trees[side];
    const place = this.#placeOf(pose, 0, 0, 0);
    const rival = this.#cheapest[side].get(place);
    if (rival === undefined || tree.costOf(node) < tree.costOf(rival)) this.#cheapest[side].set(place, node);
  }

  #placeOf({ x, y, yaw }: Pose, right: number, up: number, round: number): number {
    const side = this.#squareSide;
    const square =
      Math.floor(y / side + up) * Math.ceil(this.#floor.costmap.width / side + 2) + Math.floor(x / side + right);
    return square * SECTORS + (Math.floor((yaw / FULL_TURN) * SECTORS + round) & (SECTORS - 1));
  }
}
