import { asBuffer } from "../common/as-buffer.js";
import type { Shift } from "../geometry/grid.js";
import { forEachSharedRow, type PlacedBytes, quadsOf } from "./cell-bytes.js";
import type { DirtyCells } from "./dirty-cells.js";

const LARGEST_BLOCK_BYTES = 65_536;
/** Below this, a loop beats the cost of calling `compare`. */
export const BLOCK_BYTES = 128;
const BLOCKS_PER_SPLIT = 8;

/** Where the blocks of `BLOCK_BYTES` start in which two arrays differ. Equal blocks are skipped natively. */
export function differingBlocks(source: Uint8Array, target: Uint8Array): number[] {
  const native = asBuffer(source);
  const starts: number[] = [];
  const search = (start: number, end: number, blockBytes: number): void => {
    for (let from = start; from < end; from += blockBytes) {
      const to = Math.min(end, from + blockBytes);
      if (native.compare(target, from, to, from, to) === 0) continue;
      if (blockBytes > BLOCK_BYTES) search(from, to, blockBytes / BLOCKS_PER_SPLIT);
      else starts.push(from);
    }
  };
  search(0, source.length, LARGEST_BLOCK_BYTES);
  return starts;
}

/** Makes `target` equal to `source`, and adds the cells that differed to `dirty`. */
export function copyDifferences(
  source: Uint8Array,
  target: Uint8Array,
  dirty: DirtyCells,
  blocks: readonly number[] = differingBlocks(source, target),
): void {
  for (const start of blocks) {
    for (let cell = start, end = Math.min(source.length, start + BLOCK_BYTES); cell < end; cell++) {
      if (source[cell] === target[cell]) continue;
      target[cell] = source[cell];
      dirty.add(cell);
    }
  }
}

/** Adds to `dirty` the cells that two grids have in common, and that differ. */
export function addSharedDifferences(before: PlacedBytes, after: PlacedBytes, shift: Shift, dirty: DirtyCells): void {
  const native = asBuffer(before.bytes);
  const [old, now] = [quadsOf(before.bytes), quadsOf(after.bytes)];
  forEachSharedRow(before.geometry, after.geometry, shift, (from, to, length) => {
    if (native.compare(after.bytes, to, to + length, from, from + length) === 0) return;
    for (let quad = 0; quad < length; quad += 4) {
      if (old.getInt32(from + quad, true) === now.getInt32(to + quad, true)) continue;
      for (let along = quad; along < Math.min(length, quad + 4); along++) {
        if (old.getUint8(from + along) !== now.getUint8(to + along)) dirty.add(to + along);
      }
    }
  });
}
