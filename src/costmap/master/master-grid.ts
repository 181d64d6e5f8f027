import { overlapOf } from "../../common/overlap.js";
import type { GridGeometry, Shift } from "../../geometry/grid.js";
import { copySharedCells } from "../cell-bytes.js";
import { INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../costs.js";
import { DirtyCells } from "../dirty-cells.js";
import type { CostmapOptions } from "../options.js";
import { MARKED } from "../sensing/layout.js";
import type { CostChanges } from "../types.js";
import { CostRule, SOURCE_BIT, UNKNOWN_BIT } from "./cost-rule.js";
import { inflationCurve } from "./inflation-curve.js";
import { type LayerQuads, LayerReader } from "./layer-reader.js";
import { ListedChanges } from "./listed-changes.js";
import { MasterMemory } from "./memory.js";

const UNLISTED = -1;

/** Combines the layers into costs, for one geometry and one set of options. */
export class MasterGrid {
  readonly geometry: GridGeometry;
  readonly rule: CostRule;
  readonly costs: Uint8Array;
  /** Layers add the cells that they change. */
  readonly dirty: DirtyCells;
  readonly #reachCells: number;
  readonly #memory: MasterMemory;
  readonly #reader: LayerReader;
  readonly #changes: ListedChanges;
  #isBuilt = false;
  /** Whether the kernel has dirty blocks of its own. */
  #hasDirtyBlocks = false;

  constructor(geometry: GridGeometry, options: CostmapOptions) {
    const curve = inflationCurve(options, geometry);
    this.geometry = geometry;
    this.rule = new CostRule(options);
    this.#memory = new MasterMemory(geometry, curve);
    this.#memory.kernel.setUnknownYields(this.rule.unknownYieldsTo, this.rule.unknownYieldsToZone);
    this.costs = this.#memory.costs;
    this.dirty = new DirtyCells(geometry.width, geometry.height);
    this.#reachCells = curve.reachCells;
    this.#reader = new LayerReader(this.rule, this.#memory, geometry.width);
    this.#changes = new ListedChanges(this.costs, geometry.width, this.#memory.previousCosts);
  }

  get isBuilt(): boolean {
    return this.#isBuilt;
  }

  get isCurrent(): boolean {
    return this.#isBuilt && this.dirty.isEmpty && !this.#hasDirtyBlocks;
  }

  /** How many cells the last update worked out again. */
  get recomputedCells(): number {
    return this.#memory.kernel.recomputedCells();
  }

  get memoryBytes(): number {
    return this.#memory.usedBytes + this.dirty.memoryBytes + (this.#reader.hasBaseCosts ? this.costs.length : 0);
  }

  /** Of some cells that sensors have changed, adds those that matter. Most are seen floor or marks on walls of the map. */
  addSensed(cells: Int32Array, count: number, map: Uint8Array, sensed: Uint8Array): void {
    const { width } = this.geometry;
    const memory = this.#memory;
    for (let index = 0; index < count; index++) {
      const cell = cells[index];
      const state = sensed[cell];
      const row = (cell / width) | 0;
      const column = cell - row * width;
      const word = memory.wordIndexOf(column >> 5, row);
      const had =
        (((memory.sources[word] >> column) & 1) << SOURCE_BIT) |
        (((memory.unknowns[word] >> column) & 1) << UNKNOWN_BIT);
      // Reading the map is a cache miss, and says nothing new of a marked cell, or of a seen one that was no source.
      const value = state & MARKED || (state !== 0 && (had & (1 << SOURCE_BIT)) === 0) ? 0 : map[cell];
      if ((this.rule.kindOf(value, state) & ~255) !== had) this.dirty.addBits(column >> 5, row, 1 << column);
    }
  }

  /** Brings the costs up to date. Gives nothing if none changed. */
  update(layers: LayerQuads): CostChanges | undefined {
    const runCount = this.#isBuilt ? this.#repair(layers) : this.#build(layers);
    this.#isBuilt = true;
    this.#hasDirtyBlocks = false;
    if (runCount === UNLISTED) return { kind: "everything" };
    this.#changes.runs = this.#memory.runs.subarray(0, 4 * runCount);
    return runCount === 0 ? undefined : this.#changes;
  }

  /**
   * In place of the first update: takes the shared cells from a grid that is up to date, and works out the others.
   * Shared cells near a rim that has come or gone are left dirty. The caller adds those in which a layer differs.
   */
  takeOver(old: MasterGrid, shift: Shift, layers: LayerQuads): void {
    const { width, height } = this.geometry;
    const { kernel } = this.#memory;
    const { columns, rows } = shift;
    const { left, right, bottom, top } = overlapOf(old.geometry, this.geometry, columns, rows);
    this.#copyShared(old, shift, layers);
    const reach = Math.max(this.#reachCells, old.#reachCells);
    const dirtyFrom = rows === 0 ? bottom : bottom + reach;
    const dirtyTo = old.geometry.height + rows === height ? top : top - reach;
    kernel.begin(UNLISTED);
    for (let row = 0; row < height; row++) {
      if (row < bottom || row >= top) {
        kernel.combineSpan(row, 0, width - 1);
        continue;
      }
      if (left > 0) kernel.combineSpan(row, 0, left - 1);
      if (right < width) kernel.combineSpan(row, right, width - 1);
      if (columns !== 0) kernel.addSpan(row, left, left + reach);
      if (old.geometry.width + columns !== width) kernel.addSpan(row, right - 1 - reach, right - 1);
      if (row < dirtyFrom || row >= dirtyTo) kernel.addSpan(row, left, right - 1);
    }
    this.#isBuilt = this.#hasDirtyBlocks = true;
  }

  openRunsOn(chords: Int32Array, column: number, row: number, allowUnknown: boolean): Int32Array {
    const { kernel, openRuns } = this.#memory;
    this.#memory.chords.set(chords);
    const highest = allowUnknown ? LETHAL_COST : UNKNOWN_COST;
    return openRuns.subarray(0, kernel.listOpenRuns(column, row, chords.length / 2, INSCRIBED_COST, highest));
  }

  costUnderKeepout({ map, sensed }: LayerQuads, cell: number): number {
    const { width } = this.geometry;
    const column = cell % width;
    const kind = this.rule.kindOf(map.getUint8(cell), sensed?.getUint8(cell) ?? 0);
    return this.#memory.kernel.costWith(column, (cell - column) / width, kind & 255, kind >= 1 << UNKNOWN_BIT);
  }

  #build(layers: LayerQuads): number {
    const { width, height } = this.geometry;
    const { kernel } = this.#memory;
    this.dirty.drain();
    for (let row = 0; row < height; row++) this.#readRow(layers, row);
    kernel.begin(UNLISTED);
    for (let row = 0; row < height; row++) kernel.combineSpan(row, 0, width - 1);
    return UNLISTED;
  }

  #repair(layers: LayerQuads): number {
    const { kernel, listRoom } = this.#memory;
    this.dirty.drain((strip, row, bits) => {
      this.#reader.read(layers, strip, row, bits);
      kernel.setBits(strip, row, bits, this.#reader.sources, this.#reader.unknowns);
    });
    kernel.begin(listRoom);
    return kernel.combineDirty();
  }

  /** The shared cells keep their sources, even where a layer differs, so that the next update sees those flip. */
  #copyShared(old: MasterGrid, shift: Shift, layers: LayerQuads): void {
    const { geometry } = this;
    const [from, to] = [old.#memory, this.#memory];
    const { left, right, bottom, top } = overlapOf(old.geometry, geometry, shift.columns, shift.rows);
    copySharedCells({ geometry: old.geometry, bytes: from.costs }, { geometry, bytes: to.costs }, shift);
    if (old.#reader.hasBaseCosts) {
      this.#reader.useBaseCosts();
      copySharedCells({ geometry: old.geometry, bytes: from.baseCosts }, { geometry, bytes: to.baseCosts }, shift);
    }
    for (let strip = 0; 32 * strip < geometry.width; strip++) {
      const [onGrid, shared] = [bitsBetween(strip, 0, geometry.width), bitsBetween(strip, left, right)];
      const oldColumn = 32 * strip - shift.columns;
      for (let row = 0; row < geometry.height; row++) {
        const kept = row >= bottom && row < top ? shared : 0;
        if (kept !== onGrid) this.#reader.read(layers, strip, row);
        const sources = kept === 0 ? 0 : from.bitsFrom(from.sources, oldColumn, row - shift.rows) & kept;
        const unknowns = kept === 0 ? 0 : from.bitsFrom(from.unknowns, oldColumn, row - shift.rows) & kept;
        this.#writeWord(
          strip,
          row,
          sources | (this.#reader.sources & onGrid & ~kept),
          unknowns | (this.#reader.unknowns & onGrid & ~kept),
        );
      }
    }
  }

  #readRow(layers: LayerQuads, row: number): void {
    for (let strip = 0; 32 * strip < this.geometry.width; strip++) {
      this.#reader.read(layers, strip, row);
      this.#writeWord(strip, row, this.#reader.sources, this.#reader.unknowns);
    }
  }

  #writeWord(strip: number, row: number, sources: number, unknowns: number): void {
    const memory = this.#memory;
    const word = memory.wordIndexOf(strip, row);
    memory.sources[word] = sources;
    memory.unknowns[word] = unknowns;
  }
}

/** A strip's bits for the columns from `first` up to but not including `end`. */
function bitsBetween(strip: number, first: number, end: number): number {
  const [low, high] = [Math.max(0, first - 32 * strip), Math.min(32, end - 32 * strip)];
  return low < high ? (-1 << low) & (-1 >>> (32 - high)) : 0;
}
