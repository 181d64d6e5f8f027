import { type Budget, Work } from "../common/work.js";
import type { Costmap } from "../costmap/costmap.js";
import { UNKNOWN_COST } from "../costmap/costs.js";
import type { CostChanges } from "../costmap/types.js";
import type { CellBox, Point, Pose } from "../geometry/types.js";
import type { Parameters } from "../parameters/schema.js";
import { unknownLengthOf } from "./collision.js";
import { FAILURES, type Failure, failedResult, waitingFor } from "./failure.js";
import type { GoalField } from "./goal-field.js";
import { GoalSearch } from "./goal-search.js";
import { HeldPath } from "./held-path.js";
import { choosePrefix } from "./route-choice.js";
import { HIGHEST_WEIGHT, Terrain } from "./terrain.js";
import { descend, smooth } from "./trace.js";
import type { FieldRequest, FieldSamples, Goal, PlanResult, PlanStatus } from "./types.js";
import { type Exit, exitsFrom } from "./way-out.js";

export type RouteParameters = Pick<
  Parameters,
  "planner" | "allow_unknown" | "tolerance" | "switch_margin" | "robot_radius"
>;

/** A settled field, and how the robot gets onto it. */
interface Connection {
  readonly field: GoalField;
  readonly exit: Exit;
  readonly costMetres: number;
}

/** One goal's persistent search over a costmap that others may share. */
export class RoutePlanner {
  readonly #costmap: Costmap;
  readonly #unsubscribe: () => void;
  #parameters: RouteParameters;
  #goal: Goal | undefined;
  #search: GoalSearch | undefined;
  #held: HeldPath | undefined;
  /** Whether the field's root is the one that the last plan chose, on the costmap as it still is. */
  #rootIsCurrent = false;
  #lastPose: Point | undefined;

  constructor(costmap: Costmap, parameters: RouteParameters) {
    this.#costmap = costmap;
    this.#parameters = parameters;
    this.#unsubscribe = costmap.subscribe((changes) => this.#applyChanges(changes));
  }

  get goal(): Goal | undefined {
    return this.#goal;
  }

  get memoryBytes(): number {
    return this.#search?.memoryBytes ?? 0;
  }

  configure(parameters: RouteParameters): void {
    const before = this.#parameters;
    if (parameters.planner !== before.planner || parameters.allow_unknown !== before.allow_unknown)
      this.#search = undefined;
    this.#parameters = parameters;
    this.#rootIsCurrent = false;
  }

  dispose(): void {
    this.#unsubscribe();
    this.#search = undefined;
  }

  /** The same position again keeps the search and the route. */
  setGoal(goal: Goal | undefined): void {
    if (goal?.x !== this.#goal?.x || goal?.y !== this.#goal?.y) {
      this.#search?.forgetGoal();
      this.#held = undefined;
      this.#rootIsCurrent = false;
    }
    this.#goal = goal && { x: goal.x, y: goal.y, yaw: goal.yaw };
  }

  plan(pose: Pose | undefined, budget?: Budget): PlanResult {
    const work = new Work(budget);
    const connection = this.#connect(pose, work);
    if ("status" in connection) return failedResult(connection, work.expansions);

    const { field, exit, costMetres } = connection;
    const { terrain } = field;
    const held = this.#held?.towards(terrain, field.goal) ?? new HeldPath(terrain, field.goal);
    work.liftBudget();
    const best = descend(field, exit.at, held, work);
    smooth(best.line, terrain);
    const { prefix, switched } = choosePrefix(terrain, held, best, this.#parameters.switch_margin);
    held.adopt(prefix);
    this.#held = held;

    const { path, goalOffset } = finishPath(held, exit, field, pose as Pose, this.#goal as Goal);
    const wayOut = path.slice(0, path.length - held.points.length + 1);
    const length = (exit.length + held.length) * terrain.geometry.metresPerCell;
    return {
      status: "found",
      reason: "",
      path,
      cost: costMetres,
      length,
      unknownLength: unknownLengthOf(this.#costmap, wayOut) + held.unknownLength * terrain.geometry.metresPerCell,
      expansions: work.expansions,
      goalOffset,
      switched,
    };
  }

  /** As `plan`, without the path. */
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

  #applyChanges(changes: CostChanges): void {
    this.#rootIsCurrent = false;
    if (changes.kind === "everything") this.#search = undefined;
    else {
      const changed = this.#search?.applyChanges(changes);
      if (changed !== undefined) this.#held?.reprice(changed);
    }
  }

  #currentSearch(): GoalSearch | undefined {
    this.#costmap.update();
    const { geometry, costs } = this.#costmap;
    const { allow_unknown, planner } = this.#parameters;
    if (geometry !== undefined) this.#search ??= new GoalSearch(new Terrain(geometry, costs, allow_unknown), planner);
    return this.#search;
  }

  /** The field that a plan would use now. A change can move its root, when the goal itself is blocked or cut off. */
  #currentField(work: Work): GoalField | undefined {
    const search = this.#currentSearch();
    if (search === undefined || this.#goal === undefined) return undefined;
    if (!this.#rootIsCurrent && this.#lastPose !== undefined) this.#connect(this.#lastPose, work);
    if (this.#rootIsCurrent || work.interrupted) return search.field;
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
      return waitingForAbsent({ "a map or a scan": search, "the robot's pose": pose, "a goal": goal });
    }
    const badEnd = this.#checkEnds(search, pose, goal);
    if (badEnd) return badEnd;

    const exit = this.#connectExit(search, pose, goal, work);
    if ("status" in exit) return exit;

    this.#rootIsCurrent = true;
    const field = search.field as GoalField;
    const costCells = exit.length * HIGHEST_WEIGHT + field.costAt(exit.at, work);
    return { field, exit, costMetres: costCells * search.terrain.geometry.metresPerCell };
  }

  /** What rules out a path before any search. */
  #checkEnds(search: GoalSearch, pose: Point, goal: Point): Failure | undefined {
    const { geometry, metas, weights } = search.terrain;
    const startCell = geometry.cellAt(pose);
    const goalCell = geometry.cellAt(goal);
    if (startCell < 0) return FAILURES.startOutside;
    if (goalCell < 0) return FAILURES.goalOutside;
    if (weights[metas[startCell]] === Infinity) {
      if (this.#costmap.isObstacle(startCell)) return FAILURES.startOnObstacle;
      if (metas[startCell] === UNKNOWN_COST) return FAILURES.startOnUnknown;
    }
    if (search.nearestFree(geometry.toGrid(goal), this.#toleranceCells(search))) return undefined;
    return metas[goalCell] === UNKNOWN_COST ? FAILURES.goalOnUnknown : FAILURES.goalBlocked;
  }

  #connectExit(search: GoalSearch, pose: Point, goal: Point, work: Work): Exit | Failure {
    const { terrain } = search;
    const { geometry } = terrain;
    const [start, target] = [geometry.toGrid(pose), geometry.toGrid(goal)];
    const isStuck = terrain.blocks(Math.floor(start.x), Math.floor(start.y));
    const further = exitsFrom(this.#costmap, terrain, start, this.#parameters.robot_radius / geometry.metresPerCell);
    const first: Exit | undefined = isStuck ? further.next().value : { at: start, length: 0, way: () => [] };
    if (first === undefined) return FAILURES.startWalledIn;
    if (search.connect([first.at], target, this.#toleranceCells(search), work) >= 0) return first;
    const others = isStuck && !work.interrupted ? [...further] : [];
    const points = others.map(({ at }) => at);
    const index = others.length === 0 ? -1 : search.connect(points, target, this.#toleranceCells(search), work);
    return others[index] ?? (work.interrupted ? FAILURES.interrupted : FAILURES.cutOff);
  }

  #toleranceCells({ terrain }: GoalSearch): number {
    return this.#parameters.tolerance / terrain.geometry.metresPerCell;
  }
}

function waitingForAbsent(inputs: Record<string, unknown>): Failure {
  return waitingFor(Object.keys(inputs).filter((name) => inputs[name] === undefined));
}

/** Puts the way out of inflation before the route, and the caller's exact pose and goal at its ends. */
function finishPath(
  route: HeldPath,
  exit: Exit,
  field: GoalField,
  pose: Pose,
  goal: Goal,
): { path: Pose[]; goalOffset: number } {
  const { geometry } = field.terrain;
  const wayOut = exit.way().map((point, i, way) => {
    const next = way[i + 1] ?? exit.at;
    const step = geometry.rotateToWorld(next.x - point.x, next.y - point.y);
    return { ...geometry.toWorld(point.x, point.y), yaw: Math.atan2(step.y, step.x) };
  });
  const path = wayOut.length === 0 ? route.toPoses() : wayOut.concat(route.toPoses());
  const target = geometry.toGrid(goal);
  const goalOffset = Math.hypot(field.goal.x - target.x, field.goal.y - target.y) * geometry.metresPerCell;
  path[0] = { x: pose.x, y: pose.y, yaw: pose.yaw };
  const arrival = path[path.length - 1];
  const end = goalOffset === 0 ? goal : arrival;
  path[path.length - 1] = { x: end.x, y: end.y, yaw: goal.yaw ?? arrival.yaw };
  return { path, goalOffset };
}
