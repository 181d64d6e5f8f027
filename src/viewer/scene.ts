// What the page shows. This file, frames.ts, runs.ts and protocol.ts run in both Node and the browser.
import { LETHAL_OCCUPANCY } from "../costmap/costs.js";
import type { CellBox, Point, Pose } from "../geometry/types.js";
import type { PlanStatus } from "../replanner/types.js";

/** Every `strideCells`-th cell of a grid, row-major from the bottom row. */
export interface Raster {
  readonly columns: number;
  readonly rows: number;
  readonly strideCells: number;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly metresPerCell: number;
  readonly origin: Pose;
  /** The lowest value of the map that is a wall. Absent with no map. */
  readonly wallFrom?: number;
  /** Of the map and the costmap. */
  readonly cells: Raster;
  readonly field: Raster;
}

/** Something in the simulated world that the planner is not told about. */
export type Prop =
  | { readonly kind: "person"; readonly at: Point; readonly radiusMetres: number }
  | { readonly kind: "box"; readonly low: Point; readonly high: Point }
  | { readonly kind: "label"; readonly at: Point; readonly text: string };

/** A part of the path that is driven in one gear. */
export interface Stretch {
  readonly isReverse: boolean;
  /** As packed by `packPoints`. */
  readonly line: readonly number[];
  /** Where to draw the footprint. */
  readonly footprintPoses: readonly Pose[];
}

/** All but the rasters. It travels as JSON, so what is absent is null. */
export interface Facts {
  /** Since the first plan. */
  readonly seconds: number;
  readonly status: PlanStatus;
  readonly reason: string;
  readonly planner: string;
  readonly frameId: string;
  readonly robotRadiusMetres: number;
  /** In the robot's frame. Null for a robot that is planned for as a circle. */
  readonly footprint: readonly Point[] | null;
  readonly costMetres: number | null;
  readonly lengthMetres: number | null;
  readonly pose: Pose | null;
  readonly goal: Point | null;
  readonly path: readonly Stretch[];
  /** This and the scan are as packed by `packPoints`. */
  readonly recordedPath: readonly number[];
  readonly scan: readonly number[];
  /** Where the last repair worked. */
  readonly touched: readonly CellBox[];
  readonly missionSteps: readonly string[];
  readonly props: readonly Prop[];
  readonly paused: boolean;
}

export interface Work {
  readonly ms: number;
  readonly expansions: number;
}

/** One replan that had something to do. */
export interface Repair extends Work {
  readonly seconds: number;
  /** A search for a new goal or by a new planner, which had nothing to repair. */
  readonly isFirst?: boolean;
  /** A new search of the same costmap, where one was timed. */
  readonly fresh?: Work;
}

const NO_FACTS: Facts = {
  seconds: 0,
  status: "waiting",
  reason: "",
  planner: "",
  frameId: "",
  robotRadiusMetres: 0,
  footprint: null,
  costMetres: null,
  lengthMetres: null,
  pose: null,
  goal: null,
  path: [],
  recordedPath: [],
  scan: [],
  touched: [],
  missionSteps: [],
  props: [],
  paused: false,
};

const REPAIRS_KEPT = 600;

export class Scene {
  layout: Layout | undefined;
  /** Occupancy: 100 is a wall and 255 unknown. */
  map: Uint8Array = new Uint8Array();
  costs: Uint8Array = new Uint8Array();
  /** As coded by `fieldCode`. */
  field: Int32Array = new Int32Array();
  facts = NO_FACTS;
  /** The latest ones, oldest first. */
  repairs: readonly Repair[] = [];
  repairCount = 0;

  /** Starts again with blank rasters. */
  resize(layout: Layout): void {
    this.layout = layout;
    this.map = new Uint8Array(layout.cells.columns * layout.cells.rows);
    this.costs = new Uint8Array(this.map.length);
    this.field = new Int32Array(layout.field.columns * layout.field.rows);
  }

  addRepairs(repairs: readonly Repair[]): void {
    if (repairs.length === 0) return;
    this.repairs = this.repairs.concat(repairs).slice(-REPAIRS_KEPT);
    this.repairCount += repairs.length;
  }

  clone(): Scene {
    return Object.assign(new Scene(), this, {
      map: this.map.slice(),
      costs: this.costs.slice(),
      field: this.field.slice(),
    });
  }
}

/** A field sample with no cost: blocked, cut off or never reached. */
export const NO_COST = 0;

/** Fine enough that neighbouring samples give the gradient to a few degrees. */
export function metresPerFieldUnit(layout: Layout): number {
  return (layout.metresPerCell * layout.field.strideCells) / 16;
}

/** A cost as an integer. The lowest bit is left clear, for `markUnsettled`. */
export const fieldCode = (units: number): number => (Math.round(units) + 1) << 1;
export const fieldUnits = (code: number): number => (code >> 1) - 1;
/** Keeps the last known cost of a sample that the search has not needed since it changed. */
export const markUnsettled = (code: number): number => (code === NO_COST ? code : code | 1);
export const isSettled = (code: number): boolean => code !== NO_COST && (code & 1) === 0;

const UNITS_PER_METRE = 200;

/** Steps from point to point as small integers, which compress well. */
export function packPoints(points: readonly Point[]): number[] {
  const packed: number[] = [];
  let [lastX, lastY] = [0, 0];
  for (const point of points) {
    const x = Math.round(point.x * UNITS_PER_METRE);
    const y = Math.round(point.y * UNITS_PER_METRE);
    packed.push(x - lastX, y - lastY);
    lastX = x;
    lastY = y;
  }
  return packed;
}

export function unpackPoints(packed: readonly number[]): Point[] {
  const points: Point[] = [];
  let [x, y] = [0, 0];
  for (let i = 0; i < packed.length; i += 2) {
    x += packed[i];
    y += packed[i + 1];
    points.push({ x: x / UNITS_PER_METRE, y: y / UNITS_PER_METRE });
  }
  return points;
}

export const isMapWall = (occupancy: number, { wallFrom = Infinity }: Layout): boolean =>
  occupancy >= wallFrom && occupancy <= LETHAL_OCCUPANCY;
