import { readGrid } from "../../costmap/read-grid.js";
import { provenanceOf, readPatch } from "../../costmap/static-layer.js";
import type { GridPatch, OccupancyGrid } from "../../costmap/types.js";
import type { GridGeometry } from "../../geometry/grid.js";
import type { Pose } from "../../geometry/types.js";
import { poseMessageOf } from "../../messages/convert.js";

/** No patch is this late. One stamped so long before its map is on another clock: a simulator's or a bag's. */
const OTHER_CLOCK_SECONDS = 3600;

/** A checked grid with its patches written in, kept on the ROS thread so that a new worker can be given it. */
export class RetainedGrid {
  readonly geometry: GridGeometry;
  readonly frame: string;
  /** 0 if not known. */
  stampSeconds: number;
  #bytes: Uint8Array;
  /** Whether someone else may still read the bytes, so that a patch must copy them first. */
  #isLent = true;

  /** Throws `InputError`, calling the grid `what`. */
  constructor(grid: OccupancyGrid, what: string) {
    ({ geometry: this.geometry, bytes: this.#bytes } = readGrid(grid, what));
    ({ frame: this.frame, stampSeconds: this.stampSeconds } = provenanceOf(grid.header));
  }

  /** After time has gone back, patches for this grid are stamped before it. */
  forgetStamp(): void {
    this.stampSeconds = 0;
  }

  /** Throws `InputError` with nothing changed. Returns the patch with no header, since it needs no second check. */
  applyPatch(patch: GridPatch): GridPatch {
    const isOnOtherClock = this.stampSeconds - provenanceOf(patch.header).stampSeconds > OTHER_CLOCK_SECONDS;
    const map = { frame: this.frame, stampSeconds: isOnOtherClock ? 0 : this.stampSeconds };
    const data = readPatch(patch, this.geometry, map);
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
