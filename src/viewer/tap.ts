import type { Costmap } from "../costmap/costmap.js";
import { LETHAL_OCCUPANCY } from "../costmap/costs.js";
import type { CostChanges } from "../costmap/types.js";
import type { CellBox, Point, Pose } from "../geometry/types.js";
import type { PlanEvent } from "../node/engine/observer.js";
import { drawnFootprintOf, scanPoints, stretchesToDraw, thinPath } from "./outlines.js";
import { codeField, layoutOf, poolRow } from "./rasters.js";
import { type Facts, type Layout, NO_COST, packPoints, type Repair, Scene, type Stretch, type Work } from "./scene.js";
import { finish, type Steps } from "./steps.js";

const SAMPLES_PER_STEP = 4096;

/** What only the demo knows. */
export interface Extras {
  readonly fresh?: Work;
  readonly props?: Facts["props"];
  /** The newest plan that another planner made in the recording. */
  readonly recordedPath?: readonly Point[];
  /** Given when the caller has taken them from the planner already. */
  readonly touched?: readonly CellBox[];
}

/** Changes when the planner has to start again. */
export function searchKeyOf({ replanner: { route, parameters } }: PlanEvent): string {
  return `${route.goal?.x} ${route.goal?.y} ${parameters.planner}`;
}

function packPath(path: readonly Pose[], footprint: readonly Point[] | undefined): Stretch[] {
  const short = (value: number): number => Math.round(1000 * value) / 1000;
  return stretchesToDraw(path, footprint).map(({ isReverse, poses, footprintPoses }) => ({
    isReverse,
    line: packPoints(thinPath(poses)),
    footprintPoses: footprintPoses.map(({ x, y, yaw }) => ({ x: short(x), y: short(y), yaw: short(yaw) })),
  }));
}

/** Follows a planner and turns its state into a scene on demand. It does no search, so it changes no path. */
export class SceneTap {
  readonly scene = new Scene();
  latest: PlanEvent | undefined;
  readonly #maxFieldSamples: number;
  #startNs: bigint | undefined;
  #seconds = 0;
  #touched: readonly CellBox[] = [];
  #recordedPath: readonly Point[] = [];
  #props: Facts["props"] = [];
  /** What the field's last known values belong to. */
  #fieldKey = "";
  #searchKey = "";
  /** The cells changed since a grid too large to show whole was last pooled. */
  #unpooled: [first: number, last: number] = [0, Infinity];
  #pooled: { costmap: Costmap; unsubscribe(): void } | undefined;

  constructor(options: { maxFieldSamples: number; startNs?: bigint }) {
    this.#maxFieldSamples = options.maxFieldSamples;
    this.#startNs = options.startNs;
  }

  /** Since the start, leaving out any jump back. */
  get seconds(): number {
    return this.#seconds;
  }

  secondsAt(timeNs: bigint): number {
    return Math.max(0, Math.round(Number(timeNs - (this.#startNs ?? timeNs)) / 1e6) / 1000);
  }

  /** Cheap enough for every plan. Returns the repair, if the search had anything to do. */
  note(event: PlanEvent, { fresh, props, touched, recordedPath = [] }: Extras = {}): Repair | undefined {
    const jumpNs = event.timeNs - (this.latest?.timeNs ?? event.timeNs);
    this.#startNs = (this.#startNs ?? event.timeNs) + (jumpNs < 0n ? jumpNs : 0n);
    this.#seconds = this.secondsAt(event.timeNs);
    this.latest = event;
    this.#recordedPath = recordedPath;
    this.#props = props ?? this.#props;
    const { expansions } = event.result;
    if (expansions === 0) return undefined;
    this.#touched = touched ?? event.replanner.route.takeTouched();
    const isFirst = searchKeyOf(event) !== this.#searchKey || undefined;
    this.#searchKey = searchKeyOf(event);
    return { seconds: this.#seconds, isFirst, ms: Number(event.planMs.toPrecision(3)), expansions, fresh };
  }

  /** The scene may share the costmap's arrays, which go on changing. */
  capture(): Scene {
    return finish(this.captureInSteps());
  }

  *captureInSteps(): Steps<Scene> {
    if (!this.latest) return this.scene;
    yield* this.#captureRasters(this.latest);
    const { scene, latest } = this;
    const { replanner, result, pose, goal, scan } = latest;
    const { parameters } = replanner;
    const planned = replanner.journey?.options.parameters ?? parameters;
    const footprint = drawnFootprintOf(planned);
    const isFound = result.status === "found";
    scene.facts = {
      ...scene.facts,
      seconds: this.#seconds,
      status: result.status,
      reason: result.reason,
      planner: planned.planner,
      frameId: parameters.global_frame,
      robotRadiusMetres: parameters.robot_radius,
      footprint: footprint ?? null,
      costMetres: isFound ? result.cost : null,
      lengthMetres: isFound ? result.length : null,
      pose: pose ?? null,
      goal: goal ? { x: goal.x, y: goal.y } : null,
      path: packPath(result.path, footprint),
      recordedPath: packPoints(thinPath(this.#recordedPath)),
      scan: scan ? packPoints(scanPoints(scan)) : [],
      touched: goal ? this.#touched : [],
      missionSteps: latest.missionSteps ?? [],
      props: this.#props,
    };
    return scene;
  }

  *#captureRasters(event: PlanEvent): Steps {
    const { costmap, route } = event.replanner;
    const { scene } = this;
    costmap.update();
    const { geometry } = costmap;
    if (!geometry) return;
    const { mapType, lethalThreshold = LETHAL_OCCUPANCY } = event.replanner.settings.costmap;
    const wallFrom = mapType === "map" ? lethalThreshold : LETHAL_OCCUPANCY;
    const layout = layoutOf(geometry, costmap.hasMap ? wallFrom : undefined, this.#maxFieldSamples);
    if (JSON.stringify(layout) !== JSON.stringify(scene.layout)) {
      scene.resize(layout);
      this.#unpooled = [0, Infinity];
    }
    if (layout.cells.strideCells > 1) yield* this.#pool(costmap, layout);
    else {
      scene.costs = costmap.costs;
      scene.map = costmap.mapOccupancy ?? scene.map;
    }
    if (searchKeyOf(event) !== this.#fieldKey) scene.field.fill(NO_COST);
    this.#fieldKey = searchKeyOf(event);
    const { columns, rows, strideCells } = layout.field;
    const bandRows = Math.ceil(SAMPLES_PER_STEP / columns);
    for (let first = 0; first < rows && costmap.geometry === geometry; first += bandRows) {
      const row = first * strideCells;
      const box = {
        column: 0,
        row,
        width: layout.width,
        height: Math.min(bandRows * strideCells, layout.height - row),
      };
      const samples = route.sampleField({ strideCells, box });
      const codes = scene.field.subarray(first * columns, (first + bandRows) * columns);
      if (samples) codeField(samples.costsMetres, layout, codes);
      else codes.fill(NO_COST);
      yield;
    }
  }

  *#pool(costmap: Costmap, layout: Layout): Steps {
    // A lifecycle node makes a new costmap each time that it is configured.
    if (costmap !== this.#pooled?.costmap) {
      this.#pooled?.unsubscribe();
      this.#pooled = { costmap, unsubscribe: costmap.subscribe((changes) => this.#noteChanges(changes)) };
      this.#unpooled = [0, Infinity];
    }
    const [first, last] = [this.#unpooled[0], Math.min(this.#unpooled[1], costmap.costs.length - 1)];
    this.#unpooled = [Infinity, -1];
    if (first > last) return;
    const { costs, mapOccupancy } = costmap;
    const blockRowOf = (cell: number) => Math.floor(cell / layout.width / layout.cells.strideCells);
    for (let blockRow = blockRowOf(first); blockRow <= blockRowOf(last); blockRow++) {
      poolRow(costs, layout, this.scene.costs, blockRow);
      if (mapOccupancy) poolRow(mapOccupancy, layout, this.scene.map, blockRow);
      yield;
    }
  }

  #noteChanges(changes: CostChanges): void {
    let [first, last] = changes.kind === "cells" ? this.#unpooled : [0, Infinity];
    if (changes.kind === "cells")
      changes.forEach((cell) => {
        first = Math.min(first, cell);
        last = Math.max(last, cell);
      });
    this.#unpooled = [first, last];
  }
}
