import type { Work } from "../common/work.js";
import type { Costmap } from "../costmap/costmap.js";
import type { CostChanges } from "../costmap/types.js";
import { reachOf } from "../geometry/polygon.js";
import { coordinatesOf, distanceBetween, nearestIndex } from "../geometry/segments.js";
import type { CellBox, Point, Pose } from "../geometry/types.js";
import { type KinematicOptions, KinematicPlanner } from "../kinematic/kinematic-planner.js";
import type { Surroundings } from "../kinematic/search.js";
import { sweptOutlineOf, yawToleranceOf } from "../parameters/drive.js";
import { unknownLengthOf } from "./collision.js";
import { enclosesHeavierCell } from "./enclosure.js";
import { FAILURES, failedResult } from "./failure.js";
import type { GoalSearch } from "./goal-search.js";
import { Polyline } from "./polyline.js";
import { SWERVE_METRES } from "./route-choice.js";
import type { Goal, PlanResult, RouteParameters } from "./types.js";

/** `max_planning_time` is counted in moves tried, so that a replay repeats. A 2 GHz core tries about this many. */
const TRIES_PER_SECOND = 200_000;

const GOAL_HEADINGS = { DEFAULT: "exact", BIDIRECTIONAL: "either-way", ALL_DIRECTION: "any" } as const;

const REFUSALS = {
  "start-blocked": FAILURES.footprintOnObstacle,
  "goal-blocked": FAILURES.footprintMissesGoal,
  "cut-off": FAILURES.cutOff,
  "start-confined": FAILURES.cannotDriveOut,
  "goal-confined": FAILURES.cannotDriveIn,
  "gave-up": FAILURES.gaveUp,
  interrupted: FAILURES.interrupted,
} as const;

/** Runs the search over position and heading on a `RoutePlanner`'s costmap and field. */
export class DrivePlanner {
  readonly #costmap: Costmap;
  readonly #options: KinematicOptions;
  readonly #planner: KinematicPlanner;
  #search: GoalSearch;

  constructor(costmap: Costmap, search: GoalSearch, parameters: RouteParameters) {
    this.#costmap = costmap;
    this.#options = optionsOf(parameters);
    this.#search = search;
    this.#planner = new KinematicPlanner(this.#options, this.#surroundings());
  }

  get memoryBytes(): number {
    return this.#planner.memoryBytes;
  }

  isFor(parameters: RouteParameters): boolean {
    return JSON.stringify(optionsOf(parameters)) === JSON.stringify(this.#options);
  }

  setGoal(goal: Goal | undefined): void {
    this.#planner.setGoal(goal);
  }

  /** `search` is the one that has just been given the same changes. */
  applyChanges(search: GoalSearch, changes: CostChanges & { kind: "cells" }, box: CellBox | undefined): void {
    if (search === this.#search) this.#planner.applyChanges(changes, box);
  }

  plan(search: GoalSearch, pose: Pose, work: Work): PlanResult {
    if (search !== this.#search) {
      this.#search = search;
      this.#planner.moveTo(this.#surroundings());
    }
    const { geometry } = search.terrain;
    const found = this.#planner.plan(pose, work);
    if (typeof found === "string") {
      const isInWall = found === "start-blocked" && this.#costmap.isObstacle(geometry.cellAt(pose));
      return failedResult(isInWall ? FAILURES.startOnObstacle : REFUSALS[found], work.expansions);
    }
    const swerveCells = (SWERVE_METRES + reachOf(this.#options.footprint)) / geometry.metresPerCell;
    return {
      status: "found",
      reason: "",
      path: found.path,
      cost: found.costMetres,
      length: found.lengthMetres,
      unknownLength: unknownLengthOf(this.#costmap, found.path),
      expansions: work.expansions,
      goalOffset: found.goalOffsetMetres,
      switched:
        strays(found.replacement, found.replaced, swerveCells) ||
        strays(found.replaced, found.replacement, swerveCells),
    };
  }

  #surroundings(): Surroundings {
    const search = this.#search;
    return {
      costmap: search.terrain,
      isObstacle: (cell) => this.#costmap.isObstacle(cell),
      fieldTo: (point) => search.rootAt(point).search,
      encloses: (points) => {
        const loop = new Polyline();
        for (const { x, y } of points) loop.push(x, y);
        return enclosesHeavierCell(search.terrain, loop);
      },
    };
  }
}

function optionsOf(parameters: RouteParameters): KinematicOptions {
  const radiusMetres = parameters.minimum_turning_radius ?? 0;
  return {
    footprint: sweptOutlineOf(parameters),
    turningRadiusMetres: radiusMetres,
    turnsInPlace: radiusMetres === 0 || parameters.turn_in_place,
    reverses: parameters.allow_reverse,
    reversePenalty: parameters.reverse_penalty,
    gearChangeMetres: parameters.gear_change_penalty,
    turnMetresPerRadian: parameters.turn_penalty,
    goalHeadings: GOAL_HEADINGS[parameters.goal_heading_mode],
    toleranceMetres: parameters.tolerance,
    arrivalMetres: parameters.xy_goal_tolerance,
    arrivalRadians: yawToleranceOf(parameters),
    switchMargin: parameters.switch_margin,
    maxTries: parameters.max_planning_time * TRIES_PER_SECOND,
  };
}

function strays(points: readonly Point[], from: readonly Point[], limitCells: number): boolean {
  const coordinates = coordinatesOf(from);
  return (
    from.length > 0 &&
    points.some((point) => distanceBetween(point, from[nearestIndex(coordinates, point)]) > limitCells)
  );
}
