import { BORDER, EDGE_ENTRIES, EDGE_IMPROVEMENT, FIRST_SLOT, SIDE, STRIDE } from "./layout.js";

/** Copying these is quicker than `fill`. */
const NO_EDGES = new Float64Array(EDGE_ENTRIES).fill(Infinity);

/** The slot of a cell within its tile. It takes the cell's column and row from any tile's corner. */
export function slotOf(column: number, row: number): number {
  return FIRST_SLOT + (row & (SIDE - 1)) * STRIDE + (column & (SIDE - 1));
}

/** An edge does not follow its cell's value down by a hair. A raise from the edge itself would leave that value standing. */
function valueFloorOf(edge: number): number {
  return edge * EDGE_IMPROVEMENT;
}

/**
 * A square of the field. Its edges are all that must be kept, since its other values follow from its neighbours'
 * edges. That makes the field an eighth of the size, and spares the wave most cache misses.
 */
export class Tile {
  /** It stays the same when the grid moves. */
  readonly id: number;
  readonly edges: Float64Array;
  /** The grid's column and row of its first cell, which may lie outside the grid. */
  column = 0;
  row = 0;
  /** By side. */
  readonly neighbours: (Tile | undefined)[] = [undefined, undefined, undefined, undefined];
  /** With the halo as it was when they were worked out. Absent once another tile has taken the memory. */
  values: Float64Array | undefined = undefined;
  /** Whether the metas that follow its values are still the grid's. */
  hasMetas = false;
  /** Values from here up are forgotten, and stand for infinity. At 0 the tile is empty. */
  validBelow = Infinity;
  /** False if the values may be lower than the edges say, so that a repair cannot start from them. */
  agreesWithEdges = false;
  /** Values that have been read will probably be read again, so the tile keeps them. */
  wasRead = false;
  /** A bit for each column and each row in which a cell may have got cheaper since it was solved. */
  cheaperColumns = 0;
  cheaperRows = 0;
  /** 0 unless it holds the goal. */
  goalSlot = 0;

  constructor(id: number, edges: Float64Array) {
    this.id = id;
    this.edges = edges;
  }

  /** Makes this the empty tile at a place. */
  place(column: number, row: number): void {
    this.column = column;
    this.row = row;
    this.validBelow = this.goalSlot = this.cheaperColumns = this.cheaperRows = 0;
    this.wasRead = this.hasMetas = false;
    this.values = undefined;
    this.edges.set(NO_EDGES);
  }

  /** No value in the tile is lower, since every value descends to an edge or to the goal. */
  get lowest(): number {
    const { edges } = this;
    return this.goalSlot > 0
      ? 0
      : valueFloorOf(Math.min(edges[BORDER], edges[BORDER + 1], edges[BORDER + 2], edges[BORDER + 3]));
  }

  /** No wave enters the tile below this. */
  get lowestInHalo(): number {
    let lowest = this.goalSlot > 0 ? 0 : Infinity;
    for (let side = 0; side < 4; side++) {
      const neighbour = this.neighbours[side];
      if (neighbour !== undefined) lowest = Math.min(lowest, neighbour.edges[BORDER + (side ^ 1)]);
    }
    return lowest;
  }

  /** Lets neighbours' waves into those of some cells that were blocked. The next solve marks again any that still are. */
  unblockEdges(columns: number, rows: number): void {
    if (columns & 1) this.#unblockSide(0, rows);
    if (columns < 0) this.#unblockSide(1, rows);
    if (rows & 1) this.#unblockSide(2, columns);
    if (rows < 0) this.#unblockSide(3, columns);
  }

  /** Forgets the values of one side from a key up. Returns the neighbour's lowest value that may rest on one of them. */
  raiseSide(side: number, key: number): number {
    const { edges } = this;
    const lowest = edges[BORDER + side];
    if (lowest === Infinity) return Infinity;
    if (lowest >= key) edges[BORDER + side] = Infinity;
    const theirEdges = (this.neighbours[side] ?? this).edges;
    if (lowest >= key && theirEdges[BORDER + (side ^ 1)] === Infinity) {
      for (let entry = side * SIDE, end = entry + SIDE; entry < end; entry++) edges[entry] = Infinity;
      return Infinity;
    }
    let theirKey = Infinity;
    for (let entry = side * SIDE, end = entry + SIDE; entry < end; entry++) {
      const value = edges[entry];
      if (!(value >= key)) continue;
      edges[entry] = Infinity;
      const theirs = theirEdges[entry ^ SIDE];
      if (theirs > value && theirs < theirKey) theirKey = theirs;
    }
    return valueFloorOf(theirKey);
  }

  copyHaloTo(halo: Float64Array): void {
    for (let side = 0; side < 4; side++) {
      const edges = this.neighbours[side]?.edges ?? NO_EDGES;
      for (let to = SIDE * side, from = SIDE * (side ^ 1), left = SIDE; left > 0; left -= 4, to += 4, from += 4) {
        halo[to + 3] = edges[from + 3];
        halo[to + 2] = edges[from + 2];
        halo[to + 1] = edges[from + 1];
        halo[to] = edges[from];
      }
    }
  }

  #unblockSide(side: number, cells: number): void {
    const { edges } = this;
    for (let rest = cells; rest !== 0; rest &= rest - 1) {
      const entry = side * SIDE + 31 - Math.clz32(rest & -rest);
      if (Number.isNaN(edges[entry])) edges[entry] = Infinity;
    }
  }
}
