import { asBuffer } from "../common/as-buffer.js";
import type { DirtyCells } from "./dirty-cells.js";

const LARGEST_BLOCK_BYTES = 65_536;
/** Below this, a loop beats the cost of calling `compare`. */
const SMALLEST_BLOCK_BYTES = 128;
const BLOCKS_PER_SPLIT = 8;

/** Makes `target` equal to `source`, and adds the cells that differed to `dirty`. Equal blocks are skipped natively. */
export function copyDifferences(source: Uint8Array, target: Uint8Array, dirty: DirtyCells): void {
  const native = asBuffer(source);
  const copyBlocks = (start: number, end: number, blockBytes: number): void => {
    for (let from = start; from < end; from += blockBytes) {
      const to = Math.min(end, from + blockBytes);
      if (native.compare(target, from, to, from, to) === 0) continue;
      if (blockBytes > SMALLEST_BLOCK_BYTES) copyBlocks(from, to, blockBytes / BLOCKS_PER_SPLIT);
      else copyCells(source, target, from, to, dirty);
    }
  };
  copyBlocks(0, source.length, LARGEST_BLOCK_BYTES);
}

function copyCells(source: Uint8Array, target: Uint8Array, from: number, to: number, dirty: DirtyCells): void {
  for (let cell = from; cell < to; cell++) {
    if (source[cell] === target[cell]) continue;
    target[cell] = source[cell];
    dirty.add(cell);
  }
}
