import { ColumnDistances } from "./column-distances.js";
import { byteTable, FREE_COST, INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "./costs.js";
import { DirtyCells } from "./dirty-cells.js";
import type { GridGeometry } from "./geometry.js";
import { inflationKernel } from "./inflation-kernel.js";
import { MARKS } from "./obstacle-layer.js";
import type { CostmapOptions } from "./options.js";
import { RowInflater } from "./row-inflater.js";
import { staticCostTable } from "./static-layer.js";
import type { CostChanges } from "./types.js";

/** A byte a cell each. Layers that hold nothing are absent. */
export interface LayerCells {
  readonly occupancy: Uint8Array;
  readonly sensed: Uint8Array | undefined;
  readonly keepout: Uint8Array | undefined;
}

/** Changes are listed up to this many cells, or this share of the grid if that is more. */
const LISTED_CELLS = 131_072;
const LISTED_SHARE = 1 / 8;

/** Combines the layers into costs, for one geometry and one set of options. */
export class MasterGrid {
  readonly geometry: GridGeometry;
  readonly costs: Uint8Array;
  /** Layers add the cells that they change. */
  readonly dirty: DirtyCells;
  /** By the map's value. */
  readonly staticCosts: Uint8Array;
  /** How many cells the last update worked out again. */
  recomputedCells = 0;
  /** By the map's value: whether it is a source of inflation where no sensor has looked, and where one has. */
  readonly #isSourceUnseen: Uint8Array;
  readonly #isSourceSeen: Uint8Array;
  /** The lowest inflation that replaces unknown cost. */
  readonly #unknownYieldsTo: number;
  readonly #reachCells: number;
  readonly #distances: ColumnDistances;
  readonly #inflater: RowInflater;
  readonly #maxListed: number;
  #isBuilt = false;
  #isListing = false;
  #changeCount = 0;
  #changedCells = new Int32Array(0);
  #previousCosts = new Uint8Array(0);

  constructor(geometry: GridGeometry, options: CostmapOptions) {
    const { width, height, cellCount } = geometry;
    const kernel = inflationKernel(options, geometry);
    const staticCosts = staticCostTable(options);
    const isWall = (value: number) => options.mapType === "map" && staticCosts[value] === LETHAL_COST;
    const isFeared = (value: number) => options.inflateAroundUnknown === true && staticCosts[value] === UNKNOWN_COST;
    this.geometry = geometry;
    this.costs = new Uint8Array(cellCount);
    this.dirty = new DirtyCells(width, height);
    this.staticCosts = staticCosts;
    this.#isSourceUnseen = byteTable((value) => Number(isWall(value) || isFeared(value)));
    this.#isSourceSeen = byteTable((value) => Number(isWall(value)));
    this.#unknownYieldsTo = options.inflateUnknown ? 1 : INSCRIBED_COST;
    this.#reachCells = kernel.reachCells;
    this.#distances = new ColumnDistances(width, height, kernel.reachCells);
    this.#inflater = new RowInflater(kernel, this.#distances.values, width);
    this.#maxListed = Math.max(LISTED_CELLS, cellCount * LISTED_SHARE);
  }

  get isCurrent(): boolean {
    return this.#isBuilt && this.dirty.sizeAtMost === 0;
  }

  get memoryBytes(): number {
    const lists = this.#changedCells.byteLength + this.#previousCosts.byteLength;
    return (
      this.costs.length + this.dirty.memoryBytes + this.#distances.memoryBytes + this.#inflater.memoryBytes + lists
    );
  }

  /** Brings the costs up to date. Gives nothing if none changed. */
  update(layers: LayerCells): CostChanges | undefined {
    this.recomputedCells = 0;
    this.#changeCount = 0;
    this.#isListing = this.#isBuilt;
    if (this.#isBuilt) this.#repair(layers);
    else this.#build(layers);
    if (!this.#isListing) {
      this.#changedCells = new Int32Array(0);
      this.#previousCosts = new Uint8Array(0);
      return { kind: "everything" };
    }
    if (this.#changeCount === 0) return undefined;
    return {
      kind: "cells",
      cells: this.#changedCells.subarray(0, this.#changeCount),
      previousCosts: this.#previousCosts.subarray(0, this.#changeCount),
    };
  }

  costUnderKeepout({ occupancy, sensed }: LayerCells, cell: number): number {
    const column = cell % this.geometry.width;
    this.#inflater.inflate(cell - column, column, column);
    return overlay(
      this.staticCosts[occupancy[cell]],
      this.#inflater.costs[column],
      this.#unknownYieldsTo,
      sensed,
      cell,
    );
  }

  #build(layers: LayerCells): void {
    const { width, height } = this.geometry;
    this.dirty.drainSpans(0, () => {});
    this.#distances.fill((row, isSource) => {
      for (let column = 0; column < width; column++) isSource[column] = this.#isSource(layers, row * width + column);
    });
    for (let row = 0; row < height; row++) this.#combine(layers, row, 0, width - 1);
    this.#isBuilt = true;
  }

  #repair(layers: LayerCells): void {
    const { width } = this.geometry;
    const distances = this.#distances;
    this.dirty.forEachStretch((row, first, last) => {
      for (let cell = row * width + first, end = row * width + last; cell <= end; cell++) {
        distances.setSource(cell, this.#isSource(layers, cell) === 1);
      }
    });
    distances.repair(this.dirty);
    this.dirty.drainSpans(this.#reachCells, (row, first, last) => this.#combine(layers, row, first, last));
  }

  #isSource({ occupancy, sensed }: LayerCells, cell: number): number {
    if (sensed === undefined || sensed[cell] === 0) return this.#isSourceUnseen[occupancy[cell]];
    return sensed[cell] & MARKS ? 1 : this.#isSourceSeen[occupancy[cell]];
  }

  /** Works out the costs of a span of one row, and lists those that changed. */
  #combine({ occupancy, sensed, keepout }: LayerCells, row: number, first: number, last: number): void {
    const rowStart = row * this.geometry.width;
    this.#inflater.inflate(rowStart, first, last);
    this.#reserve(last - first + 1);
    this.recomputedCells += last - first + 1;
    const { costs, staticCosts } = this;
    const inflation = this.#inflater.costs;
    const unknownYieldsTo = this.#unknownYieldsTo;
    const isListing = this.#isListing;
    const changedCells = this.#changedCells;
    const previousCosts = this.#previousCosts;
    let count = this.#changeCount;
    for (let column = first, cell = rowStart + first; column <= last; column++, cell++) {
      let cost = overlay(staticCosts[occupancy[cell]], inflation[column], unknownYieldsTo, sensed, cell);
      if (keepout !== undefined) {
        const zone = keepout[cell];
        if (zone > cost || (cost === UNKNOWN_COST && zone !== FREE_COST)) cost = zone;
      }
      if (isListing && cost !== costs[cell]) {
        changedCells[count] = cell;
        previousCosts[count++] = costs[cell];
      }
      costs[cell] = cost;
    }
    this.#changeCount = count;
  }

  /** Makes room to list more changes, or gives up listing once there are too many. */
  #reserve(extra: number): void {
    if (this.#changeCount > this.#maxListed) this.#isListing = false;
    const needed = this.#changeCount + extra;
    if (!this.#isListing || needed <= this.#changedCells.length) return;
    const changedCells = new Int32Array(2 * needed);
    const previousCosts = new Uint8Array(2 * needed);
    changedCells.set(this.#changedCells);
    previousCosts.set(this.#previousCosts);
    this.#changedCells = changedCells;
    this.#previousCosts = previousCosts;
  }
}

/** Inflation over the map's cost. A sensed obstacle is a source, so it is inflation that makes its cell lethal. */
function overlay(
  mapCost: number,
  inflated: number,
  unknownYieldsTo: number,
  sensed: Uint8Array | undefined,
  cell: number,
): number {
  if (mapCost !== UNKNOWN_COST) return inflated > mapCost ? inflated : mapCost;
  return inflated >= unknownYieldsTo || (sensed !== undefined && sensed[cell] !== 0) ? inflated : UNKNOWN_COST;
}
