import { type Budget, Work } from "../common/work.js";
import type { Costmap } from "../costmap/costmap.js";
import { UNKNOWN_COST } from "../costmap/costs.js";
import type { CostChanges } from "../costmap/types.js";
import type { GridGeometry } from "../geometry/grid.js";
import { distanceBetween, lengthOf } from "../geometry/segments.js";
import type { CellBox, Point, Pose } from "../geometry/types.js";
import { plansHeadings } from "../parameters/drive.js";
import { unknownLengthOf } from "./collision.js";
import { DrivePlanner } from "./drive-planner.js";
import { FAILURES, type Failure, failedResult, waitingFor } from "./failure.js";
import type { GoalField } from "./goal-field.js";
import { GoalSearch } from "./goal-search.js";
import type { HeldPath } from "./held-path.js";
import { type LocalField, LocalSampler } from "./local-field.js";
import { Resumable } from "./resumable.js";
import { carryOver, choosePrefix } from "./route-choice.js";
import { smooth } from "./smooth.js";
import { HIGHEST_WEIGHT, Terrain } from "./terrain.js";
import { descend } from "./trace.js";
import type { FieldRequest, FieldSamples, Goal, PlanResult, PlanStatus, RouteParameters } from "./types.js";
import { WayOut, type WaysOut } from "./way-out.js";

export type { RouteParameters };

/** A moved goal can move to the opposite side next. The way round to there is about this many times its offset. */
const MARGIN_PER_OFFSET = 4;

/** A settled field, and how the robot gets onto it. */
interface Connection {
  readonly field: GoalField;
  /** In grid coordinates, from the robot to free floor. For a robot on free floor that is one point. */
  readonly wayOut: readonly Point[];
  readonly costMetres: number;
}

/** One goal's persistent search over a costmap that others may share. */
export class RoutePlanner {
  readonly #costmap: Costmap;
  readonly #favoursSpeed: boolean;
  readonly #unsubscribe: () => void;
  readonly #waysOut = new Resumable<WaysOut>();
  readonly #localSampler: LocalSampler;
  /** All that the search for the ways out depends on. */
  #waysOutKey = "";
  /** The last. With none alive, each full garbage collection would make V8 discard the compiled search. */
  #wayOut: WayOut | undefined;
  #parameters: RouteParameters;
  #goal: Goal | undefined;
  #search: GoalSearch | undefined;
  #held: HeldPath | undefined;
  /** Takes the place of the trace and `#held`, for a robot with a turning radius. */
  #drive: DrivePlanner | undefined;
  /** Whether the field's root is the one that the last plan chose, on the costmap as it still is. */
  #rootIsCurrent = false;
  #lastPose: Point | undefined;

  /** `favoursSpeed` is for a search of which there is only one. */
  constructor(costmap: Costmap, parameters: RouteParameters, { favoursSpeed = false } = {}) {
    this.#favoursSpeed = favoursSpeed;
    this.#costmap = costmap;
    this.#localSampler = new LocalSampler(costmap);
    this.#parameters = parameters;
    this.#unsubscribe = costmap.subscribe((changes) => this.#applyChanges(changes));
  }

  get goal(): Goal | undefined {
    return this.#goal;
  }

  get memoryBytes(): number {
    return (
      (this.#search?.memoryBytes ?? 0) + (this.#waysOut.answer?.memoryBytes ?? 0) + (this.#drive?.memoryBytes ?? 0)
    );
  }

  configure(parameters: RouteParameters): void {
    const before = this.#parameters;
    if (parameters.planner !== before.planner || parameters.allow_unknown !== before.allow_unknown)
      this.#search = undefined;
    if (!plansHeadings(parameters) || !this.#drive?.isFor(parameters)) this.#drive = undefined;
    this.#parameters = parameters;
    this.#rootIsCurrent = false;
  }

  dispose(): void {
    this.#unsubscribe();
    this.#search = this.#drive = undefined;
  }

  /** The same position again keeps the search and the route. */
  setGoal(goal: Goal | undefined): void {
    if (goal?.x !== this.#goal?.x || goal?.y !== this.#goal?.y) {
      this.#search?.forgetGoal();
      this.#held = undefined;
      this.#rootIsCurrent = false;
    }
    this.#goal = goal && { x: goal.x, y: goal.y, yaw: goal.yaw };
    this.#drive?.setGoal(this.#goal);
  }

  plan(pose: Pose | undefined, budget?: Budget): PlanResult {
    const work = new Work(budget);
    if (plansHeadings(this.#parameters)) return this.#planDrive(pose, work);
    const connection = this.#connect(pose, work);
    if ("status" in connection) return failedResult(connection, work.expansions);

    const { field, wayOut, costMetres } = connection;
    const { terrain } = field;
    const { geometry } = terrain;
    const goal = this.#goal as Goal;
    const offsetCells = distanceBetween(field.goal, geometry.toGrid(goal));
    work.liftBudget();
    const held = carryOver(this.#held, field, offsetCells, work);
    const best = descend(field, wayOut[wayOut.length - 1], held, work);
    smooth(best.line, terrain);
    const margins = { margin: this.#parameters.switch_margin, marginCells: MARGIN_PER_OFFSET * offsetCells };
    const { prefix, switched } = choosePrefix(terrain, held, best, margins);
    held.adopt(prefix);
    this.#held = held;

    const path = posesAlong(wayOut, held, geometry);
    pinEnds(path, pose as Pose, offsetCells === 0 ? goal : { ...path[path.length - 1], yaw: goal.yaw });
    const unknownOnWayOut = unknownLengthOf(this.#costmap, path.slice(0, wayOut.length));
    return {
      status: "found",
      reason: "",
      path,
      cost: costMetres,
      length: (lengthOf(wayOut) + held.length) * geometry.metresPerCell,
      unknownLength: unknownOnWayOut + held.unknownLength * geometry.metresPerCell,
      expansions: work.expansions,
      goalOffset: offsetCells * geometry.metresPerCell,
      switched,
    };
  }

  /** As `plan`, without the path. It is always for the inscribed circle, so it leaves out any manoeuvres. */
  price(pose: Point, budget?: Budget): { status: PlanStatus; cost: number; expansions: number } {
    const work = new Work(budget);
    const connection = this.#connect(pose, work);
    return "status" in connection
      ? { status: connection.status, cost: Infinity, expansions: work.expansions }
      : { status: "found", cost: connection.costMetres, expansions: work.expansions };
  }

  costToGoal(point: Point): number {
    const field = this.#currentField(new Work());
    if (field === undefined || !Number.isFinite(point.x + point.y)) return Infinity;
    const { geometry } = field.terrain;
    return field.costAt(geometry.toGrid(point), new Work()) * geometry.metresPerCell;
  }

  gradient(point: Point): Point | undefined {
    if (!Number.isFinite(point.x + point.y)) return undefined;
    const field = this.#currentField(new Work());
    return field?.gradientAt(field.terrain.geometry.toGrid(point), new Work());
  }

  /** Undefined while there is no field, or no free floor within the radius. */
  localField(centre: Point, radiusMetres: number, reused?: LocalField): LocalField | undefined {
    const field = this.#currentField(new Work());
    if (field === undefined || field.terrain.geometry.cellAt(centre) < 0) return undefined;
    const { geometry } = field.terrain;
    const [middle, radiusCells] = [geometry.toGrid(centre), radiusMetres / geometry.metresPerCell];
    const from = this.#search?.nearestFree(middle, radiusCells);
    return from && this.#localSampler.sample(field, middle, from, radiusCells, reused);
  }

  /** Finishes the field beyond the robot. False if the budget ran out first. */
  settleField(budget?: Budget): boolean {
    const work = new Work(budget);
    this.#currentField(work)?.search.settleAll(work);
    return !work.interrupted;
  }

  /** Undefined while there is no field. Does no search, so what a change has unsettled reads as NaN. */
  sampleField(request: FieldRequest): FieldSamples | undefined {
    return this.#currentField(new Work({ maxExpansions: 0 }))?.sample(request);
  }

  /** Where the search has worked since the last call. */
  takeTouched(): CellBox[] {
    const field = this.#search?.field;
    return (field?.search.takeTouched() ?? []).map(({ column, row, side }) => {
      const { width, height } = (field as GoalField).terrain;
      return { column, row, width: Math.min(side, width - column), height: Math.min(side, height - row) };
    });
  }

  #planDrive(pose: Pose | undefined, work: Work): PlanResult {
    const search = this.#currentSearch();
    const goal = this.#goal;
    if (search === undefined || pose === undefined || goal === undefined) {
      return failedResult(waitingForAbsent(search, pose, goal), 0);
    }
    const outside = findOutside(search.terrain.geometry, pose, goal);
    if (outside) return failedResult(outside, 0);
    this.#held = this.#lastPose = undefined;
    this.#drive ??= new DrivePlanner(this.#costmap, search, this.#parameters);
    this.#drive.setGoal(goal);
    return this.#drive.plan(search, pose, work);
  }

  #applyChanges(changes: CostChanges): void {
    this.#rootIsCurrent = false;
    if (changes.kind === "everything") this.#search = undefined;
    else if (changes.kind === "moved") this.#search = this.#search?.movedTo(this.#newTerrain(), changes);
    else {
      const changed = this.#search?.applyChanges(changes);
      if (changed !== undefined) this.#held?.reprice(changed);
      if (this.#search) this.#drive?.applyChanges(this.#search, changes, changed);
    }
  }

  #currentSearch(): GoalSearch | undefined {
    this.#costmap.update();
    if (this.#costmap.geometry)
      this.#search ??= new GoalSearch(this.#newTerrain(), {
        planner: this.#parameters.planner,
        favoursSpeed: this.#favoursSpeed,
      });
    return this.#search;
  }

  #newTerrain(): Terrain {
    const { geometry, costs } = this.#costmap;
    return new Terrain(geometry as GridGeometry, costs, this.#parameters.allow_unknown);
  }

  /** The field that a plan would use now. A change can move its root, when the goal itself is blocked or cut off. */
  #currentField(work: Work): GoalField | undefined {
    const search = this.#currentSearch();
    if (search === undefined || this.#goal === undefined) return undefined;
    if (this.#drive && search.isRooted) return search.field;
    if (!this.#rootIsCurrent && this.#lastPose !== undefined) this.#connect(this.#lastPose, work);
    if (this.#rootIsCurrent || work.interrupted) return search.isRooted ? search.field : undefined;
    const { geometry } = search.terrain;
    if (geometry.cellAt(this.#goal) < 0) return undefined;
    const root = search.nearestFree(geometry.toGrid(this.#goal), this.#toleranceCells(search));
    this.#rootIsCurrent = root !== undefined;
    return root && search.rootAt(root);
  }

  #connect(pose: Point | undefined, work: Work): Connection | Failure {
    const search = this.#currentSearch();
    const goal = this.#goal;
    this.#lastPose = pose;
    this.#rootIsCurrent = false;
    if (search === undefined || pose === undefined || goal === undefined) {
      return waitingForAbsent(search, pose, goal);
    }
    const badEnd = this.#checkEnds(search, pose, goal);
    if (badEnd) return badEnd;

    const wayOut = this.#reachField(search, pose, goal, work);
    if (work.interrupted) return FAILURES.interrupted;
    this.#waysOut.notePlanComplete();
    search.flood.notePlanComplete();
    if ("status" in wayOut) return wayOut;

    this.#rootIsCurrent = true;
    const field = search.field as GoalField;
    const costCells = lengthOf(wayOut) * HIGHEST_WEIGHT + field.costAt(wayOut[wayOut.length - 1], work);
    return { field, wayOut, costMetres: costCells * search.terrain.geometry.metresPerCell };
  }

  /** What rules out a path before any search. */
  #checkEnds(search: GoalSearch, pose: Point, goal: Point): Failure | undefined {
    const { geometry, metas, weights } = search.terrain;
    const startCell = geometry.cellAt(pose);
    const goalCell = geometry.cellAt(goal);
    if (startCell < 0 || goalCell < 0) return findOutside(geometry, pose, goal);
    if (weights[metas[startCell]] === Infinity) {
      if (this.#costmap.isObstacle(startCell)) return FAILURES.startOnObstacle;
      if (metas[startCell] === UNKNOWN_COST) return FAILURES.startOnUnknown;
    }
    if (search.nearestFree(geometry.toGrid(goal), this.#toleranceCells(search))) return undefined;
    return metas[goalCell] === UNKNOWN_COST ? FAILURES.goalOnUnknown : FAILURES.goalBlocked;
  }

  /** Settles the field as far as the robot, or as far as its way out, which it returns. */
  #reachField(search: GoalSearch, pose: Point, goal: Point, work: Work): Point[] | Failure {
    const { geometry, metas, weights } = search.terrain;
    const start = geometry.toGrid(pose);
    const startCell = geometry.cellAt(pose);
    const connect = (starts: readonly Point[]): number =>
      search.connect(starts, geometry.toGrid(goal), this.#toleranceCells(search), work);
    if (weights[metas[startCell]] < Infinity) {
      this.#waysOutKey = "";
      this.#waysOut.restart();
      return connect([start]) < 0 ? FAILURES.cutOff : [start];
    }

    const ways = this.#searchWaysOut(startCell, work);
    if (ways === undefined) return FAILURES.interrupted;
    const isInZone = metas[startCell] !== this.#costmap.costUnderKeepout(startCell);
    if (ways.exits.length === 0) return isInZone ? FAILURES.startShutInZone : FAILURES.startWalledIn;
    const nearest = connect(ways.exits);
    if (nearest < 0) return isInZone ? FAILURES.cutOffInZone : FAILURES.cutOffNearObstacle;
    // A goal at the very edge is made for directly: by way of the nearest exit, the path would hook back to it.
    const field = search.field as GoalField;
    const atGoal = ways.exits.findIndex(({ x, y }) => field.isGoalCell(Math.floor(x), Math.floor(y)));
    return [start, ...(atGoal < 0 ? ways.wayTo(nearest) : ways.wayTo(atGoal).with(-1, field.goal))];
  }

  #searchWaysOut(startCell: number, work: Work): WaysOut | undefined {
    const { allow_unknown } = this.#parameters;
    const key = `${startCell} ${this.#costmap.revision} ${allow_unknown}`;
    if (key !== this.#waysOutKey) {
      this.#wayOut = new WayOut(this.#costmap, startCell, allow_unknown);
      this.#waysOut.restart(this.#wayOut.search());
    }
    this.#waysOutKey = key;
    return this.#waysOut.run(work);
  }

  #toleranceCells({ terrain }: GoalSearch): number {
    return this.#parameters.tolerance / terrain.geometry.metresPerCell;
  }
}

function findOutside(geometry: GridGeometry, pose: Point, goal: Point): Failure | undefined {
  if (geometry.cellAt(pose) < 0) return FAILURES.startOutside;
  return geometry.cellAt(goal) < 0 ? FAILURES.goalOutside : undefined;
}

function waitingForAbsent(search: unknown, pose: unknown, goal: unknown): Failure {
  const inputs: Record<string, unknown> = { "a map or a scan": search, "the robot's pose": pose, "a goal": goal };
  return waitingFor(Object.keys(inputs).filter((name) => inputs[name] === undefined));
}

/** In the map's frame. Each pose faces the next, and the last keeps the heading that it arrives with. */
function posesAlong(wayOut: readonly Point[], held: HeldPath, geometry: GridGeometry): Pose[] {
  if (wayOut.length === 1) return held.toPoses();
  const poses = wayOut.map(({ x, y }, i) => {
    const next = Math.min(i + 1, wayOut.length - 1);
    const step = geometry.rotateToWorld(wayOut[next].x - wayOut[next - 1].x, wayOut[next].y - wayOut[next - 1].y);
    return { ...geometry.toWorld(x, y), yaw: Math.atan2(step.y, step.x) };
  });
  return held.points.length === 1 ? poses : poses.slice(0, -1).concat(held.toPoses());
}

/** Puts the caller's exact numbers at the ends. On a path of one pose, the goal's prevail. */
function pinEnds(path: Pose[], pose: Pose, goal: Goal): void {
  path[0] = { x: pose.x, y: pose.y, yaw: pose.yaw };
  path[path.length - 1] = { x: goal.x, y: goal.y, yaw: goal.yaw ?? path[path.length - 1].yaw };
}
