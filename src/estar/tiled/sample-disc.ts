import type { Disc, Sampling } from "../../common/grid-search.js";
import { SIDE } from "./layout.js";
import type { BandSampler } from "./tile-kernel.js";
import type { TileStore } from "./tile-store.js";

/** Loads the values of the tile that starts at a place into the kernel, and gives the value below which they are settled. */
type LoadTile = (column: number, row: number) => number;

/** Samples a row of tiles at a time. */
export function sampleBands(
  sampling: Sampling,
  { chords }: Disc,
  tiles: TileStore,
  band: BandSampler,
  load: LoadTile,
): void {
  const { columns, rows, scale } = sampling;
  for (let line = 0, count = 0; line < rows; line += count) {
    const tileRow = tiles.firstRowOf(sampling.row + line);
    const rowsBelow = sampling.row + line - tileRow;
    count = Math.min(SIDE - rowsBelow, rows - line);
    let first = columns;
    let end = 0;
    for (let at = 0; at < 2 * count; at += 2) {
      band.chords[at] = chords[2 * line + at];
      band.chords[at + 1] = chords[2 * line + at + 1];
      first = Math.min(first, band.chords[at]);
      end = Math.max(end, band.chords[at + 1]);
    }
    band.begin(columns, count);
    for (let left = tiles.firstColumnOf(sampling.column + first) - sampling.column; left < end; left += SIDE) {
      band.sampleTile(left, rowsBelow, columns, count, load(sampling.column + left, tileRow), scale);
    }
    sampling.values.set(band.costs.subarray(0, count * columns), line * columns);
    sampling.gradientX?.set(band.slopesX.subarray(0, count * columns), line * columns);
    sampling.gradientY?.set(band.slopesY.subarray(0, count * columns), line * columns);
  }
}
