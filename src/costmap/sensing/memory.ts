import { InputError } from "../../common/input-error.js";
import { LIMITS } from "../../common/limits.js";
import type { Size } from "../../common/overlap.js";
import { createKernel, placeRegions } from "../../common/web-assembly.js";
import { forEachUsedRow } from "../cell-bytes.js";
import * as builds from "./kernel.generated.js";
import type { SensingHost, SensingKernel } from "./kernel.js";
import * as layout from "./layout.js";

const FIRST_BEAMS = 2048;
const FIRST_BLOCKS = 128;
/** A larger memory takes time to fill in step with the grid, so a large grid starts with room for more marks. */
const CELLS_PER_FIRST_BLOCK = 2048;
/** With its marks' entries in the lists. */
const BYTES_PER_BLOCK = layout.BLOCK_BYTES + layout.BLOCK_MARKS * (8 + layout.SIGHTING_BYTES);
const MAX_BLOCKS = Math.floor(LIMITS.markBytes / BYTES_PER_BLOCK);
/** A blank page that is read before it is written faults twice. Beyond this size, most are never read at all. */
const MAX_CELLS_WRITTEN_FIRST = 2 ** 22;
const PAGE_BYTES = 4096;

/** What a memory has room for. */
interface Room extends Size {
  readonly blocks: number;
  readonly beams: number;
}

/**
 * The kernel and all that it works on. Pages that were never written take no memory, so room is cheap.
 * It is replaced when it must grow, because growing in place would slow every typed array in the process.
 */
export class SensingMemory {
  kernel!: SensingKernel;
  /** Of the whole memory. */
  bytes: Uint8Array = new Uint8Array(0);
  words: Int32Array = new Int32Array(0);
  doubles: Float64Array = new Float64Array(0);
  /** Each region that TypeScript reads or writes at every observation. */
  cells!: Uint8Array;
  changedCells!: Int32Array;
  readings!: Float64Array;
  readonly #host: SensingHost;
  #room!: Room;

  constructor({ width, height }: Size, host: SensingHost) {
    this.#host = host;
    const blocks = Math.max(FIRST_BLOCKS, Math.ceil((width * height) / CELLS_PER_FIRST_BLOCK));
    this.#replace({ width, height, blocks, beams: FIRST_BEAMS });
  }

  /** Leaves out the room that marks have never used. */
  get usedBytes(): number {
    const unusedBlocks = this.#room.blocks - this.kernel.blockCount();
    return this.bytes.length - layout.BLOCKS_ADDRESS - unusedBlocks * BYTES_PER_BLOCK;
  }

  wordsOf(region: number, length: number): Int32Array {
    return new Int32Array(this.bytes.buffer, this.words[region], length);
  }

  doublesOf(region: number, length: number): Float64Array {
    return new Float64Array(this.bytes.buffer, this.words[region], length);
  }

  bytesOf(region: number, length: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, this.words[region], length);
  }

  reserveBeams(count: number): void {
    // Clouds from one sensor differ a little in size.
    if (count > this.#room.beams) this.#replace({ ...this.#room, beams: Math.ceil(1.1 * count) });
  }

  /** For so many new marks, within a distance of a point. True if the hits must be found again. */
  reserveMarks(count: number, radiusMetres: number): boolean {
    const extra = Math.ceil(count / layout.BLOCK_MARKS + Math.min(count, (2 * radiusMetres + 2) ** 2));
    const { kernel } = this;
    if (kernel.blockCount() + extra <= this.#room.blocks) return false;
    if (kernel.blockCount() + extra > MAX_BLOCKS) {
      // Gathering frees the blocks that have been emptied.
      kernel.gather(0, 0, Infinity);
      if (kernel.blockCount() + extra - kernel.freeBlockCount() > MAX_BLOCKS) {
        throw new InputError(
          `The costmap's ${kernel.markCount()} marks have filled the ${LIMITS.markBytes >> 20} MiB that they may take, so this reading is refused. ` +
            "Set mark_lifetime, or clear the obstacles.",
        );
      }
    }
    const blocks = Math.min(MAX_BLOCKS, 2 * (kernel.blockCount() + extra));
    if (blocks > this.#room.blocks) this.#replace({ ...this.#room, blocks });
    return true;
  }

  /** The new cells are blank, and the old array stays as it is. */
  resizeGrid({ width, height }: Size): void {
    this.#replace({ ...this.#room, width, height }, layout.CELLS);
  }

  #replace(room: Room, blankRegion?: number): void {
    const { bytes: oldBytes, words: oldWords } = this;
    const oldRoom = this.#room;
    const { starts, end } = placeRegions(layout.BLOCKS_ADDRESS + layout.BLOCK_BYTES * room.blocks, regionBytes(room));
    const markBytes = oldRoom ? layout.BLOCK_BYTES * this.kernel.blockCount() : 0;
    const { kernel, buffer } = createKernel<SensingKernel>(builds, end, this.#host);
    this.kernel = kernel;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.doubles = new Float64Array(buffer);
    this.cells = new Uint8Array(buffer, starts[layout.CELLS], room.width * room.height);
    if (this.cells.length <= MAX_CELLS_WRITTEN_FIRST) this.cells.fill(0);
    this.#room = room;
    if (oldRoom) {
      copyUsed(oldBytes.subarray(0, layout.BLOCKS_ADDRESS + markBytes), this.bytes);
      for (const [region, size] of regionBytes(oldRoom)) {
        if (region === blankRegion || !LASTING_REGIONS.includes(region)) continue;
        copyUsed(oldBytes.subarray(oldWords[region], oldWords[region] + size), this.bytes.subarray(starts[region]));
      }
    }
    this.words.set(starts);
    this.changedCells = new Int32Array(buffer, layout.CHANGED_ADDRESS, layout.MAX_CHANGED);
    this.readings = this.doublesOf(layout.READINGS, Math.min(room.beams, LIMITS.scanBeams));
  }
}

/** The cells, and the observation that has been read. The rest are worked out again at each use. */
const LASTING_REGIONS = [
  layout.CELLS,
  layout.OFFSETS,
  layout.ENDINGS,
  layout.READINGS,
  layout.DIRECTIONS,
  layout.SCAN_BEAMS,
];

function regionBytes({ width, height, blocks, beams }: Room): [region: number, bytes: number][] {
  const marks = layout.BLOCK_MARKS * blocks;
  const scanBeams = Math.min(beams, LIMITS.scanBeams);
  return [
    // With room for a quad that starts at the last.
    [layout.CELLS, width * height + 3],
    [layout.OFFSETS, 24 * beams],
    [layout.ENDINGS, beams],
    [layout.READINGS, 8 * scanBeams],
    [layout.DIRECTIONS, 16 * scanBeams],
    [layout.SCAN_BEAMS, layout.SCAN_BEAM_BYTES * scanBeams],
    [layout.HITS, 4 * layout.HIT_SIZE * beams],
    [layout.HIT_SLOTS, 4 * Math.max(layout.LEAST_HIT_SLOTS, 4 * beams)],
    [layout.FAR_CELLS, 4 * beams],
    // Only a few thousand of a cloud's are traced.
    [layout.OPEN_BEAMS, 4 * scanBeams],
    [layout.COURSES, layout.COURSE_BYTES * scanBeams],
    [layout.FIRST_SLOPES, 8 * (Math.max(width, height) + 2)],
    [layout.GATHERED, 4 * marks],
    [layout.EMPTIED_CELLS, 4 * marks],
    [layout.SIGHTINGS, layout.SIGHTING_BYTES * marks],
  ];
}

/** Blank pages stay unwritten. */
function copyUsed(from: Uint8Array, to: Uint8Array): void {
  forEachUsedRow(from, PAGE_BYTES, (page, bytes) => to.set(bytes, page * PAGE_BYTES));
}
