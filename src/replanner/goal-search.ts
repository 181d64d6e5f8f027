import type { Work } from "../common/work.js";
import type { CellChanges } from "../costmap/types.js";
import type { Shift } from "../geometry/grid.js";
import type { CellBox, Point } from "../geometry/types.js";
import { GoalField } from "./goal-field.js";
import { Resumable, type Steps } from "./resumable.js";
import type { Terrain } from "./terrain.js";
import type { SearchKind } from "./types.js";

/** Filling a cell takes a small part of the time that searching it does. */
const FILLED_CELLS_PER_EXPANSION = 8;

/** Keeps one field on one terrain, rooted at the goal or, within the tolerance, at the nearest point that will do. */
export class GoalSearch {
  readonly terrain: Terrain;
  readonly #kind: SearchKind;
  #field: GoalField | undefined;
  /** The nearest free point was out of the robot's reach last time, so ask what is in reach before searching. */
  #nearestWasCutOff = false;
  #isRooted = false;
  /** The cells that connect to the robot, until a cell is blocked or freed. */
  readonly flood = new Resumable<Region>();
  /** The cells that it began in. */
  #floodSeeds: readonly number[] = [];

  constructor(terrain: Terrain, kind: SearchKind) {
    this.terrain = terrain;
    this.#kind = kind;
  }

  get field(): GoalField | undefined {
    return this.#field;
  }

  /** Whether the field is for the present goal. */
  get isRooted(): boolean {
    return this.#isRooted;
  }

  get memoryBytes(): number {
    return (this.#field?.search.memoryBytes ?? 0) + (this.#floodSeeds.length === 0 ? 0 : this.terrain.metas.length);
  }

  /** Returns the box around the changes, if there is a field for them to alter. */
  applyChanges(changes: CellChanges): CellBox | undefined {
    if (this.#floodSeeds.length > 0) {
      const { metas, weights } = this.terrain;
      let hasFlipped = false;
      changes.forEach((cell, previousCost) => {
        hasFlipped ||= (weights[metas[cell]] === Infinity) !== (weights[previousCost] === Infinity);
      });
      if (hasFlipped) this.#forgetFlood();
    }
    return this.#field?.applyChanges(changes);
  }

  /** This search on a terrain where each cell lies so many columns and rows further. */
  movedTo(terrain: Terrain, { columns, rows }: Shift): GoalSearch {
    const moved = new GoalSearch(terrain, this.#kind);
    if (!this.#isRooted || !this.#field?.moveTo(terrain, columns, rows)) return moved;
    moved.#field = this.#field;
    moved.#isRooted = true;
    moved.#nearestWasCutOff = this.#nearestWasCutOff;
    return moved;
  }

  forgetGoal(): void {
    this.#nearestWasCutOff = false;
    this.#isRooted = false;
    this.#forgetFlood();
  }

  nearestFree(goal: Point, reachCells: number): Point | undefined {
    return nearestAcceptable(this.terrain, goal, reachCells, (column, row) => !this.terrain.blocks(column, row));
  }

  rootAt(root: Point): GoalField {
    this.#field ??= new GoalField(this.terrain, this.#kind, root);
    this.#field.setGoal(root);
    this.#isRooted = true;
    return this.#field;
  }

  /**
   * Roots the field at the point nearest the goal that any start can reach, and returns the index of the first such
   * start. Returns -1 if there is none, or if the work was interrupted.
   */
  connect(starts: readonly Point[], goal: Point, reachCells: number, work: Work): number {
    const nearest = this.nearestFree(goal, reachCells);
    if (nearest === undefined) return -1;
    if (!this.#nearestWasCutOff) {
      const connected = this.#firstConnected(starts, nearest, work);
      if (connected >= 0 || work.interrupted) return connected;
      // The search has covered all that connects to it, so only a free cell with no value can be any better.
      const { search } = this.rootAt(nearest);
      const isElsewhere: CellTest = (column, row) =>
        !this.terrain.blocks(column, row) && search.valueAt(column, row) === Infinity;
      if (nearestAcceptable(this.terrain, goal, reachCells, isElsewhere) === undefined) return -1;
    }
    const reached = this.#reachableFrom(starts, work)?.reached;
    if (reached === undefined) return -1;
    const { width } = this.terrain;
    const root = nearestAcceptable(
      this.terrain,
      goal,
      reachCells,
      (column, row) => reached[row * width + column] === 1,
    );
    this.#nearestWasCutOff = root?.x !== nearest.x || root.y !== nearest.y;
    return root === undefined ? -1 : this.#firstConnected(starts, root, work);
  }

  #firstConnected(starts: readonly Point[], root: Point, work: Work): number {
    const field = this.rootAt(root);
    const index = starts.findIndex((start) => {
      field.search.updateStart(Math.floor(start.x), Math.floor(start.y));
      return field.costAt(start, work) < Infinity || work.interrupted;
    });
    return work.interrupted ? -1 : index;
  }

  #reachableFrom(starts: readonly Point[], work: Work): Region | undefined {
    const seeds = starts.map(({ x, y }) => Math.floor(y) * this.terrain.width + Math.floor(x));
    const region = this.flood.answer;
    const isSame = region?.isOnePiece
      ? seeds.every((seed) => region.reached[seed] === 1)
      : seeds.join() === this.#floodSeeds.join();
    if (!isSame) {
      this.#floodSeeds = seeds;
      this.flood.restart(floodFill(this.terrain, seeds));
    }
    return this.flood.run(work);
  }

  #forgetFlood(): void {
    this.#floodSeeds = [];
    this.flood.restart();
  }
}

type CellTest = (column: number, row: number) => boolean;

interface Region {
  /** 1 for each cell in it. */
  readonly reached: Uint8Array;
  readonly isOnePiece: boolean;
}

/** The goal itself if its cell is acceptable, or else the nearest acceptable cell centre within reach of it. */
function nearestAcceptable(terrain: Terrain, goal: Point, reachCells: number, accepts: CellTest): Point | undefined {
  const goalColumn = Math.floor(goal.x);
  const goalRow = Math.floor(goal.y);
  if (accepts(goalColumn, goalRow)) return goal;
  let nearest: Point | undefined;
  // The slack keeps a cell at exactly the tolerance inside it, whatever float32 made of the resolution.
  let limit = reachCells * (1 + 1e-6);
  const consider = (column: number, row: number): void => {
    if (!terrain.geometry.contains(column, row) || !accepts(column, row)) return;
    const distance = Math.hypot(column + 0.5 - goal.x, row + 0.5 - goal.y);
    if (distance >= limit) return;
    limit = distance;
    nearest = { x: column + 0.5, y: row + 0.5 };
  };
  const lastRing = Math.max(terrain.width, terrain.height);
  for (let ring = 1; ring - 0.5 < limit && ring < lastRing; ring++) {
    for (let along = -ring; along < ring; along++) {
      consider(goalColumn + along, goalRow - ring);
      consider(goalColumn + ring, goalRow + along);
      consider(goalColumn - along, goalRow + ring);
      consider(goalColumn - ring, goalRow - along);
    }
  }
  return nearest;
}

/** Which cells connect to any of the starts. Neither planner cuts corners, so for both that is through shared sides. */
function* floodFill(terrain: Terrain, starts: readonly number[]): Steps<Region> {
  const { width, height, metas, weights } = terrain;
  const reached = new Uint8Array(width * height);
  const isOpen = (cell: number): boolean => reached[cell] === 0 && weights[metas[cell]] < Infinity;
  const seeds: number[] = [];
  const seedRuns = (first: number, last: number): void => {
    for (let cell = first, inRun = false; cell <= last; cell++) {
      const open = isOpen(cell);
      if (open && !inRun) seeds.push(cell);
      inRun = open;
    }
  };
  const fillRun = (seed: number): number => {
    const rowStart = seed - (seed % width);
    let [first, last] = [seed, seed];
    while (first > rowStart && isOpen(first - 1)) first--;
    while (last < rowStart + width - 1 && isOpen(last + 1)) last++;
    reached.fill(1, first, last + 1);
    if (rowStart > 0) seedRuns(first - width, last - width);
    if (rowStart + width < reached.length) seedRuns(first + width, last + width);
    return last - first + 1;
  };
  let pieces = 0;
  for (const start of starts) {
    if (isOpen(start)) pieces++;
    for (let seed: number | undefined = start; seed !== undefined; seed = seeds.pop()) {
      if (isOpen(seed)) yield Math.ceil(fillRun(seed) / FILLED_CELLS_PER_EXPANSION);
    }
  }
  return { reached, isOnePiece: pieces === 1 };
}
