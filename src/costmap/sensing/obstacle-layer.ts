import { forEachCell, type GridGeometry } from "../../geometry/grid.js";
import type { Point } from "../../geometry/types.js";
import { forEachUsedRow } from "../cell-bytes.js";
import type { SourceOptions } from "../options.js";
import { CloudView } from "./cloud-view.js";
import type { Disc, RobotBody } from "./footprint.js";
import { BIRTH, CELL_WORD, GATHERED, HIT_SIZE, HITS, MARKED, OPEN_BEAMS, SECONDS, SEEN, X, Y, Z } from "./layout.js";
import { SensingMemory } from "./memory.js";
import { FLOOR_METRES, Observation } from "./observation.js";
import { carrySeenSpace } from "./seen-space.js";

/** Forgetting bare floor visits every mark, so it is done once in so many clouds. */
const CLOUDS_PER_SWEEP = 16;
const EVERYWHERE: Disc = { centre: { x: 0, y: 0 }, radiusMetres: Infinity };

/** Hears of the first so many cells of a list, whose bytes may have changed. */
export type ChangeListener = (cells: Int32Array, count: number) => void;

/** Takes the mark that starts at an index, and the cell that it lies in. */
type MarkVisitor<Answer> = (marks: Float64Array, at: number, cell: number) => Answer;

/** What sensors have seen: exact marks, which stay until a beam passes through them, and the cells that they fill. */
export class ObstacleLayer {
  geometry: GridGeometry;
  /** Read a scan or a cloud into it, and then `apply` that. */
  readonly observation: Observation;
  readonly #memory: SensingMemory;
  readonly #onChanges: ChangeListener;
  /** While cells are filled: by channel and cell, a bit for each height that has a mark. */
  readonly #levels = new Map<number, number>();
  #cloudView: CloudView | undefined;
  #observations = 0;
  #voxelClouds = 0;
  /** How many observations there had been when the robot's footprint was last cleared. */
  #observationsAtFootprint = 0;
  /** No mark is older. */
  #oldestSeconds = Infinity;

  constructor(geometry: GridGeometry, onChanges: ChangeListener) {
    this.geometry = geometry;
    this.#onChanges = onChanges;
    this.#memory = new SensingMemory(geometry, {
      noteChanges: (count) => onChanges(this.#memory.changedCells, count),
      reachesThreshold: (cell, channel, level, threshold) => this.#addLevel(cell, channel, level) > threshold,
      judgeInCloud: (x, y, z, tallness) => this.#cloud.judge({ x, y, z }, tallness),
      missInCloud: (x, y, z) => this.#cloud.missMetres({ x, y, z }),
      tallnessAt: (cell) => this.#cloud.tallnessAt(cell),
    });
    this.observation = new Observation(this.#memory);
  }

  /** Any observation may replace the array. */
  get cells(): Uint8Array {
    return this.#memory.cells;
  }

  get hasMarks(): boolean {
    return this.#memory.kernel.markCount() > 0;
  }

  get memoryBytes(): number {
    return this.#memory.usedBytes + (this.#cloudView?.memoryBytes ?? 0);
  }

  apply(source: SourceOptions, seconds: number): void {
    const { geometry, observation } = this;
    const memory = this.#memory;
    const sensor = geometry.toGrid(observation.sensor);
    const { x: cos, y: sin } = geometry.rotateToWorld(1 / geometry.metresPerCell, 0);
    memory.kernel.setGrid(geometry.width, geometry.height, geometry.metresPerCell, cos, sin, sensor.x, sensor.y);
    const hitCount = memory.kernel.findHits();
    if (memory.reserveMarks(hitCount, source.obstacleMaxRangeMetres)) memory.kernel.findHits();
    const { kernel } = memory;
    const clears = source.clearing !== false;
    if (!observation.isScan) this.#cloud.look(memory.wordsOf(HITS, HIT_SIZE * hitCount), geometry.width, clears);
    this.#oldestSeconds = Math.min(this.#oldestSeconds, seconds);
    kernel.updateMarks(seconds, ++this.#observations);
    if (source.voxels) {
      const inRange = this.#withWholeCells({ centre: observation.sensor, radiusMetres: source.obstacleMaxRangeMetres });
      this.#fillCells(inRange, true);
      if (++this.#voxelClouds % CLOUDS_PER_SWEEP === 0) this.#forgetBareFloor(inRange);
    }
    this.#forgetLevels();
    if (!clears || !geometry.contains(sensor.x, sensor.y)) return;
    if (observation.isScan) kernel.traceScan(observation.openEndings);
    else kernel.traceCloud(this.#cloud.listOpenBeams(memory.words.subarray(memory.words[OPEN_BEAMS] >> 2)));
  }

  /** Makes the cells whose centres pass a test as if no sensor had looked there. */
  forget(isForgotten: (centre: Point) => boolean): void {
    const { geometry, cells } = this;
    forEachUsedRow(cells, geometry.width, (row, states) => {
      const forgotten: number[] = [];
      for (let column = 0, cell = row * geometry.width; column < states.length; column++, cell++) {
        if (states[column] === 0 || !isForgotten(geometry.centreOf(cell))) continue;
        cells[cell] = 0;
        forgotten.push(cell);
      }
      this.#report(forgotten);
    });
    this.#filter(EVERYWHERE, (_marks, _at, cell) => cells[cell] !== 0);
  }

  /** Near the robot's edge, a mark that was there before the robot is a real surface. A new one is the robot itself. */
  clearUnder(body: RobotBody): void {
    const { geometry, cells } = this;
    const ownCell = geometry.cellAt(body.centre);
    // One that is dropped may share its cell with others outside the body.
    this.#filter(this.#withWholeCells(body), (marks, at, cell) => {
      if (cell === ownCell) return false;
      const point = { x: marks[at + X], y: marks[at + Y] };
      return !body.covers(point) || (marks[at + BIRTH] <= this.#observationsAtFootprint && body.isNearEdge(point));
    });
    this.#observationsAtFootprint = this.#observations;
    const seen: number[] = [];
    forEachCell(geometry, body.boxOn(geometry), (cell) => {
      if (cells[cell] === 0 && body.covers(geometry.centreOf(cell))) seen.push(cell);
    });
    if (cells[ownCell] === 0) seen.push(ownCell);
    for (const cell of seen) cells[cell] = SEEN;
    this.#report(seen);
  }

  /** Drops the marks that are dated at or before a time. */
  expire(seconds: number): void {
    if (this.#oldestSeconds > seconds) return;
    let oldest = Infinity;
    this.#filter(EVERYWHERE, (marks, at) => {
      if (marks[at + SECONDS] <= seconds) return false;
      oldest = Math.min(oldest, marks[at + SECONDS]);
      return true;
    });
    this.#oldestSeconds = oldest;
  }

  /** Gives a time to the marks that are dated after it. */
  backdate(seconds: number): void {
    this.#oldestSeconds = Math.min(this.#oldestSeconds, seconds);
    this.#forEachMark(EVERYWHERE, (marks, at) => {
      marks[at + SECONDS] = Math.min(marks[at + SECONDS], seconds);
    });
  }

  /** Each mark fills the new cell that holds its point. What falls outside the new grid is forgotten. */
  moveTo(geometry: GridGeometry): void {
    const old = { geometry: this.geometry, bytes: this.cells };
    const memory = this.#memory;
    memory.resizeGrid(geometry);
    this.geometry = geometry;
    this.#forEachMark(EVERYWHERE, (marks, at, oldCell) => {
      old.bytes[oldCell] = SEEN;
      const cell = geometry.cellAt({ x: marks[at + X], y: marks[at + Y] });
      if (cell < 0) memory.kernel.discard(8 * at);
      else memory.words[2 * at + CELL_WORD] = cell;
    });
    carrySeenSpace(old, { geometry, bytes: this.cells });
    this.#fillCells(EVERYWHERE, false);
    this.#forgetLevels();
  }

  get #cloud(): CloudView {
    this.#cloudView ??= new CloudView(this.observation);
    return this.#cloudView;
  }

  #report(cells: readonly number[]): void {
    if (cells.length > 0) this.#onChanges(Int32Array.from(cells), cells.length);
  }

  /** A disc that holds all of each cell that another touches. */
  #withWholeCells({ centre, radiusMetres }: Disc): Disc {
    return { centre, radiusMetres: radiusMetres + 2 * this.geometry.metresPerCell };
  }

  #fillCells({ centre, radiusMetres }: Disc, reports: boolean): void {
    const { kernel } = this.#memory;
    kernel.gather(centre.x, centre.y, radiusMetres);
    kernel.fillCells(reports);
  }

  /** Returns how many the cell then has. */
  #addLevel(cell: number, channel: number, level: number): number {
    const key = channel * this.cells.length + cell;
    const bits = (this.#levels.get(key) ?? 0) | (1 << level);
    this.#levels.set(key, bits);
    let count = 0;
    for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
    return count;
  }

  #forgetLevels(): void {
    if (this.#levels.size > 0) this.#levels.clear();
  }

  /** Outside a disc, drops the floor's marks that fill no cell, or there would be some wherever the robot has been. */
  #forgetBareFloor({ centre, radiusMetres }: Disc): void {
    const { cells } = this;
    this.#filter(EVERYWHERE, (marks, at, cell) => {
      const isBareFloor = marks[at + Z] < FLOOR_METRES && (cells[cell] & MARKED) === 0;
      return !isBareFloor || (marks[at + X] - centre.x) ** 2 + (marks[at + Y] - centre.y) ** 2 <= radiusMetres ** 2;
    });
  }

  /** Drops the marks in a disc that fail a test, and frees the cells that have none left there. */
  #filter(disc: Disc, isKept: MarkVisitor<boolean>): void {
    const { kernel } = this.#memory;
    this.#forEachMark(disc, (marks, at, cell) => {
      if (!isKept(marks, at, cell)) kernel.drop(8 * at);
    });
    kernel.freeEmptied();
    // Gathering frees the blocks that have been emptied, which may lie where no sensor will look again.
    if (disc === EVERYWHERE) kernel.gather(0, 0, Infinity);
    this.#forgetLevels();
  }

  #forEachMark({ centre, radiusMetres }: Disc, visit: MarkVisitor<void>): void {
    const { kernel, words, doubles } = this.#memory;
    const first = words[GATHERED] >> 2;
    const end = first + kernel.gather(centre.x, centre.y, radiusMetres);
    for (let entry = first; entry < end; entry++)
      visit(doubles, words[entry] >> 3, words[(words[entry] >> 2) + CELL_WORD]);
  }
}
