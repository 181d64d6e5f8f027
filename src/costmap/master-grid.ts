import { overlapOf } from "../common/overlap.js";
import type { GridGeometry, Shift } from "../geometry/grid.js";
import { BandInflater } from "./band-inflater.js";
import { cellBytes, copySharedCells } from "./cell-bytes.js";
import { ChangeList } from "./change-list.js";
import { CostRule } from "./cost-rule.js";
import { UNKNOWN_OCCUPANCY } from "./costs.js";
import { DirtyCells } from "./dirty-cells.js";
import { type Inflater, inflationKernel } from "./inflation-kernel.js";
import type { CostmapOptions } from "./options.js";
import { RowInflater } from "./row-inflater.js";
import { SourceBits } from "./source-bits.js";
import type { CostChanges } from "./types.js";

/** Each layer's cells, as `quadsOf` views them. Layers that hold nothing are absent. */
export interface LayerQuads {
  readonly map: DataView;
  readonly sensed: DataView | undefined;
  readonly keepout: DataView | undefined;
}

/** Combines the layers into costs, for one geometry and one set of options. */
export class MasterGrid {
  readonly geometry: GridGeometry;
  readonly rule: CostRule;
  readonly costs: Uint8Array;
  /** Layers add the cells that they change. */
  readonly dirty: DirtyCells;
  /** How many cells the last update worked out again. */
  recomputedCells = 0;
  readonly #reachCells: number;
  readonly #sources: SourceBits;
  readonly #inflater: Inflater;
  /** A band is wasted on a single cell. */
  readonly #rowInflater: RowInflater;
  readonly #changes: ChangeList;
  #sensed: DirtyCells | undefined;
  #isBuilt = false;

  constructor(geometry: GridGeometry, options: CostmapOptions) {
    const { width, height, cellCount } = geometry;
    const kernel = inflationKernel(options, geometry);
    this.geometry = geometry;
    this.rule = new CostRule(options);
    this.costs = cellBytes(cellCount);
    this.dirty = new DirtyCells(width, height);
    this.#reachCells = kernel.reachCells;
    this.#sources = new SourceBits(width, height, kernel.reachCells);
    this.#rowInflater = new RowInflater(kernel, this.#sources, width);
    this.#inflater = BandInflater.suits(kernel, width)
      ? new BandInflater(kernel, this.#sources, width, height)
      : this.#rowInflater;
    this.#changes = new ChangeList(this.costs, width);
  }

  /** Sensors add theirs here. Most are seen floor or marks on walls of the map, and change no cost. */
  get sensed(): DirtyCells {
    this.#sensed ??= new DirtyCells(this.geometry.width, this.geometry.height);
    return this.#sensed;
  }

  get isBuilt(): boolean {
    return this.#isBuilt;
  }

  get isCurrent(): boolean {
    return this.#isBuilt && this.dirty.isEmpty && (this.#sensed?.isEmpty ?? true);
  }

  get memoryBytes(): number {
    const parts = [this.dirty, this.#sensed, this.#sources, this.#rowInflater, this.#changes];
    return parts.reduce((bytes, part) => bytes + (part?.memoryBytes ?? 0), this.costs.length);
  }

  /** Brings the costs up to date. Gives nothing if none changed. */
  update(layers: LayerQuads): CostChanges | undefined {
    this.recomputedCells = 0;
    if (this.#isBuilt) this.#repair(layers);
    else this.#build(layers);
    this.#isBuilt = true;
    this.dirty.clear();
    this.#sensed?.clear();
    return this.#changes.take();
  }

  /**
   * In place of the first update: takes the shared cells from a grid that is up to date, and works out the others.
   * Shared cells near a rim that has come or gone are left dirty. The caller adds those in which a layer differs.
   */
  takeOver(old: MasterGrid, shift: Shift, layers: LayerQuads): void {
    const { geometry, dirty } = this;
    const { width, height } = geometry;
    const { columns, rows } = shift;
    const { left, right, bottom, top } = overlapOf(old.geometry, geometry, columns, rows);
    copySharedCells({ geometry: old.geometry, bytes: old.costs }, { geometry, bytes: this.costs }, shift);
    for (let strip = 0; 32 * strip < width; strip++) {
      const [onGrid, shared] = [bitsBetween(strip, 0, width), bitsBetween(strip, left, right)];
      for (let row = 0; row < height; row++) {
        const kept = row >= bottom && row < top ? shared : 0;
        const before = kept === 0 ? 0 : old.#sources.wordAt(32 * strip - columns, row - rows) & kept;
        const added = kept === onGrid ? 0 : this.#findSources(layers, strip, row) & ~kept;
        this.#sources.words[this.#sources.indexOf(strip, row)] = before | added;
      }
    }
    this.#inflater.begin();
    const reach = Math.max(this.#reachCells, old.#reachCells);
    const dirtyFrom = rows === 0 ? bottom : bottom + reach;
    const dirtyTo = old.geometry.height + rows === height ? top : top - reach;
    for (let row = 0; row < height; row++) {
      if (row < bottom || row >= top) {
        this.#combine(layers, row, 0, width - 1);
        continue;
      }
      if (left > 0) this.#combine(layers, row, 0, left - 1);
      if (right < width) this.#combine(layers, row, right, width - 1);
      if (columns !== 0) dirty.add(row * width + left);
      if (old.geometry.width + columns !== width) dirty.add(row * width + right - 1);
      if (row >= dirtyFrom && row < dirtyTo) continue;
      for (let strip = left >> 5; 32 * strip < right; strip++)
        dirty.addBits(strip, row, bitsBetween(strip, left, right));
    }
    this.#isBuilt = true;
    this.#changes.take();
  }

  costUnderKeepout({ map, sensed }: LayerQuads, cell: number): number {
    const { width } = this.geometry;
    const column = cell % width;
    this.#rowInflater.inflate((cell - column) / width, column, column);
    const inflated = this.#rowInflater.quads.getUint8(column);
    return this.rule.costs(map.getUint8(cell), sensed?.getUint8(cell) ?? 0, inflated, 0) & 255;
  }

  #build(layers: LayerQuads): void {
    const { width, height } = this.geometry;
    for (let row = 0; row < height; row++) this.#findSourcesOfRow(layers, row);
    this.#inflater.begin();
    for (let row = 0; row < height; row++) this.#combine(layers, row, 0, width - 1);
  }

  #repair(layers: LayerQuads): void {
    const { dirty } = this;
    this.#sensed?.forEachWord((strip, row, bits) =>
      dirty.addBits(strip, row, this.#whichMatter(layers, strip, row, bits)),
    );
    dirty.forEachWord((strip, row) => this.#sources.stage(strip, row, this.#findSources(layers, strip, row)));
    this.#sources.commit(dirty);
    this.#inflater.begin();
    dirty.forEachSpan(this.#reachCells, (row, first, last) => this.#combine(layers, row, first, last));
  }

  /** Of some sensed cells: those that have become sources or ceased to be, and those that the map does not know. */
  #whichMatter(layers: LayerQuads, strip: number, row: number, bits: number): number {
    const { map } = layers;
    const sensed = layers.sensed as DataView;
    const sources = this.#sources.words[this.#sources.indexOf(strip, row)];
    const start = row * this.geometry.width + 32 * strip;
    let matter = 0;
    for (let rest = bits; rest !== 0; rest &= rest - 1) {
      const column = 31 - Math.clz32(rest & -rest);
      const value = map.getUint8(start + column);
      const isSource = this.rule.isSource(value, sensed.getUint8(start + column));
      if (value === UNKNOWN_OCCUPANCY || isSource !== ((sources >>> column) & 1)) matter |= 1 << column;
    }
    return matter;
  }

  #findSourcesOfRow(layers: LayerQuads, row: number): void {
    const sources = this.#sources;
    for (let strip = 0; 32 * strip < this.geometry.width; strip++) {
      sources.words[sources.indexOf(strip, row)] = this.#findSources(layers, strip, row);
    }
  }

  #findSources({ map, sensed }: LayerQuads, strip: number, row: number): number {
    const { width } = this.geometry;
    const start = row * width + 32 * strip;
    const count = Math.min(32, width - 32 * strip);
    let word = 0;
    // Most quads repeat the one before. Free, unseen floor is no source.
    let lastValues = 0;
    let lastStates = 0;
    let bits = 0;
    for (let offset = 0; offset < count; offset += 4) {
      const values = map.getInt32(start + offset, true);
      const states = sensed === undefined ? 0 : sensed.getInt32(start + offset, true);
      if (values !== lastValues || states !== lastStates) {
        bits = this.rule.sources(values, states);
        lastValues = values;
        lastStates = states;
      }
      word |= bits << offset;
    }
    return word & (-1 >>> (32 - count));
  }

  /** Works out the costs of a span of one row, and lists those that changed. */
  #combine(layers: LayerQuads, row: number, first: number, last: number): void {
    const rowStart = row * this.geometry.width;
    const { quads } = this.#inflater;
    this.#inflater.inflate(row, first, last);
    this.#addLayers(layers, quads, rowStart, first, last);
    this.#changes.write(quads, row, first, last);
    this.recomputedCells += last - first + 1;
  }

  /** Turns a span's inflation into its costs. Most quads are free floor, where the two are the same, or repeat the one before. */
  #addLayers(
    { map, sensed, keepout }: LayerQuads,
    quads: DataView,
    rowStart: number,
    first: number,
    last: number,
  ): void {
    let lastValues = 0;
    let lastStates = 0;
    let lastInflated = 0;
    let lastZones = 0;
    let lastCosts = 0;
    for (let column = first | 0; column <= last; column += 4) {
      const values = map.getInt32(rowStart + column, true);
      const zones = keepout === undefined ? 0 : keepout.getInt32(rowStart + column, true);
      if ((values | zones) === 0) continue;
      const inflated = quads.getInt32(column, true);
      const states = sensed === undefined ? 0 : sensed.getInt32(rowStart + column, true);
      if (values !== lastValues || inflated !== lastInflated || states !== lastStates || zones !== lastZones) {
        lastCosts = this.rule.costs(values, states, inflated, zones);
        lastValues = values;
        lastStates = states;
        lastInflated = inflated;
        lastZones = zones;
      }
      quads.setInt32(column, lastCosts, true);
    }
  }
}

/** A strip's bits for the columns from `first` up to but not including `end`. */
function bitsBetween(strip: number, first: number, end: number): number {
  const [low, high] = [Math.max(0, first - 32 * strip), Math.min(32, end - 32 * strip)];
  return low < high ? (-1 << low) & (-1 >>> (32 - high)) : 0;
}
