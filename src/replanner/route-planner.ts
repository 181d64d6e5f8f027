import { type Budget, Work } from "../common/work.js";
import type { Costmap } from "../costmap/costmap.js";
import { UNKNOWN_COST } from "../costmap/costs.js";
import type { CostChanges } from "../costmap/types.js";
import type { CellBox, Point, Pose } from "../geometry/types.js";
import type { Parameters } from "../parameters/schema.js";
import { descend } from "./descend.js";
import { type Exit, exitsFrom } from "./escape.js";
import { FAILURES, type Failure, failedResult, waitingFor } from "./failure.js";
import { FieldKeeper } from "./field-keeper.js";
import { finishPath } from "./finish-path.js";
import type { GoalField } from "./goal-field.js";
import { Route } from "./route.js";
import { chooseLead } from "./route-choice.js";
import { smooth } from "./smooth.js";
import { HIGHEST_WEIGHT, Terrain } from "./terrain.js";
import type { FieldRequest, FieldSamples, Goal, PlanResult, PlanStatus } from "./types.js";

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
  #keeper: FieldKeeper | undefined;
  #held: Route | undefined;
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
    return this.#keeper?.memoryBytes ?? 0;
  }

  configure(parameters: RouteParameters): void {
    const before = this.#parameters;
    if (parameters.planner !== before.planner || parameters.allow_unknown !== before.allow_unknown)
      this.#keeper = undefined;
    this.#parameters = parameters;
    this.#rootIsCurrent = false;
  }

  dispose(): void {
    this.#unsubscribe();
    this.#keeper = undefined;
  }

  /** The same position again keeps the search and the route. */
  setGoal(goal: Goal | undefined): void {
    if (goal?.x !== this.#goal?.x || goal?.y !== this.#goal?.y) {
      this.#keeper?.forgetGoal();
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
    const held = this.#held?.towards(terrain, field.goal) ?? new Route(terrain, field.goal);
    work.liftBudget();
    const best = descend(field, exit.at, held, work);
    smooth(best.trail, terrain);
    const { lead, switched } = chooseLead(terrain, held, best, this.#parameters.switch_margin);
    held.adopt(lead);
    this.#held = held;

    const { path, goalOffset } = finishPath(held, exit, field, pose as Pose, this.#goal as Goal);
    const length = (exit.length + held.length) * terrain.geometry.metresPerCell;
    return {
      status: "found",
      reason: "",
      path,
      cost: costMetres,
      length,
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
    const field = this.#keeper?.field;
    return (field?.search.takeTouched() ?? []).map(({ column, row, side }) => {
      const { width, height } = (field as GoalField).terrain;
      return { column, row, width: Math.min(side, width - column), height: Math.min(side, height - row) };
    });
  }

  #applyChanges(changes: CostChanges): void {
    this.#rootIsCurrent = false;
    if (changes.kind === "everything") this.#keeper = undefined;
    else {
      const changed = this.#keeper?.applyChanges(changes);
      if (changed !== undefined) this.#held?.reprice(changed);
    }
  }

  #currentKeeper(): FieldKeeper | undefined {
    this.#costmap.update();
    const { geometry, costs } = this.#costmap;
    const { allow_unknown, planner } = this.#parameters;
    if (geometry !== undefined) this.#keeper ??= new FieldKeeper(new Terrain(geometry, costs, allow_unknown), planner);
    return this.#keeper;
  }

  /** The field that a plan would use now. A change can move its root, when the goal itself is blocked or cut off. */
  #currentField(work: Work): GoalField | undefined {
    const keeper = this.#currentKeeper();
    if (keeper === undefined || this.#goal === undefined) return undefined;
    if (!this.#rootIsCurrent && this.#lastPose !== undefined) this.#connect(this.#lastPose, work);
    if (this.#rootIsCurrent || work.interrupted) return keeper.field;
    const { geometry } = keeper.terrain;
    if (geometry.cellAt(this.#goal) < 0) return undefined;
    const root = keeper.nearestFree(geometry.toGrid(this.#goal), this.#parameters.tolerance / geometry.metresPerCell);
    this.#rootIsCurrent = root !== undefined;
    return root && keeper.rootAt(root);
  }

  #connect(pose: Point | undefined, work: Work): Connection | Failure {
    const keeper = this.#currentKeeper();
    const goal = this.#goal;
    this.#lastPose = pose;
    this.#rootIsCurrent = false;
    if (keeper === undefined || pose === undefined || goal === undefined) {
      const inputs = { "a map or a scan": keeper, "the robot's pose": pose, "a goal": goal };
      return waitingFor(Object.entries(inputs).flatMap(([name, value]) => (value === undefined ? [name] : [])));
    }
    const { terrain } = keeper;
    const { geometry, metas } = terrain;
    const startCell = geometry.cellAt(pose);
    const goalCell = geometry.cellAt(goal);
    if (startCell < 0) return FAILURES.startOutside;
    if (goalCell < 0) return FAILURES.goalOutside;
    const start = geometry.toGrid(pose);
    const target = geometry.toGrid(goal);
    const reachCells = this.#parameters.tolerance / geometry.metresPerCell;
    const isStuck = terrain.weights[metas[startCell]] === Infinity;
    if (isStuck && this.#costmap.isObstacle(startCell)) return FAILURES.startOnObstacle;
    if (isStuck && metas[startCell] === UNKNOWN_COST) return FAILURES.startOnUnknown;
    if (keeper.nearestFree(target, reachCells) === undefined) {
      return metas[goalCell] === UNKNOWN_COST ? FAILURES.goalOnUnknown : FAILURES.goalBlocked;
    }

    const further = exitsFrom(this.#costmap, terrain, start, this.#parameters.robot_radius / geometry.metresPerCell);
    const first: Exit | undefined = isStuck ? further.next().value : { at: start, length: 0, way: () => [] };
    if (first === undefined) return FAILURES.startWalledIn;
    let exit: Exit | undefined = first;
    if (keeper.connect([first.at], target, reachCells, work) < 0) {
      const others = isStuck && !work.interrupted ? [...further] : [];
      const points = others.map(({ at }) => at);
      exit = others.length === 0 ? undefined : others[keeper.connect(points, target, reachCells, work)];
    }
    this.#rootIsCurrent = exit !== undefined;
    if (exit === undefined) return work.interrupted ? FAILURES.interrupted : FAILURES.cutOff;
    const field = keeper.field as GoalField;
    const costMetres = (exit.length * HIGHEST_WEIGHT + field.costAt(exit.at, work)) * geometry.metresPerCell;
    return { field, exit, costMetres };
  }
}
