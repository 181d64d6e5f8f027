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
  type Tile,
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
    this.#renewOrClearMarks(look, dirty);
    this.#addMarks(look, dirty);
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
      if (marks[at + CELL] === ownCell) return false;
      const point = { x: marks[at + X], y: marks[at + Y] };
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
    this.#marks.forEach((marks, at) => {
      marks[at + SECONDS] = Math.min(marks[at + SECONDS], seconds);
    });
  }

  /** Each mark fills the new cell that holds its point. What falls outside the new grid is forgotten. */
  moveTo(geometry: GridGeometry): void {
    const cells = cellBytes(geometry.cellCount);
    this.#marks.forEach((marks, at) => {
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
      this.#scanView ??= new ScanView(observation);
      this.#scanView.look(observation.scan, source);
      return this.#scanView;
    }
    this.#cloudView ??= new CloudView(observation);
    if (source.clearing !== false) this.#cloudView.sortBeams();
    this.#cloudView.measureTallness(this.#hits, this.geometry.width);
    return this.#cloudView;
  }

  #renewOrClearMarks(look: Look, dirty: DirtyCells): void {
    const { sensor } = look.observation;
    // A hit's voxel may reach a little past the range that marks.
    const radiusMetres = Math.max(look.source.obstacleMaxRangeMetres + 0.1, look.source.raytraceMaxRangeMetres);
    const disc = { centre: sensor, radiusMetres };
    for (const tile of this.#marks.tilesOver(disc)) {
      this.#renewOrClearTile(look, tile, radiusMetres);
      this.#marks.tidy(tile);
    }
    this.#freeEmptied(disc, dirty);
  }

  #renewOrClearTile(look: Look, tile: Tile, radiusMetres: number): void {
    const { x: sensorX, y: sensorY } = look.observation.sensor;
    const { channel = 0, clearing = true, raytraceMinRangeMetres, raytraceMaxRangeMetres } = look.source;
    const nearest = clearing ? raytraceMinRangeMetres * raytraceMinRangeMetres : Infinity;
    const farthest = raytraceMaxRangeMetres * raytraceMaxRangeMetres;
    const hits = this.#hits;
    const renewals = hits.renewals.items;
    const { marks } = tile;
    for (let at = tile.length - MARK_SIZE; at >= 0; at -= MARK_SIZE) {
      const dx = marks[at + X] - sensorX;
      const dy = marks[at + Y] - sensorY;
      const squared = dx * dx + dy * dy;
      if (squared > radiusMetres * radiusMetres || marks[at + CHANNEL] !== channel) continue;
      const hit = hits.indexOf(marks[at + CELL] | 0, marks[at + VOXEL] | 0);
      if (hit < 0) {
        if (squared >= nearest && squared <= farthest && isGone(look, marks, at)) this.#drop(tile, at);
      } else if (renewals[hit] === 0) {
        renewals[hit] = 1;
        this.#write(look, hit, marks, at);
      } else {
        // A change of grid can leave two marks in one voxel of one cell.
        this.#drop(tile, at);
      }
    }
  }

  #addMarks(look: Look, dirty: DirtyCells): void {
    const { sensor, offsets } = look.observation;
    const { beams, cells, voxels, renewals } = this.#hits;
    for (let hit = 0; hit < beams.length; hit++) {
      if (renewals.items[hit] === 1) continue;
      const beam = beams.items[hit];
      const cell = cells.items[hit];
      const { marks, length } = this.#marks.add(sensor.x + offsets[3 * beam], sensor.y + offsets[3 * beam + 1]);
      const at = length - MARK_SIZE;
      marks[at + CHANNEL] = look.source.channel ?? 0;
      marks[at + BIRTH] = this.#observations;
      marks[at + CELL] = cell;
      marks[at + VOXEL] = voxels.items[hit];
      this.#write(look, hit, marks, at);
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
    for (const { marks, length } of this.#marks.tilesOver(disc)) {
      for (let at = 0; at < length; at += MARK_SIZE) {
        const cell = marks[at + CELL] | 0;
        if (cells[cell] & MARKED) continue;
        if (marks[at + THRESHOLD] > 0) {
          const key = marks[at + CHANNEL] * cells.length + cell;
          const bits = (levels.get(key) ?? 0) | (1 << (marks[at + VOXEL] >> LEVEL_SHIFT));
          levels.set(key, bits);
          if (!hasMoreBitsThan(bits, marks[at + THRESHOLD])) continue;
        }
        cells[cell] = SEEN | MARKED;
        dirty?.add(cell);
      }
    }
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
    this.#marks.filter(disc, (marks, at) => {
      if (isKept(marks, at)) return true;
      this.#emptyCellOf(marks, at);
      return false;
    });
    this.#freeEmptied(disc, dirty);
  }

  #drop(tile: Tile, at: number): void {
    this.#emptyCellOf(tile.marks, at);
    this.#marks.drop(tile, at);
  }

  /** The mark's cell is taken to be empty, until `#freeEmptied`. */
  #emptyCellOf(marks: Float64Array, at: number): void {
    const cell = marks[at + CELL] | 0;
    if (this.cells[cell] & MARKED) this.#emptiedCells.push(cell);
    this.cells[cell] &= ~MARKED;
  }

  /** After marks in a disc were dropped: fills again the cells that have others, and reports the rest. */
  #freeEmptied(disc: Disc | undefined, dirty: DirtyCells): void {
    const emptied = this.#emptiedCells;
    if (emptied.length === 0) return;
    this.#fillCells(disc && { centre: disc.centre, radiusMetres: disc.radiusMetres + 2 * this.geometry.metresPerCell });
    for (let index = 0; index < emptied.length; index++) {
      if (this.cells[emptied.items[index]] === SEEN) dirty.add(emptied.items[index]);
    }
    emptied.length = 0;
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

/** Adds to the doubt about a mark that no return renewed. */
function isGone(look: Look, marks: Float64Array, at: number): boolean {
  marks[at + DOUBT] = doubtAfter(look, marks, at);
  return marks[at + DOUBT] >= GONE;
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
