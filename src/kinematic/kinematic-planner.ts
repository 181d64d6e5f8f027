import type { Work } from "../common/work.js";
import type { CostChanges } from "../costmap/types.js";
import { wrapAngle } from "../geometry/headings.js";
import { distanceBetween } from "../geometry/segments.js";
import type { CellBox, Pose } from "../geometry/types.js";
import { Changes } from "./changes.js";
import type { GearedPose } from "./curves.js";
import { Floor } from "./floor.js";
import { goalPoses, type Target } from "./goal-poses.js";
import {
  carryOver,
  type GoalOptions,
  type GoalPoint,
  type KinematicPath,
  pathOf,
  poseToGrid,
  targetOf,
} from "./map-frame.js";
import { follow, remainder } from "./rejoin.js";
import { type Drive, type Refusal, Search, type Surroundings, type Task } from "./search.js";
import { difference, gearFrom, inherit, pointsOf, type Step, sumOf, totalCost } from "./steps.js";
import { Vehicle, type VehicleOptions } from "./vehicle.js";

export interface KinematicOptions extends VehicleOptions, GoalOptions {
  /** How far from its end a path may stop, for a robot that is too near to shift onto it. */
  readonly arrivalMetres: number;
  readonly arrivalRadians: number;
  readonly switchMargin: number;
  /** How many moves one search may try, over however many calls. */
  readonly maxTries: number;
}

/** A search is never repeated for less than this share of the cost, whatever the margin. */
const LEAST_GAIN = 0.02;
/** Repairs may add this share of the cost, and `DETOUR_SWERVES`, before the whole path is searched for again. */
const DETOUR_SHARE = 0.1;
const DETOUR_SWERVES = 3;
/** After this many repairs in one call, a fresh search is the quicker. */
const MAX_MENDS = 8;
/** A clear path is held back for this much work on a better one. Then it goes out, and the work goes on later. */
const IMPROVEMENT_WAIT_CELLS = 1_000_000;
/** The search for a better path gets this share of the tries that the search for any path does. */
const IMPROVEMENT_SHARE = 0.2;

/** Plans for a footprint and a turning radius, and keeps the path right as the robot moves and the costmap changes. */
export class KinematicPlanner {
  readonly #options: KinematicOptions;
  #surroundings!: Surroundings;
  #floor!: Floor;
  #search!: Search;
  #changes!: Changes;
  #goal: GoalPoint | undefined;
  #robot!: Pose;
  #held: Drive | undefined;
  /** Work in progress. It reads the costmap as it changes, so what it finds is checked again. */
  #task: Task<void> | undefined;
  /** Whether the held path stands in the meantime. */
  #taskIsOptional = false;
  #waitedCells = 0;
  #mends = 0;
  #refused: { reason: Refusal; robot: Pose } | undefined;
  /** How near to the goal the footprint fitted at the last whole search. */
  #fittedOffset = 0;
  /** The sum of how far the robot was from its path. Enough of that, and the path was made for another pose. */
  #strayed = 0;
  /** The held path before the first change of way since the last result. */
  #given: readonly Step[] | undefined;

  constructor(options: KinematicOptions, surroundings: Surroundings) {
    this.#options = options;
    this.moveTo(surroundings);
  }

  get memoryBytes(): number {
    return this.#floor.sweep.cells.memoryBytes + this.#search.memoryBytes;
  }

  /** Takes another costmap, and carries the held path over to it. */
  moveTo(surroundings: Surroundings): void {
    const before = this.#surroundings?.costmap.geometry;
    const { geometry } = surroundings.costmap;
    this.#surroundings = surroundings;
    this.#floor = new Floor(surroundings.costmap, new Vehicle(this.#options, geometry.metresPerCell));
    this.#search = new Search(this.#floor, surroundings);
    this.#changes = new Changes(this.#floor);
    this.#changes.noteEverything();
    const held = this.#held;
    this.#forget();
    this.#held = held && carryOver(held, before, geometry);
  }

  /** The same goal again keeps the path. */
  setGoal(goal: GoalPoint | undefined): void {
    const old = this.#goal;
    const isSameHeading = goal?.yaw === old?.yaw || this.#options.goalHeadings === "any";
    if (goal?.x !== old?.x || goal?.y !== old?.y || !isSameHeading) this.#forget();
    this.#goal = goal;
  }

  /** `box` holds the changes, if it is known. */
  applyChanges(changes: CostChanges & { kind: "cells" }, box: CellBox | undefined): void {
    this.#changes.note(changes, box);
  }

  /** Needs a goal. After "interrupted", the next call carries on. */
  plan(pose: Pose, work: Work): KinematicPath | Refusal | "interrupted" {
    this.#robot = poseToGrid(this.#floor.costmap.geometry, pose);
    this.#search.work = work;
    if (this.#refused !== undefined && this.#refusalStands(this.#refused)) return this.#refused.reason;
    this.#refused = undefined;
    for (;;) {
      if (this.#task !== undefined && !this.#taskIsOptional && !this.#resume()) return "interrupted";
      const refused = this.#refused as { reason: Refusal } | undefined;
      if (refused !== undefined) return refused.reason;
      const needed = this.#upkeep();
      if (needed !== undefined) {
        this.#start(needed, false);
        continue;
      }
      if (this.#task === undefined) this.#start(this.#improvement(), true);
      const held = this.#held;
      const before = work.expansions;
      if (this.#task !== undefined && !this.#resume()) {
        this.#waitedCells += work.expansions - before;
        if (this.#waitedCells < IMPROVEMENT_WAIT_CELLS) return "interrupted";
      }
      if (this.#held === held) return this.#result(pose);
    }
  }

  #forget(): void {
    this.#start(undefined, false);
    this.#held = this.#refused = this.#given = undefined;
    this.#mends = 0;
  }

  #start(task: Task<void> | undefined, isOptional: boolean): void {
    this.#search.release();
    this.#floor.hits = undefined;
    this.#task = task;
    this.#taskIsOptional = isOptional;
  }

  /** Whether the task has finished. */
  #resume(): boolean {
    if (!this.#task?.next().done) return false;
    this.#start(undefined, false);
    return true;
  }

  /** Only a search that ran out is worth remembering. The other refusals are quick to find again. */
  #refusalStands({ reason, robot }: { reason: Refusal; robot: Pose }): boolean {
    const { stride, swerve } = this.#floor.vehicle;
    const moved = distanceBetween(robot, this.#robot) + swerve * Math.abs(wrapAngle(robot.yaw - this.#robot.yaw));
    return (reason === "gave-up" || reason.endsWith("-confined")) && !this.#changes.hitHasOpened && moved < stride / 2;
  }

  /** Brings the held path up to date, and returns the search that it needs before it can be given out. */
  #upkeep(): Task<void> | undefined {
    if (this.#held === undefined) return this.#replace();
    this.#changes.reprice(this.#held.steps);
    const isJoined = this.#follow(this.#held);
    const { steps, end } = this.#held;
    const blocked = steps.findIndex(({ cost }) => cost === Infinity);
    const endFits = this.#floor.sweep.fits(end);
    if (isJoined && blocked < 0 && endFits) return undefined;
    this.#given ??= steps;
    if (steps.length === 0 || !endFits || this.#mends++ >= MAX_MENDS) return this.#replace();
    return this.#repair(this.#held, isJoined ? blocked : 0, isJoined ? blocked + 1 : 0);
  }

  /** False if no simple way back to the path is clear. */
  #follow(held: Drive): boolean {
    const { arrivalMetres, arrivalRadians } = this.#options;
    const within = { cells: arrivalMetres / this.#floor.costmap.geometry.metresPerCell, radians: arrivalRadians };
    const { steps, isJoined, offPath } = follow(this.#floor, held, this.#robot, within);
    this.#held = { steps, end: held.end };
    this.#strayed += offPath;
    return isJoined;
  }

  *#replace(): Task<void> {
    const robot = this.#gearedRobot();
    this.#held = undefined;
    this.#mends = 0;
    let found = yield* this.#searchWhole(robot);
    // A refusal may rest on a cell that was freed while the search ran.
    if (typeof found === "string" && this.#changes.hitHasOpened) found = yield* this.#searchWhole(robot);
    if (typeof found === "string") this.#refused = { reason: found, robot };
    else this.#held = found;
  }

  *#repair(held: Drive, kept: number, next: number): Task<void> {
    const changeCount = this.#changes.count;
    const steps = yield* this.#search.mend(this.#gearedRobot(), held, kept, next);
    if (steps === undefined) return yield* this.#replace();
    this.#held = this.#checked({ steps, end: held.end }, changeCount);
    this.#changes.mayHaveDrifted = true;
  }

  *#searchWhole(robot: GearedPose, share = 1): Task<Drive | Refusal> {
    const changeCount = this.#changes.count;
    this.#search.release();
    this.#floor.hits = this.#changes.noteSearch();
    this.#strayed = 0;
    this.#fittedOffset = this.#nearestFit();
    const found = yield* this.#search.whole(robot, this.#target(), share * this.#options.maxTries);
    this.#floor.hits = undefined;
    if (typeof found === "string") return found;
    yield* this.#search.accept(found);
    return this.#checked(found, changeCount);
  }

  /** Prices a path again if the costmap changed while it was being found. */
  #checked(drive: Drive, changeCount: number): Drive {
    if (changeCount !== this.#changes.count) for (const step of drive.steps) step.cost = this.#floor.costOf(step);
    return drive;
  }

  /** What might make a clear path better, the cheapest first. Undefined if nothing has happened that could. */
  #improvement(): Task<void> | undefined {
    const held = this.#held as Drive;
    const { steps } = held;
    const isNearFreed = this.#changes.takeFreed();
    if (isNearFreed !== undefined) {
      if (this.#endCanBeNearer(held)) return this.#reconsider(held);
      const isLoose = (step: Step): boolean => step.detour > 0 && isNearFreed(step);
      if (steps.some(isLoose)) this.#straighten(held, steps.findIndex(isLoose), steps.findLastIndex(isLoose) + 1);
      return this.#improvement();
    }
    if (!this.#changes.mayHaveDrifted && !this.#mayBeFreer) return undefined;
    // Something has come near, and the path should give it room.
    const { stride } = this.#floor.vehicle;
    const isPressed = (step: Step): boolean => step.cost > step.plannedCost + stride;
    const first = steps.findIndex(isPressed);
    return first < 0 ? this.#weigh(held) : this.#giveRoom(held, first, steps.findLastIndex(isPressed) + 1);
  }

  /** Whether what forced a manoeuvre may no longer hold. The field cannot tell. */
  get #mayBeFreer(): boolean {
    return this.#changes.hitHasOpened || this.#strayed > this.#floor.vehicle.swerve / 2;
  }

  /** Whether the footprint now fits nearer to the goal than it did when the path was found. */
  #endCanBeNearer({ end }: Drive): boolean {
    return end.offset > 0 && this.#nearestFit() < this.#fittedOffset;
  }

  #nearestFit(): number {
    return goalPoses(this.#floor, this.#target(), this.#robot).next().value?.offset ?? Infinity;
  }

  #straighten(held: Drive, first: number, end: number): void {
    const steps = this.#search.straighten(held.steps, first, end, gearFrom(held.steps, 0));
    if (!this.#isWorthTaking(held.steps, steps)) return;
    inherit(held.steps, steps);
    this.#adopt({ steps, end: held.end });
  }

  *#giveRoom(held: Drive, first: number, end: number): Task<void> {
    const changeCount = this.#changes.count;
    for (const step of held.steps) step.plannedCost = step.cost;
    const steps = yield* this.#search.mend(this.#gearedRobot(), held, first, end);
    const mended = steps && this.#checked({ steps, end: held.end }, changeCount);
    if (mended !== undefined && this.#isWorthTaking(held.steps, mended.steps)) this.#adopt(mended);
    else yield* this.#weigh(this.#held as Drive);
  }

  /** Searches again if the field has found a better route, or if what forced a dear manoeuvre may have gone. */
  *#weigh(held: Drive): Task<void> {
    const { vehicle } = this.#floor;
    const mayBeFreer = this.#mayBeFreer;
    this.#changes.mayHaveDrifted = false;
    const drift = yield* this.#search.drift(held);
    const cost = totalCost(vehicle, held.steps);
    const forgiven = DETOUR_SHARE * cost + DETOUR_SWERVES * vehicle.swerve;
    const gain = Math.max(this.#options.switchMargin, LEAST_GAIN) * cost + vehicle.stride;
    const hasDrifted = drift > gain + Math.min(forgiven, sumOf(held.steps, "detour"));
    const isDear = held.end.offset > 0 || drift + sumOf(held.steps, "excess") > gain + forgiven;
    if (hasDrifted || (mayBeFreer && isDear)) yield* this.#reconsider(held);
    else if (mayBeFreer) [this.#changes.hitHasOpened, this.#strayed] = [false, 0];
  }

  *#reconsider(before: Drive): Task<void> {
    const found = yield* this.#searchWhole(this.#gearedRobot(), IMPROVEMENT_SHARE);
    const held = this.#held as Drive;
    if (typeof found !== "string") {
      const nearer = held.end.offset - found.end.offset;
      // If the robot has moved meanwhile, only what is left of the new path competes.
      const { steps } = held === before ? found : remainder(this.#floor, found.steps, this.#robot);
      if (nearer > 1 || (nearer > -1 && this.#isWorthTaking(held.steps, steps))) return this.#adopt(found);
    }
    yield* this.#search.accept(held);
  }

  #adopt(drive: Drive): void {
    this.#given ??= this.#held?.steps;
    this.#held = drive;
  }

  /** Any real gain will do for the same route. One on the other side of something must be better by the margin. */
  #isWorthTaking(old: readonly Step[], next: readonly Step[]): boolean {
    const { vehicle } = this.#floor;
    const gear = gearFrom(old, 0);
    const [oldCost, cost] = [totalCost(vehicle, old, gear), totalCost(vehicle, next, gear)];
    if (cost > oldCost - vehicle.stride / 2) return false;
    if (cost * (1 + this.#options.switchMargin) < oldCost) return true;
    const { removed, added } = difference(old, next);
    return !this.#surroundings.encloses([...pointsOf(added), ...pointsOf(removed).reverse()]);
  }

  /** A robot that is following a path is already in that path's gear. */
  #gearedRobot(): GearedPose {
    return { ...this.#robot, gear: gearFrom(this.#held?.steps ?? [], 0) };
  }

  #target(): Target {
    return targetOf(this.#floor.costmap.geometry, this.#goal as GoalPoint, this.#options);
  }

  #result(robot: Pose): KinematicPath {
    const { steps } = this.#held as Drive;
    const given = this.#given ?? steps;
    this.#given = undefined;
    this.#mends = this.#waitedCells = 0;
    return pathOf(this.#floor, steps, { robot, goal: this.#goal as GoalPoint, given });
  }
}
