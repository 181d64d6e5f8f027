import type { MetaGrid } from "../../common/grid-search.js";
import { SIDE } from "./layout.js";
import { slotOf, type Tile } from "./tile.js";

/** The part of a run of new metas that lies in one tile. One object serves for all. */
export class ChangedRun {
  column = 0;
  row = 0;
  count = 0;
  /** The old metas, from `first` on. */
  previous: Uint8Array = new Uint8Array(0);
  first = 0;

  /** A bit for each of a tile's columns that it covers. */
  columnsIn(tile: Tile): number {
    return (-1 >>> (SIDE - this.count)) << (this.column - tile.column);
  }

  hasCell(change: "dearer" | "cheaper", { width, metas, weights }: MetaGrid): boolean {
    const { previous, first, count } = this;
    const cell = this.row * width + this.column;
    for (let i = 0; i < count; i++) {
      const now = weights[metas[cell + i]];
      const before = weights[previous[first + i]];
      if (change === "dearer" ? now > before : now < before) return true;
    }
    return false;
  }

  /** No value of a cell that got dearer is lower. It is `limit` if none is below that. */
  lowestDearer(grid: MetaGrid, tile: Tile, limit: number): number {
    const { values, goalSlot } = tile;
    if (values === undefined || !tile.agreesWithEdges) {
      const floor = tile.lowest;
      return floor < limit && this.hasCell("dearer", grid) ? floor : limit;
    }
    const { width, metas, weights } = grid;
    const { previous, first, count } = this;
    const cell = this.row * width + this.column;
    const slot = slotOf(this.column - tile.column, this.row - tile.row);
    let lowest = limit;
    for (let i = 0; i < count; i++) {
      const value = values[slot + i];
      if (value >= lowest || slot + i === goalSlot) continue;
      if (weights[metas[cell + i]] > weights[previous[first + i]]) lowest = value;
    }
    return lowest;
  }
}
