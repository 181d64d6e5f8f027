import type { GridGeometry } from "../geometry/grid.js";
import { IntList } from "./dirty-cells.js";
import { type Observation, RETURN } from "./observation.js";
import type { SourceOptions } from "./options.js";

/** Returns in one cell and one voxel make one mark. A cloud's are larger, because it fills a wall from top to bottom. */
const VOXELS_PER_METRE = { scan: { level: 40, up: 20 }, cloud: { level: 20, up: 10 } };
const FIRST_SLOTS = 2048;
/** A voxel's bits from here up count its height. */
export const LEVEL_SHIFT = 21;

/** The returns of one observation that mark, one for each voxel of each cell. Its storage is reused by the next. */
export class Hits {
  readonly beams = new IntList();
  readonly cells = new IntList();
  readonly voxels = new IntList();
  /** The cells of returns that are too far away to mark, but within the range that clears. Some come twice. */
  readonly farCells = new IntList();
  /** For each hit, 1 once it has renewed a mark. */
  readonly renewals = new IntList();
  /** An open hash table of hits. */
  #slots = new Int32Array(FIRST_SLOTS);

  get memoryBytes(): number {
    const lists = [this.beams, this.cells, this.voxels, this.renewals, this.farCells];
    return lists.reduce((bytes, list) => bytes + list.items.byteLength, this.#slots.byteLength);
  }

  find(observation: Observation, source: SourceOptions, geometry: GridGeometry): void {
    const { beams, cells, voxels, farCells } = this;
    beams.length = cells.length = voxels.length = this.renewals.length = farCells.length = 0;
    this.#slots.fill(-1);
    if (source.marking === false) return;
    const { sensor, offsets, endings, count } = observation;
    const { width, height, metresPerCell } = geometry;
    const { x: sensorColumn, y: sensorRow } = geometry.toGrid(sensor);
    const { x: cos, y: sin } = geometry.rotateToWorld(1 / metresPerCell, 0);
    const { level, up: usualUp } = observation.scan ? VOXELS_PER_METRE.scan : VOXELS_PER_METRE.cloud;
    const up = source.voxels ? 1 / source.voxels.heightMetres : usualUp;
    const floorMetres = source.voxels?.originMetres ?? 0;
    const lowestLevel = source.voxels ? 0 : -Infinity;
    const kind = observation.scan ? 0 : 1;
    const { x: sensorX, y: sensorY, z: sensorZ } = sensor;
    const nearest = source.obstacleMinRangeMetres ** 2;
    const farthest = source.obstacleMaxRangeMetres ** 2;
    const farthestCleared = Math.max(farthest, (source.raytraceMaxRangeMetres + 2 * metresPerCell) ** 2);
    let lastCell = -1;
    let lastVoxel = 0;
    let lastFarCell = -1;
    for (let beam = 0; beam < count; beam++) {
      if (endings[beam] !== RETURN) continue;
      const dx = offsets[3 * beam];
      const dy = offsets[3 * beam + 1];
      const dz = offsets[3 * beam + 2];
      const squaredLevel = dx * dx + dy * dy;
      const squaredRange = squaredLevel + dz * dz;
      if (squaredRange < nearest || squaredLevel >= farthestCleared) continue;
      const column = sensorColumn + cos * dx + sin * dy;
      const row = sensorRow + cos * dy - sin * dx;
      if (!(column >= 0 && row >= 0 && column < width && row < height)) continue;
      const cell = (row | 0) * width + (column | 0);
      if (squaredRange >= farthest) {
        if (cell !== lastFarCell) farCells.push(cell);
        lastFarCell = cell;
        continue;
      }
      // Voxels are fixed in the map's frame, so they outlast a grid. Within a cell, the low bits tell them apart.
      const voxel =
        (Math.max(lowestLevel, Math.floor((sensorZ + dz - floorMetres) * up)) << LEVEL_SHIFT) |
        ((Math.floor((sensorY + dy) * level) & 1023) << 11) |
        ((Math.floor((sensorX + dx) * level) & 1023) << 1) |
        kind;
      if (cell === lastCell && voxel === lastVoxel) continue;
      lastCell = cell;
      lastVoxel = voxel;
      const slot = this.#slotOf(cell, voxel);
      if (this.#slots[slot] < 0) this.#add(slot, beam, cell, voxel);
    }
  }

  /** The index of the hit in a voxel, or -1. */
  indexOf(cell: number, voxel: number): number {
    return this.#slots[this.#slotOf(cell, voxel)];
  }

  #slotOf(cell: number, voxel: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = Math.imul(voxel ^ (cell << 5), 0x9e3779b1) >>> Math.clz32(mask);
    for (let hit = slots[slot]; hit >= 0; hit = slots[slot]) {
      if (this.voxels.items[hit] === voxel && this.cells.items[hit] === cell) break;
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  #add(slot: number, beam: number, cell: number, voxel: number): void {
    const { beams, cells, voxels } = this;
    this.#slots[slot] = beams.length;
    beams.push(beam);
    cells.push(cell);
    voxels.push(voxel);
    this.renewals.push(0);
    if (2 * beams.length < this.#slots.length) return;
    this.#slots = new Int32Array(2 * this.#slots.length).fill(-1);
    for (let hit = 0; hit < beams.length; hit++) this.#slots[this.#slotOf(cells.items[hit], voxels.items[hit])] = hit;
  }
}
