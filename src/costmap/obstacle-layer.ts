import type { GridGeometry } from "../geometry/grid.js";
import type { Point } from "../geometry/types.js";
import { cellBytes, forEachUsedRow } from "./cell-bytes.js";
import { CloudView } from "./cloud-view.js";
import { type DirtyCells, IntList } from "./dirty-cells.js";
import type { RobotBody } from "./footprint.js";
import { Hits, LEVEL_SHIFT } from "./hits.js";
import {
  BIRTH,
  CELL,
  CHANNEL,
  type Disc,
  DOUBT,
  FROM_X,
  FROM_Y,
  FROM_YAW,
  MARK_SIZE,
  Marks,
  type MarkTest,
  SECONDS,
  THRESHOLD,
  VOXEL,
  X,
  Y,
  Z,
} from "./marks.js";
import { FLOOR_METRES, type Observation } from "./observation.js";
import type { SourceOptions } from "./options.js";
import { ScanView } from "./scan-view.js";
import { carrySeenSpace, MARKED, SEEN, traceBeams } from "./seen-space.js";
import { GONE, STILL_THERE, THROUGH_METRES, type View } from "./view.js";

/** A bit that a cell holds only within one method. */
const PENDING = 4;
/** A sensor has not moved if its pose is this near the one that made a mark, and a beam this near the mark is the same. */
const UNMOVED = { metres: 0.002, radians: 2e-4 };
/** One whose pose only jitters is no different from one that creeps along a fence, so its beams count for less. */
const JITTERING = { metres: 0.04, radians: 0.01, doubt: 0.21 };

/** Forgetting bare floor visits every mark, so it is done once in so many clouds. */
const CLOUDS_PER_SWEEP = 16;

/** One observation as it is applied. */
interface Look {
  readonly observation: Observation;
  readonly view: View;
  readonly source: SourceOptions;
  readonly yaw: number;
  readonly seconds: number;
}

/** What sensors have seen: exact marks, which stay until a beam passes through them, and the cells that they fill. */
export class ObstacleLayer {
  geometry: GridGeometry;
  cells: Uint8Array;
  readonly #marks = new Marks();
  readonly #hits = new Hits();
  readonly #emptiedCells = new IntList();
  readonly #newMark = new Float64Array(MARK_SIZE);
  #scanView: ScanView | undefined;
  #cloudView: CloudView | undefined;
  #observations = 0;
  #voxelClouds = 0;
  /** How many observations there had been when the robot's footprint was last cleared. */
  #observationsAtFootprint = 0;
  /** No mark is older. */
  #oldestSeconds = Infinity;

  constructor(geometry: GridGeometry) {
    this.geometry = geometry;
    this.cells = cellBytes(geometry.cellCount);
  }

  get hasMarks(): boolean {
    return !this.#marks.isEmpty;
  }

  get memoryBytes(): number {
    return this.cells.length + this.#marks.memoryBytes + this.#hits.memoryBytes + (this.#cloudView?.memoryBytes ?? 0);
  }

  apply(observation: Observation, source: SourceOptions, seconds: number, dirty: DirtyCells): void {
    this.#observations++;
    this.#oldestSeconds = Math.min(this.#oldestSeconds, seconds);
    this.#hits.find(observation, source, this.geometry);
    const look = { observation, source, seconds, view: this.#viewOf(observation, source), yaw: yawOf(observation) };
    const isRenewal = this.#renewOrClearMarks(look, dirty);
    this.#addMarks(look, isRenewal, dirty);
    if (source.voxels) {
      const radiusMetres = source.obstacleMaxRangeMetres + 2 * this.geometry.metresPerCell;
      const inRange = { centre: observation.sensor, radiusMetres };
      this.#fillCells(inRange, dirty);
      if (++this.#voxelClouds % CLOUDS_PER_SWEEP === 0) this.#forgetBareFloor(inRange);
    }
    if (source.clearing === false) return;
    // A return too far away to mark is still no sign of free space.
    const { cells } = this;
    const { items: farCells, length } = this.#hits.farCells;
    for (let index = 0; index < length; index++) cells[farCells[index]] |= PENDING;
    traceBeams(this, look, dirty);
    for (let index = 0; index < length; index++) cells[farCells[index]] &= ~PENDING;
  }

  /** Makes the cells whose centres pass a test as if no sensor had looked there. */
  forget(isForgotten: (centre: Point) => boolean, dirty: DirtyCells): void {
    const { geometry, cells } = this;
    forEachUsedRow(cells, geometry.width, (row, states) => {
      for (let column = 0, cell = row * geometry.width; column < states.length; column++, cell++) {
        if (states[column] === 0 || !isForgotten(geometry.centreOf(cell))) continue;
        cells[cell] = 0;
        dirty.add(cell);
      }
    });
    this.#marks.filter(undefined, (marks, at) => cells[marks[at + CELL]] !== 0);
  }

  /** Near the robot's edge, a mark that was there before the robot is a real surface. A new one is the robot itself. */
  clearUnder(body: RobotBody, dirty: DirtyCells): void {
    const { geometry, cells } = this;
    const ownCell = geometry.cellAt(body.centre);
    const isKept: MarkTest = (marks, at) => {
      const point = { x: marks[at + X], y: marks[at + Y] };
      if (marks[at + CELL] === ownCell) return false;
      return !body.covers(point) || (marks[at + BIRTH] <= this.#observationsAtFootprint && body.isNearEdge(point));
    };
    this.#filter({ centre: body.centre, radiusMetres: body.radiusMetres + 2 * geometry.metresPerCell }, isKept, dirty);
    this.#observationsAtFootprint = this.#observations;
    body.forEachCell(geometry, (cell) => {
      if (cells[cell] === 0) dirty.add(cell);
      cells[cell] |= SEEN;
    });
  }

  /** Drops the marks that are dated at or before a time. */
  expire(seconds: number, dirty: DirtyCells): void {
    if (this.#oldestSeconds > seconds) return;
    let oldest = Infinity;
    const isKept: MarkTest = (marks, at) => {
      if (marks[at + SECONDS] <= seconds) return false;
      oldest = Math.min(oldest, marks[at + SECONDS]);
      return true;
    };
    this.#filter(undefined, isKept, dirty);
    this.#oldestSeconds = oldest;
  }

  /** Gives a time to the marks that are dated after it. */
  backdate(seconds: number): void {
    this.#oldestSeconds = Math.min(this.#oldestSeconds, seconds);
    this.#marks.forEach(undefined, (marks, at) => {
      marks[at + SECONDS] = Math.min(marks[at + SECONDS], seconds);
    });
  }

  /** Each mark fills the new cell that holds its point. What falls outside the new grid is forgotten. */
  moveTo(geometry: GridGeometry): void {
    const cells = cellBytes(geometry.cellCount);
    this.#marks.forEach(undefined, (marks, at) => {
      this.cells[marks[at + CELL]] = SEEN;
    });
    carrySeenSpace(this, { geometry, cells });
    this.#marks.filter(undefined, (marks, at) => {
      const cell = geometry.cellAt({ x: marks[at + X], y: marks[at + Y] });
      marks[at + CELL] = cell;
      return cell >= 0;
    });
    this.geometry = geometry;
    this.cells = cells;
    this.#fillCells(undefined);
  }

  #viewOf(observation: Observation, source: SourceOptions): View {
    if (observation.scan) {
      this.#scanView = new ScanView(observation, observation.scan, source, this.#scanView);
      return this.#scanView;
    }
    this.#cloudView ??= new CloudView(observation);
    if (source.clearing !== false) this.#cloudView.sortBeams();
    this.#cloudView.measureTallness(this.#hits, this.geometry.width);
    return this.#cloudView;
  }

  /** Gives, for each hit, 1 if it renewed a mark. */
  #renewOrClearMarks(look: Look, dirty: DirtyCells): Uint8Array {
    const { sensor } = look.observation;
    const { channel = 0, clearing = true, raytraceMinRangeMetres, raytraceMaxRangeMetres } = look.source;
    const hits = this.#hits;
    const isRenewal = new Uint8Array(hits.beams.length);
    // A hit's voxel may reach a little past the range that marks.
    const radiusMetres = Math.max(look.source.obstacleMaxRangeMetres + 0.1, raytraceMaxRangeMetres);
    const isKept: MarkTest = (marks, at) => {
      const squared = (marks[at + X] - sensor.x) ** 2 + (marks[at + Y] - sensor.y) ** 2;
      if (squared > radiusMetres ** 2 || marks[at + CHANNEL] !== channel) return true;
      const hit = hits.indexOf(marks[at + CELL] | 0, marks[at + VOXEL] | 0);
      if (hit >= 0) {
        // A change of grid can leave two marks in one voxel of one cell.
        if (isRenewal[hit]) return false;
        isRenewal[hit] = 1;
        this.#write(look, hit, marks, at);
        return true;
      }
      if (!clearing || squared < raytraceMinRangeMetres ** 2 || squared > raytraceMaxRangeMetres ** 2) return true;
      marks[at + DOUBT] = doubtAfter(look, marks, at);
      return marks[at + DOUBT] < GONE;
    };
    this.#filter({ centre: sensor, radiusMetres }, isKept, dirty);
    return isRenewal;
  }

  #addMarks(look: Look, isRenewal: Uint8Array, dirty: DirtyCells): void {
    const mark = this.#newMark;
    mark[CHANNEL] = look.source.channel ?? 0;
    mark[BIRTH] = this.#observations;
    for (let hit = 0; hit < isRenewal.length; hit++) {
      if (isRenewal[hit]) continue;
      const cell = this.#hits.cells.items[hit];
      mark[CELL] = cell;
      mark[VOXEL] = this.#hits.voxels.items[hit];
      this.#write(look, hit, mark, 0);
      this.#marks.add(mark);
      if (look.source.voxels) continue;
      if ((this.cells[cell] & MARKED) === 0) dirty.add(cell);
      this.cells[cell] = SEEN | MARKED;
    }
  }

  #write(
    { observation: { sensor, offsets }, source, view, yaw, seconds }: Look,
    hit: number,
    marks: Float64Array,
    at: number,
  ): void {
    const beam = this.#hits.beams.items[hit];
    marks[at + X] = sensor.x + offsets[3 * beam];
    marks[at + Y] = sensor.y + offsets[3 * beam + 1];
    marks[at + Z] = sensor.z + offsets[3 * beam + 2];
    marks[at + FROM_X] = sensor.x;
    marks[at + FROM_Y] = sensor.y;
    marks[at + FROM_YAW] = yaw;
    marks[at + DOUBT] = 0;
    marks[at + SECONDS] = seconds;
    marks[at + THRESHOLD] = source.voxels?.markThreshold ?? 0;
    view.describe(beam, marks, at);
  }

  /** Makes obstacles of the cells that have enough marks. */
  #fillCells(disc: Disc | undefined, dirty?: DirtyCells): void {
    const { cells } = this;
    /** By channel and cell, a bit for each height. */
    const levels = new Map<number, number>();
    this.#marks.forEach(disc, (marks, at) => {
      const cell = marks[at + CELL] | 0;
      if (cells[cell] & MARKED) return;
      if (marks[at + THRESHOLD] > 0) {
        const key = marks[at + CHANNEL] * cells.length + cell;
        const bits = (levels.get(key) ?? 0) | (1 << (marks[at + VOXEL] >> LEVEL_SHIFT));
        levels.set(key, bits);
        if (!hasMoreBitsThan(bits, marks[at + THRESHOLD])) return;
      }
      cells[cell] = SEEN | MARKED;
      dirty?.add(cell);
    });
  }

  /** Outside a disc, drops the floor's marks that fill no cell, or there would be some wherever the robot has been. */
  #forgetBareFloor({ centre, radiusMetres }: Disc): void {
    const { cells } = this;
    this.#marks.filter(undefined, (marks, at) => {
      const isBareFloor = marks[at + Z] < FLOOR_METRES && (cells[marks[at + CELL]] & MARKED) === 0;
      return !isBareFloor || (marks[at + X] - centre.x) ** 2 + (marks[at + Y] - centre.y) ** 2 <= radiusMetres ** 2;
    });
  }

  /** Drops marks as `Marks.filter` does, and frees the cells that have none left. */
  #filter(disc: Disc | undefined, isKept: MarkTest, dirty: DirtyCells): void {
    const { cells } = this;
    const emptied = this.#emptiedCells;
    emptied.length = 0;
    this.#marks.filter(disc, (marks, at) => {
      if (isKept(marks, at)) return true;
      const cell = marks[at + CELL] | 0;
      if (cells[cell] & MARKED) emptied.push(cell);
      cells[cell] &= ~MARKED;
      return false;
    });
    if (emptied.length === 0) return;
    const wider = disc && { centre: disc.centre, radiusMetres: disc.radiusMetres + 2 * this.geometry.metresPerCell };
    this.#fillCells(wider);
    for (let index = 0; index < emptied.length; index++) {
      if (cells[emptied.items[index]] === SEEN) dirty.add(emptied.items[index]);
    }
  }
}

function hasMoreBitsThan(bits: number, count: number): boolean {
  let left = bits;
  for (let taken = 0; taken < count; taken++) left &= left - 1;
  return left !== 0;
}

/** Turns with the sensor. A camera's optical frame has its x axis level, and a laser on its side has its y axis so. */
function yawOf({ rotation }: Observation): number {
  return Math.abs(rotation[6]) < 0.9 ? Math.atan2(rotation[3], rotation[0]) : Math.atan2(rotation[4], rotation[1]);
}

/** A sensor that stands needs no guard: the beam that made a mark clears it, whatever the next beam meets. */
function doubtAfter({ observation: { sensor }, view, yaw }: Look, marks: Float64Array, at: number): number {
  const verdict = view.judge(marks, at);
  if (verdict === GONE) return GONE;
  const doubt = marks[at + DOUBT];
  const movedSquared = (marks[at + FROM_X] - sensor.x) ** 2 + (marks[at + FROM_Y] - sensor.y) ** 2;
  const turn = Math.abs(marks[at + FROM_YAW] - yaw);
  const turned = Math.min(turn, 2 * Math.PI - turn);
  if (movedSquared > JITTERING.metres ** 2 || turned > JITTERING.radians)
    return verdict === STILL_THERE ? 0 : doubt + verdict;
  const missMetres = view.missMetres(marks, at);
  if (missMetres <= UNMOVED.metres && movedSquared <= UNMOVED.metres ** 2 && turned <= UNMOVED.radians) return GONE;
  return doubt + Math.max(verdict, missMetres <= THROUGH_METRES ? JITTERING.doubt : 0);
}
