import { BLOCKED_EDGE, BORDER, FIRST_SLOT, SIDE, SLOTS, STRIDE } from "./layout.js";
import type { TileKernel } from "./tile-kernel.js";

const CELL_BYTES = 9 * SLOTS + 4;
const BORDER_BYTES = 2 * 8 * BORDER;
export const TILE_BYTES = CELL_BYTES + BORDER_BYTES;

/** The slot that holds a cell of the grid within its tile. */
export function slotOf(column: number, row: number): number {
  return FIRST_SLOT + (row & (SIDE - 1)) * STRIDE + (column & (SIDE - 1));
}

/** A square of the field. Neighbours read and write only its compact borders, which spares them most cache misses. */
export class Tile {
  index = 0;
  /** Counted in tiles. */
  column = 0;
  row = 0;
  /** Entries of `values` from here up are forgotten, and stand for infinity. At 0 the tile is empty. */
  validBelow = Infinity;
  /** No wave has entered the tile below this. */
  earliest = Infinity;
  /** With the halo as it was at the last solve. */
  readonly values: Float64Array;
  readonly metas: Uint8Array;
  /** The same bytes as `metas`, for copying four at a time. */
  readonly metaWords: DataView;
  /** The border of the tile's own outermost values. */
  readonly edges: Float64Array;
  /** The border of the values just outside it. */
  readonly halo: Float64Array;

  static allocate(count: number): Tile[] {
    const memory = new ArrayBuffer(count * TILE_BYTES);
    return Array.from(
      { length: count },
      (_, i) => new Tile(memory, count * BORDER_BYTES + i * CELL_BYTES, i * BORDER_BYTES),
    );
  }

  private constructor(memory: ArrayBuffer, cellsOffset: number, borderOffset: number) {
    this.values = new Float64Array(memory, cellsOffset, SLOTS);
    this.metas = new Uint8Array(memory, cellsOffset + 8 * SLOTS, SLOTS);
    this.metaWords = new DataView(memory, cellsOffset + 8 * SLOTS, SLOTS);
    this.edges = new Float64Array(memory, borderOffset, BORDER);
    this.halo = new Float64Array(memory, borderOffset + 8 * BORDER, BORDER);
  }

  /** Makes this the empty tile at a place. */
  place(index: number, column: number, row: number): void {
    this.index = index;
    this.column = column;
    this.row = row;
    this.validBelow = 0;
    this.earliest = Infinity;
    this.edges.fill(Infinity);
    this.halo.fill(Infinity);
  }

  setGoal(slot: number): void {
    this.values.fill(Infinity);
    this.values[slot] = 0;
    this.validBelow = Infinity;
    this.earliest = 0;
  }

  valueAt(slot: number): number {
    return this.values[slot] < this.validBelow ? this.values[slot] : Infinity;
  }

  /** Lets neighbours' waves into a cell that is no longer blocked. */
  unblock(column: number, row: number): void {
    const [x, y] = [column & (SIDE - 1), row & (SIDE - 1)];
    if (x === 0 || x === SIDE - 1) this.#unblockEdge((x === 0 ? 0 : SIDE) + y);
    if (y === 0 || y === SIDE - 1) this.#unblockEdge((y === 0 ? 2 : 3) * SIDE + x);
  }

  /**
   * Forgets every value from a key up, and returns how many on the edge that was. It is more than a change's true
   * shadow, which is safe, and far cheaper than following each cell's dependants.
   */
  raise(key: number): number {
    const { edges } = this;
    let raised = 0;
    let kept = 0;
    for (let entry = 0; entry < BORDER; entry++) {
      const value = edges[entry];
      if (value === BLOCKED_EDGE || value === Infinity) continue;
      if (value < key) kept++;
      else {
        edges[entry] = Infinity;
        raised++;
      }
    }
    // Every value descends to an edge or to the goal.
    this.validBelow = kept === 0 && this.earliest > 0 ? 0 : Math.min(this.validBelow, key);
    return raised;
  }

  lowestInHalo(): number {
    let lowest = Infinity;
    for (let entry = 0; entry < BORDER; entry++) if (this.halo[entry] < lowest) lowest = this.halo[entry];
    return lowest;
  }

  /** Returns how many times a value was lowered. */
  solve(kernel: TileKernel): number {
    if (this.validBelow > 0) kernel.values.set(this.values);
    kernel.metas.set(this.metas);
    kernel.halo.set(this.halo);
    const lowered = kernel.relax(this.validBelow);
    this.edges.set(kernel.edges);
    this.values.set(kernel.values);
    this.validBelow = Infinity;
    return lowered;
  }

  #unblockEdge(entry: number): void {
    if (this.edges[entry] === BLOCKED_EDGE) this.edges[entry] = Infinity;
  }
}
