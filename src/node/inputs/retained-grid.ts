import type { GridGeometry } from "../../costmap/geometry.js";
import { readGrid } from "../../costmap/read-grid.js";
import { type Provenance, provenanceOf, readPatch } from "../../costmap/static-layer.js";
import type { GridPatch, OccupancyGrid, Pose } from "../../costmap/types.js";
import { poseMessageOf } from "../../messages/convert.js";

/** A checked grid with its patches written in, kept on the ROS thread so that a new worker can be given it. */
export class RetainedGrid {
  readonly geometry: GridGeometry;
  #provenance: Provenance;
  #bytes: Uint8Array;
  /** Whether someone else may still read the bytes, so that a patch must copy them first. */
  #isLent = true;

  /** Throws `InputError`, calling the grid `what`. */
  constructor(grid: OccupancyGrid, what: string) {
    ({ geometry: this.geometry, bytes: this.#bytes } = readGrid(grid, what));
    this.#provenance = provenanceOf(grid.header);
  }

  get frame(): string {
    return this.#provenance.frame;
  }

  get stampSeconds(): number {
    return this.#provenance.stampSeconds;
  }

  /** After time has gone back, patches for this grid are stamped before it. */
  forgetStamp(): void {
    this.#provenance = { frame: this.frame, stampSeconds: 0 };
  }

  /** Throws `InputError` with nothing changed. Returns the patch with no header, since it needs no second check. */
  applyPatch(patch: GridPatch): GridPatch {
    const data = readPatch(patch, this.geometry, this.#provenance);
    if (this.#isLent) this.#bytes = this.#bytes.slice();
    this.#isLent = false;
    const { x, y, width, height } = patch;
    for (let row = 0; row < height; row++) {
      this.#bytes.set(data.subarray(row * width, (row + 1) * width), (y + row) * this.geometry.width + x);
    }
    return { x, y, width, height, data };
  }

  /** The grid as it is now, with its corner at `origin`. */
  toGrid(origin: Pose = this.geometry.origin): OccupancyGrid {
    const { width, height, metresPerCell: resolution } = this.geometry;
    this.#isLent = true;
    return { info: { width, height, resolution, origin: poseMessageOf(origin) }, data: this.#bytes };
  }
}
