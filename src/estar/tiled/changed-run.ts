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

  hasCheaperCell({ width, metas, weights }: MetaGrid): boolean {
    const { previous, first, count } = this;
    const cell = this.row * width + this.column;
    for (let i = 0; i < count; i++) if (weights[metas[cell + i]] < weights[previous[first + i]]) return true;
    return false;
  }

  /** No value of a cell that got dearer is lower. It is `limit` if none is below that. */
  lowestDearer({ width, metas, weights }: MetaGrid, tile: Tile, limit: number): number {
    const { previous, first, count } = this;
    const cell = this.row * width + this.column;
    const slot = slotOf(this.column - tile.column, this.row - tile.row);
    const values = tile.agreesWithEdges ? tile.values : undefined;
    const floor = values === undefined ? tile.lowest : 0;
    let lowest = limit;
    for (let i = 0; i < count && floor < lowest; i++) {
      const value = values === undefined ? floor : values[slot + i];
      if (value >= lowest || slot + i === tile.goalSlot) continue;
      if (weights[metas[cell + i]] > weights[previous[first + i]]) lowest = value;
    }
    return lowest;
  }
}
