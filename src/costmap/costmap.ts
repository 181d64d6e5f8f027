import { InputError } from "../common/input-error.js";
import { overlapOf } from "../common/overlap.js";
import type { GridGeometry } from "../geometry/grid.js";
import { isSameGeometry, wholeCellShift } from "../geometry/grid.js";
import { quaternionOf } from "../geometry/rigid.js";
import type { Point, Pose, Transform } from "../geometry/types.js";
import { isCoordinate } from "../geometry/types.js";
import { isAnotherPlace, mayBeAnotherPlace } from "./another-place.js";
import { cellBytes, type PlacedBytes, quadsOf } from "./cell-bytes.js";
import { LETHAL_COST, occupancyOfCosts } from "./costs.js";
import { addSharedDifferences, copyDifferences, differingBlocks } from "./differences.js";
import { anchorOf, gridAround, growGrid, type Wanted } from "./grow-grid.js";
import { drawZones, type KeepoutMask } from "./keepout-layer.js";
import type { LayerQuads } from "./master/layer-reader.js";
import { MasterGrid } from "./master/master-grid.js";
import type { ClearRegion, CostmapOptions, SourceOptions } from "./options.js";
import { readGrid } from "./read-grid.js";
import { RobotBody } from "./sensing/footprint.js";
import { MARKED } from "./sensing/layout.js";
import { ObstacleLayer } from "./sensing/obstacle-layer.js";
import {
  amidUnknown,
  cutOut,
  type Provenance,
  provenanceOf,
  readPatch,
  shiftBetween,
  writePatch,
} from "./static-layer.js";
import type { CostChanges, GridPatch, LaserScan, OccupancyGrid, PointCloud } from "./types.js";

export type { ClearRegion, CostmapOptions, SourceOptions };

const NO_CELLS: Uint8Array = new Uint8Array(0);
/** Room to pass round an obstacle at the edge of a grid that can grow, beyond the inflation. */
const PASSING_ROOM_METRES = 1;

/**
 * Nav2's static, obstacle, inflation and keepout layers, and which cells each update changed.
 *
 * Methods that take input check it first: they throw `InputError` with nothing changed, and keep none of its arrays.
 */
export class Costmap {
  #options: CostmapOptions;
  #master: MasterGrid | undefined;
  #occupancy = NO_CELLS;
  /** Absent while the grid is built from scans. */
  #map: { readonly provenance: Provenance; readonly geometry: GridGeometry } | undefined;
  #obstacles: ObstacleLayer | undefined;
  #keepout: Uint8Array | undefined;
  /** Infinite until it is set, so that marks made before then take the first time as their date. */
  #nowSeconds = Infinity;
  #revision = 0;
  readonly #masks = new Map<string, KeepoutMask>();
  readonly #listeners = new Set<(changes: CostChanges) => void>();

  constructor(options: CostmapOptions) {
    this.#options = options;
  }

  /** Absent until a map or a scan has arrived. */
  get geometry(): GridGeometry | undefined {
    return this.#master?.geometry;
  }

  /** Row-major, and valid after `update`. It stays the same array for as long as changes list their cells. */
  get costs(): Uint8Array {
    return this.#master?.costs ?? NO_CELLS;
  }

  get hasMap(): boolean {
    return this.#map !== undefined;
  }

  /** The map alone, with its patches, as unsigned bytes: 100 is a wall and 255 unknown. Not a copy. */
  get mapOccupancy(): Uint8Array | undefined {
    return this.hasMap ? this.#occupancy : undefined;
  }

  get memoryBytes(): number {
    const masks = [...this.#masks.values()].map((mask) => mask.bytes);
    const arrays = [this.#occupancy, this.#keepout, ...masks].map((array) => array?.byteLength ?? 0);
    const parts = [this.#master, this.#obstacles].map((part) => part?.memoryBytes ?? 0);
    return [...arrays, ...parts].reduce((sum, bytes) => sum + bytes);
  }

  /** How many cells the last update that had work to do worked out again. */
  get recomputedCells(): number {
    return this.#master?.recomputedCells ?? 0;
  }

  /** Grows with each update that had work to do, even under a keepout zone, where no cost changes to tell of it. */
  get revision(): number {
    return this.#revision;
  }

  /** Keeps the map, its patches and what sensors have seen. */
  configure(options: CostmapOptions): void {
    if (JSON.stringify(options) === JSON.stringify(this.#options)) return;
    const { geometry } = this;
    if (geometry && !this.hasMap && options.scanGridMetresPerCell !== geometry.metresPerCell) {
      const centre = geometry.toWorld(geometry.width / 2, geometry.height / 2);
      this.#grow({ centre, radiusMetres: 0, mayForget: true }, options);
    } else if (geometry) this.#master = new MasterGrid(geometry, options);
    const { zoneInflation, goesBeyondMap } = this.#options;
    this.#options = options;
    if (this.#map && (goesBeyondMap || options.goesBeyondMap))
      this.#layMap(cutOut(this.#map.geometry, this.#placedOccupancy));
    if (this.geometry && (zoneInflation || options.zoneInflation)) this.#keepout = this.#drawZones(this.geometry);
  }

  /** Dates the marks that follow, and forgets those past their lifetime. If time goes back, no mark is dated after it. */
  setTime(seconds: number): void {
    if (!Number.isFinite(seconds)) throw new InputError(`The time is ${seconds}. Give it in seconds.`);
    if (seconds < this.#nowSeconds) this.#obstacles?.backdate(seconds);
    this.#nowSeconds = seconds;
    const { markLifetimeSeconds = 0 } = this.#options;
    if (markLifetimeSeconds > 0) this.#obstacles?.expire(seconds - markLifetimeSeconds);
  }

  /** Returns true if it forgot marks, because the map is of another place than the last. */
  setMap(grid: OccupancyGrid): boolean {
    const map = readGrid(grid, "map");
    const hadMarks = this.#obstacles?.hasMarks === true;
    const master = this.#master;
    const isInPlace = master && !this.#options.goesBeyondMap && isSameGeometry(master.geometry, map.geometry);
    const blocks = isInPlace ? differingBlocks(map.bytes, this.#occupancy) : undefined;
    let isElsewhere = false;
    if (master && this.#map && this.#obstacles) {
      const maps = {
        before: cutOut(this.#map.geometry, this.#placedOccupancy),
        after: map,
        costs: master.rule.staticCosts,
      };
      isElsewhere = (!blocks || mayBeAnotherPlace(maps, blocks)) && isAnotherPlace(maps);
    }
    this.#layMap(map, blocks);
    this.#map = { provenance: provenanceOf(grid.header), geometry: map.geometry };
    if (isElsewhere) this.clearObstacles();
    return isElsewhere && hadMarks;
  }

  applyPatch(patch: GridPatch): void {
    if (!this.#master || !this.#map) throw new InputError("A patch arrived before any map. Send a whole map first.");
    const { geometry, dirty } = this.#master;
    const values = readPatch(patch, this.#map.geometry, this.#map.provenance);
    const { columns, rows } = shiftBetween(this.#map.geometry, geometry);
    const box = { column: patch.x + columns, row: patch.y + rows, width: patch.width, height: patch.height };
    writePatch(box, values, { occupancy: this.#occupancy, geometry, dirty });
  }

  applyScan(scan: LaserScan, sensorToMap: Transform, source: SourceOptions): void {
    this.#sensed.observation.readScan(scan, sensorToMap, source);
    this.#applyObservation(source);
  }

  applyCloud(cloud: PointCloud, sensorToMap: Transform, source: SourceOptions): void {
    this.#sensed.observation.readCloud(cloud, sensorToMap, source);
    this.#applyObservation(source);
  }

  /** Sets or removes a mask, given in the map's frame. Masks of different names all apply. */
  setKeepoutMask(grid: OccupancyGrid | undefined, name = ""): void {
    if (grid === undefined) this.#masks.delete(name);
    else {
      const { geometry, bytes } = readGrid(grid, "keepout mask");
      this.#masks.set(name, { geometry, bytes: bytes.slice() });
    }
    if (!this.#master || (!this.#keepout && this.#masks.size === 0)) return;
    const { geometry, dirty } = this.#master;
    const zones = drawZones(this.#masks, geometry, this.#options);
    copyDifferences(zones, this.#keepout ?? new Uint8Array(geometry.cellCount), dirty);
    this.#keepout = this.#masks.size > 0 ? zones : undefined;
  }

  /** Forgets what sensors have seen, everywhere or in a region. The map stays. */
  clearObstacles(region?: ClearRegion): void {
    if (region && ![region.centre?.x, region.centre?.y, region.sideMetres].every(Number.isFinite)) {
      throw new InputError("The region to clear has a centre or a side that is not finite. Give both in metres.");
    }
    this.#obstacles?.forget((point) => !region || isInRegion(point, region));
  }

  /** Forgets sensed obstacles under the robot, but not a surface that it has come to stand beside. */
  clearFootprint(pose: Pose): void {
    if (!this.#master || ![pose.x, pose.y].every(isCoordinate)) return;
    const { inscribedRadiusMetres, footprint } = this.#options;
    this.#obstacles?.clearUnder(new RobotBody(pose, inscribedRadiusMetres, footprint));
  }

  /** Whether a point is on the grid. One that can grow first does so to hold it, unless it is too far away. */
  include(point: Point): boolean {
    if (!this.geometry || ![point.x, point.y].every(isCoordinate)) return false;
    this.#grow({ centre: point, radiusMetres: 0, mayForget: false }, this.#options);
    return this.geometry.cellAt(point) >= 0;
  }

  /** Where the grid can grow: forms one around a point, or grows or moves it to hold the point. */
  centreOn(point: Point): void {
    this.#grow({ centre: point, radiusMetres: 0, mayForget: true }, this.#options);
  }

  /** Applies what is pending, and tells subscribers if any cost changed. */
  update(): void {
    if (!this.#master || this.#master.isCurrent) return;
    this.#announce(this.#master.update(this.#layers));
  }

  /** Returns a function that unsubscribes. */
  subscribe(listener: (changes: CostChanges) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Whether the map or a sensor puts an obstacle in a cell. A keepout zone is lethal too, but is no obstacle. */
  isObstacle(cell: number): boolean {
    const isMarked = this.#obstacles !== undefined && (this.#obstacles.cells[cell] & MARKED) !== 0;
    return isMarked || this.#master?.rule.staticCosts[this.#occupancy[cell]] === LETHAL_COST;
  }

  /** The cost that a cell would have with no keepout mask. Valid after `update`. */
  costUnderKeepout(cell: number): number {
    return this.#master && this.#keepout?.[cell] ? this.#master.costUnderKeepout(this.#layers, cell) : this.costs[cell];
  }

  /**
   * The runs of cells that do not block, on chords of the rows from one up. Both count from a column, as `CHORDS` and
   * `OPEN_RUNS` in `master/layout.ts` say. Valid after `update`, and until the next call.
   */
  openRunsOn(chords: Int32Array, column: number, row: number, allowUnknown: boolean): Int32Array {
    return (this.#master as MasterGrid).openRunsOn(chords, column, row, allowUnknown);
  }

  /** The costs as Nav2 publishes them. */
  toOccupancyGrid(): OccupancyGrid & { data: Int8Array } {
    if (!this.geometry) throw new InputError("There is no costmap yet. Send a map or a scan first.");
    this.update();
    const { width, height, metresPerCell: resolution, origin } = this.geometry;
    const position = { x: origin.x, y: origin.y, z: 0 };
    const orientation = quaternionOf(origin.yaw);
    return {
      info: { resolution, width, height, origin: { position, orientation } },
      data: occupancyOfCosts(this.costs),
    };
  }

  get #layers(): LayerQuads {
    const sensed = this.#obstacles && quadsOf(this.#obstacles.cells);
    return { map: quadsOf(this.#occupancy), sensed, keepout: this.#keepout && quadsOf(this.#keepout) };
  }

  #applyObservation(source: SourceOptions): void {
    const { observation } = this.#sensed;
    if (this.#canGrow) {
      const reachMetres = Math.max(source.obstacleMaxRangeMetres, source.raytraceMaxRangeMetres);
      const radiusMetres = Math.min(reachMetres, observation.longestRangeMetres);
      this.#grow({ centre: observation.sensor, radiusMetres, mayForget: true }, this.#options);
    }
    if (this.#master) this.#sensed.apply(source, this.#nowSeconds);
  }

  get #sensed(): ObstacleLayer {
    this.#obstacles ??= new ObstacleLayer(
      this.geometry ?? anchorOf(this.#options.scanGridMetresPerCell),
      (cells, count) => this.#master?.addSensed(cells, count, this.#occupancy, this.#sensed.cells),
    );
    return this.#obstacles;
  }

  get #placedOccupancy(): PlacedBytes {
    return { geometry: this.geometry as GridGeometry, bytes: this.#occupancy };
  }

  get #canGrow(): boolean {
    return !this.#map || this.#options.goesBeyondMap === true;
  }

  #announce(changes: CostChanges | undefined): void {
    this.#revision++;
    if (changes) for (const listener of this.#listeners) listener(changes);
  }

  #grow(wanted: Wanted, options: CostmapOptions): void {
    if (!this.#canGrow) return;
    const anchor = this.#map?.geometry ?? anchorOf(options.scanGridMetresPerCell);
    const radiusMetres = wanted.radiusMetres + marginOf(options);
    const geometry = growGrid(this.geometry, anchor, { ...wanted, radiusMetres });
    if (!geometry || geometry === this.geometry) return;
    const map = this.#map && cutOut(this.#map.geometry, this.#placedOccupancy);
    this.#moveTo(new MasterGrid(geometry, options), amidUnknown(map, geometry));
  }

  /** `blocks` are where a map of the grid's own geometry differs, if that is known. */
  #layMap(map: PlacedBytes, blocks?: readonly number[]): void {
    const master = this.#master;
    const options = this.#options;
    const geometry = options.goesBeyondMap ? gridAround(map.geometry, marginOf(options), this.geometry) : map.geometry;
    const isInPlace = master !== undefined && isSameGeometry(master.geometry, geometry);
    const bytes = isInPlace && geometry === map.geometry ? map.bytes : amidUnknown(map, geometry);
    if (isInPlace) copyDifferences(bytes, this.#occupancy, master.dirty, blocks);
    else this.#moveTo(new MasterGrid(geometry, options), bytes);
  }

  /** Where the cells line up, only those that differ are worked out again, and searches carry on. */
  #moveTo(master: MasterGrid, occupancy: Uint8Array): void {
    const old = this.#master;
    const { geometry } = master;
    const shift = old?.isBuilt ? wholeCellShift(old.geometry, geometry) : undefined;
    const carriesOn = old && shift && overlapOf(old.geometry, geometry, shift.columns, shift.rows).right > 0;
    if (carriesOn) this.update();
    const marked = carriesOn && this.#obstacles?.hasMarks ? this.#obstacles.cells : undefined;
    const before = [this.#occupancy, this.#keepout, marked && cellBytes(marked.length, marked)];
    this.#master = master;
    this.#occupancy = occupancy;
    this.#obstacles?.moveTo(geometry);
    this.#keepout = this.#drawZones(geometry);
    if (!carriesOn) return;
    master.takeOver(old, shift, this.#layers);
    for (const [layer, bytes] of [occupancy, this.#keepout, this.#obstacles?.cells].entries()) {
      const was = before[layer];
      if (was && bytes)
        addSharedDifferences({ geometry: old.geometry, bytes: was }, { geometry, bytes }, shift, master.dirty);
    }
    this.#announce({ kind: "moved", ...shift });
  }

  #drawZones(geometry: GridGeometry): Uint8Array | undefined {
    return this.#masks.size > 0 ? drawZones(this.#masks, geometry, this.#options) : undefined;
  }
}

function marginOf({ inscribedRadiusMetres, inflationRadiusMetres }: CostmapOptions): number {
  return Math.max(inscribedRadiusMetres, inflationRadiusMetres) + PASSING_ROOM_METRES;
}

function isInRegion({ x, y }: Point, { centre, sideMetres, outside = false }: ClearRegion): boolean {
  const isInSquare = Math.max(Math.abs(x - centre.x), Math.abs(y - centre.y)) <= sideMetres / 2;
  return isInSquare !== outside;
}
